"""The plan as it was at a moment. What the journal cannot vouch for is unknown."""

import sqlite3
from collections.abc import Sequence
from typing import TypedDict

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.site import Site
from axlecount.office.bus.remote import controller_name
from axlecount.office.journal.spans import PLAYED, Picture, picture_at, subject_of
from axlecount.office.state.shown import (
    UNKNOWN,
    ControllerShown,
    EvaluatorShown,
    unknown_section,
)

_TOGETHER_MS = 250  # the channels' events for one change lie closer than this, and make one step
_STILL_OPEN_MS = 10_000  # the channels are read in turn, so their last spans end this far apart
_FIRST_AND_LAST = f"""
    SELECT (SELECT min(from_ms) FROM spans), min(end_ms) FROM (
        SELECT max(until_ms) AS end_ms FROM spans INDEXED BY spans_until
        WHERE until_ms >= (SELECT max(until_ms) FROM spans) - {_STILL_OPEN_MS}
        GROUP BY evaluator, channel)"""
_PLAYED = f"SELECT id FROM facets WHERE kind IN {PLAYED}"
# Each gives the nearest change within two times, in one direction.
_CHANGES = (
    f"""SELECT {{nearest}}((SELECT {{nearest}}(time_ms) FROM events INDEXED BY events_by_facet
        WHERE facet = played.id AND time_ms BETWEEN ?1 AND ?2)) FROM ({_PLAYED}) AS played""",
    "SELECT {nearest}(from_ms) FROM spans WHERE from_ms BETWEEN ?1 AND ?2",
    "SELECT {nearest}(until_ms) + 1 FROM spans WHERE until_ms BETWEEN ?1 - 1 AND ?2 - 1",
)


class Past(TypedDict):
    time_ms: int
    previous_ms: int | None  # of the step before
    next_ms: int | None
    first_ms: int | None  # of all that the journal can vouch for
    last_ms: int | None
    evaluators: list[EvaluatorShown]
    controllers: list[ControllerShown]


def plan_at(connection: sqlite3.Connection, sites: Sequence[Site], time_ms: int) -> Past:
    def both(name: str) -> list[Picture]:
        return [picture_at(connection, name, channel, time_ms) for channel in CHANNELS]

    first_ms, last_ms = connection.execute(_FIRST_AND_LAST).fetchone()
    previous_ms = next_ms = None
    if first_ms is not None:
        previous_ms = _change(connection, "max", first_ms, min(time_ms - _TOGETHER_MS, last_ms))
        if next_ms := _change(connection, "min", time_ms + 1, last_ms):
            next_ms = _change(connection, "max", next_ms, min(next_ms + _TOGETHER_MS, last_ms))
    return {
        "time_ms": time_ms,
        "previous_ms": previous_ms,
        "next_ms": next_ms,
        "first_ms": first_ms,
        "last_ms": last_ms,
        "evaluators": [_evaluator(site, both(site.name)) for site in sites],
        "controllers": [
            _controller(site, both(controller_name(site))) for site in sites if site.controller
        ],
    }


def _change(connection: sqlite3.Connection, nearest: str, low_ms: int, high_ms: int) -> int | None:
    found = [
        connection.execute(query.format(nearest=nearest), (low_ms, high_ms)).fetchone()[0]
        for query in _CHANGES
    ]
    moments: list[int] = sorted(filter(None, found), reverse=nearest == "max")
    return moments[0] if moments else None


def _agreed(both: list[Picture], subject: str, value: str) -> object:
    """None unless both channels gave the same."""
    values = {picture.get(subject, {}).get(value) for picture in both}
    return values.pop() if len(values) == 1 else None


def _evaluator(site: Site, both: list[Picture]) -> EvaluatorShown:
    sections = {}
    for name in site.section_names:
        state = str(_agreed(both, subject_of("state", {"section": name}), "state") or UNKNOWN)
        axles = 0 if state == "clear" else None  # the log has no count between two states
        sections[name] = unknown_section() | {"state": state, "axles": axles}
    shown: EvaluatorShown = {
        "name": site.name,
        "problem": None if all(both) else "gap",
        "sections": sections,
    }
    if site.crossing:
        is_open = _agreed(both, subject_of("crossing", {}), "open")
        shown["crossing"] = UNKNOWN if is_open is None else "open" if is_open else "closed"
    return shown


def _controller(site: Site, both: list[Picture]) -> ControllerShown:
    return {
        "name": site.name,
        "problem": None if all(both) else "gap",
        "state": str(_agreed(both, subject_of("road", {}), "state") or UNKNOWN),
        "indicator": str(_agreed(both, subject_of("indicator", {}), "indicator") or UNKNOWN),
        "channels": {},
    }
