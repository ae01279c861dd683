"""Asks of each edge at one point whether a wheel could have made it.

A wheel passes three zones: one system damped, both, the other. Then comes the gap to the next
wheel. How long a zone lasted limits the speed at either end of it, since no train gains or loses
more than 3 m/s in a second:

    the wheel          its speed at either end is
    crossed the zone   the zone's length over the time, give or take half the time's gain
    turned in it       at most half the time's gain
    either             at most what it can gain within the zone, once it had time to stop

At each edge the speeds of the zone before and the zone after must meet, and so must those on either
side of the overlap. If they do not, the edge is IMPOSSIBLE, or TOO_LONG if the overlap was the slow
one, as under a brake magnet, or TOO_CLOSE if one of the two was the gap. So a wheel that turns on a
point is slower than about 5 km/h, and two axles are never 0.24 m apart. Wheels more than 3.3 s
apart are not compared.
"""

import micropython
from micropython import const

from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, SAMPLE_US
from ...tables import codes
from ..settings import HARDEST_MM_S2
from . import chatter

# The verdicts, beside codes.IMPOSSIBLE and codes.TOO_LONG
POSSIBLE = const(codes.PASSED)
TOO_CLOSE = const(codes.TOO_LONG + 1)

# The zone that the wheel is in began at an edge, of which is known:
_CAME_FROM = const(0)  # the pattern before
_SLOWEST = const(1)  # mm/s
_FASTEST = const(2)
_AFTER_OVERLAP = const(3)  # 1 if the wheel had just crossed the overlap
_WORDS = const(_AFTER_OVERLAP + 1)

# For each kind of zone
_SHORTEST = const(0)  # mm times samples a second, so that a division by samples gives mm/s
_LONGEST = const(1)
_FROM_REST = const(2)  # samples in which a wheel can cross it from rest
_ZONE_WORDS = const(_FROM_REST + 1)
_GAP = const(0)
_BRIEF_GAP = const(_ZONE_WORDS)
_ONE_SYSTEM = const(2 * _ZONE_WORDS)
_OVERLAP = const(3 * _ZONE_WORDS)

TOP_SPEED_KMH = const(1000)  # a surge can bring the edges of a wheel, but only faster than this
_TOP_SPEED_MM_S = const(TOP_SPEED_KMH * 10_000 // 36)
_CLOSEST_AXLES_MM = const(700)
_SAMPLES_A_SECOND = const(1_000_000 // SAMPLE_US)
_BRIEF_GAP_SAMPLES = const(50_000 // SAMPLE_US)
_SLACK_SAMPLES = const(2)  # for the sampling; the tolerance also covers an edge that a spike moves
_ANY_SPEED = const(0x3FFF_FFFF)


def _from_rest(length_mm: int) -> int:
    """The fewest samples in which a wheel can cover this length from rest."""
    return int((2 * length_mm / HARDEST_MM_S2) ** 0.5 * _SAMPLES_A_SECOND)


def _zone(shortest_mm: int, longest_mm: int) -> "tuple[int, int, int]":
    return shortest_mm * _SAMPLES_A_SECOND, longest_mm * _SAMPLES_A_SECOND, _from_rest(longest_mm)


def _gap(wheel_mm: int) -> "tuple[int, int, int]":
    gap_mm = max(_CLOSEST_AXLES_MM - wheel_mm * 4 // 3, 0)
    return gap_mm * _SAMPLES_A_SECOND, _ANY_SPEED, chatter.LONGEST


class Sensor:
    """What follows from a sensor's lengths. For start-up only."""

    def __init__(self, spacing_mm: int, shortest_damping_mm: int, longest_damping_mm: int) -> None:
        self.spacing_mm = spacing_mm
        # The lag is the samples that a wheel takes from one system to the other.
        self.lag_at_one_kmh = spacing_mm * 3600 // SAMPLE_US
        overlap_mm = longest_damping_mm - spacing_mm
        self.least_lag_to_rest = _from_rest(longest_damping_mm) - _from_rest(overlap_mm)
        # A sound sensor may be a third off its nominal lengths, and its overlap half as long.
        # A gap as brief as hum's gets less allowance: wheels that close are not the largest.
        self.zones = (
            _gap(spacing_mm + longest_damping_mm)
            + _gap(spacing_mm + (shortest_damping_mm + longest_damping_mm) // 2)
            + _zone(spacing_mm * 2 // 3, spacing_mm * 4 // 3)
            + _zone((shortest_damping_mm - spacing_mm) // 2, overlap_mm * 4 // 3)
        )


class Physics:
    def __init__(self, sensor: Sensor, state: Memory, fixed: Memory) -> None:
        self.words = state.record(_WORDS)
        self._zones = fixed.holding(*sensor.zones)

    @micropython.viper
    def judge(self, steps: ptr16, end: int) -> object:
        """R20: gives each EDGE its verdict."""
        s = ptr32(self.words)
        zones = ptr32(self._zones)
        for at in range(0, end, chatter.STEP_SIZE):
            if steps[at + chatter.KIND] != chatter.EDGE:
                continue
            old = steps[at + chatter.OLD]
            new = steps[at + chatter.NEW]
            verdict = POSSIBLE
            slowest = crossed_overlap = 0
            fastest = _ANY_SPEED
            if old ^ new == BOTH_SYSTEMS:
                verdict = codes.IMPOSSIBLE
            elif old or steps[at + chatter.AMOUNT] < chatter.LONGEST:
                most_time = steps[at + chatter.AMOUNT] + _SLACK_SAMPLES
                if old:
                    zone = _OVERLAP if old == BOTH_SYSTEMS else _ONE_SYSTEM
                else:
                    zone = _BRIEF_GAP if most_time < _BRIEF_GAP_SAMPLES else _GAP
                from_rest = zones[zone + _FROM_REST]
                if new == s[_CAME_FROM]:
                    time = most_time // 2 if most_time < 2 * from_rest else from_rest
                    fastest = time * HARDEST_MM_S2 // _SAMPLES_A_SECOND
                else:
                    crossed_overlap = 1 if old == BOTH_SYSTEMS else 0
                    time = most_time - 2 * _SLACK_SAMPLES
                    time = 1 if time < 1 else time if time < from_rest else from_rest
                    half_gain = time * HARDEST_MM_S2 // (2 * _SAMPLES_A_SECOND)
                    slowest = zones[zone + _SHORTEST] // most_time - half_gain
                    if old:
                        fastest = zones[zone + _LONGEST] // time + half_gain
                if fastest < s[_SLOWEST]:
                    verdict = codes.TOO_LONG if crossed_overlap else codes.IMPOSSIBLE
                elif slowest > s[_FASTEST] or slowest > _TOP_SPEED_MM_S:
                    verdict = codes.TOO_LONG if s[_AFTER_OVERLAP] else codes.IMPOSSIBLE
                if verdict != POSSIBLE and (old == 0 or s[_CAME_FROM] == 0):
                    verdict = TOO_CLOSE
                if crossed_overlap:  # what was known before it still tells
                    gain = most_time * HARDEST_MM_S2 // _SAMPLES_A_SECOND
                    slowest = slowest if slowest > s[_SLOWEST] - gain else s[_SLOWEST] - gain
                    fastest = fastest if fastest < s[_FASTEST] + gain else s[_FASTEST] + gain
            steps[at + chatter.VERDICT] = verdict
            s[_CAME_FROM] = old
            s[_SLOWEST] = slowest if slowest > 0 else 0
            s[_FASTEST] = fastest
            s[_AFTER_OVERLAP] = crossed_overlap
