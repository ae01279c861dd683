"""The office's SQLite file: its schema, and one connection for each thread."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from axlecount.errors import InputError

_APPLICATION_ID = 0x61786C65
# The schema's version is the number of steps taken. A released step never changes.
_STEPS = (
    """
    CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER, sequence INTEGER,
        topic TEXT NOT NULL, kind TEXT NOT NULL, details TEXT NOT NULL);
    CREATE INDEX events_by_evaluator ON events (evaluator);
    CREATE INDEX events_by_topic ON events (topic);
    CREATE INDEX events_by_both ON events (evaluator, topic);
    CREATE TABLE places (
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER NOT NULL,
        next INTEGER NOT NULL, PRIMARY KEY (evaluator, channel, boot));
    CREATE TABLE attempts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, section TEXT NOT NULL, kind TEXT NOT NULL,
        operator TEXT NOT NULL, reason TEXT NOT NULL, second_operator TEXT, result TEXT NOT NULL);
    CREATE INDEX attempts_by_evaluator ON attempts (evaluator);
    CREATE TRIGGER attempts_stay BEFORE DELETE ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never removed'); END;
    CREATE TRIGGER requests_stay
        BEFORE UPDATE OF id, time_ms, evaluator, section, kind, operator, reason ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never changed'); END;
    CREATE TRIGGER results_stay BEFORE UPDATE ON attempts
        WHEN old.result NOT IN ('awaiting_second', 'sending')
        BEGIN SELECT RAISE(ABORT, 'a result is never changed'); END;
    CREATE TABLE operators (key TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL);
    """,
)
VERSION = len(_STEPS)


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._own = threading.local()
        os.close(os.open(path, os.O_RDWR | os.O_CREAT, 0o600))  # it holds the passphrases' hashes
        try:
            self._migrate()
        except sqlite3.DatabaseError as error:
            raise InputError(f"cannot be used as a journal: {error}", path) from None

    @property
    def connection(self) -> sqlite3.Connection:
        if not hasattr(self._own, "connection"):
            self._own.connection = sqlite3.connect(self.path, timeout=10, isolation_level=None)
            self._own.connection.row_factory = sqlite3.Row
            self._own.connection.execute("PRAGMA synchronous = FULL")
        connection: sqlite3.Connection = self._own.connection
        return connection

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of it is on the disk when this ends, or none."""
        with self.connection as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keeps a second office off this journal. The system frees the claim if this one dies."""
        claim = sqlite3.connect(f"{self.path}-claim", timeout=0, isolation_level=None)
        try:
            try:
                claim.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise InputError("another office is running on this journal", self.path) from None
            yield
        finally:
            claim.close()

    def _migrate(self) -> None:
        ask = self.connection.execute
        version = ask("PRAGMA user_version").fetchone()[0]
        blank = not version and not ask("SELECT 1 FROM sqlite_master").fetchone()
        if not blank and ask("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise InputError("this database is not an axlecount journal", self.path)
        if version > VERSION:
            cause = f"this journal has version {version}: install a newer axlecount"
            raise InputError(cause, self.path)
        ask("PRAGMA journal_mode = WAL")
        for number, step in enumerate(_STEPS[version:], version + 1):
            marks = f"PRAGMA application_id = {_APPLICATION_ID}; PRAGMA user_version = {number};"
            self.connection.executescript(f"BEGIN IMMEDIATE; {step} {marks} COMMIT;")
