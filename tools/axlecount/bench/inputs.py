"""One channel's input lines as its sampler sees them."""

import math
import struct
from bisect import insort
from collections.abc import Callable
from operator import itemgetter

from axlecount.firmware.board import LINES_PER_POINT, MAX_SAMPLES, OK, S1, S2, TEST_LINE

LINES = {"s1": S1, "s2": S2, "ok": OK}

_EVERY_POINT = sum(1 << LINES_PER_POINT * point for point in range(4))
UNDER_TEST = TEST_LINE | (S1 | S2) * _EVERY_POINT  # a sample of the evaluator's input test

_EDGE = struct.Struct("<HH")  # sample index, sample


def at_rest(points: int) -> int:
    """A sample of sound counting points with no wheel."""
    return OK * _EVERY_POINT & (1 << LINES_PER_POINT * points) - 1


class Inputs:
    def __init__(self, lines: int, under_test: int = UNDER_TEST) -> None:
        self.lines = lines  # as last sampled
        self.under_test = under_test
        # For fault injection: what a faulty input stage makes of a sample. It must keep no state.
        self.stage: Callable[[int], int] | None = None
        self.taken = 0  # how many of the changes have been sampled
        self._changes: list[tuple[float, int, int]] = [(math.inf, 0, 0)]

    def change(self, time_us: int, line: int, value: int) -> None:
        """The line has this value from this time on."""
        del self._changes[: self.taken]
        self.taken = 0
        insort(self._changes, (time_us, line, value), key=itemgetter(0))

    def take(self, end_us: float, samples: int, sample_us: float) -> tuple[bytes, int]:
        """The edges in the samples that end at this time, and a sample under the input test."""
        if self._changes[self.taken][0] >= end_us and not self.stage:
            return _EDGE.pack(0, self.lines), self.under_test
        edges = {0: self.lines}
        while (change := self._changes[self.taken])[0] < end_us:
            time_us, line, value = change
            sample = max(samples - math.floor((end_us - time_us) / sample_us), 0)
            self.lines = self.lines | line if value else self.lines & ~line
            if sample < min(samples, MAX_SAMPLES):
                edges[sample] = self.lines
            self.taken += 1
        stage = self.stage or int
        packed = b"".join([_EDGE.pack(sample, stage(lines)) for sample, lines in edges.items()])
        return packed, stage(self.under_test)
