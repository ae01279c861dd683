"""Finds a motion of rigid vehicles that takes each wheel over each threshold at a given time.

With the acceleration even between knots in time, every demand is linear in the unknowns: the
places and speeds at the knots, the axles' distances and the wheels' damped lengths. So it is a
linear programme. It works in mm and s.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from axlecount.track.driving import Phase
from axlecount.track.motion import Movement
from axlecount.track.route import Route
from axlecount.track.sensor import USUAL_WHEEL_MM
from axlecount.track.train import MIN_WHEEL_MM, Train
from host_tests.evidence.physics import LEAST_GAP_M, MOST_M_S2

_MOST_MM_S2 = 999.9 * MOST_M_S2
_MOST_MM_S = 500e3 / 3.6
_GAP_MM = (1000 * LEAST_GAP_M, 20_000)  # between the axles of a vehicle
_APART_MM = 1000  # between those of two vehicles
_ROUNDING_S = 2e-6  # of a signal's time
_FIRST_KNOT_S = 0.01  # after and before a signal; the further knots are twice as far each
_MARGIN_MM = 0.01  # that a wheel keeps from a threshold which it must not cross

_Sum = list[tuple[int, float]]  # of unknowns, each with its factor


class Axle(NamedTuple):
    place: int  # at the start: 4n before point n, then 4n + 1 to 4n + 3 on it
    steps: tuple[tuple[int, int], ...]  # the time in µs, and 1 up the axis or -1 down


class _Programme:
    def __init__(self) -> None:
        self._ranges: list[tuple[float, float]] = []
        self._rows: list[tuple[_Sum, float, float]] = []

    def unknown(self, low: float = -math.inf, high: float = math.inf) -> int:
        self._ranges.append((low, high))
        return len(self._ranges) - 1

    def demand(self, terms: _Sum, low: float = -math.inf, high: float = math.inf) -> None:
        self._rows.append((terms, low, high))

    def solution(self) -> list[float] | None:
        # Here, because most runs need no twin and the import takes half a second.
        from scipy import optimize, sparse

        cells = [(factor, n, at) for n, row in enumerate(self._rows) for at, factor in row[0]]
        factors, rows, columns = zip(*cells, strict=True)
        matrix = sparse.csr_array((factors, (rows, columns)), (len(self._rows), len(self._ranges)))
        _, lows, highs = zip(*self._rows, strict=True)
        result = optimize.milp(
            [0] * len(self._ranges),
            constraints=optimize.LinearConstraint(matrix, lows, highs),
            bounds=optimize.Bounds(*zip(*self._ranges, strict=True)),
        )
        return result.x.tolist() if result.success else None


class _Vehicle:
    def __init__(
        self, programme: _Programme, route: Route, axles: Sequence[Axle], knots: list[float]
    ) -> None:
        self._programme, self._route, self._knots = programme, route, knots
        sensor = route[0].sensor
        self.places = [programme.unknown() for _ in knots]
        self.speeds = [programme.unknown(-_MOST_MM_S, _MOST_MM_S) for _ in knots]
        self.behind = [programme.unknown(0, 0)] + [programme.unknown() for _ in axles[1:]]
        self._damped = [
            programme.unknown(1e3 * sensor.shortest_m, 1e3 * sensor.longest_m) for _ in axles
        ]
        for front, rear in pairwise(self.behind):
            programme.demand([(rear, 1), (front, -1)], *_GAP_MM)
        for n, (start_s, end_s) in enumerate(pairwise(knots)):
            (x0, x1), (v0, v1), dt = self.places[n : n + 2], self.speeds[n : n + 2], end_s - start_s
            programme.demand([(x1, 1), (x0, -1), (v0, -dt / 2), (v1, -dt / 2)], 0, 0)
            programme.demand([(v1, 1), (v0, -1)], -_MOST_MM_S2 * dt, _MOST_MM_S2 * dt)
        for number, axle in enumerate(axles):
            self._keep_to(number, axle)

    def corner(self, knot: int, ahead_s: float) -> _Sum:
        """Where the first axle would be a little later at the knot's speed. Between two knots it
        stays among their places and the corner halfway."""
        return [(self.places[knot], 1), (self.speeds[knot], ahead_s)]

    def _past(self, axle: int, threshold: int, knot: int, ahead_s: float) -> tuple[_Sum, float]:
        """A wheel is on the threshold when the sum equals the number."""
        place, which = self._route[threshold // 4], threshold % 4
        system_mm = 1000 * (place.position_m + place.sensor.spacing_m * (which % 2 - 0.5))
        wheel = [(self.behind[axle], -1.0), (self._damped[axle], 0.5 if which < 2 else -0.5)]
        return self.corner(knot, ahead_s) + wheel, system_mm

    def _keep_to(self, number: int, axle: Axle) -> None:
        place, steps = axle.place, {time_us / 1e6: step for time_us, step in axle.steps}
        demand, knots = self._programme.demand, self._knots
        for knot, (time_s, next_s) in enumerate(pairwise([*knots, knots[-1] + 1e-3])):
            if step := steps.get(time_s, 0):
                threshold = place + min(step, 0)
                terms, at_mm = self._past(number, threshold, knot, _ROUNDING_S)
                demand(terms, *((at_mm, math.inf) if step > 0 else (-math.inf, at_mm)))
                terms, at_mm = self._past(number, threshold, knot, -_ROUNDING_S)
                demand(terms, *((-math.inf, at_mm) if step > 0 else (at_mm, math.inf)))
                place += step
            near_s = min(next_s - time_s, time_s - knots[knot - 1] if knot else 1)
            margin_mm = min(_MARGIN_MM, 100 * near_s**2)
            for ahead_s in ((next_s - time_s) / 2, 0)[: 1 if step else 2]:
                if place > 0:
                    terms, at_mm = self._past(number, place - 1, knot, ahead_s)
                    demand(terms, low=at_mm + margin_mm)
                if place < 4 * len(self._route):
                    terms, at_mm = self._past(number, place, knot, ahead_s)
                    demand(terms, high=at_mm - margin_mm)

    def movement(self, values: list[float]) -> Movement:
        sensor = self._route[0].sensor
        per_m = (USUAL_WHEEL_MM - MIN_WHEEL_MM) / ((sensor.longest_m - sensor.shortest_m) or 1)
        wheels = (
            MIN_WHEEL_MM + (values[d] / 1000 - sensor.shortest_m) * per_m for d in self._damped
        )
        gaps_m = ((values[b] - values[a]) / 1000 for a, b in pairwise(self.behind))
        train = Train("twin", tuple(gaps_m), mixed_wheels_mm=tuple(wheels))
        start_m = values[self.places[0]] / 1000
        speeds = [values[each] / 1000 for each in self.speeds]
        course = tuple(_phases(start_m, self._knots, speeds))
        return Movement(train, self._route, self._knots[0], start_m, (), course=course)


def _phases(at_m: float, knots: list[float], speeds: list[float]) -> Iterator[Phase]:
    """Each goes one way, so one in which the speed changes its sign is split."""
    for (start_s, first), (end_s, last) in pairwise(zip(knots, speeds, strict=True)):
        rate = (last - first) / (end_s - start_s)
        turn = [(start_s - first / rate, 0.0)] if first * last < 0 else []
        for (from_s, before), (to_s, after) in pairwise([(start_s, first), *turn, (end_s, last)]):
            to_m = at_m + (before + after) / 2 * (to_s - from_s)
            yield Phase(from_s, to_s - from_s, at_m, to_m, before, rate)
            at_m = to_m


def _knots(times_s: list[float]) -> list[float]:
    knots = set(times_s)
    for start_s, end_s in pairwise(times_s):
        half_s, away_s = (end_s - start_s) / 2, _FIRST_KNOT_S
        if half_s > 50e-6:
            knots.add(start_s + half_s)
        while away_s < 0.8 * half_s:
            knots |= {start_s + away_s, end_s - away_s}
            away_s *= 2
    return sorted(knots)


def solve(
    route: Route, vehicles: Sequence[Sequence[Axle]], since_us: int, until_us: int
) -> list[Movement] | None:
    """The vehicles come from the front, and never touch each other. None if there is no way."""
    times_us = {time_us for axles in vehicles for axle in axles for time_us, _ in axle.steps}
    knots = _knots([time_us / 1e6 for time_us in sorted({since_us, *times_us, until_us})])
    programme = _Programme()
    solved = [_Vehicle(programme, route, axles, knots) for axles in vehicles]
    for front, rear in pairwise(solved):
        for knot, (time_s, next_s) in enumerate(pairwise([*knots, knots[-1]])):
            for ahead_s in (0, (next_s - time_s) / 2):
                follower = [(at, -factor) for at, factor in rear.corner(knot, ahead_s)]
                tail = [*front.corner(knot, ahead_s), (front.behind[-1], -1)]
                programme.demand(tail + follower, low=_APART_MM)
    values = programme.solution()
    return [vehicle.movement(values) for vehicle in solved] if values else None
