"""The monitor's own view of the counting points. It shares no code with wheels/.

Each line charges while damped or not ok, and drains otherwise, one stage a sample. Its level
changes when it is full or empty. The two systems are then read like a shaft encoder: each edge is a
quarter of an axle, forward or back. A *visit* lasts until a point has been idle for two whole
cycles.

Here and in the ledger, a set of points is the mask of their lines in a sample.
"""

import micropython
from micropython import const

from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, LINES_PER_POINT, OK, POINT_LINES, TEST_LINE, TICKS_MASK

_STEPS = const(0)
BUSY = const(1)  # lines that were damped in a visit which the monitor has not yet booked
_TWICE = const(2)  # those of them that pulsed again after two idle cycles
OVER = const(3)  # all lines of the points whose visit has ended
BLIND = const(4)  # all lines of the points whose `ok` is low, and was 20 to 900 ms ago
FORWARD = const(5)  # all lines of the points whose visit has led forward so far
BACKWARD = const(6)
# The visit that was ended last
POINT = const(7)  # all its lines
AXLES = const(8)  # forward, above ZERO
REPEATED = const(9)  # not 0 if the later system pulsed twice, which one turn cannot explain
SAMPLES = const(10)  # for which its last axle was on the point; the most if there was none
_LEVEL = const(11)
_SEEN = const(12)  # systems that were damped in the last cycle
_SEEN_BEFORE = const(13)
_CLOCK = const(14)  # in samples
_CHARGE = const(15)  # for each stage: the lines that hold at least so many
_STAGES = const(6)
_WORDS = const(_CHARGE + _STAGES)

# For each point
_QUARTERS = const(0)  # of this visit, above ZERO
_QUIET = const(1)  # cycles since it was damped
_CAME = const(2)  # the clock when it was last idle
_WENT = const(3)  # and at its last edge
_FIRST = const(4)  # the system that was damped first
_DIPPED = const(5)  # cycles left in which another dip of `ok` makes it blind
_POINT_WORDS = const(_DIPPED + 1)

ZERO = const(1 << 29)  # words cannot be negative
_EACH_POINT = const(0o1111)  # times a line of the first point, gives that line of all four
_SYSTEMS = const(BOTH_SYSTEMS * _EACH_POINT)
_OK_LINES = const(OK * _EACH_POINT)
_DIP_CYCLES = const(90)
_IDLE_CYCLES = const(2)
_LONGEST = const(1 << 17)  # cycles or samples
_AHEAD_OF = b"\x01\x03\x00\x02"  # by the damped systems, those that come next going forward


class Quadrature:
    def __init__(self, points: int, state: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self.points = state.record(_POINT_WORDS * points)
        for at in range(0, len(self.points), _POINT_WORDS):
            self.points[at + _QUARTERS], self.points[at + _QUIET] = ZERO, _LONGEST

    def quiet(self, lines: int) -> int:
        """Cycles since any of these points was damped."""
        least = _LONGEST + 1
        for point in range(len(self.points) // _POINT_WORDS):
            if lines & POINT_LINES << LINES_PER_POINT * point:
                least = min(least, self.points[_POINT_WORDS * point + _QUIET])
        return least

    def end_a_visit(self) -> None:
        """One of those that are OVER."""
        s, p = self.words, self.points
        lines, at = POINT_LINES, 0
        while not s[OVER] & lines:
            lines, at = lines << LINES_PER_POINT, at + _POINT_WORDS
        quarters = p[at + _QUARTERS] - ZERO
        axles = (max(quarters, -quarters) + 2) // 4  # two edges in one sample lose half an axle
        samples = min((p[at + _WENT] - p[at + _CAME]) & TICKS_MASK, _LONGEST)
        s[POINT] = lines
        s[REPEATED] = s[_TWICE] & lines & ~(p[at + _FIRST] * _EACH_POINT)
        s[AXLES] = ZERO + axles if quarters > 0 else ZERO - axles
        s[SAMPLES] = samples if axles else _LONGEST
        s[BUSY] &= ~lines
        s[_TWICE] &= ~lines
        p[at + _QUARTERS] = ZERO

    @micropython.viper
    def read(self, samples: ptr16, count: int) -> object:
        s, p, ahead_of = ptr32(self.words), ptr32(self.points), ptr8(_AHEAD_OF)
        s[_STEPS] += 1
        level = seen = s[_LEVEL]
        one, two, three = s[_CHARGE], s[_CHARGE + 1], s[_CHARGE + 2]
        four, five, full = s[_CHARGE + 3], s[_CHARGE + 4], s[_CHARGE + 5]
        end = int(len(self.points))
        in_use = (1 << LINES_PER_POINT * (end // _POINT_WORDS)) - 1 | TEST_LINE
        for index in range(count):
            high = (samples[index] ^ _OK_LINES) & in_use  # damped, or not ok
            if (high == full and high == one) or high & TEST_LINE:
                continue
            rising = high & three
            one, two, three = high | two, high & one | three, high & two | four
            four, five, full = rising | five, high & four | full, high & five
            old = level
            level = (level | full) & one
            seen |= level
            new, at = level, 0
            while old != new and at < end:
                was, now = old & BOTH_SYSTEMS, new & BOTH_SYSTEMS
                if was != now:
                    if now == ahead_of[was]:
                        p[at + _QUARTERS] += 1
                    elif was == ahead_of[now]:
                        p[at + _QUARTERS] -= 1
                    p[at + _WENT] = (s[_CLOCK] + index) & TICKS_MASK
                    if not was:
                        p[at + _CAME], p[at + _FIRST] = p[at + _WENT], now
                old, new, at = old >> LINES_PER_POINT, new >> LINES_PER_POINT, at + _POINT_WORDS
        s[_CHARGE], s[_CHARGE + 1], s[_CHARGE + 2] = one, two, three
        s[_CHARGE + 3], s[_CHARGE + 4], s[_CHARGE + 5] = four, five, full
        s[_LEVEL] = level
        s[_CLOCK] = (s[_CLOCK] + count) & TICKS_MASK

        damped = seen & _SYSTEMS
        s[_TWICE] |= s[BUSY] & damped & ~(s[_SEEN] | s[_SEEN_BEFORE])
        s[BUSY] |= damped
        s[_SEEN_BEFORE], s[_SEEN] = s[_SEEN], damped
        over = blind = forward = backward = at = 0
        lines = POINT_LINES
        while at < end:
            if damped & lines:
                p[at + _QUIET] = 0
            elif p[at + _QUIET] < _LONGEST:
                p[at + _QUIET] += 1
            if s[BUSY] & lines and p[at + _QUIET] >= _IDLE_CYCLES:
                over |= lines
            if p[at + _DIPPED]:
                p[at + _DIPPED] -= 1
            if seen & _OK_LINES & lines:
                if not p[at + _DIPPED]:
                    p[at + _DIPPED] = _DIP_CYCLES
                elif p[at + _DIPPED] < _DIP_CYCLES - 1:  # one dip may span two cycles
                    blind |= lines
            if p[at + _QUARTERS] > ZERO:
                forward |= lines
            elif p[at + _QUARTERS] < ZERO:
                backward |= lines
            lines, at = lines << LINES_PER_POINT, at + _POINT_WORDS
        s[OVER], s[BLIND] = over, blind
        s[FORWARD], s[BACKWARD] = forward, backward
