"""The spike filter: samples in, clean edges out.

Each line has a counter from 0 to 4 that goes up with an active sample and down with an idle one.
The line turns active at 4 and idle at 0. A spike of 100 µs covers three samples at most, and a
pulse of 300 µs at least five. All twelve counters move at once: bit n of `two` says that line n's
counter is at 2 or more.

In an edge, and in this module, a line is 1 when it is damped or not ok.
"""

from array import array

import micropython
from micropython import const

from .. import codes
from ..board import LINES_PER_POINT
from .faults import FaultSink
from .memory import Memory

_STEPS = const(0)
_ONE = const(1)
_TWO = const(2)
_THREE = const(3)
_FOUR = const(4)
_LINES = const(5)
TEST_SAMPLES = const(6)  # how many samples of this cycle fell in an input test
TEST_ANSWER = const(7)  # the lines that were active in one of them
_WRONG = const(8)  # for each point: samples of this cycle that differ from the filter's result

_OK_LINES = const(0b100_100_100_100)
_TEST_LINE = const(0x1000)

# Noise can outvote a wheel only if half of a cycle's 200 samples are wrong. At 500 km/h, 24 are.
_MOST_WRONG = const(80)


class SpikeFilter:
    def __init__(
        self, points: int, faults: FaultSink, state: Memory, fixed: Memory, most_samples: int
    ) -> None:
        self.words = state.step_record(_WRONG + 4)
        self.lines = fixed.holding((1 << LINES_PER_POINT * points) - 1)
        self.edges = array("I", bytes(4 * most_samples))  # each: sample's index << 12 | all lines
        self._faults = faults

    @micropython.viper
    def step(self, samples: ptr16, count: int) -> int:
        """Fills `edges`, and returns how many there are."""
        s = ptr32(self.words)
        edges = ptr32(self.edges)
        used = ptr32(self.lines)[0]
        s[_STEPS] += 1
        s[TEST_SAMPLES] = 0
        s[TEST_ANSWER] = 0
        lines = s[_LINES]
        found = 0
        for index in range(count):
            now = (samples[index] ^ _OK_LINES) & used
            if samples[index] & _TEST_LINE:
                s[TEST_SAMPLES] += 1
                s[TEST_ANSWER] |= now
            elif now != s[_ONE] or now != s[_FOUR]:
                one = s[_ONE]
                two = s[_TWO]
                three = s[_THREE]
                s[_ONE] = now | two
                s[_TWO] = now & one | three
                s[_THREE] = now & two | s[_FOUR]
                s[_FOUR] = now & three
                before = lines
                lines = (lines | s[_FOUR]) & s[_ONE]
                if lines != before:
                    edges[found] = index << 12 | lines
                    found += 1
                wrong = now ^ lines
                at = _WRONG
                while wrong:
                    if wrong & 0b011:
                        s[at] += 1
                    wrong >>= 3
                    at += 1
        s[_LINES] = lines
        for point in range(4):
            if s[_WRONG + point] > _MOST_WRONG:
                self._faults.note(codes.POINT_NOISE, 1 << point)
            s[_WRONG + point] = 0
        return found
