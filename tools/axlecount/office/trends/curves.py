"""The trends of one evaluator or controller, thinned for plotting."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Collection
from statistics import fmean
from typing import TypedDict

from axlecount.model.site import Site
from axlecount.office.trends import drift
from axlecount.office.trends.gathering import COUNTED, DAY_MS, HOUR_MS, WHERE, Series

MOST_VALUES = 400
USUAL_PERIOD_MS = 30 * DAY_MS
_FINE_UP_TO_MS = 2 * DAY_MS
_HOURS_UP_TO_MS = 60 * DAY_MS
_UNITS = {"overlap": "mm", **dict.fromkeys(COUNTED, "count")}


class Curve(TypedDict):
    unit: str
    values: list[tuple[int, float]]  # by time in ms
    warning: bool
    low: float | None
    high: float | None


Curves = dict[str, dict[str, dict[str, Curve]]]  # by "points" or "boards", by name, by figure


def curves(
    connection: sqlite3.Connection,
    name: str,
    site: Site,
    period_ms: tuple[int, int],
    warned: Collection[Series],
) -> Curves:
    """A point's curve joins both channels': the mean of a measure, and the greater of a count."""
    groups: dict[tuple[str, str, str], list[Series]] = defaultdict(list)
    for each in drift.series_of(name, site.points if name == site.name else ()):
        group, owner = ("points", each.point) if each.point else ("boards", each.channel)
        groups[group, owner, each.figure].append(each)
    since_ms, until_ms = period_ms
    firsts = [_first_ms(connection, each) for some in groups.values() for each in some]
    since_ms = max(since_ms, min(filter(None, firsts), default=since_ms))
    shown: Curves = {"points": defaultdict(dict), "boards": defaultdict(dict)}
    for (group, owner, figure), some in groups.items():
        by_time = defaultdict(list)
        for each in some:
            for time_ms, value in _values(connection, each, since_ms, until_ms):
                by_time[time_ms].append(value)
        limits = drift.limits(figure, site)
        shown[group][owner][figure] = {
            "unit": _UNITS.get(figure, "%"),
            "values": [
                (time_ms, round(max(both) if figure in COUNTED else fmean(both), 1))
                for time_ms, both in sorted(by_time.items())
            ],
            "warning": any(each in warned for each in some),
            "low": limits.low,
            "high": limits.high,
        }
    return {group: dict(owners) for group, owners in shown.items()}


def _first_ms(connection: sqlite3.Connection, series: Series) -> int | None:
    query = f"SELECT min(time_ms) FROM trends WHERE {WHERE}"
    first_ms: int | None = connection.execute(query, (*series, HOUR_MS)).fetchone()[0]
    return first_ms


def _values(
    connection: sqlite3.Connection, series: Series, since_ms: int, until_ms: int
) -> list[tuple[int, float]]:
    what = "sum(total)" if series.figure in COUNTED else "sum(total) / sum(count)"
    query = f"""
        SELECT time_ms / ?8 * ?8 AS step, {what} FROM trends
        WHERE (evaluator, channel, point, figure, width_ms) = (?1, ?2, ?3, ?4, ?5)
            AND time_ms > ?6 - ?5 AND time_ms <= ?7
        GROUP BY step"""
    widths = ((series.fine_ms, _FINE_UP_TO_MS), (HOUR_MS, _HOURS_UP_TO_MS), (DAY_MS, math.inf))
    for width_ms in (width for width, up_to_ms in widths if until_ms - since_ms <= up_to_ms):
        step_ms = ((until_ms - since_ms) // width_ms // (MOST_VALUES - 2) + 1) * width_ms
        rows = connection.execute(query, (*series, width_ms, since_ms, until_ms, step_ms))
        if found := [(row[0], row[1]) for row in rows]:
            return found
    return []
