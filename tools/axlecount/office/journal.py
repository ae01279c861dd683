"""The journal: every event read from a board, every gap, and every reset attempt."""

import json
import time
from collections.abc import Iterator, Sequence
from typing import Any

from axlecount.firmware.board import CYCLE_US, TICKS_MASK
from axlecount.model.status import Event, Status
from axlecount.office.database import Database
from axlecount.office.remote import Gap

Entry = dict[str, Any]

PAGE = 100
BOOKS = ("events", "attempts")
TOPICS = {
    **dict.fromkeys(("state", "passage", "crossing"), "traffic"),
    **dict.fromkeys(("start", "fault", "fault_gone", "lone_pulse", "gap", "contact"), "faults"),
    "reset": "resets",
}
AWAITING_SECOND = "awaiting_second"
SENDING = "sending"

_UPTIME_WRAP_MS = (TICKS_MASK + 1) * CYCLE_US // 1000
_ADD_EVENT = "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)"


def now_ms() -> int:
    return time.time_ns() // 10**6


def _row(time_ms: int, where: Sequence[object], kind: str, details: Entry) -> tuple[object, ...]:
    """`where` is evaluator, channel, boot and sequence."""
    return (time_ms, *where, TOPICS[kind], kind, json.dumps(details, ensure_ascii=False))


class Journal:
    def __init__(self, database: Database) -> None:
        self._database = database

    def next_sequence(self, evaluator: str, status: Status) -> int:
        """Where to go on in the log of this status's boot."""
        query = "SELECT next FROM places WHERE evaluator = ? AND channel = ? AND boot = ?"
        found = self._database.connection.execute(query, (evaluator, status.channel, status.boot))
        return int((found.fetchone() or (0,))[0])

    def add_events(
        self, evaluator: str, status: Status, read_ms: int, found: Sequence[Event | Gap], next_: int
    ) -> None:
        """The events and the place in the log move together, so none is lost or stored twice."""
        board, rows = (evaluator, status.channel), []
        with self._database.transaction() as connection:
            query = (
                "SELECT boot, next FROM places WHERE evaluator = ? AND channel = ? ORDER BY rowid"
            )
            places = dict(map(tuple, connection.execute(query, board)))
            if places and status.boot not in places:  # its log did not outlast the restart
                where = (*board, *list(places.items())[-1])
                rows.append(_row(read_ms - status.uptime_ms, where, "gap", {"missing": None}))
            for each in found:
                where = (*board, status.boot, each.sequence)
                if isinstance(each, Gap):
                    rows.append(_row(read_ms, where, "gap", {"missing": each.missing}))
                else:
                    age_ms = (status.uptime_ms - each.uptime_ms) % _UPTIME_WRAP_MS
                    rows.append(_row(read_ms - age_ms, where, each.kind, each.details))
            connection.executemany(_ADD_EVENT, rows)
            connection.execute(
                "REPLACE INTO places VALUES (?, ?, ?, ?)", (*board, status.boot, next_)
            )

    def add_contact(self, evaluator: str, channel: str, problem: str | None) -> None:
        """The office has lost a channel, or has it again."""
        row = _row(now_ms(), (evaluator, channel, None, None), "contact", {"problem": problem})
        self._database.connection.execute(_ADD_EVENT, row)

    def add_attempt(
        self, evaluator: str, section: str, kind: str, operator: str, reason: str, result: str
    ) -> int:
        """Returns its number, once it is on the disk."""
        added = self._database.connection.execute(
            "INSERT INTO attempts (time_ms, evaluator, section, kind, operator, reason, result)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            (now_ms(), evaluator, section, kind, operator, reason, result),
        )
        assert added.lastrowid
        return added.lastrowid

    def set_result(self, number: int, result: str, second_operator: str | None = None) -> None:
        self._database.connection.execute(
            "UPDATE attempts SET result = ?, second_operator = coalesce(?, second_operator)"
            " WHERE id = ?",
            (result, second_operator, number),
        )

    def close_open_attempts(self) -> None:
        """At the office's start. Nothing is sent again."""
        with self._database.transaction() as connection:
            for was, result in ((SENDING, "interrupted"), (AWAITING_SECOND, "expired")):
                connection.execute("UPDATE attempts SET result = ? WHERE result = ?", (result, was))

    def page(
        self, book: str, filters: dict[str, str], beyond: int | None = None, *, rising: bool = False
    ) -> list[Entry]:
        """Newest first, unless `rising`. `beyond` is the last id of the page before."""
        columns = ("evaluator", "topic") if book == "events" else ("evaluator",)
        terms: dict[str, object] = {f"{c} = ?": filters[c] for c in columns if filters.get(c)}
        if beyond is not None:
            terms["id > ?" if rising else "id < ?"] = beyond
        query = (
            f"SELECT * FROM {BOOKS[BOOKS.index(book)]} WHERE {' AND '.join(terms) or 1}"
            f" ORDER BY id {'ASC' if rising else 'DESC'} LIMIT {PAGE}"
        )
        entries = [dict(row) for row in self._database.connection.execute(query, [*terms.values()])]
        return [e | {"details": json.loads(e["details"])} if "details" in e else e for e in entries]

    def everything(self, book: str, filters: dict[str, str]) -> Iterator[Entry]:
        """Oldest first."""
        beyond = 0
        while entries := self.page(book, filters, beyond, rising=True):
            yield from entries
            beyond = entries[-1]["id"]
