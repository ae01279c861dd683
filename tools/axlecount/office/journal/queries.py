"""Questions to the journal: filters, and a page of answers."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TypedDict, cast

from axlecount.model.channel import Details
from axlecount.office.journal.facets import FILTERS
from axlecount.office.refusal import RefusedError
from axlecount.words import folded

BOOKS = ("events", "attempts")
LATEST_MS = 253_402_300_800_000 - 1  # the end of the year 9999
_EVENT = "id, time_ms, evaluator, channel, boot, sequence, topic, kind, details"
_WITH_LABEL = "SELECT facet FROM labels WHERE filter = ? AND folded = ?"


class Place(TypedDict):
    id: int
    time_ms: int


class StoredEvent(Place):
    evaluator: str
    channel: str
    boot: int | None
    sequence: int | None
    topic: str
    kind: str
    details: Details


class Attempt(Place):
    evaluator: str
    section: str
    kind: str
    operator: str
    reason: str
    second_operator: str | None
    result: str


Entry = StoredEvent | Attempt


def calendar_ms(text: str) -> int:
    """From ISO 8601, where no zone means local time. Raises ValueError."""
    try:
        return round(1000 * datetime.fromisoformat(text.strip()).timestamp())
    except (OverflowError, OSError) as error:
        raise ValueError(text) from error


def moment_ms(text: str) -> int:
    """From ms since 1970, or from the calendar. Raises ValueError."""
    moment = int(text) if text.isascii() and text.isdecimal() else calendar_ms(text)
    return min(max(moment, 0), LATEST_MS)


@dataclass(frozen=True)
class Filters:
    names: dict[str, str]  # by each of `FILTERS` that is given, folded
    since_ms: int = 0
    until_ms: int = LATEST_MS  # both ends count

    @classmethod
    def of(cls, given: Mapping[str, str]) -> "Filters":
        try:
            since_ms = moment_ms(given.get("since") or "0")
            until_ms = moment_ms(given.get("until") or str(LATEST_MS))
        except ValueError:
            raise RefusedError("bad_request") from None
        return cls(
            {each: folded(given[each]) for each in FILTERS if given.get(each)}, since_ms, until_ms
        )


def events_by_time(
    connection: sqlite3.Connection,
    filters: Filters,
    beyond: Place | None,
    *,
    rising: bool,
    most: int,
) -> list[StoredEvent]:
    """`beyond` is the last entry of the page before."""
    since_ms, until_ms, values = filters.since_ms, filters.until_ms, list[object]()
    terms, index = ["time_ms BETWEEN ? AND ?"], "events_by_time"
    if beyond:
        terms.append(f"(time_ms != ? OR id {'>' if rising else '<'} ?)")
        values += [beyond["time_ms"], beyond["id"]]
        if rising:
            since_ms = max(since_ms, beyond["time_ms"])
        else:
            until_ms = min(until_ms, beyond["time_ms"])
    if filters.names:
        terms.append(f"facet IN ({' INTERSECT '.join([_WITH_LABEL] * len(filters.names))})")
        values += [word for label in filters.names.items() for word in label]
        index = "events_by_facet"
    order = "ORDER BY time_ms, id" if rising else "ORDER BY time_ms DESC, id DESC"
    ids = f"SELECT id FROM events INDEXED BY {index} WHERE {' AND '.join(terms)} {order} LIMIT ?"
    query = f"SELECT {_EVENT} FROM events WHERE id IN ({ids}) {order}"
    return [_event(row) for row in connection.execute(query, [since_ms, until_ms, *values, most])]


def events_as_stored(connection: sqlite3.Connection, after: int, most: int) -> list[StoredEvent]:
    query = f"SELECT {_EVENT} FROM events WHERE id > ? ORDER BY id LIMIT ?"
    return [_event(row) for row in connection.execute(query, (after, most))]


def attempts(
    connection: sqlite3.Connection, filters: Filters, beyond: int | None, *, rising: bool, most: int
) -> list[Attempt]:
    """In the order of their numbers. An attempt has no topic and no point to filter by."""
    terms = ["time_ms BETWEEN :since AND :until"]
    terms += [
        f"folded({each}) = :{each}"
        for each in ("evaluator", "section", "kind")
        if each in filters.names
    ]
    if "operator" in filters.names:
        terms.append(":operator IN (folded(operator), folded(coalesce(second_operator, '')))")
    if beyond is not None:
        terms.append("id > :beyond" if rising else "id < :beyond")
    order = "ASC" if rising else "DESC"
    query = f"SELECT * FROM attempts WHERE {' AND '.join(terms)} ORDER BY id {order} LIMIT {most}"
    values = {"since": filters.since_ms, "until": filters.until_ms, "beyond": beyond}
    return [cast(Attempt, dict(row)) for row in connection.execute(query, filters.names | values)]


def choices(connection: sqlite3.Connection) -> dict[str, list[str]]:
    """The names that each filter can find."""
    found: dict[str, dict[str, str]] = {each: {} for each in FILTERS}
    query = """
        SELECT filter, name FROM labels GROUP BY filter, folded
        UNION SELECT 'operator', operator FROM attempts
        UNION SELECT 'operator', second_operator FROM attempts WHERE second_operator NOT NULL"""
    for each, name in connection.execute(query):
        found[each][folded(name)] = name
    return {each: [names[key] for key in sorted(names)] for each, names in found.items()}


def _event(row: sqlite3.Row) -> StoredEvent:
    return cast(StoredEvent, dict(row) | {"details": json.loads(row["details"])})
