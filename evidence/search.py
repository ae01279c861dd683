"""Exhaustive search of the real evaluator against every order of events within bounds."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

from tqdm import tqdm

from axlecount.firmware import codes
from axlecount.image.compile import source
from axlecount.model.site import Site
from evidence import sites
from evidence.report import Report, table
from evidence.stepper import Step, Stepper
from evidence.world import World

_TO_A, _TO_B = 4, 8
_SETTLE_CYCLES = 40  # past the clear delay, the cross-check's patience and a fault's hold
_QUIET_CYCLES = 205  # past the quiet time that a reset needs
_RECLOSE_CYCLES = 1001


@dataclass(frozen=True)
class Bounds:
    name: str
    site: Site
    axles: int
    faults: bool = True
    resets: bool = True
    parked: int = 0  # axles that stand in the first section throughout
    death_under_a_wheel: bool = False
    planted: tuple[str, str, str] | None = None  # a vital module, its text, and what replaces it


class Action(NamedTuple):
    name: str
    world: World
    steps: tuple[Step, ...]  # the last is judged, when both channels have seen the new world
    kind: int = 0  # of reset


class Result(NamedTuple):
    states: int
    clear_states: int
    transitions: int
    violation: str | None  # with the shortest way to it


CROSSING = sites.crossing(30)
_SMALL = Bounds("plain line, 2 axles", sites.PLAIN, 2)
QUICK = (replace(_SMALL, name="plain line, 2 axles, no faults", faults=False),)
FULL = (
    Bounds("plain line, 3 axles", sites.PLAIN, 3),
    Bounds("crossing, 2 axles, no resets", CROSSING, 2, resets=False),
    Bounds("crossing, 3 axles, no faults or resets", CROSSING, 3, faults=False, resets=False),
    Bounds("crossing, 1 axle", CROSSING, 1),
    Bounds("plain line, 3 axles and 254 parked", sites.PLAIN, 3, resets=False, parked=254),
)


def _planted(name: str, module: str, text: str, wrong: str, **bounds: object) -> Bounds:
    planted = (f"firmware/vital/{module}.py", text, wrong)
    return replace(_SMALL, name=name, planted=planted, **bounds)  # type: ignore[arg-type]


PLANTED = (
    _planted("an 8-bit counter", "section", "s[AXLES] += 1", "s[AXLES] = (s[AXLES] + 1) & 255", parked=254, resets=False),
    _planted("a forgiven lone pulse", "section", "s[UNPROVED] |= point\n            s[_D", "s[_D"),
    _planted("a wheel counted though it turned back", "counting", "left_at != s[at + _CAME_IN_AT]", "kind == TURNED"),
    _planted("a reset after an axle in", "section", "return int(codes.LAST_AXLE_IN)", "return 0", faults=False),
    _planted("a road open to an opposing train", "crossing", "s[_CLAIMED + side] = 1", "pass", site=CROSSING, faults=False, resets=False),
    replace(_SMALL, name="no fault planted, but a system dies under a wheel", death_under_a_wheel=True),
)


def _steady(world: World, cycles: int, request: int = 0) -> Step:
    a, b = world.samples()
    return Step(cycles, (a,) * 4, (b,) * 4, request)


def _seen(name: str, before: World, way: list[World]) -> Iterator[Action]:
    """A change within one cycle, as both channels see it at once and as either sees it late."""
    a, b = zip(*(world.samples() for world in [*way, *way[-1:] * 3][:4]), strict=True)
    old, new = _steady(before, 1), _steady(way[-1], 1)
    yield Action(name, way[-1], (Step(1, a, b), new))
    yield Action(f"{name}, seen late by A", way[-1], (Step(1, old.a, b), Step(1, a, new.b)))
    yield Action(f"{name}, seen late by B", way[-1], (Step(1, a, old.b), Step(1, new.a, b)))


def _moves(world: World) -> Iterator[Action]:
    for axle, place in enumerate(world.places):
        for by in (1, -1):
            way: list[World] = []
            while len(way) < 4 and (moved := (way or [world])[-1].moved(axle, by)):
                way.append(moved)
            if way:
                step = way[0]._replace(last_in=world.last_in and way[0].places[axle] not in (0, 8))
                yield from _seen(f"axle from {place} to {place + by}", world, [step])
            if len(way) == 4 and place % 4 == 0:
                way[-1] = way[-1]._replace(last_in=place + 4 * by == 4)
                yield from _seen(f"axle from {place} to {place + 4 * by} at speed", world, way)


def _actions(world: World, bounds: Bounds) -> Iterator[Action]:
    yield from _moves(world)
    waits = [_SETTLE_CYCLES] + [_QUIET_CYCLES] * bounds.resets
    for cycles in waits + [_RECLOSE_CYCLES] * (world.points == 4 and not world.fault):
        yield Action(f"{cycles} cycles pass", world, (_steady(world, cycles),))
    for fault in world.faults(bounds.death_under_a_wheel) if bounds.faults else ():
        faulty = world._replace(fault=fault)
        yield Action(str(fault), faulty, (_steady(faulty, 1),) * 2)
    if world.fault and world.fault.name == "wire break":
        whole = world._replace(fault=None, repaired=True)
        yield Action("repair", whole, (_steady(whole, 1),) * 2)
    if bounds.resets:
        requests = [(kind, _TO_A | _TO_B, "both") for kind in (1, 2, 3)]
        requests += [(codes.CONDITIONAL, _TO_A, "A"), (codes.CONDITIONAL, _TO_B, "B")]
        for kind, to, whom in requests:
            steps = (_steady(world, 1, kind | to), _steady(world, 1))
            yield Action(f"{codes.RESET_NAMES[kind]} reset to {whom}", world, steps, kind)


def _start(stepper: Stepper, bounds: Bounds) -> list[tuple[World, bytes]]:
    """Just after power-up, and clear; with the axles at either end of the line in every split."""
    count, axles = len(bounds.site.points), bounds.axles
    splits = [(0,) * (axles - far) + (4 * count,) * far for far in range(axles + 1)]
    worlds = [World(count, places, (False,) * axles) for places in splits]
    fresh, _ = stepper.run(stepper.first, [_steady(worlds[0], _QUIET_CYCLES)])
    reset = _steady(worlds[0], _SETTLE_CYCLES, codes.CONDITIONAL | _TO_A | _TO_B)
    state, driven = stepper.run(fresh, [reset])
    if not driven:
        raise RuntimeError("the search cannot start: the first reset gives no clear")
    entry = next(action for action in _moves(worlds[0]) if action.name.endswith("speed"))
    for _ in range(bounds.parked):
        state, _ = stepper.run(state, entry.steps)
    return [(world, each) for world in worlds for each in (state, fresh)[: 1 + bounds.resets]]


def _judge(action: Action, driven: int, granted: list[int], bounds: Bounds) -> str | None:
    world = action.world
    if driven & (world.forbidden() | bool(bounds.parked)):
        return "FALSE CLEAR"
    if granted and not world.fault and not world.repaired:
        if any(0 < place - 4 * n < 8 and place % 4 for place in world.places for n in granted):
            return "RESET WITH A WHEEL ON A POINT"
        if action.kind == codes.CONDITIONAL and world.last_in and world.points == 2:
            return "CONDITIONAL RESET AFTER AN AXLE IN"
    if granted and world.fault and world.fault.name == "wire break":
        return "RESET DURING A FAULT"
    return None


def explore(bounds: Bounds) -> Result:
    """Breadth first. A reset with a wheel inside is the operator's error, and ends that path."""
    changed = None
    if bounds.planted:
        path, text, wrong = bounds.planted
        if source(path).count(text) != 1:
            raise RuntimeError(f"{path} no longer holds {text!r} once")
        changed = {path: source(path).replace(text, wrong)}
    with closing(Stepper(bounds.site, changed)) as stepper:
        starts = _start(stepper, bounds)
        seen = {(world, stepper.key(state)) for world, state in starts}
        queue = deque((world, state, ()) for world, state in starts)
        actions: dict[World, list[Action]] = {}
        transitions = clear_states = 0
        while queue:
            world, state, way = queue.popleft()
            before = stepper.granted(state)
            for action in actions.get(world) or actions.setdefault(world, [*_actions(world, bounds)]):
                after, driven = stepper.run(state, action.steps)
                granted = [n for n in stepper.granted(after) if n not in before]
                transitions += 1
                if verdict := _judge(action, driven, granted, bounds):
                    return Result(len(seen), clear_states, transitions, _told((way, action), verdict))
                key = (action.world, stepper.key(after))
                if key not in seen and not any(map(action.world.holds, granted)):
                    seen.add(key)
                    clear_states += bool(driven)
                    queue.append((action.world, after, (way, action)))
    return Result(len(seen), clear_states, transitions, None)


def _told(way: tuple[object, ...], verdict: str) -> str:
    names = [verdict]
    while way:
        way, action = way  # type: ignore[assignment]
        names.insert(0, action.name)  # type: ignore[attr-defined]
    return "; ".join(names)


def run(sound: tuple[Bounds, ...] = FULL, planted: tuple[Bounds, ...] = PLANTED) -> Report:
    report = Report("Exhaustive search (simulated)")
    with ProcessPoolExecutor() as pool:
        everything = (*sound, *planted)
        results = list(tqdm(pool.map(explore, everything), "search", len(everything), disable=None))
    rows = []
    for bounds, result in zip(sound, results, strict=False):
        rows.append([bounds.name, *result[:3], "1" if result.violation else "none"])
        if result.violation:
            report.failures.append(f"WRONG SIDE on {bounds.name}: {result.violation}")
    report.lines += table(("Bounds", "States", "With a clear", "Transitions", "Violations"), rows)
    found = [(b.name, r.violation) for b, r in zip(planted, results[len(sound) :], strict=True)]
    report.lines += ["", *table(("Planted", "Shortest way to it"), found)]
    report.failures += [f"the search missed: {name}" for name, way in found if not way]
    return report
