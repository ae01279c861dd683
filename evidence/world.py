"""The truth of the exhaustive search: where each axle is, and what has failed.

Points lie in a row. An axle's place is 4n before point n, then 4n+1 on s1, 4n+2 on both systems
and 4n+3 on s2. Each axle moves by itself, but none passes another or shares a point with it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from axlecount.firmware.board import LINES_PER_POINT, OK, S1, S2

_SYSTEMS = (0, S1, S1 | S2, S2)
_BOTH = S1 | S2
_ISLAND = 1

# What each makes of a point's lines
SENSOR_FAULTS = {
    "s1 dead": lambda lines: lines & ~S1,
    "s2 dead": lambda lines: lines & ~S2,
    "s1 damped": lambda lines: lines | S1,
    "s2 damped": lambda lines: lines | S2,
    "shorted": lambda lines: lines | _BOTH if lines & _BOTH else lines,
    "wire break": lambda lines: 0,
}
INPUT_FAULTS = {name: SENSOR_FAULTS[name] for name in list(SENSOR_FAULTS)[:4]} | {
    "blind": lambda lines: OK,
    "swapped": lambda lines: lines ^ _BOTH if lines & _BOTH in (S1, S2) else lines,
}


class Fault(NamedTuple):
    point: int
    name: str
    in_both: bool  # the sensor has failed; otherwise the input of channel A

    def __str__(self) -> str:
        return f"P{self.point + 1} {self.name}{'' if self.in_both else ' in channel A'}"


class World(NamedTuple):
    points: int
    places: tuple[int, ...]  # rising
    approaching: tuple[bool, ...]  # came in from outside, and has not yet been on the road
    last_in: bool = False  # an axle has gone in at speed, and none out since
    fault: Fault | None = None
    repaired: bool = False

    def samples(self) -> tuple[int, int]:
        """What channel A and channel B see."""
        lines = [OK] * 4
        for place in self.places:
            if place % 4:
                lines[place // 4] |= _SYSTEMS[place % 4]
        both = [lines, list(lines)]
        if fault := self.fault:
            change = (SENSOR_FAULTS | INPUT_FAULTS)[fault.name]
            for seen in both[: 1 + fault.in_both]:
                seen[fault.point] = change(seen[fault.point])
        a, b = (sum(x << LINES_PER_POINT * n for n, x in enumerate(seen)) for seen in both)
        return a, b

    def moved(self, axle: int, by: int) -> "World | None":
        """None if the way is not free."""
        place, last = self.places[axle] + by, 4 * self.points
        places = (*self.places[:axle], place, *self.places[axle + 1 :])
        on_points = [each // 4 for each in places if each % 4]
        if not 0 <= place <= last or list(places) != sorted(places):
            return None
        if len(set(on_points)) < len(on_points):
            return None
        approaching = self.approaching[axle] or self.places[axle] in (0, last)
        approaching &= self.points == 4 and place not in (0, 8, last)
        flags = (*self.approaching[:axle], approaching, *self.approaching[axle + 1 :])
        return self._replace(places=places, approaching=flags)

    def faults(self, sensors: bool, inputs: bool, under_a_wheel: bool) -> Iterator[Fault]:
        """Those that can begin now. See docs/safety.md for a system that dies under a wheel."""
        for point in range(self.points if not self.fault and not self.repaired else 0):
            idle = all(place // 4 != point or not place % 4 for place in self.places)
            for name in SENSOR_FAULTS if sensors else ():
                if idle or under_a_wheel or not name.endswith("dead"):
                    yield Fault(point, name, True)
            yield from (Fault(point, name, False) for name in INPUT_FAULTS if inputs)

    def holds(self, section: int) -> bool:
        """A wheel that only touches a dead outer system is still outside, and unseen."""
        margin = 2 if self.fault and self.fault.in_both else 1
        return any(4 * section + margin <= p <= 4 * section + 8 - margin for p in self.places)

    def _coming(self) -> Iterator[int]:
        """A wheel on an outer point with a failed sensor may look like one of a leaving train.
        It must close the road by the time it has crossed that point."""
        failed = self.fault.point if self.fault and self.fault.in_both else None
        for place, approaching in zip(self.places, self.approaching, strict=True):
            if approaching and not (place % 4 and place // 4 == failed and failed in (0, 3)):
                yield place

    def forbidden(self) -> int:
        """The outputs that must not be driven: the sections in order, then the crossing."""
        mask = sum(self.holds(section) << section for section in range(self.points - 1))
        if self.points == 4:
            coming = self._replace(places=tuple(self._coming()))
            mask |= (self.holds(_ISLAND) or coming.holds(0) or coming.holds(2)) << 3
        return mask
