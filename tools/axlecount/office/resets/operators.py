"""Who may reset from the panel, and who is signed in."""

import secrets
import threading
import time
import unicodedata
from collections import deque

from werkzeug.security import check_password_hash, generate_password_hash

from axlecount.errors import InputError
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import COMMAND_LINE
from axlecount.office.refusal import RefusedError
from axlecount.words import folded, has_controls, normal

PASSPHRASE_LENGTHS = range(10, 257)
MAX_NAME = 64
SESSION_S = 12 * 3600  # a shift
LOCK_S = 300
MOST_FAILURES = 5  # for one name in that time
MOST_FROM_ONE_ADDRESS = 20


def _composed(passphrase: str) -> str:
    return unicodedata.normalize("NFC", passphrase)


class Operators:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._failures: deque[tuple[float, str, str]] = deque()  # when, name, address
        self._sessions: dict[str, tuple[float, str]] = {}  # by token: its end, the operator's hash

    def names(self) -> list[str]:
        return [row[0] for row in self._ask("SELECT name FROM operators ORDER BY key")]

    def add(self, name: str, passphrase: str) -> None:
        """For a known name, this sets a new passphrase and ends that operator's sessions."""
        if not 0 < len(normal(name)) <= MAX_NAME or has_controls(name):
            raise InputError(f"a name has 1 to {MAX_NAME} characters, all visible")
        if folded(name) == COMMAND_LINE:
            raise InputError("the journal keeps this name for resets from the command line")
        if len(passphrase) not in PASSPHRASE_LENGTHS:
            lengths = f"{PASSPHRASE_LENGTHS[0]} to {PASSPHRASE_LENGTHS[-1]}"
            raise InputError(f"a passphrase has {lengths} characters")
        hashed = generate_password_hash(_composed(passphrase), "scrypt")
        self._ask("REPLACE INTO operators VALUES (?, ?, ?)", folded(name), normal(name), hashed)

    def remove(self, name: str) -> None:
        if not self._ask("DELETE FROM operators WHERE key = ? RETURNING 1", folded(name)):
            raise InputError(f"there is no operator {name!r}", self._database.path)

    def sign_in(self, name: str, passphrase: str, address: str) -> str:
        """Returns the session's token. One at a time, so that no burst gets past the limit."""
        key = folded(name)
        with self._lock:
            now_s, failures = time.monotonic(), self._failures
            while failures and failures[0][0] < now_s - LOCK_S:
                failures.popleft()
            by_name = sum(each[1] == key for each in failures)
            from_here = sum(each[2] == address for each in failures)
            if by_name >= MOST_FAILURES or from_here >= MOST_FROM_ONE_ADDRESS:
                raise RefusedError("too_many_attempts", 429)
            known = self._ask("SELECT hash FROM operators WHERE key = ?", key)
            if not known:
                generate_password_hash(passphrase, "scrypt")  # an unknown name takes as long
            if not known or not check_password_hash(known[0][0], _composed(passphrase)):
                failures.append((now_s, key, address))
                raise RefusedError("wrong_passphrase", 401)
            self._sessions = {t: s for t, s in self._sessions.items() if s[0] > now_s}
            token = secrets.token_urlsafe(32)
            self._sessions[token] = (now_s + SESSION_S, known[0][0])
        return token

    def sign_out(self, token: str) -> None:
        with self._lock:
            self._sessions.pop(token, None)

    def signed_in(self, token: str) -> str | None:
        end_s, hashed = self._sessions.get(token, (0, ""))
        found = end_s > time.monotonic() and self._ask(
            "SELECT name FROM operators WHERE hash = ?", hashed
        )
        return found[0][0] if found else None

    def _ask(self, query: str, *values: str) -> list[tuple[str]]:
        return self._database.connection.execute(query, values).fetchall()
