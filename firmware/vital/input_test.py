"""Once a second, proves that every input stage can still show a wheel and a fault.

The test line forces each input to damped and not ok for three samples at most, and the spike
filter leaves those samples out. The shortest wheel covers seventeen, so the test cannot hide one.
"""

import micropython
from micropython import const

from .. import codes
from ..board import Board
from . import spikes
from .faults import Faults
from .memory import Memory

_STEPS = const(0)
_PHASE = const(1)
_SAMPLES = const(2)
_ANSWER = const(3)
_LINE_FAULT = const(4)  # both stand until the next test
_DEAF_POINTS = const(5)

_PERIOD = const(100)
_JUDGED_AT = const(3)  # cycles after the pulse was asked for
_MOST_SAMPLES = const(3)


class InputTest:
    def __init__(
        self, board: Board, spike_filter: spikes.SpikeFilter, faults: Faults, state: Memory
    ) -> None:
        self.words = state.step_record(6)
        self._board = board
        self._filter = spike_filter
        self._faults = faults

    @micropython.viper
    def step(self) -> object:
        s = ptr32(self.words)
        seen = ptr32(self._filter.words)
        s[_STEPS] += 1
        samples = seen[int(spikes.TEST_SAMPLES)]
        if s[_PHASE] > 0 and s[_PHASE] <= _JUDGED_AT:
            s[_SAMPLES] += samples
            s[_ANSWER] |= seen[int(spikes.TEST_ANSWER)]
            if s[_SAMPLES] > _MOST_SAMPLES:
                s[_LINE_FAULT] = 1
        elif samples:
            s[_LINE_FAULT] = 1
        if s[_PHASE] == 0:
            self._board.pulse_input_test()
        elif s[_PHASE] == _JUDGED_AT:
            self._judge()
        s[_PHASE] = s[_PHASE] + 1 if s[_PHASE] < _PERIOD - 1 else 0
        if s[_LINE_FAULT]:
            self._faults.note(codes.INPUT_TEST, 1)
        if s[_DEAF_POINTS]:
            self._faults.note(codes.INPUT_STAGE, s[_DEAF_POINTS])

    def _judge(self) -> None:
        s = self.words
        silent = self._filter.lines[0] ^ s[_ANSWER]
        s[_LINE_FAULT] = 1 if s[_SAMPLES] == 0 or s[_SAMPLES] > _MOST_SAMPLES else 0
        s[_DEAF_POINTS] = 0
        for point in range(4):
            if s[_SAMPLES] and silent >> 3 * point & 7:
                s[_DEAF_POINTS] |= 1 << point
        s[_SAMPLES] = 0
        s[_ANSWER] = 0
