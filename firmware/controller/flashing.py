"""Which lamps of one kind are flashing. Only a current that keeps changing proves a lamp.

A steady reading proves nothing: it may come from a stuck sensor or a stuck flasher. The time is
cut into slots, and a lamp is flashing while its current has changed in this slot or a recent one.
"""

from ..base.memory import Memory
from .times import Times

_STEPS = 0
FLASHING = 1  # sets of signals
LIT = 2
_SLOT_AGE = 3
_WORDS = _SLOT_AGE + 1


class Flashing:
    def __init__(self, times: Times, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self._changed = state.record(1 + times.flash_slots)  # in each slot, the present one first
        self._slot_cycles = fixed.holding(times.flash_slot)

    def step(self, lit: int) -> int:
        """Takes the signals in which the lamp draws current. Returns those in which it flashes."""
        s = self.words
        s[_STEPS] += 1
        s[_SLOT_AGE] += 1
        if s[_SLOT_AGE] >= self._slot_cycles[0]:
            self._next_slot()
        changed = lit ^ s[LIT]
        if changed:
            s[LIT] = lit
            self._changed[0] |= changed
            s[FLASHING] |= changed
        return s[FLASHING]

    def _next_slot(self) -> None:
        changed = self._changed
        flashing = 0
        for slot in range(len(changed) - 1, 0, -1):
            changed[slot] = changed[slot - 1]
            flashing |= changed[slot]
        changed[0] = 0
        self.words[FLASHING] = flashing
        self.words[_SLOT_AGE] = 0
