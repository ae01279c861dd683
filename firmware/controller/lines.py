"""What the input lines say: who demands closing, the holding input, and the mains.

clear line   occupied line   the evaluator says
closed       open            no train
open         closed          a train
alike                        a train; and a failure, if that lasts
"""

from ..base.memory import Memory
from ..tables import codes
from . import wiring
from .health import Health
from .times import Times

_STEPS = 0
DEMANDS = 1  # the set of those who demand closing
HOLD = 2
MAINS = 3
_ALIKE_FOR = 4
_WORDS = _ALIKE_FOR + 1

_ALIKE_LIMIT = 0
_HAS_HOLD = 1


class Lines:
    def __init__(
        self, has_hold: bool, times: Times, health: Health, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._fixed = fixed.holding(times.lines_equal, int(has_hold))
        self._health = health

    def step(self, closed: int) -> None:
        """`closed` is the set of lines whose loop is closed."""
        s = self.words
        s[_STEPS] += 1
        clear = closed & wiring.CLEAR_LINE != 0
        occupied = closed & wiring.OCCUPIED_LINE != 0

        demands = 0 if clear and not occupied else codes.BY_TRAIN
        if not closed & wiring.CABINET_A_LINE:
            demands |= codes.BY_CABINET_A
        if not closed & wiring.CABINET_B_LINE:
            demands |= codes.BY_CABINET_B
        if not closed & wiring.ROUTE_LINE:
            demands |= codes.BY_ROUTE
        if not closed & wiring.DESK_LINE:
            demands |= codes.BY_DESK
        s[DEMANDS] = demands
        s[HOLD] = 0 if closed & wiring.HOLD_LINE else self._fixed[_HAS_HOLD]
        s[MAINS] = 1 if closed & wiring.MAINS_LINE else 0

        if clear != occupied:
            s[_ALIKE_FOR] = 0
        elif s[_ALIKE_FOR] < self._fixed[_ALIKE_LIMIT]:
            s[_ALIKE_FOR] += 1
        else:
            self._health.report(codes.CONTACTS_EQUAL, codes.WHOLE_CHANNEL)
        if not s[MAINS]:
            self._health.report(codes.MAINS_LOST, codes.WHOLE_CHANNEL)
