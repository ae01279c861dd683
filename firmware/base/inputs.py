"""Takes this cycle's samples and contacts from the board, and checks that they can be trusted."""

from array import array

import micropython
from micropython import const

from .. import board as interface
from ..tables import codes
from .application import Needs
from .clocks import Clocks
from .faults import Faults
from .input_test import InputTest
from .memory import Memory

_STEPS = const(0)
SAMPLES = const(1)  # how many of `samples` are this cycle's
RELAYS_UP = const(2)  # mask of outputs, as read back
KEY_PRESSED = const(3)
_WORDS = const(KEY_PRESSED + 1)


class Inputs:
    def __init__(
        self,
        board: interface.Board,
        needs: Needs,
        clocks: Clocks,
        faults: Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.step_record(_WORDS)
        self.samples = array("H", bytes(2 * interface.MAX_SAMPLES))
        self.test = InputTest(board, needs, faults, state, fixed)
        self._board = board
        self._clocks = clocks
        self._faults = faults

    @micropython.viper
    def read(self) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        board = self._board
        count = int(board.read_samples(self.samples))
        self._clocks.step(board.ticks_us(), count)
        s[SAMPLES] = count if count > 0 else 0
        self.test.step(self.samples, s[SAMPLES])
        contacts = int(board.read_contacts())
        s[RELAYS_UP] = contacts & interface.RELAYS_UP
        s[KEY_PRESSED] = 1 if contacts & interface.KEY_PRESSED else 0
        if not contacts & interface.SUPPLY_GOOD:
            self._faults.note(codes.SUPPLY, codes.WHOLE_CHANNEL)
