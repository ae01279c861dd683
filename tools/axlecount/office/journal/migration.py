"""Gives the events of a version 1 journal their facets and spans. It changes none of them."""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial

from axlecount.model.channel import Details
from axlecount.office.journal import facets
from axlecount.office.journal.spans import JITTER_MS, PLAYED, Picture, Span, subject_of
from axlecount.progress import progress

_BATCH = 10_000


@dataclass
class _Log:
    """One channel's events, in the order of storing."""

    span: Span | None = None
    picture: Picture = field(default_factory=dict)
    expected: tuple[int, int] | None = None  # boot and sequence
    contact_since_ms: int = 0

    def close(self, connection: sqlite3.Connection) -> None:
        if self.span:
            self.span.store(connection)
        self.span = None

    def take(self, connection: sqlite3.Connection, row: sqlite3.Row, details: Details) -> None:
        """An unbroken run of sequence numbers is a span, but for the times without contact."""
        time_ms, boot, sequence, kind = row["time_ms"], row["boot"], row["sequence"], row["kind"]
        if kind == "contact":
            self.close(connection)
            self.contact_since_ms = time_ms
            return
        if kind == "gap" or (boot, sequence) != self.expected:
            self.close(connection)
            self.picture = {}
        if kind == "gap":
            return
        if self.span and time_ms < self.span.until_ms - JITTER_MS:  # the clock was put back
            self.close(connection)
        self.expected = (boot, sequence + 1)
        if kind in PLAYED:
            self.picture[subject_of(kind, details)] = details | {"sequence": sequence}
        if self.span:
            self.span.until_ms = max(self.span.until_ms, time_ms)
            self.span.next_sequence = sequence + 1
        elif time_ms >= self.contact_since_ms:
            where = (row["evaluator"], row["channel"], boot)
            self.span = Span(
                None, *where, time_ms, time_ms, sequence, sequence + 1, dict(self.picture)
            )


def index_events(connection: sqlite3.Connection) -> None:
    """Call it within the transaction that changes the schema."""
    facet_of = cache(partial(facets.facet_of, connection))
    logs: dict[tuple[str, str], _Log] = {}
    for rows in _batches(connection):
        changes = []
        for row in rows:
            board, details = (row["evaluator"], row["channel"]), json.loads(row["details"])
            changes.append((facet_of(*board, row["kind"], facets.names_in(details)), row["id"]))
            logs.setdefault(board, _Log()).take(connection, row, details)
        connection.executemany("UPDATE events SET facet = ? WHERE id = ?", changes)
    for log in logs.values():
        log.close(connection)


def _batches(connection: sqlite3.Connection) -> Iterator[list[sqlite3.Row]]:
    query, after = f"SELECT * FROM events WHERE id > ? ORDER BY id LIMIT {_BATCH}", 0
    total = connection.execute("SELECT max(id) FROM events").fetchone()[0]
    with progress("upgrading the journal") as show:
        while rows := connection.execute(query, (after,)).fetchall():
            yield rows
            show(after := rows[-1]["id"], total)
