"""Seeded traffic for the timed faults. Trains are short, and are driven as real ones are."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace

from axlecount.model.site import Site
from axlecount.track.motion import CLEARANCE_M, Driving, Movement, Run, Stop
from axlecount.track.route import Route, route_via
from axlecount.track.train import Train
from host_tests.evidence import physics, sites
from host_tests.evidence.player import START_US

SMALL_WHEEL_MM = 450  # and less

_GAPS_M = ((6.0,), (4.0,), (2.2, 2.2), (1.8, 5.0, 1.8), (2.5, 14.0, 2.5), (6.0, 3.5, 4.5))
_LONG_GAPS_M = ((1.8, 5.0, 1.8), (2.2, 2.2, 6.0, 2.2, 2.2), (2.5, 16.5, 2.5))
_CREEPING_GAPS_M = ((4.0,), (2.2, 2.2), (1.8, 5.0, 1.8))
_SPEEDS_KMH = (12, 20, 40, 60, 100, 160)
_COUPLING_M = 3.5  # from one vehicle's last axle to the next one's first
_BUFFER_STOP_M = 30
_WAIT_S = 3.2  # long enough to turn the key


@dataclass(frozen=True)
class Episode:
    site: Site
    plot: str
    movements: tuple[Movement, ...]
    # The way that is set from each time on, in µs. It changes only at a turnout.
    ways: tuple[tuple[int, Route], ...]


class _Stage:
    """The draws that the plots share."""

    def __init__(self, site: Site, chance: random.Random) -> None:
        self.site, self.chance = site, chance
        self.is_turnout = len(site.sections[0].points) == 3
        legs = chance.sample(("P2", "P3"), 2)
        points = ("P1", legs[0]) if self.is_turnout else site.points
        self.route = route_via(site, points[:: chance.choice((1, -1))])
        self.other_leg = ("P1", legs[1])
        self.far_m = self.route[-1].position_m or _BUFFER_STOP_M
        self.kmh = chance.choice(_SPEEDS_KMH[: 3 if len(points) == 1 else None])
        self.driving = Driving(chance.uniform(0.6, 1.3), chance.uniform(0.7, 2.5))
        self.start_s = START_US / 1e6 + chance.uniform(0.2, 0.5)

    def vehicle(self, gaps: tuple[tuple[float, ...], ...] = ()) -> Train:
        usual = _LONG_GAPS_M if self.site.setting("counting", "correction") else _GAPS_M
        gaps_m = self.chance.choice(gaps or usual)
        small, large = self.chance.uniform(300, SMALL_WHEEL_MM), self.chance.uniform(700, 920)
        half = (len(gaps_m) + 1) // 2
        front, rear = (self.chance.choice((small, large, large)) for _ in range(2))
        return Train(
            "vehicle", gaps_m, mixed_wheels_mm=(front,) * half + (rear,) * (len(gaps_m) + 1 - half)
        )

    def wagon(self) -> Train:
        return self.vehicle(_GAPS_M[:2])

    def halt_m(self, train: Train) -> float:
        """Mostly astride a point, and often with a wheel on it or nearly so."""
        draw, point_m = self.chance.random(), self.chance.choice(self.route).position_m
        if draw < 0.3:
            return point_m + self.chance.choice(train.offsets_m) + self.chance.uniform(-0.2, 0.6)
        if draw < 0.7:
            return point_m + self.chance.uniform(0.2, train.length_m + 1)
        return self.chance.uniform(1, self.far_m)

    def away(self, train: Train, kmh: float = 0) -> Run:
        """Out at the far end with no braking before it, or back out of a dead end."""
        if len(self.route) == 1:
            return self.back()
        kmh = kmh or self.kmh
        return Run(self.far_m + train.length_m + 25 + self.driving.braking_m(kmh), kmh)

    def back(self) -> Run:
        return Run(-CLEARANCE_M - self.driving.braking_m(self.kmh), self.kmh)

    def moving(self, train: Train, *legs: Run | Stop) -> Movement:
        return Movement(train, self.route, self.start_s, -CLEARANCE_M, legs, self.driving)

    def left_s(self, movement: Movement) -> float:
        """Just after its last signal."""
        return max(row.time_us for row in movement.rows()) / 1e6 + self.chance.uniform(0.3, 1.5)


def _runs_through(stage: _Stage) -> list[Movement]:
    train = stage.vehicle()
    return [stage.moving(train, stage.away(train))]


def _stops(stage: _Stage) -> list[Movement]:
    train = stage.vehicle()
    return [stage.moving(train, Run(stage.halt_m(train), stage.kmh))]


def _stops_and_goes_on(stage: _Stage) -> list[Movement]:
    train = stage.vehicle()
    halt = Run(stage.halt_m(train), stage.kmh), Stop(stage.chance.choice((0.5, _WAIT_S)))
    return [stage.moving(train, *halt, stage.away(train, max(stage.kmh, 40)))]


def _creeps(stage: _Stage) -> list[Movement]:
    """Its first wheels cross one point at walking pace. Then it stays, goes on or backs out."""
    train, chance = stage.vehicle(_CREEPING_GAPS_M), stage.chance
    point_m = chance.choice((stage.route[0], chance.choice(stage.route))).position_m
    until_m = point_m + chance.choice(train.offsets_m) + chance.uniform(0.1, 1)
    creep = Run(point_m - 0.5, stage.kmh), Run(until_m, chance.uniform(1.5, 9))
    stage.kmh = max(stage.kmh, 40)
    then = chance.choice(
        ((), (Run(stage.halt_m(train), 40),), (stage.away(train),), (stage.back(),))
    )
    return [stage.moving(train, *creep, *then)]


def _crawls_in(stage: _Stage) -> list[Movement]:
    """It takes the first point at a crawl, and halts astride it or just beyond."""
    train = stage.vehicle(_CREEPING_GAPS_M)
    halt_m = stage.chance.uniform(0.3, train.length_m + 2)
    return [stage.moving(train, Run(halt_m, stage.chance.uniform(1, 5)))]


def _turns_on_a_point(stage: _Stage) -> list[Movement]:
    """One of its wheels turns or rocks on a point. Then it stays, goes on or backs out."""
    train, chance = stage.vehicle(_CREEPING_GAPS_M), stage.chance
    point_m = chance.choice(stage.route).position_m + chance.choice(train.offsets_m)
    legs: list[Run | Stop] = [Run(point_m + chance.uniform(-0.12, 0.12), stage.kmh)]
    for _ in range(chance.choice((1, 1, 2, 3))):
        to_m = point_m + chance.choice((chance.uniform(-0.6, -0.15), chance.uniform(-0.15, 0.15)))
        legs += [Stop(chance.choice((0.0, chance.random()))), Run(to_m, chance.uniform(1, 5))]
    stage.kmh = max(stage.kmh, 40)
    then = chance.choice(
        ((), (Run(stage.halt_m(train), 40),), (stage.away(train),), (stage.back(),))
    )
    return [stage.moving(train, *legs, *then)]


def _turns(stage: _Stage) -> list[Movement]:
    """It backs out, wholly or in part."""
    train = stage.vehicle()
    near_m, far_m = sorted(stage.halt_m(train) for _ in range(2))
    back = stage.chance.choice((stage.back(), Run(near_m, stage.kmh)))
    return [stage.moving(train, Run(far_m, stage.kmh), Stop(stage.chance.random()), back)]


def _leaves_a_wagon(stage: _Stage) -> list[Movement]:
    """The wagon is at the tail and the engine goes on, or it is pushed and the engine goes back."""
    engine, wagon = stage.vehicle(), stage.wagon()
    pushed = len(stage.route) == 1 or stage.chance.random() < 0.4
    behind_m = _COUPLING_M + (wagon if pushed else engine).length_m
    halt_m = stage.halt_m(wagon) + (0 if pushed else behind_m)
    front, rear = (wagon, engine) if pushed else (engine, wagon)
    onward = (Stop(0.5), stage.back() if pushed else stage.away(engine, 60))
    first = stage.moving(front, Run(halt_m, stage.kmh), *onward * (not pushed))
    second = stage.moving(rear, Run(halt_m - behind_m, stage.kmh), *onward * pushed)
    if pushed:
        second = replace(second, legs=(*second.legs[:2], Run(onward[1][0] - behind_m, stage.kmh)))
    return [first, replace(second, start_m=-CLEARANCE_M - behind_m)]


def _loses_a_wagon(stage: _Stage) -> list[Movement]:
    """A coupling has parted: the train runs on at speed, and the wagon brakes behind it."""
    engine, wagon = stage.vehicle(), stage.wagon()
    stage.kmh = max(stage.kmh, 60)
    lost = stage.moving(wagon, Run(stage.halt_m(wagon), stage.kmh))
    return [stage.moving(engine, stage.away(engine)), replace(lost, start_s=stage.start_s + 2)]


def _is_followed(stage: _Stage) -> list[Movement]:
    stage.kmh = max(stage.kmh, 40)
    (first,) = _runs_through(stage)
    stage.start_s = stage.left_s(first)
    first = replace(first, legs=(Run(10_000, stage.kmh),))
    return [first, *stage.chance.choice((_stops, _runs_through))(stage)]


def _is_opposed(stage: _Stage) -> list[Movement]:
    """One train halts beyond the road, and another noses in from the far end."""
    first, second = stage.wagon(), stage.wagon()
    stage.kmh = max(stage.kmh, 40)
    leaving = stage.moving(first, Run(stage.route[2].position_m + 12, stage.kmh))
    stage.route = route_via(stage.site, [place.point for place in stage.route[::-1]])
    stage.start_s = stage.left_s(leaving)
    return [leaving, stage.moving(second, Run(stage.chance.uniform(0.2, 12), 20))]


def _passes_on_the_other_leg(stage: _Stage) -> list[Movement]:
    """A vehicle stands astride one leg's point, and a fast train takes the other leg."""
    leg = next(place.point for place in stage.route if place.point != "P1")
    stage.route, wagon = route_via(stage.site, (leg, "P1")), stage.wagon()
    standing = stage.moving(wagon, Run(stage.chance.uniform(0.3, wagon.length_m + 2), stage.kmh))
    return [standing, *_on_the_other_leg(stage, stage.left_s(standing))]


