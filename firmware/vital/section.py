"""A track section: wheels in, a state out.

    from            when                                                  to
    any             a fault concerns it, or its count leaves 0 to 65,535  DISTURBED
    any but CLEAR   a conditional or direct reset, or the correction      OCCUPIED, count 0
    any but CLEAR   a preparatory reset                                   AWAITING_SWEEP, count 0
    AWAITING_SWEEP  empty, after axles went in at one point and out at another  OCCUPIED
    CLEAR           not empty                                             OCCUPIED
    OCCUPIED        empty for the whole of the clear delay                CLEAR

Empty means: count 0, no wheel on any of its points, and every point proved.
"""

import micropython
from micropython import const

from .. import codes
from . import counting
from .faults import Faults
from .layout import Layout, cycles
from .memory import Memory

_STEPS = const(0)
STATE = const(1)
AXLES = const(2)
DIRECTION = const(3)
LAST = const(4)
UNPROVED = const(5)  # mask of points that may have let an axle pass uncounted
CAUSE = const(6)  # fault | subjects << 8
_ON_POINT = const(7)
_QUIET = const(8)  # cycles since a wheel was on one of its points
_EMPTY = const(9)  # cycles
_WAS_CLEAR = const(10)  # since power-up
_ENTERED = const(11)  # axles, since it was last clear
_SLOW = const(12)  # mask of points whose last wheel could have stopped short of the next axle
_DOUBTED = const(13)  # a lone pulse since it was last clear
_SURPLUS = const(14)  # one axle too many has left, and awaits the correction
_CORRECTED = const(15)  # the last train needed the correction
_NET = const(16)  # for each point: axles in less axles out since the reset, modulo 2**16

_INDEX = const(0)
_POINTS = const(1)
_ENTRIES = const(2)
_CLEAR_DELAY = const(3)
_MIN_AXLES = const(4)  # for the correction; 0 if it is off
_ALLOWED = const(5)  # mask of the kinds of reset
_ALLOWED_AT_FIRST = const(6)  # until the section has been clear once

_MOST = const(0xFFFF)
_RESET_QUIET = const(200)

# From 36 km/h, full braking (2.5 m/s²) takes 4 s and 20 m, the longest gap between two axles.
# So after a wheel at 40 km/h and 5 s of quiet, no axle of the same train is still to come.
_FAST_LAG = const(216)
_CORRECTION_QUIET = const(500)
_SURPLUS_QUIET = const(600)


