"""A scenario: trains, faults and resets on a site, and what should come of them."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.signals import END, Row, start_values
from axlecount.model.site import Site
from axlecount.track.motion import FOREVER_US, Movement, sensor_rows


class Hold(NamedTuple):
    """A signal is held at a value, whatever the trains do: a fault, or a finger on the key."""

    start_us: int
    end_us: int  # FOREVER_US if nobody repairs it
    signal: str
    value: int


class OfficeReset(NamedTuple):
    time_us: int
    section: str
    kind: str


class Expectation(NamedTuple):
    time_us: int
    subject: str  # a section, a point or the crossing
    quantity: str
    wanted: str | int


class CollisionError(ValueError):
    """Two trains are on one sensor at once."""


@dataclass(frozen=True)
class Scenario:
    name: str
    site: Site
    movements: tuple[Movement, ...]
    holds: tuple[Hold, ...]
    office_resets: tuple[OfficeReset, ...]
    expectations: tuple[Expectation, ...]
    end_us: int

    def rows(self) -> Iterator[Row]:
        wheels = sensor_rows(sorted(self.movements, key=lambda movement: movement.start_us))
        for row in held(wheels, self.holds, self.site):
            if row.time_us > self.end_us:
                break
            yield row
        yield Row(self.end_us, END, 1)


def held(wheels: Iterable[Row], holds: Iterable[Hold], site: Site) -> Iterator[Row]:
    """What the channels see. Of two holds on one line, the one that began later prevails."""
    true = start_values(site)
    seen = {line: dict.fromkeys(CHANNELS, value) for line, value in true.items()}
    active: dict[str, list[Hold]] = defaultdict(list)
    moments: list[tuple[int, Hold | Row]] = [
        (time_us, hold) for hold in sorted(holds) for time_us in hold[:2] if time_us < FOREVER_US
    ]
    moments.sort(key=itemgetter(0))
    passing = ((row.time_us, row) for row in wheels)
    for time_us, change in heapq.merge(moments, passing, key=itemgetter(0)):
        line = change.signal.rpartition(":")[2]
        if isinstance(change, Row):
            if true[line] == change.value:
                raise CollisionError(f"two trains are on {line} at {time_us / 1e6:.3f} s")
            true[line] = change.value
        elif time_us == change.start_us:
            active[line].append(change)
        else:
            active[line].remove(change)
        before, seen[line] = seen[line], _levels(line, true[line], active[line])
        yield from _changes(time_us, line, before, seen[line])


def _levels(line: str, true: int, holds: list[Hold]) -> dict[str, int]:
    levels = dict.fromkeys(CHANNELS, true)
    for hold in holds:
        levels |= {name: hold.value for name in CHANNELS if hold.signal in (line, f"{name}:{line}")}
    return levels


def _changes(time_us: int, line: str, before: dict[str, int], now: dict[str, int]) -> list[Row]:
    changed = [name for name in CHANNELS if before[name] != now[name]]
    if len(changed) == len(CHANNELS) and len(set(now.values())) == 1:
        return [Row(time_us, line, now[changed[0]])]
    return [Row(time_us, f"{name}:{line}", now[name]) for name in changed]
