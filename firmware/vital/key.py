"""The reset key: a contact in, the length of each press out."""

from micropython import const

from .. import codes
from .faults import Faults
from .memory import Memory

SHORTEST = const(49)  # 0.5 s and 6 s, with a cycle's allowance for sampling
LONGEST = const(601)

_STEPS = const(0)
_HELD = const(1)  # cycles since it was pressed; 0 while it is released
_OPEN = const(2)  # cycles for which the contact has been open during a press

_BOUNCE = const(3)


class Key:
    def __init__(self, faults: Faults, state: Memory) -> None:
        self.words = state.step_record(3)
        self._faults = faults

    def step(self, pressed: int) -> int:
        """Returns for how many cycles the key was held, once, after its release; otherwise 0."""
        s = self.words
        s[_STEPS] += 1
        held = s[_HELD]
        if pressed:
            held += s[_OPEN] + 1
            if held > LONGEST:
                held = LONGEST + 1
                self._faults.note(codes.KEY_STUCK, 1)
            s[_HELD] = held
            s[_OPEN] = 0
        elif held and s[_OPEN] < _BOUNCE:
            s[_OPEN] += 1
        elif held:
            s[_HELD] = 0
            s[_OPEN] = 0
            if held > _BOUNCE:
                return held
        return 0
