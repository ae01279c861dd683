"""Stretches of time for which the journal can vouch for a channel's state.

In a span the office was in contact with the channel, and has every event that it logged. The state
at a moment is the span's opening, changed by the events up to then. Outside a span it is unknown.
"""

import json
import sqlite3
from dataclasses import astuple, dataclass, field, replace

from axlecount.model.channel import Details

# By `subject_of`: the details of the event that last changed it, with that event's "sequence"
Picture = dict[str, Details]

PLAYED = ("state", "crossing", "road", "indicator")  # the kinds of event that change the plan
JITTER_MS = 2000  # the most by which two readings may differ on when a board started
_NEAR_IN_TIME = 8  # so many of a subject's events may lie out of order through that jitter
_LAST_CHANGES = f"""
    SELECT sequence, details FROM events INDEXED BY events_by_facet
    WHERE facet = ? AND time_ms BETWEEN ? AND ? AND boot = ? AND sequence >= ? AND sequence < ?
    ORDER BY time_ms DESC LIMIT {_NEAR_IN_TIME}"""
PLAYED_FACETS = f"""
    SELECT id, kind FROM facets WHERE evaluator = ? AND channel = ? AND kind IN {PLAYED}"""


def subject_of(kind: str, details: Details) -> str:
    return f"{kind} {details.get('section', '')}"


@dataclass
class Span:
    id: int | None
    evaluator: str
    channel: str
    boot: int
    from_ms: int
    until_ms: int
    first_sequence: int
    next_sequence: int
    opening: Picture = field(default_factory=dict)

    @classmethod
    def of(cls, row: sqlite3.Row) -> "Span":
        return cls(**dict(row) | {"opening": json.loads(row["opening"])})

    def store(self, connection: sqlite3.Connection) -> None:
        values = (*astuple(self)[:-1], json.dumps(self.opening, ensure_ascii=False))
        query = "REPLACE INTO spans VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"
        self.id = connection.execute(query, values).lastrowid

    def picture(self, connection: sqlite3.Connection, time_ms: int) -> Picture:
        picture = dict(self.opening)
        within = (self.from_ms - JITTER_MS, time_ms, self.boot)
        sequences = (self.first_sequence, self.next_sequence)
        for facet, kind in connection.execute(PLAYED_FACETS, (self.evaluator, self.channel)):
            for sequence, text in connection.execute(_LAST_CHANGES, (facet, *within, *sequences)):
                details = json.loads(text)
                subject = subject_of(kind, details)
                if subject not in picture or picture[subject]["sequence"] < sequence:
                    picture[subject] = details | {"sequence": sequence}
        return picture

    def split(self, connection: sqlite3.Connection, time_ms: int) -> None:
        """So that the part from this time on needs no earlier event. That part keeps the id."""
        if self.from_ms < time_ms:
            replace(self, id=None, until_ms=time_ms - 1).store(connection)
        self.opening = self.picture(connection, time_ms - 1)
        self.from_ms = max(self.from_ms, time_ms)
        self.store(connection)


def picture_at(
    connection: sqlite3.Connection, evaluator: str, channel: str, time_ms: int
) -> Picture:
    """Empty outside every span, and where two overlap because the clock was put back."""
    query = """
        SELECT * FROM spans INDEXED BY spans_by_end
        WHERE evaluator = ?1 AND channel = ?2 AND until_ms >= ?3 AND from_ms <= ?3 LIMIT 2"""
    rows = connection.execute(query, (evaluator, channel, time_ms)).fetchall()
    return Span.of(rows[0]).picture(connection, time_ms) if len(rows) == 1 else {}