def _on_the_other_leg(stage: _Stage, start_s: float) -> list[Movement]:
    stage.route = route_via(stage.site, stage.other_leg[:: stage.chance.choice((1, -1))])
    stage.start_s, stage.kmh = start_s, stage.chance.choice((60, 100))
    return _runs_through(stage)


def _sweeps_both_legs(stage: _Stage) -> list[Movement]:
    stage.kmh = max(stage.kmh, 40)
    (first,) = _runs_through(stage)
    stage.route = route_via(stage.site, stage.other_leg)
    stage.start_s = stage.left_s(first)
    second = stage.chance.choice((_stops, _runs_through, _leaves_a_wagon))(stage)
    delay_s = physics.delay_s([first], second[0])
    return [first, *(replace(each, start_s=each.start_s + delay_s) for each in second)]


def _sweeps_past_a_wagon(stage: _Stage) -> list[Movement]:
    """The wagon stands on the leg that is not swept, and no count knows of it."""
    standing = Movement(stage.wagon(), route_via(stage.site, stage.other_leg), 0, 28, ())
    return [standing, *_runs_through(stage)]


def _pushes_a_wagon_out(stage: _Stage) -> list[Movement]:
    """No count knows of the wagon. The sweep draws up to it, and both go out."""
    engine, wagon = stage.vehicle(), stage.wagon()
    at_m = stage.chance.uniform(18, 28)
    meets_m, away = at_m - wagon.length_m - _COUPLING_M, stage.away(engine, 40)
    waits_s = stage.moving(engine, Run(meets_m, stage.kmh)).end_us / 1e6 + 0.3
    sweep = stage.moving(engine, Run(meets_m, stage.kmh), Stop(0.3), away)
    legs = (Stop(waits_s), Run(away.to_m + at_m - meets_m, away.speed_kmh))
    return [Movement(wagon, stage.route, 0, at_m, legs, stage.driving), sweep]


