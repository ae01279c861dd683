"""Holds each barrier's end contacts against where it is due. Each finding is a failure.

due    found                                                    fault
down   still at the top after 3 s, or not down at the limit     BARRIER_NOT_DOWN
up     not up at the limit                                      BARRIER_NOT_UP
either it had arrived, and has left for longer than a bounce    the same
any    both contacts closed for longer than a bounce            BARRIER_CONTACTS
"""

from ..base.memory import Memory
from ..tables import codes
from . import wiring
from .health import Health
from .times import Times

FREE = 0  # where they are due
AT_TOP = 1
AT_BOTTOM = 2

_STEPS = 0
UP = 1  # sets of barriers. One with both contacts closed is in neither.
DOWN = 2
ALL_UP = 3
ALL_DOWN = 4
_DUE = 5
_DUE_FOR = 6
_ARRIVED = 7  # the set that has been where it is due
_LEFT_FOR = 8
_BOTH_FOR = 9
_WORDS = _BOTH_FOR + 1

_BARRIERS = 0  # the set of all
_LEAVING_TOP = 1
_CLOSING_LIMIT = 2
_OPENING_LIMIT = 3
_BOUNCE = 4


class Barriers:
    def __init__(
        self, barriers: int, times: Times, health: Health, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        limits = (times.leaving_top, times.closing_limit, times.opening_limit, times.contact_bounce)
        self._fixed = fixed.holding(wiring.first(barriers), *limits)
        self._health = health

    def step(self, due: int, expander: bytearray) -> None:
        s = self.words
        fixed = self._fixed
        s[_STEPS] += 1
        barriers = fixed[_BARRIERS]
        upper = expander[wiring.UP_CONTACTS] & barriers
        lower = expander[wiring.DOWN_CONTACTS] & barriers
        s[UP] = upper & ~lower
        s[DOWN] = lower & ~upper
        s[ALL_UP] = s[UP] == barriers
        s[ALL_DOWN] = s[DOWN] == barriers

        if not upper & lower:
            s[_BOTH_FOR] = 0
        elif s[_BOTH_FOR] < fixed[_BOUNCE]:
            s[_BOTH_FOR] += 1
        else:
            self._health.report(codes.BARRIER_CONTACTS, upper & lower)

        if due != s[_DUE]:
            s[_DUE] = due
            s[_DUE_FOR] = s[_ARRIVED] = s[_LEFT_FOR] = 0
        if due == AT_TOP:
            self._watch(s[UP], fixed[_OPENING_LIMIT], codes.BARRIER_NOT_UP)
        elif due == AT_BOTTOM:
            self._watch(s[DOWN], fixed[_CLOSING_LIMIT], codes.BARRIER_NOT_DOWN)
            if upper and s[_DUE_FOR] >= fixed[_LEAVING_TOP]:
                self._health.report(codes.BARRIER_NOT_DOWN, upper)

    def _watch(self, there: int, limit: int, fault: int) -> None:
        s = self.words
        s[_ARRIVED] |= there
        late = self._fixed[_BARRIERS] & ~s[_ARRIVED]
        if s[_DUE_FOR] < limit:
            s[_DUE_FOR] += 1
        elif late:
            self._health.report(fault, late)

        left = s[_ARRIVED] & ~there
        if not left:
            s[_LEFT_FOR] = 0
        elif s[_LEFT_FOR] < self._fixed[_BOUNCE]:
            s[_LEFT_FOR] += 1
        else:
            self._health.report(fault, left)
