"""When a trend earns a warning. The limits are assumed: no real sensor has been watched ageing.

One odd passage never warns, since wheels differ and a creeping train's pulses do too.
"""

import sqlite3
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.site import Site
from axlecount.office.trends.gathering import DAY_MS, HOUR_MS, MINUTE_MS, WHERE, Series

POINT_FIGURES = ("overlap", "ratio", "spikes", "touches", "doubt")
BOARD_FIGURES = ("supply", "load", "overruns")

_PASSAGES = 12  # the last so many are judged
_LOW_PASSAGES = 2  # of them
_USUAL_FROM_MS = 365 * DAY_MS  # a point's usual overlap is that of its first trains in this time
_LEAST_OVERLAP = 0.75  # of the smallest wheel's
_MOST_FALL = 0.4  # likewise
_RATIO_PERCENT = (87, 115)
_SUPPLY_PERCENT = (85, 120)  # the boards trip beyond 80 and 125
_LOAD_PERCENT = 80
_SPIKES_AN_HOUR = 100
_DOUBTS_A_DAY = 10
_DOUBTS_A_PASSAGE = 0.5


class Limits(NamedTuple):
    low: float | None = None
    high: float | None = None


def series_of(name: str, points: tuple[str, ...]) -> Iterator[Series]:
    for channel in CHANNELS:
        yield from (Series(name, channel, "", figure) for figure in BOARD_FIGURES)
        yield from (Series(name, channel, p, figure) for p in points for figure in POINT_FIGURES)


def limits(figure: str, site: Site) -> Limits:
    """Those that can be drawn as a line. A count's limit is on its sum over a time."""
    return {
        "overlap": Limits(low=_LEAST_OVERLAP * _smallest_overlap_mm(site)),
        "ratio": Limits(*_RATIO_PERCENT),
        "supply": Limits(*_SUPPLY_PERCENT),
        "load": Limits(high=_LOAD_PERCENT),
    }.get(figure, Limits())


def warning(connection: sqlite3.Connection, series: Series, site: Site, now_ms: int) -> str | None:
    """Its name in `wording.OWN`."""
    history = _History(connection, series, now_ms)
    match series.figure:
        case "overlap":
            return "drift_overlap" if _overlap_has_fallen(history, site) else None
        case "ratio":
            last, (low, high) = history.last(_PASSAGES // 2), _RATIO_PERCENT
            enough = len(last) == _PASSAGES // 2
            return "drift_ratio" if enough and not low <= median(last) <= high else None
        case "spikes":
            return "spikes" if history.sum(HOUR_MS) >= _SPIKES_AN_HOUR else None
        case "touches":
            most = max(site.setting("counting", "touch_limit") // 2, 1)
            return "touches" if history.sum(DAY_MS) >= most else None
        case "doubt":
            most = max(_DOUBTS_A_DAY, _DOUBTS_A_PASSAGE * history.of("passages").sum(DAY_MS))
            return "doubt" if history.sum(DAY_MS) >= most else None
        case "supply":
            last, (low, high) = history.last(3, 5 * MINUTE_MS) or [100], _SUPPLY_PERCENT
            return "supply_low" if max(last) < low else "supply_high" if min(last) > high else None
        case "load":
            return (
                "cycle_load"
                if min(history.last(3, 5 * MINUTE_MS), default=0) > _LOAD_PERCENT
                else None
            )
        case "overruns":
            return "overruns" if history.sum(DAY_MS) else None
    return None


def _smallest_overlap_mm(site: Site) -> int:
    shortest_mm: int = site.setting("sensor", "shortest_damping_mm")
    spacing_mm: int = site.setting("sensor", "system_spacing_mm")
    return shortest_mm - spacing_mm


def _overlap_has_fallen(history: "_History", site: Site) -> bool:
    """Small wheels are near their limit; or trains show that they would be, if any came."""
    smallest_mm, trains = _smallest_overlap_mm(site), history.of("train_overlap")
    if sum(mm < _LEAST_OVERLAP * smallest_mm for mm in history.last(_PASSAGES)) >= _LOW_PASSAGES:
        return True
    usual = trains.first(_PASSAGES, _USUAL_FROM_MS)
    if len(usual) < _PASSAGES:
        return False
    return max(trains.last(_PASSAGES)) < median(usual) - _MOST_FALL * smallest_mm


class _History(NamedTuple):
    connection: sqlite3.Connection
    series: Series
    now_ms: int

    def of(self, figure: str) -> "_History":
        return self._replace(series=self.series._replace(figure=figure))

    def last(self, most: int, within_ms: int = 2**62) -> list[float]:
        return self._values("total / count", f"ORDER BY time_ms DESC LIMIT {most}", within_ms)

    def first(self, most: int, within_ms: int) -> list[float]:
        return self._values("total / count", f"ORDER BY time_ms LIMIT {most}", within_ms)

    def sum(self, within_ms: int) -> float:
        return self._values("total(total)", "", within_ms)[0]

    def _values(self, what: str, order: str, within_ms: int) -> list[float]:
        query = f"SELECT {what} FROM trends WHERE {WHERE} AND time_ms >= ? {order}"
        values = (*self.series, self.series.fine_ms, self.now_ms - within_ms)
        return [row[0] for row in self.connection.execute(query, values)]
