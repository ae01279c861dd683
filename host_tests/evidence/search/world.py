"""The truth of the exhaustive search: where each axle is, and what has failed.

Points lie in a row. An axle's place is 4n before point n, then 4n+1 on s1, 4n+2 on both systems
and 4n+3 on s2. Axles move one at a time. None passes another or shares a point with it, and two of
one vehicle are never a whole section apart.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from axlecount.firmware.board import LINES_PER_POINT, OK, S1, S2

_BOTH = S1 | S2
_SYSTEMS = (0, S1, _BOTH, S2)
_ISLAND = 1
_ON_ROAD = 8
_CROSSING_POINTS = 4
ROAD = 1 << 3  # the crossing's output

# What each makes of a point's lines
STUCK: dict[str, Callable[[int], int]] = {
    "s1 dead": lambda lines: lines & ~S1,
    "s2 dead": lambda lines: lines & ~S2,
    "s1 damped": lambda lines: lines | S1,
    "s2 damped": lambda lines: lines | S2,
}
GLITCHES: dict[str, Callable[[int], int]] = {
    "s1 glitches": lambda lines: lines ^ S1,
    "s2 glitches": lambda lines: lines ^ S2,
}
WIRE_BREAK = "wire break"
_SENSOR: dict[str, Callable[[int], int]] = {
    "shorted": lambda lines: lines | _BOTH if lines & _BOTH else lines,
    WIRE_BREAK: lambda lines: 0,
}
_INPUT: dict[str, Callable[[int], int]] = {
    "blind": lambda lines: OK,
    "swapped": lambda lines: lines ^ _BOTH if lines & _BOTH in (S1, S2) else lines,
}
_EFFECTS = STUCK | GLITCHES | _SENSOR | _INPUT


class Fault(NamedTuple):
    point: int
    name: str
    in_both: bool = True  # the sensor has failed; otherwise the input of channel A
    axles: tuple[int, ...] = ()  # if any, it acts only under these, which have small wheels

    def __str__(self) -> str:
        small = f" under the small wheels {self.axles}" if self.axles else ""
        return f"P{self.point + 1} {self.name}{small}{'' if self.in_both else ' in channel A'}"


class World(NamedTuple):
    points: int
    vehicles: tuple[int, ...]  # for each axle, the number of its vehicle
    places: tuple[int, ...]  # rising
    approaching: tuple[bool, ...]  # came in from outside, and has not yet been on the road
    fault: Fault | None = None
    failed: int | None = None  # the point whose sensor has or had the one fault
    crept: bool = False  # that fault began or ended under a creeping wheel

    def samples(self) -> tuple[int, int]:
        """What channel A and channel B see."""
        lines = [OK] * self.points
        for place in self.places:
            if place % 4:
                lines[place // 4] |= _SYSTEMS[place % 4]
        both = [lines, list(lines)]
        if (fault := self.fault) and (not fault.axles or self.on(fault.point) in fault.axles):
            for seen in both[: 1 + fault.in_both]:
                seen[fault.point] = _EFFECTS[fault.name](seen[fault.point])
        a, b = (sum(x << LINES_PER_POINT * n for n, x in enumerate(seen)) for seen in both)
        return a, b

    def on(self, point: int) -> int | None:
        """The axle that is on the point."""
        return next((n for n, at in enumerate(self.places) if 0 < at - 4 * point < 4), None)

    def axles_of(self, vehicle: int) -> tuple[int, ...]:
        return tuple(axle for axle, own in enumerate(self.vehicles) if own == vehicle)

    def moved(self, axle: int, by: int) -> "World | None":
        """None if the way is not free."""
        place, last = self.places[axle] + by, 4 * self.points
        places = (*self.places[:axle], place, *self.places[axle + 1 :])
        on_points = [each // 4 for each in places if each % 4]
        if not 0 <= place <= last or list(places) != sorted(places):
            return None
        coupled = (n for n in range(1, len(places)) if self.vehicles[n] == self.vehicles[n - 1])
        torn = any(places[n] > 4 * (places[n - 1] // 4 + 1) for n in coupled)
        if torn or len(set(on_points)) < len(on_points):
            return None
        approaching = self.approaching[axle] or self.places[axle] in (0, last)
        approaching &= self.points == _CROSSING_POINTS and place not in (0, _ON_ROAD, last)
        flags = (*self.approaching[:axle], approaching, *self.approaching[axle + 1 :])
        return self._replace(places=places, approaching=flags)

    def faults(self, sensors: bool, inputs: bool) -> Iterator[Fault]:
        """Those that can begin now: any, under a wheel too, unless there has been one."""
        small = [*map(self.axles_of, set(self.vehicles)), (0,)]
        for point in range(self.points if not self.fault and self.failed is None else 0):
            if sensors:
                yield from (Fault(point, name) for name in STUCK | _SENSOR)
                yield from (Fault(point, f"s{n} dead", axles=each) for n in "12" for each in small)
            yield from (Fault(point, name, False) for name in STUCK | _INPUT if inputs)

    def with_fault(self, fault: Fault | None, creeping: bool = True) -> "World":
        """The fault begins, or with None it ends."""
        changing = fault or self.fault
        assert changing
        under_wheel = self.on(changing.point) is not None and changing.name in STUCK | GLITCHES
        return self._replace(
            fault=fault,
            failed=changing.point if changing.in_both else None,
            crept=self.crept or (creeping and under_wheel and changing.in_both),
        )

    def holds(self, section: int, places: tuple[int, ...] | None = None) -> bool:
        """At the failed point, a wheel that only touches the outer system is still outside."""
        low = 4 * section + 1 + (self.failed == section)
        high = 4 * section + 7 - (self.failed == section + 1)
        return any(low <= at <= high for at in (self.places if places is None else places))

    def _coming(self, approach: int, outer: int) -> bool:
        """There is one excuse. At a failed outer point, a wheel that opposes a leaving train looks
        like one of that train going out. It counts once it has crossed the point."""
        axles = list(zip(self.places, self.approaching, strict=True))
        opposes = self.holds(approach, tuple(at for at, coming in axles if not coming))
        excused = self.on(outer) if opposes and self.failed == outer else None
        places = (at for n, (at, coming) in enumerate(axles) if coming and n != excused)
        return self.holds(approach, tuple(places))

    def forbidden(self) -> int:
        """The outputs that must not be driven: the sections in order, then the crossing."""
        mask = sum(self.holds(section) << section for section in range(self.points - 1))
        if self.points == _CROSSING_POINTS:
            mask |= ROAD * (self.holds(_ISLAND) or self._coming(0, 0) or self._coming(2, 3))
        return mask

    def forbidden_at_last(self) -> int:
        """After a long time with no event, the road must be closed behind a leaving train too."""
        lingers = self.points == _CROSSING_POINTS and (self.holds(0) or self.holds(2))
        return self.forbidden() | ROAD * lingers