def _only_draws_up(stage: _Stage) -> list[Movement]:
    """A long train has stood over the section since before power-up, and moves up a little."""
    chance = stage.chance
    bogie_m, between_m = chance.choice(
        ((1.8, 5.0), (1.8, 12.8), (2.5, 14.0), (6.0, 3.5), (9.0, 9.0))
    )
    train = Train("long train", (bogie_m, between_m) * 12, chance.uniform(700, 920))
    # An axle stands just before the entry, and none on a point, so that the key is accepted.
    at_m = 0.0
    while any(abs(at_m - m - p.position_m) < 0.3 for m in train.offsets_m for p in stage.route):
        at_m = chance.choice(train.offsets_m[8:13]) - chance.uniform(0.3, 2)
    bogies = chance.choice((1, 1, 2, chance.uniform(1, 2.5)))
    up = Run(at_m + bogies * (bogie_m + between_m), chance.uniform(8, 40))
    return [Movement(train, stage.route, 0, at_m, (Stop(stage.start_s), up), stage.driving)]


_Plot = Callable[[_Stage], list[Movement]]
_SHUNTING: tuple[_Plot, ...] = (
    *(_stops, _turns, _leaves_a_wagon),
    *(_creeps, _crawls_in, _turns_on_a_point),
)
_LINE = (*_SHUNTING, _runs_through, _stops_and_goes_on, _loses_a_wagon, _is_followed)
_PLOTS: list[tuple[Site, tuple[_Plot, ...]]] = [
    (sites.PLAIN, _LINE),
    (sites.TWO_SECTIONS, _LINE),
    (sites.TURNOUT, (*_LINE, _passes_on_the_other_leg, _passes_on_the_other_leg)),
    (sites.DEAD_END, _SHUNTING),
    (sites.CROSSING, (*_LINE, _is_opposed, _is_opposed)),
    (sites.CORRECTING, (_creeps, _leaves_a_wagon, _loses_a_wagon, _loses_a_wagon, _is_followed)),
    (sites.NEIGHBOURS, _LINE),
    (sites.SWEPT_LINE, (*_LINE, *[_pushes_a_wagon_out, _only_draws_up] * 3)),
    (sites.SWEPT_TURNOUT, (_sweeps_both_legs, _sweeps_both_legs, _sweeps_past_a_wagon)),
    (sites.WIDE_SENSOR, _LINE),
]
SITES = [site for site, _ in _PLOTS]


def episode(number: int, chance: random.Random) -> Episode:
    """The sites take turns by number."""
    site, plots = _PLOTS[number % len(_PLOTS)]
    plot = chance.choice(plots)
    movements = plot(_Stage(site, chance))
    ways: list[tuple[int, Route]] = []
    for movement in sorted(movements, key=lambda each: each.start_s):
        points = {place.point for place in movement.route}
        if movement.legs and not (ways and points == {place.point for place in ways[-1][1]}):
            ways.append((movement.start_us if ways else START_US, movement.route))
    return Episode(site, plot.__name__.strip("_").replace("_", " "), tuple(movements), tuple(ways))
