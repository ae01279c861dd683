"""Short runs in which a wrong rule would soon show as a false clear. Each has a topic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.motion import FOREVER_US, Driving, Movement, Run, Stop, sensor_rows
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from axlecount.track.train import Train
from host_tests.evidence import sites
from host_tests.evidence.judge import Truth, point_of
from host_tests.evidence.player import START_US

SIGNALS, SECTIONS, RESETS, SWEEPS, CORRECTION, OUTPUTS, CROSSING = TOPICS = (
    "signals",
    "sections",
    "resets",
    "sweeps",
    "correction",
    "outputs",
    "crossing",
)

_WAGON, _COACH = Train("wagon", (4.0,)), Train("coach", (18.0,))
_BOGIES = Train("bogies", (2.5, 14.0, 2.5))
_HARD = Driving(1.3, 2.5)
_START_S = START_US / 1e6 + 0.02


class Trial(NamedTuple):
    topic: str
    name: str
    truth: Truth
    rows: list[Row]
    end_us: int


def _at(seconds: float) -> int:
    return round((_START_S + seconds) * 1e6)


def _go(
    site: Site, train: Train, *legs: Run | Stop, via: Sequence[str] = (), after_s: float = 0
) -> Movement:
    route = route_via(site, via or site.points)
    return Movement(train, route, _START_S + after_s, -0.4, legs, _HARD)


def _on(kmh: float) -> Run:
    return Run(10_000, kmh)


def _edge(movement: Movement, point: str, number: int) -> int:
    """Just after this edge at the point. A wheel has four, and the first is number 0."""
    return [row for row in movement.rows() if point_of(row.signal) == point][number].time_us + 400


def _key(released_s: float) -> Hold:
    return Hold(_at(released_s - 0.55), _at(released_s), "reset_key", 1)


def _dead(signal: str, until_us: int = FOREVER_US, since_us: int = START_US) -> Hold:
    return Hold(since_us, until_us, signal, 0)


def _trial(topic: str, name: str, site: Site, seconds: float, *what: Movement | Hold) -> Trial:
    movements = [each for each in what if isinstance(each, Movement)]
    holds = [each for each in what if isinstance(each, Hold)]
    rows = list(held(sensor_rows(sorted(movements, key=lambda m: m.start_us)), holds, site))
    failed = {point_of(hold.signal) for hold in holds} - {""}
    return Trial(topic, name, Truth(site, movements, failed, rows), rows, _at(seconds))


def _signals() -> Iterator[Trial]:
    site = sites.PLAIN

    def trial(name: str, seconds: float, *what: Movement | Hold) -> Trial:
        return _trial(SIGNALS, name, site, seconds, *what)

    wagon, coach = _go(site, _WAGON, _on(100)), _go(site, _COACH, _on(160))
    slow, back = _go(site, _WAGON, _on(25)), ("P2", "P1")
    yield trial("a coach runs forward", 1.2, coach)
    yield trial("bogies run backward", 1.2, _go(site, _BOGIES, _on(160), via=back))
    yield trial("a wheel stops on one system", 1.3, _go(site, _WAGON, Run(-0.08, 3)))
    rocks = Run(0.0, 4), Run(-0.08, 4), Run(0.4, 4)
    yield trial("a wheel rocks in", 2.6, _go(site, _WAGON, *rocks))
    yield trial("s2 is dead", 0.7, wagon, _dead("P1.s2"))
    yield trial("s1 is dead under slow wheels", 1.1, slow, _dead("P1.s1"))
    yield trial("s1 sticks for a wagon", 0.8, wagon, Hold(START_US, _at(0.3), "P1.s1", 1))
    yield trial("s2 dies under a wheel", 0.6, slow, _dead("P1.s2", since_us=_edge(slow, "P1", 1)))
    yield trial("s2 misses one axle", 1.2, coach, _dead("P1.s2", _at(0.2)))
    stuck = Hold(_edge(coach, "P1", 0), _edge(coach, "P1", 5), "P1.s1", 1)
    yield trial("s1 sticks from one wheel to the next", 1.2, coach, stuck)
    glitch = Hold(_edge(coach, "P1", 1), _edge(coach, "P1", 3) + 2000, "P1.s1", 1)
    yield trial("a glitch turns a fast wheel", 1.2, coach, glitch)
    tram = _go(site, Train("tram", (2.5, 18.0), magnets_m=(1.25,)), _on(160))
    yield trial("a brake magnet at the exit", 1.2, replace(tram, magnets_down_s=_START_S + 0.55))
    blind = _dead("P1.s1", _at(0.25)), _dead("P1.s2", _at(0.25))
    yield trial("the loop is open for a wagon", 0.8, wagon, *blind, _dead("P1.ok", _at(0.25)))
    dips = [_dead("P1.ok", _at(n / 100) + 1500, _at(n / 100)) for n in range(25)]
    yield trial("the loop dips for a wagon", 0.8, wagon, *blind, *dips)


def _sections() -> Iterator[Trial]:
    line, pair, reset, turnout = sites.PLAIN, sites.TWO_SECTIONS, sites.NEIGHBOURS, sites.TURNOUT
    engine, wagon = _go(line, _WAGON, _on(160)), _go(line, _WAGON, _on(45), after_s=0.15)
    missed = _dead("P1.s2", since_us=_at(0.13))
    yield _trial(SECTIONS, "a missed wagon follows a fast train", line, 2.5, engine, wagon, missed)
    coach = _go(line, _COACH, Run(30.5, 40))
    yield _trial(SECTIONS, "a missed axle stays inside", line, 7, coach, _dead("P1.s2", _at(0.5)))
    dip = Hold(START_US, _at(0.25), "supply", 0)
    unseen = _go(line, _WAGON, _on(100)), _dead("P1.s1", _at(0.25)), _dead("P1.s2", _at(0.25))
    yield _trial(SECTIONS, "a wagon enters in a supply dip", line, 1, *unseen, dip)
    leg = _go(turnout, _COACH, _on(160), via=("P3", "P1"))
    yield _trial(SECTIONS, "a coach comes off a turnout's leg", turnout, 1.2, leg)
    wagon = _go(pair, _WAGON, _on(60))
    yield _trial(SECTIONS, "the inner point misses a wagon", pair, 3.8, wagon, _dead("P2.s1"))
    shovel = Hold(_at(0), _at(0.1), "P2.s1", 1)
    yield _trial(SECTIONS, "a shovel and a missed wagon", pair, 1.9, wagon, shovel, _dead("P1.s1"))
    halts = _go(reset, _WAGON, Run(36, 50))
    yield _trial(SECTIONS, "a wagon stops past a dead system", reset, 9.7, halts, _dead("P2.s1"))


def _resets() -> Iterator[Trial]:
    line, pair, end = sites.PLAIN, sites.TWO_SECTIONS, sites.DEAD_END
    slow = _go(line, _WAGON, _on(25))
    yield _trial(RESETS, "key after an axle in", line, 3.4, slow, _key(2.9))
    yield _trial(RESETS, "key in a dead end", end, 3.4, _go(end, _WAGON, _on(25)), _key(2.9))
    yield _trial(RESETS, "key after a missed wagon", line, 3.4, slow, _dead("P1.s2"), _key(2.9))
    blind = _dead("P1.s1"), _dead("P1.s2"), _dead("P1.ok")
    yield _trial(RESETS, "key while a point is blind", line, 3.4, slow, *blind, _key(2.9))
    stands = _go(line, _WAGON, Run(0, 3))
    yield _trial(RESETS, "key with a wheel on a point", line, 3.6, stands, _key(3.1))
    coach = _go(line, _COACH, _on(70))
    yield _trial(RESETS, "key just after an axle out", line, 2.4, coach, _key(1.8))
    pushed = _go(line, _WAGON, Run(20, 40))
    pusher = replace(_go(line, _WAGON, Run(12.5, 40), Run(-50, 40)), start_m=-7.9)
    yield _trial(RESETS, "key with a wagon left behind", line, 12, pushed, pusher, _key(11.3))
    crosses = _go(pair, _WAGON, Run(50, 60))
    unseen = [_dead(f"P2.{line}", _at(3.2), _at(1.2)) for line in ("s1", "s2", "ok")]
    yield _trial(RESETS, "key past a blind point", pair, 7, crosses, *unseen, _key(6.3))
    over = _go(pair, _COACH, _on(22))
    yield _trial(RESETS, "key with a coach over the boundary", pair, 7.85, over, _key(7.2))


def _sweeps() -> Iterator[Trial]:
    line, turnout = sites.SWEPT_LINE, sites.SWEPT_TURNOUT
    on_leg = Movement(_WAGON, route_via(turnout, ("P1", "P3")), 0, 28, ())
    sweep = _go(turnout, _WAGON, _on(160), via=("P1", "P2"))
    yield _trial(SWEEPS, "one leg is swept", turnout, 1.8, on_leg, sweep)
    route = route_via(line, line.points)
    inside = Movement(_WAGON, route, 0, 25, ())
    legs = Run(4.5, 15), Run(-10, 15)
    yield _trial(SWEEPS, "the sweep backs out", line, 5.5, inside, _go(line, _WAGON, *legs))
    ahead = Movement(_WAGON, route, 0, 25, (Stop(_START_S), _on(60)))
    pusher = _go(line, _WAGON, _on(60))
    yield _trial(SWEEPS, "the sweep follows a wagon out", line, 2.1, ahead, pusher)


def _corrections() -> Iterator[Trial]:
    site = sites.CORRECTING
    train = Train("train", (2.5, 2.5, 18.0))
    yield _trial(CORRECTION, "the last axle stays", site, 9.6, _go(site, train, Run(38, 50)))
    engine = _go(site, Train("engine", (2.5, 2.5, 2.5)), _on(100))
    lost = _go(site, _WAGON, Run(25, 41), after_s=0.4)
    yield _trial(CORRECTION, "a wagon is lost", site, 7, engine, lost)
    missed = _dead("P1.s2", _at(0.6), _at(0.35))
    yield _trial(CORRECTION, "a lost wagon is half missed", site, 7, engine, lost, missed)
    noses = _go(site, _COACH, Run(13, 29), after_s=1.6)
    yield _trial(CORRECTION, "the next train noses in", site, 7.4, engine, noses)


def _crossings() -> Iterator[Trial]:
    site = sites.CROSSING
    back = site.points[::-1]
    yield _trial(OUTPUTS, "a coach crosses", site, 2.5, _go(site, _COACH, _on(160)))
    leaves, follows = (_go(site, _WAGON, _on(160), via=back, after_s=s) for s in (0, 1.75))
    yield _trial(CROSSING, "a wagon is followed", site, 2.5, leaves, follows)
    first = _go(site, _WAGON, Run(70, 65))
    opposes = _go(site, _WAGON, _on(10), via=back, after_s=6.6)
    yield _trial(CROSSING, "a leaving wagon is opposed", site, 7.2, first, opposes)
    yield _trial(CROSSING, "a leaving wagon stays", site, 15.8, first)
    yield _trial(OUTPUTS, "a wagon is missed", site, 1, _go(site, _WAGON, _on(100)), _dead("P1.s1"))


@cache
def trials() -> tuple[Trial, ...]:
    groups = (_signals, _sections, _resets, _sweeps, _corrections, _crossings)
    return tuple(trial for group in groups for trial in group())
