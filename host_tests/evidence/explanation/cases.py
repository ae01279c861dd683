"""Seeded runs over one section, each with one known cause. The labels are model-labelled."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from axlecount.model.signals import Row
from axlecount.model.site import Section, Site
from axlecount.track.motion import Driving, Movement, Run, Stop
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from axlecount.track.sensor import Sensor
from axlecount.track.train import Train
from axlecount.why_occupied import causes

LENGTH_M = 40
SITE = Site(
    "Plain line",
    ("P1", "P2"),
    (Section("T1", ("P1",), ("P2",)),),
    positions_m={"P1": 0, "P2": LENGTH_M},
)
START_S = 1.0
_GAPS_M = (
    (8.0,),
    (1.8, 9.0, 1.8),
    (2.5, 12.0, 2.5, 4.0, 2.5, 12.0, 2.5),
    (4.5, 3.2, 6.0, 3.2, 4.5),
)
_BOGIES_M = _GAPS_M[1:3]
_FOREVER_US = 2**40


@dataclass(frozen=True)
class Case:
    kind: str
    cause: str
    point: str | None  # None if it lies with the train
    rows: list[Row]


class _Draw:
    """One train, which speeds up or brakes as it passes, and may stop inside the section."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.points = SITE.points[:: chance.choice((1, -1))]
        self.train = Train("", chance.choice(_GAPS_M), chance.uniform(600, 1100))
        self.kmh = self.spread(12, 160)
        self.stays = chance.random() < 0.25
        self.point = self.points[0] if self.stays else chance.choice(self.points)
        self.signal = f"{self.point}.s{chance.choice('12')}"
        first_kmh = self.kmh * chance.choice((0.4, 1, 1))
        self.driving = Driving(chance.uniform(0.3, 1.2), chance.uniform(0.5, 1.5), first_kmh)

    def spread(self, low: float, high: float) -> float:
        return math.exp(self.chance.uniform(math.log(low), math.log(high)))

    def movement(self, train: Train | None = None) -> Movement:
        train = train or self.train
        beyond_m = LENGTH_M + train.length_m + self.chance.choice((3, 40, 2000))
        to_m = LENGTH_M - 1.5 if self.stays else beyond_m
        route = route_via(SITE, self.points)
        return Movement(train, route, START_S, -2, (Run(to_m, self.kmh),), self.driving)

    def moment(self, rows: list[Row]) -> int:
        """Each gap between two edges at the point is as likely as any other."""
        edges = [row.time_us for row in rows if row.signal.startswith(self.point)]
        gaps = list(pairwise([edges[0] - 500_000, *edges, edges[-1] + 500_000]))
        return self.chance.randint(*self.chance.choice(gaps))

    def forced(self, value: int, times: Callable[[list[Row]], tuple[int, int]]) -> list[Row]:
        """A fault that changes no signal is drawn again."""
        rows = self.movement().rows()
        while True:
            start_us, end_us = sorted(times(rows))
            faulty = list(held(rows, [Hold(start_us, end_us + 1, self.signal, value)], SITE))
            if set(faulty) != set(rows):
                return faulty

    def pulse(self, signal: str, start_us: float, length_us: float, value: int = 1) -> list[Row]:
        end_us = round(start_us + length_us)
        return [Row(round(start_us), signal, value), Row(end_us, signal, 1 - value)]


def _magnets(draw: _Draw) -> list[Row]:
    train = replace(draw.train, gaps_m=draw.chance.choice(_BOGIES_M))
    middles = tuple((a + b) / 2 for a, b in pairwise(train.offsets_m) if b - a < 3)
    train = replace(train, magnets_m=middles, magnet_length_m=draw.chance.uniform(0.6, 1.3))
    movement = draw.movement(train)
    down_us = draw.chance.choice((0, draw.moment(movement.rows())))
    return replace(movement, magnets_down_s=down_us / 1e6).rows()


def _with_sensor(movement: Movement, points: tuple[str, ...], damped_m: float) -> list[Row]:
    sensor = Sensor(shortest_m=damped_m, longest_m=damped_m)
    route = tuple(p._replace(sensor=sensor) if p.point in points else p for p in movement.route)
    return replace(movement, route=route).rows()


def _small_wheels(draw: _Draw) -> list[Row]:
    draw.kmh = draw.spread(8, 40)
    trolley = Train("", (draw.chance.uniform(0.7, 3),))
    return _with_sensor(draw.movement(trolley), SITE.points, draw.chance.uniform(0.02, 0.058))


def _sensor_low(draw: _Draw) -> list[Row]:
    return _with_sensor(draw.movement(), (draw.point,), draw.chance.uniform(0.02, 0.058))


