"""What the sensor systems do wrong, and when. The times lie around the wheels' edges."""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from axlecount.model.signals import Row
from axlecount.track.motion import FOREVER_US, Movement, Span, joined, sensor_rows
from axlecount.track.scenario import Hold, held
from axlecount.track.sensor import Sensor
from host_tests.evidence.judge import point_of
from host_tests.evidence.player import START_US
from host_tests.evidence.timed.episodes import SMALL_WHEEL_MM, Episode

_GLITCH_US = (150, 3_000_000)
_NEAR_EDGE_US = 4000
_MAGNET_ROOM_M = 1.8  # between two axles
_SAME_WHEEL_US = 2  # rounding
# Traction current, the mains, track circuits and their harmonics
_HUM_HZ = (16.7, 16.7, 33.3, 50, 50, 60, 75, 83.3, 100, 150)
_HUM_PERIODS = (1, 2, 2, 3, 4, 4, 6, 8, 20, 100)
_HUM_SHIFT = (0.03, 0.47)  # of a period, between the systems
_HUM_DUTY = (0.1, 0.7)  # the share of a period in which a system is over its threshold
_SHRUNK, _GROWN = (0.0, 0.8), (1.25, 4.0)  # what a damping length drifts to, against its own


class Hum(NamedTuple):
    point: str
    start_us: int
    periods: int
    period_us: int
    damped_us: int  # each system, in each period
    lag_us: int  # of s2 behind s1; below 0 if it leads

    def holds(self) -> Iterator[Hold]:
        for period in range(self.periods):
            for system, lag_us in (("s1", -self.lag_us), ("s2", self.lag_us)):
                on_us = self.start_us + period * self.period_us + max(lag_us, 0)
                yield Hold(on_us, on_us + self.damped_us, f"{self.point}.{system}", 1)


@dataclass(frozen=True)
class Fault:
    words: str
    rows: list[Row]  # the signals that the evaluator gets
    failed: tuple[str, ...] = ()  # the points with a failed system
    turns: tuple[tuple[str, int], ...] = ()  # the point and the time, for each start and end
    hum: Hum | None = None


def sound_rows(movements: tuple[Movement, ...]) -> list[Row]:
    return list(sensor_rows(sorted(movements, key=lambda each: each.start_us)))


def pulses(rows: list[Row], signal: str) -> list[Span]:
    times = [row.time_us for row in rows if row.signal == signal] + [FOREVER_US]
    return list(map(Span, times[::2], times[1::2]))


class _Draw:
    """One system of a point that the traffic passes."""

    def __init__(self, episode: Episode, rows: list[Row], chance: random.Random) -> None:
        self.episode, self.rows, self.chance = episode, rows, chance
        self.point = point_of(chance.choice(rows).signal)
        self.signal = f"{self.point}.s{chance.choice('12')}"
        edges = [row.time_us for row in rows if point_of(row.signal) == self.point]
        self._gaps = list(pairwise([START_US, *edges, edges[-1] + 1_500_000]))
        self.before_us = chance.randrange(START_US, START_US + 150_000)

    def moment(self) -> int:
        """Each gap between two edges is as likely as any other, however short it is."""
        low, high = self.chance.choice(self._gaps)
        near = self.chance.randrange(min(_NEAR_EDGE_US, high - low + 1))
        anywhere = self.chance.randrange(low, high + 1)
        return self.chance.choice((low + near, high - near, anywhere, anywhere))

    def level(self, time_us: int) -> int:
        own = [row for row in self.rows if row.signal == self.signal and row.time_us <= time_us]
        return own[-1].value if own else 0

    def under_a_wheel(self) -> int:
        return next((t for t in (self.moment() for _ in range(99)) if self.level(t)), START_US)

    def forced(self, value: int, *times: int) -> tuple[list[Hold], tuple[int, ...]]:
        return [Hold(min(times), max(times) + 1, self.signal, value)], times

    def changes(self, rows: list[Row]) -> tuple[tuple[str, int], ...]:
        """The point and time of each edge that is not the sound one."""
        return tuple(sorted((point_of(r.signal), r.time_us) for r in set(rows) ^ set(self.rows)))

    def with_holds(self, holds: list[Hold]) -> list[Row]:
        return list(held(self.rows, holds, self.episode.site))


