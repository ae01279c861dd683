"""Runs the filter and counting code on made-up wheels, in memory of its own."""

from array import array

import micropython

from ..board import LINES_PER_POINT, OK
from .counting import LONE, LONGEST, PASSED, TURNED, Counter
from .faults import FaultSink
from .memory import Memory
from .spikes import SpikeFilter

# One digit a sample: 1 is s1, 2 is s2, 3 both.
_POINTS = (
    "111133332222000000000",
    "022222333311110000000",
    "001111333311110000000",
    "110002222000000000000",
)
_ANSWER = (
    LONE | 4 + 3 | LONGEST << 8,
    PASSED | 0 | 8 << 8,
    PASSED | 4 + 1 | 9 << 8,
    TURNED | 2 | LONGEST << 8,
)


class KnownAnswer(FaultSink):
    def __init__(self) -> None:
        self._state = Memory(50)
        fixed = Memory(2)
        self._filter = SpikeFilter(len(_POINTS), self, self._state, fixed, len(_POINTS[0]))
        self._counter = Counter(0, self, self._state, fixed, len(_POINTS[0]))
        self._samples = array("H", bytes(2 * len(_POINTS[0])))
        for point, pattern in enumerate(_POINTS):
            for index, digit in enumerate(pattern):
                self._samples[index] |= (int(digit) | OK) << LINES_PER_POINT * point
        self._answer = array("I", _ANSWER)
        self._noted = 0

    def note(self, fault: int, subjects: int) -> None:
        self._noted = fault

    @micropython.viper
    def passes(self) -> bool:
        state = ptr32(self._state.words)
        for index in range(int(self._state.used)):
            state[index] = 0
        count = len(self._samples)
        edges = self._filter.step(self._samples, count)
        wrong = int(self._counter.step(self._filter.edges, edges, count)) ^ 4
        wheels = ptr32(self._counter.wheels)
        answer = ptr32(self._answer)
        for index in range(4):
            wrong |= wheels[index] ^ answer[index]
        return wrong | int(self._noted) == 0
