"""Counting head control: what a visit that could not be counted costs beyond its doubt.

    the visit                                            then
    began while the point was blind, and ends in sight   doubt of a vehicle, which may have passed
    is a pattern that no wheel makes, at an outer point  the fault POINT_PATTERN or LONG_PULSE
    is such a pattern between two sections               doubt of a vehicle, and no fault
    is the site's limit in a row with no axle counted    the fault TOUCHES
    brings the lone pulses in a row to the site's limit  the fault LONE_PULSES

So a shovel between two sections costs no reset, as their supervisor section proves them empty.
A pattern that ends while the point is blind is the fault's own, as when a cable is joined again.
"""

from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...tables import codes
from .. import account

_COUNTED = const(0)  # the point's axles, either way, at the last such visit
_TOUCHES = const(1)  # in a row
_LONE_PULSES = const(2)
_WORDS = const(_LONE_PULSES + 1)

_POINT = const(0)  # its mask
_IS_INNER = const(1)
_TOUCH_LIMIT = const(2)
_LONE_LIMIT = const(3)  # 0 if there is none

_COUNTED_MASK = const(0xFFFF)

TYPE_CHECKING = False
if TYPE_CHECKING:
    Limits = tuple[bool, int, int]  # it lies between two sections; touches; lone pulses


class HeadControl:
    def __init__(
        self,
        point: int,
        own: memoryview,
        limits: "Limits",
        faults: Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.record(_WORDS)
        self._fixed = fixed.holding(1 << point, *limits)
        self._account = own
        self._faults = faults

    def doubt_of(self, pattern: int, doubt: int, began_blind: int, ends_blind: int) -> int:
        """R20: notes the visit's faults, and returns its doubt."""
        point = self._fixed[_POINT]
        self._count_touch(pattern, doubt)
        if ends_blind:
            return doubt
        no_wheel_makes_it = pattern == codes.IMPOSSIBLE or pattern == codes.TOO_LONG
        if no_wheel_makes_it and not self._fixed[_IS_INNER]:
            fault = codes.LONG_PULSE if pattern == codes.TOO_LONG else codes.POINT_PATTERN
            self._faults.note(fault, point)
        if began_blind or (no_wheel_makes_it and self._fixed[_IS_INNER]):
            return max(doubt, codes.A_VEHICLE)
        return doubt

    def _count_touch(self, pattern: int, pulses: int) -> None:
        s, fixed, own = self.words, self._fixed, self._account
        counted = (own[account.FORWARD] & _COUNTED_MASK) + (own[account.BACKWARD] & _COUNTED_MASK)
        if counted != s[_COUNTED]:
            s[_COUNTED] = counted
            s[_TOUCHES] = s[_LONE_PULSES] = 0
        s[_TOUCHES] = min(s[_TOUCHES] + 1, fixed[_TOUCH_LIMIT])
        if s[_TOUCHES] == fixed[_TOUCH_LIMIT]:
            self._faults.note(codes.TOUCHES, fixed[_POINT])
        if pattern == codes.TURNED:
            s[_LONE_PULSES] = 0
        elif pattern == codes.LONE and fixed[_LONE_LIMIT]:
            s[_LONE_PULSES] = min(s[_LONE_PULSES] + pulses, fixed[_LONE_LIMIT])
            if s[_LONE_PULSES] == fixed[_LONE_LIMIT]:
                self._faults.note(codes.LONE_PULSES, fixed[_POINT])
