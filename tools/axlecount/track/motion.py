"""A train's motion, as the sensors' signals and as the truth about where its wheels are.

route = route_via(site, ["P1", "P2"])
legs = (Run(30, 20), Stop(4), Run(-5, 20))
shunt = Movement(train, route, start_s=6, start_m=-5, legs=legs, driving=Driving())
rows = shunt.rows()
truth = presence([shunt], site.section("T1"))
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from axlecount.model.signals import Row
from axlecount.model.site import Section
from axlecount.track.driving import Driving as Driving
from axlecount.track.driving import Leg, Phase, phases
from axlecount.track.driving import Run as Run
from axlecount.track.driving import Stop as Stop
from axlecount.track.route import Place, Route, stretches
from axlecount.track.train import Train

FOREVER_US = 2**62  # the end of a span that does not end
CLEARANCE_M = 1.0  # an axle this far from a point does not damp it

_first = itemgetter(0)
_Zone = tuple[float, float]  # of the axis, for the first axle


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
    legs: tuple[Leg, ...]
    driving: Driving | None = None  # without it, the speed changes at once from leg to leg
    magnets_down_s: float = 0.0  # from then on, the train's brake magnets damp the sensors
    course: tuple[Phase, ...] = ()  # in place of legs, for a motion that was worked out

    @cached_property
    def phases(self) -> tuple[Phase, ...]:
        return self.course or phases(self.start_s, self.start_m, self.legs, self.driving)

    @property
    def start_us(self) -> int:
        return round(self.start_s * 1e6)

    @property
    def end_us(self) -> int:
        return round(self.path()[-1][0])

    def path(self) -> list[tuple[float, float]]:
        """The first axle's (time in µs, position in m) at the start and after each phase."""
        ends = [(1e6 * (phase.start_s + phase.seconds), phase.to_m) for phase in self.phases]
        return [(float(self.start_us), self.start_m), *ends]

    def state_at(self, time_s: float) -> tuple[float, float]:
        """The first axle's position, and its speed in m/s."""
        phase = self.phases[max(bisect_right(self.phases, time_s, key=_first) - 1, 0)]
        if time_s >= phase.start_s + phase.seconds:
            return phase.to_m, 0.0
        time_s = max(time_s, phase.start_s)
        return phase.place_at(time_s), phase.speed_at(time_s)

    def rows(self) -> list[Row]:
        """Every change of a sensor system, in time order."""
        edges = self._edges()
        at_start = {signal: value for at_m, signal, value in edges if at_m <= self.start_m}
        rows = [Row(self.start_us, signal, 1) for signal, value in at_start.items() if value]
        for phase in self.phases:
            low, high = sorted(bisect_right(edges, m, key=_first) for m in phase[2:4])
            back = int(phase.to_m < phase.from_m)
            rows += [
                Row(round(1e6 * phase.time_at(at_m)), signal, value ^ back)
                for at_m, signal, value in (edges[low:high][::-1] if back else edges[low:high])
            ]
        return _either(rows, self._magnet_rows()) if self.train.magnets_m else rows

    def spans_between(self, low: Place, high: Place, failed: Collection[str] = ()) -> list[Span]:
        """When a wheel is between two points or damps one. This does not look at the signals.

        At a point in `failed`, a wheel counts only while it is within reach of the inner system.
        """

        def reach_m(place: Place, wheel_mm: float) -> float:
            spacing_m = place.sensor.spacing_m * (-1 if place.point in failed else 1)
            return (place.sensor.damped_m(wheel_mm) + spacing_m) / 2

        wheels_mm = self.train.wheels_mm
        lows_m = {mm: low.position_m - reach_m(low, mm) for mm in set(wheels_mm)}
        highs_m = {mm: high.position_m + reach_m(high, mm) for mm in lows_m}
        wheels = zip(self.train.offsets_m, wheels_mm, strict=True)
        return self._spans_in(
            [(lows_m[mm] + behind, highs_m[mm] + behind) for behind, mm in wheels]
        )

    def _spans_in(self, each_zone: Iterable[_Zone]) -> list[Span]:
        zones, (end_us, end_m) = _joined(each_zone), self.path()[-1]
        spans = [(end_us, float(FOREVER_US)) for low, high in zones if low <= end_m <= high]
        for phase in self.phases:
            near_m, far_m = sorted((phase.from_m, phase.to_m))
            first = bisect_left(zones, near_m, key=itemgetter(1))
            for low, high in zones[first : bisect_right(zones, far_m, key=_first)]:
                times = [phase.start_s, phase.start_s + phase.seconds]
                ends = (phase.from_m, phase.to_m)
                for n, at_m in enumerate(ends):
                    if not low <= at_m <= high:
                        times[n] = phase.time_at(min(max(at_m, low), high))
                spans.append((1e6 * times[0], 1e6 * times[1]))
        return joined(spans)

    def _systems(self) -> Iterator[tuple[str, float, Place]]:
        for place in self.route:
            shift_m = place.sensor.spacing_m / (2 if place.forward else -2)
            yield f"{place.point}.s1", place.position_m - shift_m, place
            yield f"{place.point}.s2", place.position_m + shift_m, place

    def _edges(self) -> list[tuple[float, str, int]]:
        """Where the first axle is when a system changes, and to what if the train moves up."""
        edges: list[tuple[float, str, int]] = []
        wheels = list(zip(self.train.offsets_m, self.train.wheels_mm, strict=True))
        for signal, centre_m, place in self._systems():
            half_m = {mm: place.sensor.damped_m(mm) / 2 for mm in set(self.train.wheels_mm)}
            for low, high in _joined(
                (centre_m + behind - half_m[mm], centre_m + behind + half_m[mm])
                for behind, mm in wheels
            ):
                edges += ((low, signal, 1), (high, signal, 0))
        return sorted(edges, key=_first)

    def _magnet_rows(self) -> Iterator[Row]:
        half_m, down_us = self.train.magnet_length_m / 2, round(self.magnets_down_s * 1e6)
        for signal, centre_m, _ in self._systems():
            middles = [centre_m + behind for behind in self.train.magnets_m]
            for start_us, end_us in self._spans_in((m - half_m, m + half_m) for m in middles):
                if end_us > down_us:
                    yield Row(max(start_us, down_us), signal, 1)
                if down_us < end_us < FOREVER_US:
                    yield Row(end_us, signal, 0)


