"""Counting points: clean edges in, wheels out.

A wheel is judged when its point is idle again, so that stopping and rocking cost nothing:

    came in at  both damped  left at  the wheel
    s1          yes          s2       PASSED forward
    s2          yes          s1       PASSED backward
    s1 or s2    yes          the same TURNED back
    s1 or s2    no           the same LONE: it turned early, or the other system is dead
    both systems changed at once      UNDEFINED, at once, and a fault

A wheel that came in or left within 2 ms, above 100 km/h, can neither have turned nor lingered.
If it seems to, interference has changed the order of its edges: that is UNDEFINED too.

A wheel is the word `kind | move | lag << 8`. Its move is its point, plus 4 if it came in at s2.
Its lag is the samples from s1 to s2, on the way in and on the way out together: the time for
120 mm. A wheel that did not pass in one sweep has the longest lag.
"""

from array import array

import micropython
from micropython import const

from .. import codes
from .faults import FaultSink
from .memory import Memory

PASSED = const(0x08)
TURNED = const(0x10)
LONE = const(0x20)
UNDEFINED = const(0x40)
LONGEST = const(0xFFFF)
KMH_TIMES_LAG = const(8640)  # the systems are assumed to be 60 mm apart

_STEPS = const(0)
DAMPED = const(1)  # mask of points
MOVED = const(2)  # mask of the moves that any wheel made in this cycle
COUNTED = const(3)  # mask of the moves that were counted in this cycle
_LINES = const(4)
_WHEELS = const(5)
POINTS = const(6)  # then, for each point:
FORWARD = const(0)
BACKWARD = const(1)
_CAME_IN_AT = const(2)  # 0 once the pattern is undefined
_EDGES = const(3)
_WAY_IN = const(4)  # samples from its first edge to its second
_SINCE_EDGE = const(5)  # samples, to the end of this cycle
_SINCE_OK_EDGE = const(6)
_LONE_IN_A_ROW = const(7)
POINT_SIZE = const(8)

_BOTH = const(3)
_NOT_OK = const(4)
_NEXT_FORWARD = const(0b10_00_11_01)  # two bits for each pattern: idle, s1, both, s2, idle
_FAST_SAMPLES = const(40)
_LINGERING_LAG = const(400)
_NOT_OK_SAMPLES = const(38)  # 2 ms, less what sampling can take off
_TOTAL_MASK = const(0x3FFF_FFFF)


class Counter:
    def __init__(
        self, lone_limit: int, faults: FaultSink, state: Memory, fixed: Memory, most_samples: int
    ) -> None:
        self.words = state.step_record(POINTS + 4 * POINT_SIZE)
        most_wheels = 4 * (most_samples // 5 + 1)  # one takes five samples at a point
        self.wheels = array("I", bytes(4 * most_wheels))
        self._lone_limit = fixed.holding(lone_limit)
        self._faults = faults

    @micropython.viper
    def step(self, edges: ptr32, found: int, samples: int) -> int:
        """Fills `wheels` in order of time, and returns how many there are."""
        s = ptr32(self.words)
        s[_STEPS] += 1
        s[MOVED] = 0
        s[COUNTED] = 0
        s[_WHEELS] = 0
        for at in range(POINTS, POINTS + 4 * POINT_SIZE, POINT_SIZE):
            if s[at + _SINCE_EDGE] < 2 * LONGEST:
                s[at + _SINCE_EDGE] += samples
            if s[at + _SINCE_OK_EDGE] < LONGEST:
                s[at + _SINCE_OK_EDGE] += samples
        for index in range(found):
            ago = samples - (edges[index] >> 12)
            lines = edges[index] & 0xFFF
            for point in range(4):
                old = s[_LINES] >> 3 * point
                new = lines >> 3 * point
                if (old ^ new) & _BOTH:
                    self._wheel_moved(point, old & _BOTH, new & _BOTH, ago)
                if (old ^ new) & _NOT_OK:
                    at = POINTS + point * POINT_SIZE
                    if old & _NOT_OK and s[at + _SINCE_OK_EDGE] - ago >= _NOT_OK_SAMPLES:
                        self._faults.note(codes.POINT_LOOP, 1 << point)
                    s[at + _SINCE_OK_EDGE] = ago
            s[_LINES] = lines
        s[DAMPED] = 0
        for point in range(4):
            lines = s[_LINES] >> 3 * point
            if lines & _BOTH:
                s[DAMPED] |= 1 << point
            at = POINTS + point * POINT_SIZE
            if lines & _NOT_OK and s[at + _SINCE_OK_EDGE] >= _NOT_OK_SAMPLES:
                self._faults.note(codes.POINT_LOOP, 1 << point)
        return s[_WHEELS]

    @micropython.viper
    def _wheel_moved(self, point: int, old: int, new: int, ago: int) -> object:
        s = ptr32(self.words)
        at = POINTS + point * POINT_SIZE
        if old == 0:
            s[at + _CAME_IN_AT] = new
            s[at + _EDGES] = 0
        if s[at + _EDGES] < 5:
            s[at + _EDGES] += 1
        since_edge = s[at + _SINCE_EDGE] - ago
        if s[at + _EDGES] == 2:
            s[at + _WAY_IN] = since_edge
        s[at + _SINCE_EDGE] = ago
        if old ^ new == _BOTH:
            s[MOVED] |= 0x11 << point
            self._undefined(point)
        elif new == _NEXT_FORWARD >> 2 * old & _BOTH:
            s[MOVED] |= 0x01 << point
        else:
            s[MOVED] |= 0x10 << point
        if new == 0 and s[at + _CAME_IN_AT]:
            self._wheel_left(point, old, since_edge)

    def _undefined(self, point: int) -> None:
        s = self.words
        at = POINTS + point * POINT_SIZE
        self._faults.note(codes.POINT_PATTERN, 1 << point)
        if s[at + _CAME_IN_AT]:
            s[at + _CAME_IN_AT] = 0
            self.wheels[s[_WHEELS]] = UNDEFINED | point
            s[_WHEELS] += 1

    @micropython.viper
    def _wheel_left(self, point: int, left_at: int, way_out: int) -> object:
        s = ptr32(self.words)
        at = POINTS + point * POINT_SIZE
        backward = s[at + _CAME_IN_AT] >> 1
        move = point + 4 * backward
        lag = s[at + _WAY_IN] + way_out
        passed = left_at != s[at + _CAME_IN_AT]
        fast = s[at + _WAY_IN] < _FAST_SAMPLES or way_out < _FAST_SAMPLES
        if s[at + _EDGES] == 2:
            kind = LONE
            limit = ptr32(self._lone_limit)[0]
            if s[at + _LONE_IN_A_ROW] < limit:
                s[at + _LONE_IN_A_ROW] += 1
            if limit and s[at + _LONE_IN_A_ROW] == limit:
                self._faults.note(codes.LONE_PULSES, 1 << point)
        elif fast and (lag > _LINGERING_LAG or not passed):
            self._undefined(point)
            return None
        else:
            kind = TURNED
            s[at + _LONE_IN_A_ROW] = 0
        if passed:
            kind = PASSED
            s[at + FORWARD + backward] = (s[at + FORWARD + backward] + 1) & _TOTAL_MASK
            s[COUNTED] |= 1 << move
        if not passed or s[at + _EDGES] != 4 or lag > LONGEST:
            lag = LONGEST
        ptr32(self.wheels)[s[_WHEELS]] = kind | move | lag << 8
        s[_WHEELS] += 1
        return None
