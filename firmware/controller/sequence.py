"""What the road is shown. The first row that fits is taken.

    from       when                                           to         lamps  barriers
    any        either channel is stopped                      STOPPED    red    drift up
    PRE_FLASH  the road must be closed, and they may fall     CLOSED     red    down
    CLOSED     the road must be closed                        CLOSED
    any        the road must be closed                        PRE_FLASH  red    up
    OPENING    there is a failure                             FAILED     red    up
    OPENING    all barriers are up, and `protected` is off    OPEN       white  up
    OPEN       all are still up, and there is no failure      OPEN
    FAILED     the failure has lasted the site's dark time    DARK       dark   drift up
    FAILED or DARK, while there is a failure                  the same
    any        otherwise                                      OPENING    red    up

The barriers may fall only when every signal has been proved red for the whole pre-flash. If they
were rising, they then reverse or wait at the top, as the site says.
"""

from ..base.memory import Memory
from ..tables import codes
from . import findings, wiring
from .times import NEVER, Times

_STEPS = 0
STATE = 1
_PRE_FLASH_FOR = 2  # in that state
_RED_FOR = 3  # proved, and since the road was last left to itself
_TOP_FOR = 4
_FAILED_FOR = 5  # with `protected` off
_WORDS = _FAILED_FOR + 1

_PRE_FLASH = 0
_TOP_WAIT = 1
_DARK_AFTER = 2
_REVERSES = 3


class Sequence:
    def __init__(
        self, agreed: memoryview, reverses: bool, times: Times, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._fixed = fixed.holding(
            times.pre_flash, times.top_wait, times.dark_after, int(reverses)
        )
        self._agreed = agreed

    def step(self, must_close: bool, relays_up: int) -> int:
        """Returns the set of relays to drive for the road."""
        s = self.words
        s[_STEPS] += 1
        self._keep_time(relays_up)
        s[STATE] = state = self._next_state(s[STATE], must_close, relays_up)
        if state == codes.OPEN:
            return wiring.WHITE
        if state == codes.DARK:
            return wiring.DARK
        if state == codes.CLOSED:
            return 0 if relays_up & wiring.RAISE else wiring.LOWER
        if state == codes.STOPPED or self._agreed[findings.ALL_UP] or relays_up & wiring.LOWER:
            return 0
        return wiring.RAISE

    def _next_state(self, state: int, must_close: bool, relays_up: int) -> int:
        health = self._agreed[findings.HEALTH]
        failure = health == codes.FAILURE
        all_up = self._agreed[findings.ALL_UP]
        if health == codes.STOP:
            return codes.STOPPED
        if must_close:
            falls = state == codes.PRE_FLASH and self._may_fall(failure)
            return codes.CLOSED if falls or state == codes.CLOSED else codes.PRE_FLASH
        if state == codes.OPENING and failure:
            return codes.FAILED
        if state == codes.OPENING and all_up and not relays_up & wiring.PROTECTED:
            return codes.OPEN
        if state == codes.OPEN and all_up and not failure:
            return codes.OPEN
        if failure and (state == codes.FAILED or state == codes.DARK):
            dark_after = self._fixed[_DARK_AFTER]
            long_failure = dark_after != NEVER and self.words[_FAILED_FOR] >= dark_after
            return codes.DARK if long_failure else codes.FAILED
        return codes.OPENING

    def _may_fall(self, failure: bool) -> bool:
        s, fixed = self.words, self._fixed
        if s[_RED_FOR] < fixed[_PRE_FLASH]:
            return False
        if self._agreed[findings.STATE] == codes.CLOSED:  # it is ahead, or never saw a release
            return True
        if self._agreed[findings.ALL_UP]:
            return s[_TOP_FOR] >= fixed[_TOP_WAIT]
        if failure:  # one may never reach the top, and the others must not wait for it
            return s[_PRE_FLASH_FOR] >= fixed[_PRE_FLASH]
        return fixed[_REVERSES] != 0

    def _keep_time(self, relays_up: int) -> None:
        s, fixed, agreed = self.words, self._fixed, self._agreed
        state = s[STATE]
        warns = _in_passage(state) and _in_passage(agreed[findings.STATE])
        red = agreed[findings.REDS_PROVED]
        failed = agreed[findings.HEALTH] == codes.FAILURE and not relays_up & wiring.PROTECTED

        pre_flash = fixed[_PRE_FLASH]
        s[_PRE_FLASH_FOR] = min(s[_PRE_FLASH_FOR] + 1, pre_flash) if state == codes.PRE_FLASH else 0
        s[_RED_FOR] = min(s[_RED_FOR] + 1, pre_flash) if warns and red else 0
        s[_TOP_FOR] = min(s[_TOP_FOR] + 1, fixed[_TOP_WAIT]) if agreed[findings.ALL_UP] else 0
        s[_FAILED_FOR] = min(s[_FAILED_FOR] + 1, fixed[_DARK_AFTER]) if failed else 0


def _in_passage(state: int) -> bool:
    """Red in any other state may have lasted for hours, and warns nobody of a barrier."""
    return state == codes.PRE_FLASH or state == codes.CLOSED or state == codes.OPENING