class Section:
    def __init__(
        self, layout: Layout, index: int, faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        name = layout.sections[index]
        rules, resets = layout.site["counting"], layout.site["reset"]
        kinds = (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT)
        allowed = sum(1 << kind for kind in kinds if resets[codes.RESET_NAMES[kind]])
        self.words = state.step_record(_NET + 4, 2)
        self.words[CAUSE] = codes.STARTING | 1 << 8
        self._fixed = fixed.holding(
            index,
            layout.points_of(name),
            layout.entries(name),
            cycles(rules["clear_delay_ms"]),
            rules["correction_min_axles"] if rules["correction"] else 0,
            allowed,
            1 << codes.PREPARATORY if resets["only_preparatory_after_power_up"] else allowed,
        )
        self._faults = faults

    @micropython.viper
    def count(self, wheels: ptr32, found: int, counter: ptr32) -> object:
        """Takes in this cycle's wheels. Counting goes on in every state."""
        s = ptr32(self.words)
        points = ptr32(self._fixed)[_POINTS]
        s[_STEPS] += 1
        moved = counter[int(counting.MOVED)]
        s[_ON_POINT] = counter[int(counting.DAMPED)] & points
        if s[_ON_POINT] or (moved | moved >> 4) & points:
            s[_QUIET] = 0
        elif s[_QUIET] < _MOST:
            s[_QUIET] += 1
        for index in range(found):
            if points >> (wheels[index] & 3) & 1:
                self._take(wheels[index])
        if s[_SURPLUS] and s[_QUIET] >= _SURPLUS_QUIET:
            self._miscounted(codes.BELOW_ZERO)

    @micropython.viper
    def _take(self, wheel: int) -> object:
        s = ptr32(self.words)
        point = 1 << (wheel & 3)
        inward = ptr32(self._fixed)[_ENTRIES] >> (wheel & 7) & 1
        s[_SLOW] |= point
        if wheel & int(counting.PASSED):
            s[UNPROVED] &= point ^ 15
            s[DIRECTION] = 1 + (wheel >> 2 & 1)
            if wheel >> 8 <= _FAST_LAG:
                s[_SLOW] ^= point
            s[_NET + (wheel & 3)] = (s[_NET + (wheel & 3)] + 2 * inward - 1) & _MOST
            if inward:
                self._axle_in()
            else:
                self._axle_out()
        elif wheel & int(counting.TURNED):
            # A system that dies under a train's last wheel makes that wheel seem to turn back.
            # If it really did, the rest of its train must cross this point again.
            s[UNPROVED] &= point ^ 15
            if inward and s[AXLES]:
                s[UNPROVED] |= point
        elif wheel & int(counting.LONE):
            s[UNPROVED] |= point
            s[_DOUBTED] = 1
            s[LAST] = int(codes.LAST_LONE)
        elif s[LAST] < int(codes.LAST_UNDEFINED):
            s[LAST] = int(codes.LAST_UNDEFINED)
        else:
            s[LAST] = int(codes.LAST_LONE)

    @micropython.viper
    def _axle_in(self) -> object:
        s = ptr32(self.words)
        s[LAST] = int(codes.LAST_IN)
        if s[_SURPLUS]:
            self._miscounted(codes.BELOW_ZERO)
        if s[_ENTERED] < _MOST:
            s[_ENTERED] += 1
        if s[AXLES] < _MOST:
            s[AXLES] += 1
        else:
            self._miscounted(codes.OVERFLOW)

    @micropython.viper
    def _axle_out(self) -> object:
        s = ptr32(self.words)
        s[LAST] = int(codes.LAST_OUT)
        if s[AXLES]:
            s[AXLES] -= 1
        elif not s[_SURPLUS] and self._may_correct():
            s[_SURPLUS] = 1
        else:
            self._miscounted(codes.BELOW_ZERO)

    def _miscounted(self, fault: int) -> None:
        self.words[_SURPLUS] = 0
        self._faults.note(fault, 1 << self._fixed[_INDEX])

    def _may_correct(self) -> bool:
        s, min_axles = self.words, self._fixed[_MIN_AXLES]
        if not min_axles or s[_ENTERED] < min_axles or s[STATE] != codes.OCCUPIED:
            return False
        return s[_SLOW] | s[_DOUBTED] | s[_CORRECTED] == 0 and s[LAST] == codes.LAST_OUT

    @micropython.viper
    def correction_due(self) -> bool:
        """True for one cycle, when the count is off by one and speed proves no axle is left."""
        s = ptr32(self.words)
        if s[_QUIET] != _CORRECTION_QUIET or s[AXLES] + s[_SURPLUS] != 1:
            return False
        return bool(self._may_correct())

    @micropython.viper
    def refusal(self, kind: int, age: int) -> int:
        """What the section has against a reset whose request began `age` cycles ago."""
        s = ptr32(self.words)
        fixed = ptr32(self._fixed)
        if s[STATE] == int(codes.CLEAR):
            return int(codes.ALREADY_CLEAR)
        if kind == int(codes.CORRECTION):
            if s[_QUIET] < _CORRECTION_QUIET or not self._may_correct():
                return int(codes.NOT_ALLOWED)
            return 0
        if not fixed[_ALLOWED] >> kind & 1:
            return int(codes.NOT_ALLOWED)
        if not s[_WAS_CLEAR] and not fixed[_ALLOWED_AT_FIRST] >> kind & 1:
            return int(codes.AFTER_POWER_UP)
        if s[_ON_POINT]:
            return int(codes.WHEEL_ON_POINT)
        if s[_QUIET] < _RESET_QUIET or s[_QUIET] <= age:
            return int(codes.RECENT_WHEEL)
        if kind == int(codes.CONDITIONAL):
            if s[LAST] == int(codes.LAST_IN):
                return int(codes.LAST_AXLE_IN)
            if s[LAST] == int(codes.LAST_LONE):
                return int(codes.LAST_LONE_PULSE)
        return 0

    def reset(self, kind: int) -> None:
        s = self.words
        s[AXLES] = s[UNPROVED] = s[CAUSE] = s[_EMPTY] = s[_ENTERED] = s[_SURPLUS] = 0
        s[_NET] = s[_NET + 1] = s[_NET + 2] = s[_NET + 3] = 0
        s[_CORRECTED] = kind == codes.CORRECTION
        if kind == codes.PREPARATORY:  # LAST stays, or this would open the way to a conditional
            s[STATE] = codes.AWAITING_SWEEP
        else:
            s[STATE] = codes.OCCUPIED
            s[LAST] = codes.LAST_NONE

    @micropython.viper
    def judge(self) -> int:
        """Moves on by the table above. Returns the state."""
        s = ptr32(self.words)
        fixed = ptr32(self._fixed)
        s[_STEPS] += 1
        empty = s[AXLES] | s[_SURPLUS] | s[UNPROVED] == 0 and s[_QUIET] > 0
        cause = int(self._faults.take_cause(fixed[_INDEX]))
        state = s[STATE]
        if cause:
            state = int(codes.DISTURBED)
            if not s[CAUSE] or s[CAUSE] & 0xFF == int(codes.PEER_DISTURBED):
                s[CAUSE] = cause
        elif state == int(codes.CLEAR) or state == int(codes.OCCUPIED):
            if not empty:
                state = int(codes.OCCUPIED)
                s[_EMPTY] = 0
            elif s[_EMPTY] < fixed[_CLEAR_DELAY]:
                s[_EMPTY] += 1
            elif state == int(codes.OCCUPIED):
                state = int(codes.CLEAR)
                self._basic_state()
        elif state == int(codes.AWAITING_SWEEP):
            swept = s[_NET] | s[_NET + 1] | s[_NET + 2] | s[_NET + 3]
            if empty and swept:
                state = int(codes.OCCUPIED)
        s[STATE] = state
        return state

    def _basic_state(self) -> None:
        s = self.words
        if s[_ENTERED]:
            s[_CORRECTED] = 0
        s[_WAS_CLEAR] = 1
        s[_ENTERED] = s[_SLOW] = s[_DOUBTED] = 0
