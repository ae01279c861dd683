"""The processor's tests of itself: in full at start-up, then a slice in each cycle.

A channel that fails one of these cannot trust its own state, so it halts until it is restarted.
"""

from micropython import const

from ..tables import codes
from .application import Application
from .code_check import CodeCheck
from .memory import Memory, cell_works

_STEPS = const(0)
_TURN = const(1)
_CELL = const(2)  # the next to be tested
_WORDS = const(_CELL + 1)

_KNOWN_ANSWER_EVERY = const(16)


class SelfTest:
    application: Application

    def __init__(self, code: CodeCheck, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self._code = code
        self._state = state
        self._fixed = fixed

    def at_start(self) -> int:
        """Returns the fault, or 0."""
        if not self._code.all_passes():
            return codes.CODE
        if not self.application.known_answer():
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
        s[_TURN] = (s[_TURN] + 1) % _KNOWN_ANSWER_EVERY
        if not s[_TURN]:
            return 0 if self.application.known_answer() else codes.KNOWN_ANSWER
        s[_CELL] = (s[_CELL] + 1) % (2 * self._state.used)
        if not self._cell_works(s[_CELL]):
            return codes.MEMORY
        return 0 if self._code.slice_passes() else codes.CODE

    def took_long(self) -> bool:
        """Whether this cycle had the known-answer test, which takes several times a slice."""
        return not self.words[_TURN]

    def _cell_works(self, cell: int) -> bool:
        return cell_works(self._state.words, cell) and cell_works(self._state.inverse, cell)
