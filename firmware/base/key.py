"""The reset key: a contact in, the length of each press out."""

import micropython
from micropython import const

from ..tables import codes
from . import inputs
from .faults import Faults
from .memory import Memory

SHORTEST = const(49)  # 0.5 s and 6 s, with a cycle's allowance for sampling
LONGEST = const(601)

_STEPS = const(0)
RELEASED_AFTER = const(1)  # for one cycle after a press: how many cycles it lasted; otherwise 0
_HELD = const(2)  # cycles since it was pressed; 0 while it is released
_BOUNCING = const(3)  # cycles for which the contact has been open during a press
_WORDS = const(_BOUNCING + 1)

_BOUNCE = const(3)


class Key:
    def __init__(self, contacts: inputs.Inputs, faults: Faults, state: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self._contacts = contacts.words
        self._faults = faults

    @micropython.viper
    def step(self) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        s[RELEASED_AFTER] = 0
        if ptr32(self._contacts)[inputs.KEY_PRESSED]:
            s[_HELD] += s[_BOUNCING] + 1
            s[_BOUNCING] = 0
            if s[_HELD] > LONGEST:
                s[_HELD] = LONGEST + 1
                self._faults.note(codes.KEY_STUCK, codes.WHOLE_CHANNEL)
        elif s[_HELD] and s[_BOUNCING] < _BOUNCE:
            s[_BOUNCING] += 1
        elif s[_HELD]:
            if s[_HELD] > _BOUNCE:
                s[RELEASED_AFTER] = s[_HELD]
            s[_HELD] = 0
            s[_BOUNCING] = 0
