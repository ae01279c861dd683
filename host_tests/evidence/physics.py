"""What physics allows between one wheel and the next. All sound traffic is held against it."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from axlecount.track.motion import Movement

MOST_M_S2 = 3.0
LEAST_GAP_M = 0.7  # between two axles

_ROUNDING = 1e-6


class Pass(NamedTuple):
    """A wheel crosses the middle of a point."""

    time_s: float
    point: str
    speed_m_s: float  # above 0 from s1 to s2


def passes(movements: Iterable[Movement]) -> list[Pass]:
    """In order of time."""
    return sorted(each for movement in movements for each in _passes(movement))


def _passes(movement: Movement) -> Iterator[Pass]:
    offsets_m = movement.train.offsets_m
    for phase in movement.phases:
        low_m, high_m = sorted((phase.from_m, phase.to_m))
        way = math.copysign(1, phase.to_m - phase.from_m)
        for place in movement.route:
            for at_m in (place.position_m + behind_m for behind_m in offsets_m):
                if low_m < at_m <= high_m:
                    time_s = phase.time_at(at_m)
                    speed_m_s = way * max(abs(phase.speed_at(time_s)), _ROUNDING)
                    yield Pass(time_s, place.point, speed_m_s if place.forward else -speed_m_s)


def least_s(first_m_s: float, second_m_s: float) -> float:
    """Between two wheels that pass one point at these speeds."""
    faster_m_s = max(abs(first_m_s), abs(second_m_s))
    if first_m_s * second_m_s < 0:
        return faster_m_s / MOST_M_S2
    # As if it had gained speed all the way
    return (math.sqrt(faster_m_s**2 + 2 * MOST_M_S2 * LEAST_GAP_M) - faster_m_s) / MOST_M_S2


def too_soon(wheels: Iterable[Pass]) -> Pass | None:
    """A wheel that follows the last at its point more closely than any could."""
    for first, second in pairwise(sorted(wheels, key=lambda each: (each.point, each.time_s))):
        waited_s = second.time_s - first.time_s + _ROUNDING
        if first.point == second.point and waited_s < least_s(first.speed_m_s, second.speed_m_s):
            return second
    return None


def delay_s(before: Iterable[Movement], following: Movement) -> float:
    """How much later it must start, to be possible after the others."""
    last = {each.point: each for each in passes(before)}
    first = {each.point: each for each in reversed(passes([following]))}
    pairs = ((last[point], first[point]) for point in last.keys() & first.keys())
    return max([0.0, *(a.time_s + least_s(a.speed_m_s, b.speed_m_s) - b.time_s for a, b in pairs)])