def _either(wheels: list[Row], magnets: Iterable[Row]) -> list[Row]:
    """A system is damped while anything is over it."""
    over, rows = Counter[str](), []
    for row in sorted([*wheels, *magnets], key=_first):
        over[row.signal] += 1 if row.value else -1
        if over[row.signal] == row.value:
            rows.append(row)
    return rows


def through(train: Train, route: Route, start_s: float, speed_kmh: float) -> Movement:
    """At one speed, from just before the route's first point until the last axle is past all."""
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


def presence(
    movements: Iterable[Movement], section: Section, failed: Collection[str] = ()
) -> list[Span]:
    """When a wheel is in the section or damps one of its points, in order and with no overlap."""
    return joined(
        span
        for movement in movements
        for low, high in stretches(movement.route, section)
        for span in movement.spans_between(low, high, failed)
    )


def joined(times: Iterable[tuple[float, float]]) -> list[Span]:
    """In whole µs and in order, with those that touch made one."""
    rounded = ((round(start), round(end)) for start, end in times)
    return [Span(int(start), int(end)) for start, end in _joined(rounded, slack=1)]


def _joined(ranges: Iterable[tuple[float, float]], slack: float = 0) -> list[tuple[float, float]]:
    found: list[tuple[float, float]] = []
    if not (ordered := sorted(ranges)):
        return found
    first, last = ordered[0]
    for start, end in ordered[1:]:
        if start > last + slack:
            found.append((first, last))
            first, last = start, end
        elif end > last:
            last = end
    return [*found, (first, last)]
