"""The journal: every event read from a board, every gap, and every reset attempt."""

import json
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from axlecount.firmware.board import CYCLE_US, TICKS_MASK
from axlecount.model.channel import Details, Event
from axlecount.office.bus.pair import AnyStatus, Gap
from axlecount.office.journal import facets, queries
from axlecount.office.journal.database import Database
from axlecount.office.journal.queries import Entry, Filters, Place

PAGE = 100
AWAITING_SECOND = "awaiting_second"
SENDING = "sending"
COMMAND_LINE = "(command line)"  # as the operator of an attempt that the office only heard of

_EXPORT_PAGE = 2000
_UPTIME_WRAP_MS = (TICKS_MASK + 1) * CYCLE_US // 1000
_LOGGED_WITHIN_MS = 10_000  # of a request's sending, with room for two clocks
_SENT = """
    SELECT attempts.* FROM sendings JOIN attempts ON attempts.id = attempt
    WHERE sendings.time_ms BETWEEN ? AND ? AND NOT instr(logged_by, ?)
        AND (evaluator, section, kind) = (?, ?, ?)
    ORDER BY attempt"""


def now_ms() -> int:
    return time.time_ns() // 10**6


def event_time_ms(event: Event, status: AnyStatus, read_ms: int) -> int:
    """A board has no calendar, so this goes by the event's age when the status was read."""
    return read_ms - (status.uptime_ms - event.uptime_ms) % _UPTIME_WRAP_MS


def store_event(
    connection: sqlite3.Connection,
    time_ms: int,
    where: tuple[str, str, int | None, int | None],
    kind: str,
    details: Details,
) -> None:
    """`where` is evaluator, channel, boot and sequence. Call it within a transaction."""
    facet = facets.facet_of(connection, *where[:2], kind, facets.names_in(details))
    text = json.dumps(details, ensure_ascii=False)
    connection.execute(
        "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (time_ms, *where, facets.topic_of(kind), kind, text, facet),
    )


