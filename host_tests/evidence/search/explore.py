"""Goes through every order of actions, breadth first, and judges each."""

from collections import deque
from contextlib import closing
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from axlecount.firmware.board import CYCLE_US, LINES_PER_POINT, S1, S2
from axlecount.firmware.tables import codes
from axlecount.model.records import Output
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.route import route_via
from host_tests.evidence.judge import FalseClear
from host_tests.evidence.search import actions
from host_tests.evidence.search.actions import Action, Bounds, steady
from host_tests.evidence.search.stepper import LONG_PAUSE, SLOTS, Stepped, Stepper, packed
from host_tests.evidence.search.world import WIRE_BREAK, World
from host_tests.evidence.timed.twin import twin

FALSE_CLEAR = "FALSE CLEAR"

_STARTED_CYCLES = 205  # past the quiet time that a reset needs
# The search has no distances. Its twins get room and time to reach any speed between two events.
_TWIN_SECTION_M = 400
_TWIN_PAUSE_US = 40_000_000
_TWIN_RECLOSE_S = 900

_Way = tuple["_Way", Action] | None


class Result(NamedTuple):
    states: int
    transitions: int
    clears: int  # transitions that end with an output driven
    twins: int  # states with a false clear that a sound twin explains
    depth: int | None  # it is complete only up to so many events; None if it is for any number
    violation: str | None  # with the shortest way to it


def _start(stepper: Stepper, bounds: Bounds) -> list[tuple[World, bytes]]:
    """Clear, and just after power-up; the vehicles are split between the line's ends."""
    points = len(bounds.site.points)
    owners = tuple(n for n, axles in enumerate(bounds.vehicles) for _ in range(axles))
    worlds = [
        World(
            points, owners, tuple(4 * points * (n >= near) for n in owners), (False,) * len(owners)
        )
        for near in range(len(bounds.vehicles), -1, -1)
    ]
    fresh = stepper.run(stepper.first, packed((steady(worlds[0], _STARTED_CYCLES),))).state
    asking = steady(worlds[0], actions.SETTLE_CYCLES)
    reset = asking._replace(kind=codes.CONDITIONAL, channels=actions.TO_A | actions.TO_B)
    state, _, driven = stepper.run(fresh, packed((reset,)))
    if not driven:
        raise RuntimeError("the search cannot start: the first reset gives no clear")
    return [(world, each) for world in worlds for each in (state, fresh)[: 1 + bounds.resets]]


def _wrongly_driven(action: Action, stepped: Stepped) -> int:
    wrong = stepped.ever & action.world.forbidden()
    if action.steps[0].pause == LONG_PAUSE:
        wrong |= stepped.driven & action.world.forbidden_at_last()
    return wrong


def _wrongly_granted(action: Action, granted: set[int]) -> str | None:
    world, is_conditional = action.world, action.steps[0].kind == codes.CONDITIONAL
    if world.fault and world.fault.name == WIRE_BREAK:
        broken = world.fault.point
        return "RESET DURING A FAULT" if granted & {broken - 1, broken} else None
    if world.fault or world.failed is not None:
        return None
    if any(world.on(n + end) is not None for n in granted for end in (0, 1)):
        return "RESET WITH A WHEEL ON A POINT"
    if is_conditional and any(map(world.holds, granted)):
        return "CONDITIONAL RESET WITH A COUNTED AXLE INSIDE"
    return None


def _taken(way: _Way) -> list[Action]:
    return [*_taken(way[0]), way[1]] if way else []


def _signals(site: Site, way: _Way) -> tuple[Row, ...]:
    """What channel A saw on the way."""
    lines = {
        f"{point}.{system}": bit << LINES_PER_POINT * n
        for n, point in enumerate(site.points)
        for system, bit in (("s1", S1), ("s2", S2))
    }
    rows, time_us, before, systems = [], 0, 0, sum(lines.values())
    for step in (step for action in _taken(way) for step in action.steps):
        time_us += _TWIN_PAUSE_US * (bool(step.pause) and step.a[0] & systems != before)
        for slot, sample in enumerate(step.a):
            at_us = time_us + slot * CYCLE_US // SLOTS
            flips = (sample ^ before) & systems
            rows += [Row(at_us, n, int(bool(sample & b))) for n, b in lines.items() if flips & b]
            before ^= flips
        time_us += step.cycles * CYCLE_US
    return tuple(rows)


def _has_twin(site: Site, rows: tuple[Row, ...], wrong: int) -> bool:
    """Whether a sound movement with these signals, in this order, makes these outputs right."""
    site = replace(
        site,
        positions_m={point: n * _TWIN_SECTION_M for n, point in enumerate(site.points)},
        crossing=site.crossing and replace(site.crossing, reclose_s=_TWIN_RECLOSE_S),
    )
    clear_us = (rows[-1].time_us if rows else 0) + 1_000_000
    names = [name for n, name in enumerate(site.outputs()) if wrong >> n & 1]
    outputs = [Output(clear_us, name, 1, 0) for name in names]
    false_clear = FalseClear(clear_us, clear_us + 200_000, names[0])
    return twin(site, [(0, route_via(site, site.points))], rows, outputs, false_clear) is not None


def explore(bounds: Bounds) -> Result:
    """A path ends at a false clear with a twin, and at a reset that the rules allow with a wheel
    inside, which is the operator's error. Without resets it also ends when all is disturbed."""
    next_actions = cache(lambda world: actions.actions(world, bounds))
    has_twin = cache(lambda rows, wrong: _has_twin(bounds.site, rows, wrong))
    changed = bounds.planted.changed if bounds.planted else None
    with closing(Stepper(bounds.site, bounds.resets, changed)) as stepper:
        starts, known = _start(stepper, bounds), stepper.map
        seen = {(world, known.key(state)) for world, state in starts}
        queue = deque[tuple[World, bytes, _Way]]((world, state, None) for world, state in starts)
        transitions = clears = 0
        twins: set[object] = set()
        while queue:
            world, state, way = queue.popleft()
            if transitions > bounds.most_transitions:
                return Result(len(seen), transitions, clears, len(twins), len(_taken(way)), None)
            for action in next_actions(world):
                stepped = stepper.run(state, action.data)
                transitions += 1
                clears += bool(stepped.ever)
                key = (action.world, known.key(stepped.state))
                granted = known.granted(state, stepped.state) if bounds.resets else set()
                verdict = _wrongly_granted(action, granted) if granted else None
                if not verdict and any(map(action.world.holds, granted)):
                    continue
                if not verdict and (wrong := stepped.ever and _wrongly_driven(action, stepped)):
                    rows = _signals(bounds.site, (way, action))
                    if key in twins or (action.world.crept and has_twin(rows, wrong)):
                        twins.add(key)
                        continue
                    verdict = FALSE_CLEAR
                if verdict:
                    told = "; ".join([*(each.name for each in _taken((way, action))), verdict])
                    return Result(
                        len(seen), transitions, clears, len(twins), len(_taken(way)), told
                    )
                if key in seen:
                    continue
                seen.add(key)
                if bounds.resets or not known.is_all_disturbed(stepped.state):
                    queue.append((action.world, stepped.state, (way, action)))
    return Result(len(seen), transitions, clears, len(twins), None, None)