def _weak(draw: _Draw) -> list[Row]:
    """The first or the last axles have small wheels, or all have."""
    axles, count = draw.train.axles, draw.chance.choice((2, 2, 4))
    sizes = [draw.chance.uniform(330, 480)] * min(count, axles) + [920] * (axles - count)
    train = replace(draw.train, mixed_wheels_mm=tuple(sizes[:: draw.chance.choice((1, -1))]))
    rows = draw.movement(train).rows()
    own = [row for row in rows if row.signal == draw.signal]
    lost = {row for at, row in enumerate(own) if train.wheels_mm[at // 2] < 500}
    return [row for row in rows if row not in lost]


def _tool(draw: _Draw) -> list[Row]:
    """Track work: a few touches, each on one system or dragged onto both."""
    rows, at_us = [], 1e6
    for _ in range(draw.chance.choice((1, 1, 2, 4))):
        length_us = draw.spread(50_000, 3e6)
        rows += draw.pulse(draw.signal, at_us, length_us)
        if draw.chance.random() < 0.3:
            other = f"{draw.point}.{causes.partner(draw.signal[-2:])}"
            rows += draw.pulse(
                other, at_us + length_us * draw.chance.uniform(0, 0.4), length_us / 2
            )
        at_us += length_us + draw.spread(300_000, 5e6)
    return rows


def _surge(draw: _Draw) -> list[Row]:
    rows = draw.chance.choice(([], draw.movement().rows()))
    at_us, length_us = draw.moment(rows) if rows else 10**6, round(draw.spread(400, 8000))
    lines = draw.chance.choice(([draw.signal], [f"{draw.point}.s1", f"{draw.point}.s2"]))
    return list(held(rows, [Hold(at_us, at_us + length_us, line, 1) for line in lines], SITE))


def _turns_back(draw: _Draw) -> list[Row]:
    draw.point = draw.points[0]
    legs = (Run(draw.chance.uniform(-0.11, 0.11), 5), Stop(draw.spread(0.5, 4)), Run(-2, 5))
    return Movement(draw.train, route_via(SITE, draw.points), START_S, -2, legs, Driving()).rows()


def _dips(draw: _Draw, start_us: float, end_us: float) -> list[Row]:
    rows: list[Row] = []
    while start_us < end_us:
        length_us = draw.spread(300, 6000)
        rows += draw.pulse(f"{draw.point}.ok", start_us, length_us, 0)
        start_us += length_us + draw.spread(1000, 300_000)
    return rows


def _loose_contact(draw: _Draw) -> list[Row]:
    rows, start_us = draw.chance.choice(([], draw.movement().rows())), draw.spread(1e5, 6e6)
    return rows + _dips(draw, start_us, start_us + draw.spread(3e5, 5e6))


def _loose_sensor(draw: _Draw) -> list[Row]:
    rows = draw.movement().rows()
    edges = [row.time_us for row in rows if row.signal.startswith(draw.point)]
    return rows + _dips(draw, edges[0] - 200_000, edges[-1] + 200_000)


def _stands_inside(draw: _Draw) -> list[Row]:
    """No fault at all: the train stops, perhaps with its first axles beyond the exit."""
    movement = draw.movement()
    to_m = draw.chance.uniform(5, LENGTH_M + draw.train.length_m - 1)
    return replace(movement, legs=(Run(to_m, draw.kmh),)).rows()


# kind: (its cause, whether that lies at one point, its signals)
KINDS: dict[str, tuple[str, bool, Callable[[_Draw], list[Row]]]] = {
    "brake magnets": (causes.MAGNET, False, _magnets),
    "wheels too small to overlap": (causes.SMALL_WHEELS, False, _small_wheels),
    "a sensor too low for an overlap": (causes.SENSOR_LOW, True, _sensor_low),
    "metal on a system as a train passes": (
        causes.METAL,
        True,
        lambda d: d.forced(1, lambda r: (200_000, d.chance.choice((d.moment(r), _FOREVER_US)))),
    ),
    "a tool, with no train": (causes.METAL, True, _tool),
    "a system sticks for a while": (
        causes.STUCK,
        True,
        lambda d: d.forced(1, lambda rows: (d.moment(rows), d.moment(rows))),
    ),
    "a system fails for a while": (
        causes.FAILED,
        True,
        lambda d: d.forced(0, lambda rows: (d.moment(rows), d.moment(rows))),
    ),
    "a system dies": (
        causes.FAILED,
        True,
        lambda d: d.forced(0, lambda rows: (d.chance.choice((0, d.moment(rows))), _FOREVER_US)),
    ),
    "a system misses small wheels": (causes.WEAK, True, _weak),
    "a surge": (causes.INTERFERENCE, True, _surge),
    "a wheel turns back on a point": (causes.TURNED, True, _turns_back),
    "a loop chatters": (causes.LOOSE_CONTACT, True, _loose_contact),
    "a loose sensor shakes": (causes.LOOSE_SENSOR, True, _loose_sensor),
    "no fault: a train stops inside": (causes.VEHICLE, False, _stands_inside),
}


def case(kind: str, seed: int) -> Case:
    cause, at_a_point, signals = KINDS[kind]
    draw = _Draw(random.Random(f"{kind} {seed}"))
    rows = sorted((row for row in signals(draw) if row.time_us < _FOREVER_US), key=lambda r: r[0])
    return Case(kind, cause, draw.point if at_a_point else None, rows)