class Journal:
    def __init__(self, database: Database) -> None:
        self._database = database

    def next_sequence(self, evaluator: str, status: AnyStatus) -> int:
        """Where to go on in the log of this status's boot."""
        query = "SELECT next FROM places WHERE evaluator = ? AND channel = ? AND boot = ?"
        found = self._database.connection.execute(query, (evaluator, status.channel, status.boot))
        return int((found.fetchone() or (0,))[0])

    def add_events(
        self,
        evaluator: str,
        status: AnyStatus,
        read_ms: int,
        found: Sequence[Event | Gap],
        next_: int,
    ) -> None:
        """The events and the place in the log move together, so none is lost or stored twice."""
        board = (evaluator, status.channel)
        times = [event_time_ms(e, status, read_ms) if isinstance(e, Event) else None for e in found]
        with self._database.transaction() as connection:
            store = partial(store_event, connection)
            query = (
                "SELECT boot, next FROM places WHERE evaluator = ? AND channel = ? ORDER BY rowid"
            )
            places: dict[int, int] = dict(map(tuple, connection.execute(query, board)))
            if places and status.boot not in places:  # its log did not outlast the restart
                where = (*board, *list(places.items())[-1])
                store(read_ms - status.uptime_ms, where, "gap", {"missing": None})
            for index, each in enumerate(found):
                where = (*board, status.boot, each.sequence)
                time_ms = next(filter(None, times[index:]), read_ms)  # a gap ends at an event
                if isinstance(each, Gap):
                    store(time_ms, where, "gap", {"missing": each.missing})
                elif each.kind == "reset" and each.details["source"] == "office":
                    origin = _origin(connection, time_ms, board, each.details)
                    store(time_ms, where, each.kind, each.details | origin)
                else:
                    store(time_ms, where, each.kind, each.details)
            connection.execute(
                "REPLACE INTO places VALUES (?, ?, ?, ?)", (*board, status.boot, next_)
            )

    def add_contact(self, evaluator: str, channel: str, problem: str | None) -> None:
        """The office has lost a channel, or has it again."""
        self._add_own(evaluator, channel, "contact", {"problem": problem})

    def add_office(self, action: str) -> None:
        """The office has started, or stopped."""
        self._add_own("", "", "office", {"action": action})

    def add_attempt(
        self, evaluator: str, section: str, kind: str, operator: str, reason: str, result: str
    ) -> int:
        """Returns its number, once it is on the disk."""
        attempt = (now_ms(), evaluator, section, kind, operator, reason, result)
        return _store_attempt(self._database.connection, attempt)

    def note_sending(self, number: int) -> None:
        """Just before an attempt is sent, so that the boards' events are known as its own."""
        query = "INSERT INTO sendings VALUES (?, ?, '')"
        self._database.connection.execute(query, (number, now_ms()))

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
        self, book: str, filters: Mapping[str, str], before: int | None = None
    ) -> Sequence[Entry]:
        """Newest first. `before` is the last id of the page before."""
        connection, wanted = self._database.connection, Filters.of(filters)
        if book == "attempts":
            return queries.attempts(connection, wanted, before, rising=False, most=PAGE)
        last = None
        if before is not None:
            query = "SELECT id, time_ms FROM events WHERE id <= ? ORDER BY id DESC LIMIT 1"
            if not (row := connection.execute(query, (before,)).fetchone()):
                return []
            last = Place(id=before, time_ms=row["time_ms"])
        return queries.events_by_time(connection, wanted, last, rising=False, most=PAGE)

    def everything(self, book: str, filters: Mapping[str, str]) -> Iterator[Entry]:
        """Oldest first. With no filter, in the order of storing."""
        return self._everything(book, Filters.of(filters))

    def choices(self) -> dict[str, list[str]]:
        return queries.choices(self._database.connection)

    def _everything(self, book: str, wanted: Filters) -> Iterator[Entry]:
        last: Entry | None = None
        some: Sequence[Entry]
        while True:
            connection, after = self._database.connection, last["id"] if last else 0
            if book == "attempts":
                some = queries.attempts(connection, wanted, after, rising=True, most=_EXPORT_PAGE)
            elif wanted == Filters({}):
                some = queries.events_as_stored(connection, after, _EXPORT_PAGE)
            else:
                some = queries.events_by_time(
                    connection, wanted, last, rising=True, most=_EXPORT_PAGE
                )
            if not some:
                return
            yield from some
            last = some[-1]

    def _add_own(self, evaluator: str, channel: str, kind: str, details: Details) -> None:
        with self._database.transaction() as connection:
            store_event(connection, now_ms(), (evaluator, channel, None, None), kind, details)


def _store_attempt(connection: sqlite3.Connection, attempt: Sequence[object]) -> int:
    added = connection.execute(
        "INSERT INTO attempts (time_ms, evaluator, section, kind, operator, reason, result)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        attempt,
    )
    assert added.lastrowid
    return added.lastrowid


def _origin(
    connection: sqlite3.Connection, time_ms: int, board: tuple[str, str], reset: Details
) -> Details:
    """Who sent a reset over the bus. A board cannot tell, but the office knows what it has sent."""
    evaluator, channel = board
    what = (evaluator, reset["section"], reset["reset"])
    asked = (time_ms - _LOGGED_WITHIN_MS, time_ms + _LOGGED_WITHIN_MS, channel, *what)
    if not (attempt := connection.execute(_SENT, asked).fetchone()):
        number = _store_attempt(connection, (time_ms, *what, COMMAND_LINE, "", reset["result"]))
        connection.execute("INSERT INTO sendings VALUES (?, ?, '')", (number, time_ms))
        attempt = connection.execute(_SENT, asked).fetchone()
    query = "UPDATE sendings SET logged_by = logged_by || ? WHERE attempt = ?"
    connection.execute(query, (channel, attempt["id"]))
    origin = "command_line" if attempt["operator"] == COMMAND_LINE else "panel"
    people = {each: attempt[each] for each in ("operator", "second_operator") if attempt[each]}
    return {"origin": origin, "attempt": attempt["id"], **people}
