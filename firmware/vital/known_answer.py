"""Runs the filter and counting code on made-up wheels, in memory of its own."""

from array import array

from .. import codes
from ..board import LINES_PER_POINT, OK
from .counting import LONE, LONGEST, PASSED, UNDEFINED, Counter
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
    UNDEFINED | 2,  # too fast to have turned
)


class KnownAnswer(FaultSink):
    def __init__(self) -> None:
        state = Memory(50)
        fixed = Memory(2)
        self._filter = SpikeFilter(len(_POINTS), self, state, fixed, len(_POINTS[0]))
        self._counter = Counter(0, self, state, fixed, len(_POINTS[0]))
        self._samples = array("H", bytes(2 * len(_POINTS[0])))
        for point, pattern in enumerate(_POINTS):
            for index, digit in enumerate(pattern):
                self._samples[index] |= (int(digit) | OK) << LINES_PER_POINT * point
        self._answer = array("I", _ANSWER)
        self._noted = 0

    def note(self, fault: int, subjects: int) -> None:
        self._noted = fault

    def passes(self) -> bool:
        self._noted = 0
        count = len(self._samples)
        edges = self._filter.step(self._samples, count)
        wrong = self._counter.step(self._filter.edges, edges, count) ^ len(self._answer)
        for index in range(len(self._answer)):
            wrong |= self._counter.wheels[index] ^ self._answer[index]
        return wrong == 0 and self._noted == codes.POINT_PATTERN
