"""The processor's tests of itself: in full at start-up, then a slice in each cycle.

A channel that fails one of these cannot trust its own state, so it halts until it is restarted.
"""

from micropython import const

from .. import codes
from .code_check import CodeCheck
from .known_answer import KnownAnswer
from .memory import Memory, cell_works

_STEPS = const(0)
_TURN = const(1)


class SelfTest:
    def __init__(self, code: CodeCheck, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(2)
        self._code = code
        self._known_answer = KnownAnswer()
        self._state = state
        self._fixed = fixed

    def at_start(self) -> int:
        """Returns the fault, or 0."""
        if not self._code.all_passes():
            return codes.CODE
        if not self._known_answer.passes():
            return codes.KNOWN_ANSWER
        for cell in range(2 * self._state.used):
            if not self._cell_works(cell):
                return codes.MEMORY
        return 0

    def step(self) -> int:
        """The first thing in a cycle, before any vital word is used. Returns the fault, or 0."""
        if not self._state.intact():
            return codes.MEMORY
        if not self._fixed.intact():
            return codes.CONFIGURATION
        s = self.words
        s[_STEPS] += 1
        s[_TURN] = turn = (s[_TURN] + 1) & 0x7FF
        if not turn & 63:
            return 0 if self._known_answer.passes() else codes.KNOWN_ANSWER
        if not self._cell_works(turn >> 1):
            return codes.MEMORY
        return 0 if self._code.slice_passes() else codes.CODE

    def _cell_works(self, cell: int) -> bool:
        cell %= 2 * self._state.used
        return cell_works(self._state.words, cell) and cell_works(self._state.inverse, cell)