_Made = tuple[list[Hold], tuple[int, ...]]


def _glitch(draw: _Draw) -> _Made:
    start_us = draw.moment()
    length_us = round(math.exp(draw.chance.uniform(*map(math.log, _GLITCH_US))))
    return draw.forced(1 - draw.level(start_us), start_us, start_us + length_us)


def _dies_under_a_wheel(draw: _Draw) -> _Made:
    start_us = draw.under_a_wheel()
    return draw.forced(0, start_us, later if (later := draw.moment()) > start_us else FOREVER_US)


def _misses_one_wheel(draw: _Draw) -> _Made:
    start_us, end_us = draw.chance.choice(pulses(draw.rows, draw.signal) or [Span(0, 0)])
    return draw.forced(0, start_us - _SAME_WHEEL_US, min(end_us + _SAME_WHEEL_US, FOREVER_US))


def _misses_small_wheels(draw: _Draw) -> _Made:
    """Every small wheel, or those up to some moment."""
    until_us = draw.chance.choice((FOREVER_US, draw.moment()))
    holds = small_wheel_holds(draw.episode.movements, draw.signal)
    return [hold for hold in holds if hold.start_us < until_us], ()


def small_wheel_holds(movements: tuple[Movement, ...], signal: str) -> list[Hold]:
    """They take each small wheel's pulses out of the signal."""
    return [
        Hold(on_us - _SAME_WHEEL_US, off_us + _SAME_WHEEL_US, signal, 0)
        for wheel in wheels(movements)
        if wheel.train.wheels_mm[0] <= SMALL_WHEEL_MM
        for on_us, off_us in pulses(wheel.rows(), signal)
    ]


def wheels(movements: Iterable[Movement]) -> Iterator[Movement]:
    """Each as a movement of its own."""
    for movement in movements:
        for behind_m, mm in zip(movement.train.offsets_m, movement.train.wheels_mm, strict=True):
            route = tuple(at._replace(position_m=at.position_m + behind_m) for at in movement.route)
            train = replace(movement.train, gaps_m=(), mixed_wheels_mm=(mm,))
            yield replace(movement, train=train, route=route)


_BRIEF: dict[str, Callable[[_Draw], _Made]] = {
    "sticks damped for a while": lambda d: d.forced(1, d.moment(), d.moment()),
    "dies for a while": lambda d: d.forced(0, d.moment(), d.moment()),
    "misses one wheel": _misses_one_wheel,
    "glitches, for 150 µs to 3 s": _glitch,
}
_HELD: dict[str, Callable[[_Draw], _Made]] = {
    "sticks damped": lambda d: d.forced(1, d.moment(), FOREVER_US),
    "dies": lambda d: d.forced(0, d.moment(), FOREVER_US),
    "dies under a wheel": _dies_under_a_wheel,
    "is stuck damped, and recovers": lambda d: d.forced(1, d.before_us, d.moment()),
    "is dead, and recovers": lambda d: d.forced(0, d.before_us, d.moment()),
    "misses small wheels": _misses_small_wheels,
} | _BRIEF


def _stretches(*drawn: tuple[_Draw, str]) -> Fault | None:
    """None unless each of them changes a signal."""
    words, every_hold, turns = [], list[Hold](), list[tuple[str, int]]()
    for draw, kind in drawn:
        holds, times = _HELD[kind](draw)
        if not draw.changes(draw.with_holds(holds)):
            return None
        times_us = [time_us for time_us in sorted(times) if time_us < FOREVER_US]
        when = " to ".join(f"{time_us / 1e6:.6f}" for time_us in times_us)
        words.append(f"{draw.signal} {kind}" + (f", from {when} s" if when else ""))
        every_hold += holds
        turns += [(draw.point, time_us) for time_us in times_us]
    failed = tuple(draw.point for draw, _ in drawn)
    return Fault("; ".join(words), drawn[0][0].with_holds(every_hold), failed, tuple(turns))


def _two_episodes(draw: _Draw) -> Fault | None:
    """Of any two systems, or of one twice. At least one of them ends."""
    kinds = draw.chance.choice(list(_BRIEF)), draw.chance.choice([*_BRIEF, *_HELD])
    return _stretches((draw, kinds[0]), (_Draw(draw.episode, draw.rows, draw.chance), kinds[1]))


