"""What can happen next in a world, and what the channels then see."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from axlecount.firmware.tables import codes
from axlecount.model.site import Site
from host_tests.evidence.planted import Planted
from host_tests.evidence.search.stepper import LONG_PAUSE, SHORT_PAUSE, SLOTS, Step, packed
from host_tests.evidence.search.world import GLITCHES, STUCK, WIRE_BREAK, Fault, World

TO_A, TO_B = 1, 2
SETTLE_CYCLES = 40  # past the cross-check's patience and a fault's hold
_CLEAR_CYCLES = 7  # with no clear delay, each section has had its turn and both channels drive
_GRANT_CYCLES = 16
_GLITCH_CYCLES = 5


@dataclass(frozen=True)
class Bounds:
    site: Site
    vehicles: tuple[int, ...]  # each one's axles
    creeping: int = 1  # a wheel can stop and turn anywhere; 2: on both systems; 4: between points
    sensor_faults: bool = False
    failing: int | None = None  # the only point at which they happen
    input_faults: bool = False  # in one channel
    resets: bool = False
    skew: bool = False  # either channel may see a change a cycle late, or get a request alone
    most_transitions: int = 50_000  # past these, the search goes no deeper
    planted: Planted | None = None

    def __str__(self) -> str:
        if self.planted:
            return self.planted.name
        events = {
            "turning only on both systems": self.creeping == 2,
            "turning only between points": self.creeping == 4,
            "sensor faults": self.sensor_faults,
            f"only at P{(self.failing or 0) + 1}": self.failing is not None,
            "input faults in one channel": self.input_faults,
            "resets": self.resets,
            "channels out of step": self.skew,
        }
        axles = " + ".join(map(str, self.vehicles)) + " axles"
        return ", ".join([self.site.name, axles, *(name for name, on in events.items() if on)])


class Action(NamedTuple):
    name: str
    world: World
    steps: tuple[Step, ...]  # the last is judged, when both channels have seen the new world
    data: bytes  # the same, packed


def _action(name: str, world: World, *steps: Step) -> Action:
    return Action(name, world, steps, packed(steps))


def steady(world: World, cycles: int) -> Step:
    a, b = world.samples()
    return Step(cycles, (a,) * SLOTS, (b,) * SLOTS)


def _creep(way: list[World]) -> list[Step]:
    """Each change comes after a pause. An edge is judged in the cycle after its own."""
    return [steady(world, 2)._replace(pause=SHORT_PAUSE) for world in way]


def _seen(name: str, before: World, way: list[World], bounds: Bounds) -> Iterator[Action]:
    world, (*earlier, last) = way[-1], _creep(way)
    old, settled = steady([before, *way][-2], 1), steady(world, _CLEAR_CYCLES)
    yield _action(name, world, *earlier, last, settled)
    if bounds.skew:
        first = last._replace(cycles=1)
        for late, step in (("A", first._replace(a=old.a)), ("B", first._replace(b=old.b))):
            steps = (*earlier, step, steady(world, 2), settled)
            yield _action(f"{name}, seen late by {late}", world, *steps)


def _way(world: World, axles: tuple[int, ...], by: int, places: int) -> list[World]:
    """The axles one after the other, each by so many places. Empty if the way is not free."""
    way = [world]
    for axle in axles:
        for _ in range(places):
            if not (moved := way[-1].moved(axle, by)):
                return []
            way.append(moved)
    return way[1:]


def _at_speed(name: str, slots: list[World]) -> Action:
    """A wheel takes a cycle, so it makes 86 km/h, and the next comes two cycles later."""
    steps = []
    for at in range(0, len(slots), SLOTS):
        a, b = zip(*(world.samples() for world in slots[at : at + SLOTS]), strict=True)
        steps += [Step(1, a, b, SHORT_PAUSE * (not at)), steady(slots[at + SLOTS - 1], 2)]
    return _action(name, slots[-1], *steps, steady(slots[-1], _CLEAR_CYCLES))


def passes(world: World, bounds: Bounds) -> Iterator[Action]:
    """A whole vehicle passes a point at speed. A fault may begin or end between any two edges."""
    for vehicle in set(world.vehicles):
        axles = world.axles_of(vehicle)
        place = world.places[axles[0]]
        if place % 4 or place != world.places[axles[-1]]:
            continue
        for by in (1, -1):
            if not (way := _way(world, axles[::-by], by, 4)):
                continue
            name = f"a vehicle from {place} to {place + 4 * by} at speed"
            slots = [each for each in way for _ in range(2)]
            yield _at_speed(name, slots)
            for fault in _changes(world, bounds, (place + 2 * by) // 4):
                for at in range(1, len(slots) - 1, 2):
                    after = [each.with_fault(fault, creeping=False) for each in slots[at:]]
                    words = f"{name}, and after edge {at // 2 + 1} {fault or 'the fault ends'}"
                    yield _at_speed(words, slots[:at] + after)


def _changes(world: World, bounds: Bounds, point: int) -> Iterator[Fault | None]:
    if _may_end(world) and world.fault and world.fault.point == point:
        yield None
    elif bounds.sensor_faults and not world.fault and world.failed is None:
        yield from (Fault(point, name) for name in STUCK)


def _may_end(world: World) -> bool:
    fault = world.fault
    return bool(fault and fault.in_both and fault.name in (*STUCK, WIRE_BREAK))


def _faults(world: World, bounds: Bounds) -> Iterator[Action]:
    for fault in world.faults(bounds.sensor_faults, bounds.input_faults):
        yield from _seen(str(fault), world, [world.with_fault(fault)], bounds)
    if _may_end(world):
        yield from _seen("the fault ends", world, [world.with_fault(None)], bounds)
    if bounds.sensor_faults and not world.fault and world.failed is None:
        for fault in (Fault(point, name) for point in range(world.points) for name in GLITCHES):
            during = world.with_fault(fault)
            after, long = during.with_fault(None), _creep([during])[0]
            rest = steady(after, 3), steady(after, _CLEAR_CYCLES)
            a, b = (
                2 * wrong[:1] + right[2:]
                for wrong, right in zip(long[1:3], rest[0][1:3], strict=True)
            )
            yield _action(f"{fault} for 2.5 ms", after, Step(1, a, b, SHORT_PAUSE), *rest)
            yield _action(f"{fault} for 50 ms", after, long._replace(cycles=_GLITCH_CYCLES), *rest)


def _resets(world: World, bounds: Bounds) -> Iterator[Action]:
    kinds = (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT)
    requests = [(kind, TO_A | TO_B, "both") for kind in kinds]
    if bounds.skew:
        requests += [(codes.CONDITIONAL, TO_A, "A"), (codes.CONDITIONAL, TO_B, "B")]
    for kind, channels, whom in requests:
        asking = steady(world, 1)._replace(kind=kind, channels=channels)
        then = steady(world, 1 if bounds.skew else _GRANT_CYCLES)
        yield _action(f"{codes.RESET_NAMES[kind]} reset to {whom}", world, asking, then)


def _any_actions(world: World, bounds: Bounds) -> Iterator[Action]:
    for axle, place in enumerate(world.places):
        for by in (1, -1):
            if way := _way(world, (axle,), by, bounds.creeping):
                name = f"an axle creeps from {place} to {place + by * bounds.creeping}"
                yield from _seen(name, world, way, bounds)
    yield from passes(world, bounds)
    may_differ = bounds.resets or bounds.input_faults or bounds.skew
    wait = steady(world, SETTLE_CYCLES if may_differ else 2 * _CLEAR_CYCLES)
    yield _action("a long time passes", world, wait._replace(pause=LONG_PAUSE))
    yield from _faults(world, bounds)
    if bounds.resets:
        yield from _resets(world, bounds)


def actions(world: World, bounds: Bounds) -> list[Action]:
    every = _any_actions(world, bounds)
    return [a for a in every if bounds.failing is None or a.world.failed in (None, bounds.failing)]
