"""Once a second, proves that every input stage can still show its restrictive level.

The test line forces the inputs for three samples at most. It is sampled with them, so that the
application can leave those samples out. The shortest wheel covers seventeen.
"""

import micropython
from micropython import const

from ..board import TEST_LINE, Board
from ..tables import codes
from .application import Needs
from .faults import Faults
from .memory import Memory

_STEPS = const(0)
_PHASE = const(1)  # cycles since the pulse was asked for
_SAMPLES = const(2)  # in which the test line was high
_ANSWERED = const(3)  # the lines that took their forced level in one of them
_LINE_FAULT = const(4)  # both stand until the next test
_DEAF = const(5)  # mask of subjects
_WORDS = const(_DEAF + 1)

_PERIOD = const(100)
_JUDGED_AT = const(3)
_MOST_SAMPLES = const(3)
_ALL_LINES = const(TEST_LINE - 1)


class InputTest:
    def __init__(
        self, board: Board, needs: Needs, faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._levels = fixed.holding(needs.levels_under_test)
        self._lines = fixed.holding(*needs.input_lines)
        self._board = board
        self._faults = faults

    @micropython.viper
    def step(self, samples: ptr16, count: int) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        while count:
            count -= 1
            if samples[count] & TEST_LINE:
                self._take(samples[count])
        if s[_PHASE] == 0:
            self._board.pulse_input_test()
        elif s[_PHASE] == _JUDGED_AT:
            self._judge()
        s[_PHASE] = s[_PHASE] + 1 if s[_PHASE] < _PERIOD - 1 else 0
        if s[_LINE_FAULT]:
            self._faults.note(codes.INPUT_TEST, codes.WHOLE_CHANNEL)
        if s[_DEAF]:
            self._faults.note(codes.INPUT_STAGE, s[_DEAF])

    @micropython.viper
    def _take(self, sample: int) -> object:
        s = ptr32(self.words)
        due = s[_PHASE] > 0 and s[_PHASE] <= _JUDGED_AT
        if due:
            s[_SAMPLES] += 1
            s[_ANSWERED] |= ~(sample ^ ptr32(self._levels)[0]) & _ALL_LINES
        if not due or s[_SAMPLES] > _MOST_SAMPLES:
            s[_LINE_FAULT] = 1

    def _judge(self) -> None:
        s = self.words
        s[_LINE_FAULT] = 1 if s[_SAMPLES] == 0 or s[_SAMPLES] > _MOST_SAMPLES else 0
        s[_DEAF] = 0
        for subject in range(len(self._lines)):
            if s[_SAMPLES] and self._lines[subject] & ~s[_ANSWERED]:
                s[_DEAF] |= 1 << subject
        s[_SAMPLES] = 0
        s[_ANSWERED] = 0
