"""Whether the road must be closed: while anyone demands it, and a little longer.

    when                                                  the road must be closed
    anyone demands closing                                yes
    the last demand ended less than 0.1 s ago             yes
    both channels are CLOSED and the holding input holds  yes, up to the site's limit
    otherwise                                             no

A hold that reaches its limit is a defect, and counts for nothing until it has ended.
"""

from ..base.memory import Memory
from ..tables import codes
from . import findings
from .health import Health
from .times import Times

_STEPS = 0
_RELEASE_IN = 1
_HELD_FOR = 2
_WORDS = _HELD_FOR + 1

_RELEASE = 0
_HOLD_LIMIT = 1


class Need:
    def __init__(
        self, agreed: memoryview, times: Times, health: Health, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._fixed = fixed.holding(times.release, times.hold_limit)
        self._agreed = agreed
        self._health = health

    def step(self, state: int) -> bool:
        s = self.words
        agreed = self._agreed
        s[_STEPS] += 1
        if not agreed[findings.HOLD]:
            s[_HELD_FOR] = 0
        too_long = s[_HELD_FOR] >= self._fixed[_HOLD_LIMIT]
        if too_long:
            self._health.report(codes.HELD_TOO_LONG, codes.WHOLE_CHANNEL)

        if agreed[findings.DEMANDS]:
            s[_RELEASE_IN] = self._fixed[_RELEASE]
            if not too_long:
                s[_HELD_FOR] = 0
            return True
        if s[_RELEASE_IN]:
            s[_RELEASE_IN] -= 1
            return True
        closed = state == codes.CLOSED and agreed[findings.STATE] == codes.CLOSED
        if closed and agreed[findings.HOLD] and not too_long:
            s[_HELD_FOR] += 1
            return True
        return False
