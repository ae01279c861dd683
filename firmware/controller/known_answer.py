"""Runs the sequence and the protection through a made-up passage, in memory of their own."""

from ..base.memory import Memory
from ..tables import codes
from . import findings, sequence, wiring
from .protection import Protection
from .times import Times

_PROTECTING = wiring.PROTECTED | wiring.SOUND

# A cycle each: health, a train, all barriers up, and then the relays that must be driven
_PASSAGE = (
    (codes.STOP, 0, 1, 0),
    (codes.SOUND, 1, 1, _PROTECTING),
    (codes.DEFECT, 1, 1, wiring.PROTECTED | wiring.LOWER),
    (codes.FAILURE, 0, 0, wiring.RAISE),
    (codes.SOUND, 0, 1, wiring.WHITE | wiring.SOUND),
)
_MEMORY_WORDS = 32


class KnownAnswer:
    def __init__(self, times: Times) -> None:
        """It shortens the times that it is given."""
        times.pre_flash = times.top_wait = 1
        memory = Memory(_MEMORY_WORDS)
        self._agreed = agreed = memory.record(findings.WORDS)
        self._sequence = sequence.Sequence(agreed, False, times, memory, memory)
        self._protection = Protection(agreed, False, times, memory, memory)
        self._memory = memory
        self._next = 0
        self._steps = len(_PASSAGE)
        agreed[findings.REDS_PROVED] = 1
        agreed[findings.STATE] = codes.PRE_FLASH

    def passes(self) -> bool:
        """The whole passage at start-up. In service one step a call, to keep the cycle short."""
        for _ in range(self._steps):
            if not self._step_passes():
                return False
        self._steps = 1
        return True

    def _step_passes(self) -> bool:
        agreed = self._agreed
        health, train, all_up, answer = _PASSAGE[self._next]
        self._next = (self._next + 1) % len(_PASSAGE)
        agreed[findings.HEALTH] = health
        agreed[findings.DEMANDS] = train
        agreed[findings.ALL_UP] = all_up
        relays = self._sequence.step(train != 0, 0)
        relays |= self._protection.step(self._sequence.words[sequence.STATE])
        return relays == answer and self._memory.each_step_ran_once()
