"""One channel's sensor lines as its sampler sees them, input test included."""

from array import array
from collections.abc import Callable

from axlecount.firmware.board import LINES_PER_POINT, MAX_SAMPLES, OK, S1, S2, TEST_LINE

LINES = {"s1": S1, "s2": S2, "ok": OK}

_EVERY_POINT = sum(1 << LINES_PER_POINT * point for point in range(4))
_UNDER_TEST = TEST_LINE | (S1 | S2) * _EVERY_POINT
_PULSE = range(40, 42)  # samples after the start of the cycle that asked for it


class Inputs:
    def __init__(self, points: int) -> None:
        self.lines = OK * _EVERY_POINT & (1 << LINES_PER_POINT * points) - 1
        self.test_pulse = False
        # For fault injection: what a faulty input stage makes of a sample.
        self.stage: Callable[[int], int] | None = None
        self._edges = array("H", (0, self.lines))  # sample index, sample, and so on

    def change(self, sample: int, line: int, value: int) -> None:
        """The line has this value from this sample of the present batch on."""
        self.lines = self.lines | line if value else self.lines & ~line
        if self._edges[-2] >= sample:
            self._edges[-1] = self.lines
        elif sample <= MAX_SAMPLES:
            self._edges.extend((sample, self.lines))

    def take(self, samples: int) -> bytes:
        """Ends a batch of this many samples, and returns its edges."""
        edges, self._edges = self._edges, array("H", (0, self.lines))
        while edges[-2] >= samples and len(edges) > 2:
            del edges[-2:]
        if self.test_pulse and samples > _PULSE.stop:
            edges = _with_pulse(edges)
        self.test_pulse = False
        if self.stage:
            edges[1::2] = array("H", map(self.stage, edges[1::2]))
        return edges.tobytes()


def _with_pulse(edges: "array[int]") -> "array[int]":
    before = 2 * sum(index < _PULSE.start for index in edges[::2])
    after = 2 * sum(index <= _PULSE.stop for index in edges[::2])
    pulse = array("H", (_PULSE.start, _UNDER_TEST, _PULSE.stop, edges[after - 1]))
    return edges[:before] + pulse + edges[after:]
