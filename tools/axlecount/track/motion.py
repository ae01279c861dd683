"""A train's motion, as the sensors' signals and as the truth about where its wheels are.

route = route_via(site, ["P1", "P2"])
shunt = Movement(train, route, start_s=6, start_m=-5, legs=(Run(30, 20), Stop(4), Run(-5, 20)))
rows = shunt.rows()
truth = presence([shunt], site.section("T1"))
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from axlecount.model.signals import Row
from axlecount.model.site import Section
from axlecount.track.route import Route, stretches
from axlecount.track.train import SYSTEM_SPACING_M, Train

FOREVER_US = 2**62  # the end of a span that does not end
CLEARANCE_M = 1.0  # an axle this far from a point does not damp it

_first = itemgetter(0)


class Run(NamedTuple):
    """At constant speed until the first axle is at `to_m`; backwards if that lies behind it."""

    to_m: float
    speed_kmh: float


class Stop(NamedTuple):
    seconds: float


class Span(NamedTuple):
    start_us: int
    end_us: int


@dataclass(frozen=True)
class Movement:
    """The train appears at `start_s`, and stays for good where its last leg ends."""

    train: Train
    route: Route
    start_s: float
    start_m: float  # of the first axle; the others trail it, down the axis
    legs: tuple[Run | Stop, ...]

    @property
    def start_us(self) -> int:
        return round(self.start_s * 1e6)

    @property
    def end_us(self) -> int:
        return round(self.path()[-1][0])

    def path(self) -> list[tuple[float, float]]:
        """The first axle's (time in µs, position in m) at the start and after each leg."""
        time_us, at_m = float(self.start_us), self.start_m
        path = [(time_us, at_m)]
        for leg in self.legs:
            if isinstance(leg, Stop):
                time_us += leg.seconds * 1e6
            else:
                time_us += abs(leg.to_m - at_m) * 3.6e6 / leg.speed_kmh
                at_m = leg.to_m
            path.append((time_us, at_m))
        return path

    def rows(self) -> list[Row]:
        """Every change of a sensor system, in time order."""
        edges = self._edges()
        at_start = {signal: value for at_m, signal, value in edges if at_m <= self.start_m}
        rows = [Row(self.start_us, signal, 1) for signal, value in at_start.items() if value]
        for (from_us, from_m), (to_us, to_m) in pairwise(self.path()):
            low, high = sorted(bisect_right(edges, at_m, key=_first) for at_m in (from_m, to_m))
            if low == high:
                continue
            us_per_m, back = (to_us - from_us) / (to_m - from_m), int(to_m < from_m)
            rows += [
                Row(round(from_us + (at_m - from_m) * us_per_m), signal, value ^ back)
                for at_m, signal, value in (edges[low:high][::-1] if back else edges[low:high])
            ]
        return rows

    def spans_between(self, low_m: float, high_m: float) -> list[Span]:
        """When any axle is from `low_m` to `high_m`. This does not look at the signals."""
        zones = _joined((low_m + behind, high_m + behind) for behind in self.train.offsets_m)
        path = self.path()
        spans: list[tuple[float, float]] = []
        for (from_us, from_m), (to_us, to_m) in pairwise([*path, (FOREVER_US, path[-1][1])]):
            near_m, far_m = sorted((from_m, to_m))
            first = bisect_left(zones, near_m, key=itemgetter(1))
            for low, high in zones[first : bisect_right(zones, far_m, key=_first)]:
                if near_m == far_m:
                    spans.append((from_us, to_us))
                    continue
                shares = [
                    (m - from_m) / (to_m - from_m) for m in (max(low, near_m), min(high, far_m))
                ]
                start, end = sorted(from_us + share * (to_us - from_us) for share in shares)
                spans.append((start, end))
        return _spans(spans)

    def _edges(self) -> list[tuple[float, str, int]]:
        """Where the first axle is when a system changes, and to what if the train moves up."""
        half_m, offsets = self.train.damped_m / 2, self.train.offsets_m
        edges: list[tuple[float, str, int]] = []
        for point, position_m, forward in self.route:
            for system, side in (("s1", -1), ("s2", 1)):
                centre_m = position_m + (side if forward else -side) * SYSTEM_SPACING_M / 2
                signal = f"{point}.{system}"
                edges += [(centre_m - half_m + behind, signal, 1) for behind in offsets]
                edges += [(centre_m + half_m + behind, signal, 0) for behind in offsets]
        return sorted(edges, key=_first)


def through(train: Train, route: Route, start_s: float, speed_kmh: float) -> Movement:
    """From just before the route's first point until the last axle is past its last."""
    places = [place.position_m for place in route]
    run = Run(max(places) + train.length_m + CLEARANCE_M, speed_kmh)
    return Movement(train, route, start_s, min(places) - CLEARANCE_M, (run,))


def sensor_rows(movements: Iterable[Movement]) -> Iterator[Row]:
    """The rows of movements that come in the order of their starts; they may overlap in time.

    Only movements under way are held, so `movements` may be endless. Two trains must not be on
    one point at once.
    """
    waiting: list[Row] = []
    latest_us = 0
    for movement in movements:
        if movement.start_us < latest_us:
            raise ValueError("movements must come in the order of their starts")
        latest_us = movement.start_us
        due = bisect_right(waiting, latest_us, key=_first)
        yield from waiting[:due]
        waiting = sorted(waiting[due:] + movement.rows(), key=_first)
    yield from waiting


def presence(movements: Iterable[Movement], section: Section) -> list[Span]:
    """When a wheel is in the section or damps one of its points, in order and with no overlap."""
    spans: list[Span] = []
    for movement in movements:
        reach_m = (movement.train.damped_m + SYSTEM_SPACING_M) / 2
        for low_m, high_m in stretches(movement.route, section):
            spans += movement.spans_between(low_m - reach_m, high_m + reach_m)
    return _spans(spans)


def _spans(times: Iterable[tuple[float, float]]) -> list[Span]:
    rounded = ((round(start), round(end)) for start, end in times)
    return [Span(int(start), int(end)) for start, end in _joined(rounded)]


def _joined(ranges: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for start, end in sorted(ranges):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined
