"""What the train is told.

    worked by   `protected` needs all of
    either      a demand to close; every signal proved red; no failure and no stop
    train       nothing more: a barrier that is late is a failure
    route       CLOSED with all barriers down; the signal delay run since this closing began

A demand that has met a failure or a stop, or whose reds were not proved in time, may be a train
that is already near. So for the rest of that demand, a train-worked crossing too must be CLOSED
with all barriers down.

`sound` needs both channels without any fault. The indicator shows a defect by its absence.
"""

from ..base.memory import Memory
from ..tables import codes
from . import findings, wiring
from .times import Times

_STEPS = 0
INDICATOR = 1
_CLOSING_FOR = 2  # with the reds proved
_INTERRUPTED = 3
_UNPROVED_FOR = 4  # in this demand
_WORDS = _UNPROVED_FOR + 1

_BY_ROUTE = 0
_SIGNAL_DELAY = 1
_LAMPS_SETTLE = 2


class Protection:
    def __init__(
        self, agreed: memoryview, by_route: bool, times: Times, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._fixed = fixed.holding(int(by_route), times.signal_delay, times.lamps_settle)
        self._agreed = agreed

    def step(self, state: int) -> int:
        """Returns the set of relays to drive for the train."""
        s, agreed = self.words, self._agreed
        s[_STEPS] += 1
        delay = self._fixed[_SIGNAL_DELAY]
        closing = state == codes.PRE_FLASH or state == codes.CLOSED
        red = closing and agreed[findings.REDS_PROVED]
        s[_CLOSING_FOR] = min(s[_CLOSING_FOR] + 1, delay) if red else 0

        works = agreed[findings.HEALTH] <= codes.DEFECT
        if not agreed[findings.DEMANDS]:
            s[_INTERRUPTED] = s[_UNPROVED_FOR] = 0
        elif not works or s[_UNPROVED_FOR] > self._fixed[_LAMPS_SETTLE]:
            s[_INTERRUPTED] = 1
        elif not red:
            s[_UNPROVED_FOR] += 1

        protected = red and agreed[findings.DEMANDS] and works
        if self._fixed[_BY_ROUTE] or s[_INTERRUPTED]:
            down = state == codes.CLOSED and agreed[findings.ALL_DOWN]
            protected = protected and down and s[_CLOSING_FOR] >= delay
        sound = agreed[findings.HEALTH] == codes.SOUND

        if not protected:
            s[INDICATOR] = codes.NOT_PROTECTED
            return wiring.SOUND if sound else 0
        s[INDICATOR] = codes.PROTECTED if sound else codes.PROTECTED_WITH_DEFECT
        return wiring.PROTECTED | wiring.SOUND if sound else wiring.PROTECTED