def _magnets(draw: _Draw) -> Fault:
    """One between each two axles that are close together, lowered at some moment."""
    down_us, movements = draw.chance.choice((START_US, draw.moment())), []
    for movement in draw.episode.movements:
        axles = pairwise(movement.train.offsets_m)
        middles = tuple((a + b) / 2 for a, b in axles if _MAGNET_ROOM_M - 0.01 < b - a < 3)
        train = replace(movement.train, magnets_m=middles)
        movements.append(replace(movement, train=train, magnets_down_s=down_us / 1e6))
    rows = sound_rows(tuple(movements))
    return Fault(f"brake magnets are down from {down_us / 1e6:.6f} s", rows, (), draw.changes(rows))


def _hum(draw: _Draw) -> Fault:
    """At any point, among its wheels or long after them. It adds to what the wheels do."""
    chance, hertz = draw.chance, draw.chance.choice(_HUM_HZ)
    period_us, last_us = round(1e6 / hertz), draw.rows[-1].time_us
    hum = Hum(
        chance.choice((draw.point, chance.choice(draw.episode.site.points))),
        chance.choice((draw.moment(), last_us + chance.randrange(8_000_000))),
        chance.choice(_HUM_PERIODS),
        period_us,
        round(period_us * chance.uniform(*_HUM_DUTY)),
        round(period_us * chance.uniform(*_HUM_SHIFT)) * chance.choice((1, -1)),
    )
    words = (
        f"{hum.point} hums for {hum.periods} periods of {hertz} Hz from {hum.start_us / 1e6:.6f} s,"
        f" damped for {hum.damped_us} µs and s2 {hum.lag_us} µs later"
    )
    return Fault(words, draw.with_holds(list(hum.holds())), hum=hum)


def _drift(draw: _Draw) -> Fault:
    """The damping length changes evenly between two moments. A wheel keeps the one that it met."""
    first_us, last_us = sorted((draw.chance.choice((START_US, draw.moment())), draw.moment()))
    final = draw.chance.uniform(*draw.chance.choice((_SHRUNK, _GROWN)))
    damped: list[Span] = []
    for wheel in wheels(draw.episode.movements):
        met_us = min((on_us for on_us, _ in pulses(wheel.rows(), draw.signal)), default=last_us)
        share = min(max((met_us - first_us) / (last_us - first_us + 1), 0), 1)
        damped += pulses(_scaled(wheel, 1 + share * (final - 1)).rows(), draw.signal)
    drifted = [
        Row(time_us, draw.signal, value)
        for span in joined(damped)
        for time_us, value in zip(span, (1, 0), strict=True)
        if time_us < FOREVER_US
    ]
    rows = sorted(drifted + [row for row in draw.rows if row.signal != draw.signal])
    when = f"from {first_us / 1e6:.6f} to {last_us / 1e6:.6f} s"
    words = f"{draw.signal} drifts to {final:.2f} of its damping length, {when}"
    return Fault(words, rows, (draw.point,), draw.changes(rows))


def _scaled(wheel: Movement, factor: float) -> Movement:
    spacing_m, shortest_m, longest_m = wheel.route[0].sensor
    sensor = Sensor(spacing_m, factor * shortest_m, factor * longest_m)
    return replace(wheel, route=tuple(place._replace(sensor=sensor) for place in wheel.route))


MAGNETS, TWO_EPISODES, HUM, SOUND = "sees brake magnets", "two episodes", "hum", "none"
_OTHERS: dict[str, Callable[[_Draw], Fault | None]] = {
    MAGNETS: _magnets,
    TWO_EPISODES: _two_episodes,
    HUM: _hum,
    "its damping length drifts": _drift,
    SOUND: lambda draw: Fault("sound sensors", draw.rows),
}
KINDS = (*_HELD, *_OTHERS)


def fault(kind: str, episode: Episode, chance: random.Random) -> Fault | None:
    """None if it should change a signal, and does not."""
    rows = sound_rows(episode.movements)
    if not rows:
        return None
    draw = _Draw(episode, rows, chance)
    made = _stretches((draw, kind)) if kind in _HELD else _OTHERS[kind](draw)
    return made if made and (kind == SOUND or draw.changes(made.rows)) else None
