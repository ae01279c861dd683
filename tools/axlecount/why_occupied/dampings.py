"""What a maintainer would read off an oscilloscope. This describes signals and decides nothing."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from axlecount.model.signals import Row
from axlecount.words import duration

SPIKE_US = 100
SURE_US = 300  # a pulse between the two may or may not be seen
MAX_COMPARED = 600  # axles
_MOST_STEPS = 7
_SYSTEMS = {"s1": 1, "s2": 2}
_BOTH = 3
_TOGETHER_US = 150  # 60 mm at more than 1,000 km/h
_EVEN = 2.5  # the most that the way in and the way out may differ by, for one speed
_NAME_OF = ("idle", "s1", "s2", "both")

_Line = tuple[str, str]  # a point, and one of its systems


@dataclass
class Damping:
    """A point from leaving idle until it is idle again."""

    point: str
    start_us: int
    end_us: int  # or the end of the run
    over: bool = False
    steps: list[tuple[int, int]] = field(default_factory=list)  # the first few: time, systems
    pulses: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_SYSTEMS, 0))
    damped_us: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_SYSTEMS, 0))
    damped_now: frozenset[str] = frozenset()  # at the end of the run

    @property
    def length_us(self) -> int:
        return self.end_us - self.start_us

    @property
    def lone(self) -> str:
        """The system that was damped, if only one was."""
        seen = [system for system, pulses in self.pulses.items() if pulses]
        return seen[0] if len(seen) == 1 else ""

    @property
    def sudden(self) -> bool:
        """Both systems came on together."""
        both = len(self.steps) > 1 and self.steps[1][1] == _BOTH
        return both and self.steps[1][0] - self.start_us <= _TOGETHER_US

    @property
    def nested(self) -> bool:
        """The second system came and went while the first stayed damped."""
        order = [systems for _, systems in self.steps]
        return len(order) > 2 and order[0] == order[2] and order[-1] == order[0]

    @property
    def shortest_step_us(self) -> int:
        return min(self._lengths_us())

    def way_m(self, spacing_m: float) -> float | None:
        """How far a body moved while it damped one system, if it passed cleanly at one speed."""
        order = [systems for _, systems in self.steps]
        if not self.over or order not in ([1, _BOTH, 2], [2, _BOTH, 1]):
            return None
        way_in, overlap, way_out = self._lengths_us()
        if not 0 < way_in < _EVEN * way_out < _EVEN**2 * way_in:
            return None
        return spacing_m * (1 + 2 * overlap / (way_in + way_out))

    def _lengths_us(self) -> list[int]:
        return [b - a for a, b in pairwise([*(time_us for time_us, _ in self.steps), self.end_us])]

    def __str__(self) -> str:
        parts = [
            f"{_NAME_OF[systems]} {duration(length_us)}"
            for (_, systems), length_us in zip(self.steps, self._lengths_us(), strict=True)
            if length_us
        ]
        if len(self.steps) == _MOST_STEPS:
            parts[-1:] = ["..."]
        return ", ".join(["idle", *parts]) + (", idle" if self.over else ", and still damped")


def dampings(rows: Iterable[Row], points: Sequence[str], channel: str) -> Iterator[Damping]:
    """As one channel's inputs show them, in the order of their ends."""
    lines = {
        f"{prefix}{point}.{system}": (point, system)
        for prefix in ("", f"{channel}:")
        for point in points
        for system in _SYSTEMS
    }
    damped = dict.fromkeys(points, 0)
    under_way: dict[str, Damping] = {}
    time_us = 0
    for time_us, line in _edges(rows, lines):
        if line is None:
            break
        point, system = line
        damping = under_way.setdefault(point, Damping(point, time_us, time_us))
        _extend(damping, damped[point], time_us)
        damped[point] ^= _SYSTEMS[system]
        if not damped[point]:
            damping.over = True
            yield under_way.pop(point)
            continue
        damping.pulses[system] += bool(damped[point] & _SYSTEMS[system])
        if len(damping.steps) < _MOST_STEPS:
            damping.steps.append((time_us, damped[point]))
    for point, damping in under_way.items():
        _extend(damping, damped[point], max(time_us, damping.start_us + 1))
        damping.damped_now = frozenset(s for s, bit in _SYSTEMS.items() if damped[point] & bit)
        yield damping


def _extend(damping: Damping, systems: int, until_us: int) -> None:
    for system, bit in _SYSTEMS.items():
        damping.damped_us[system] += (until_us - damping.end_us) * bool(systems & bit)
    damping.end_us = until_us


def _edges(rows: Iterable[Row], lines: dict[str, _Line]) -> Iterator[tuple[int, _Line | None]]:
    """Each change of a line, without the spikes that the firmware filters. None ends the run."""
    levels: dict[_Line, int] = {}
    recent: deque[tuple[int, _Line]] = deque()
    time_us = 0
    for time_us, signal, value in rows:
        if (line := lines.get(signal)) is None or levels.get(line, 0) == value:
            continue
        levels[line] = value
        while recent and recent[0][0] < time_us - SPIKE_US:
            yield recent.popleft()
        if spike := next((edge for edge in recent if edge[1] == line), None):
            recent.remove(spike)
        else:
            recent.append((time_us, line))
    yield from recent
    yield time_us, None


def missing_axle(whole: Sequence[Damping], short: Sequence[Damping]) -> tuple[int, int] | None:
    """Which wheel of `whole` has no match in `short`, from 0, and when it was due there.

    Gaps are measured in wheel signals' lengths, so the speed may differ between the two points.
    Where several fit alike, the last is named: that one may still be standing inside.
    """
    if not 2 <= len(short) == len(whole) - 1 < MAX_COMPARED:
        return None
    seen = _gaps(short)

    def misfit(index: int) -> float:
        due = _gaps([*whole[:index], *whole[index + 1 :]])
        return sum(abs(math.log(a / b)) for a, b in zip(due, seen, strict=True))

    misfits = [misfit(index) for index in range(len(whole))]
    index = max(at for at, each in enumerate(misfits) if each <= min(misfits) + 0.05)
    if misfits[index] > 0.15 * len(seen):
        return None
    near = max(index - 1, 0)
    twin = whole[near if index else 1]
    lag_us = (whole[index].start_us - twin.start_us) * short[near].length_us / twin.length_us
    return index, round(short[near].start_us + lag_us)


def _gaps(wheels: Sequence[Damping]) -> list[float]:
    return [
        2 * (b.start_us - a.start_us) / (a.length_us + b.length_us) for a, b in pairwise(wheels)
    ]
