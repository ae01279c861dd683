"""One point's diary: its passages with their speed and shape, and its visits with doubt.

A passage ends when the direction changes, or when no axle has come in the time that 30 m take at
the last one's speed: at least 1 s, at most a minute. Its speed is the mean over the axles that
crossed cleanly, and 0 if none did. Its shape is measured on those of them above 10 km/h, which
keep their speed while they cross: the overlap, and how long s2's pulse is beside s1's.
"""

from array import array

import micropython
from micropython import const

from ...base.service.log import Log
from ...base.service.status import Status
from ...tables import codes, registers
from .. import account
from ..evaluator import Evaluator
from ..sections import section
from ..wheels import counting

# Words 1 and 2 are the account's totals in the last cycle, by direction.
_DOUBTS = const(0)  # the counter's number of visits with doubt, likewise
LEFT = const(3)  # cycles until the passage ends; 0 if it has
MUTED = const(4)  # cycles until another visit with doubt is logged
_AXLES = const(5)
_DIRECTION = const(6)
_TIMED = const(7)  # axles
_LAGS = const(8)  # their samples on the way in and on the way out
_S1_ALONE = const(9)  # samples, of the axles whose shape is measured
_S2_ALONE = const(10)
_OVERLAP = const(11)
_SPACING_MM = const(12)
_SIZE = const(_SPACING_MM + 1)

UNCOUNTED = const(codes.EITHER_WAY)

_SHORTEST_GAP = const(100)
_LONGEST_GAP = const(6000)
_MUTED_CYCLES = const(100)
_MOST_TIMED = const(5000)
_MOST_SHAPE_SAMPLES = const(400_000)  # so that a thousand times as many is a small integer
_SHAPE_KMH = const(10)
_KMH_PER_MM = const(144)  # times the spacing, over the samples of both lags
_GAP_CYCLES_MM = const(75)  # times the samples of both lags, over the spacing: 30 m


class Passages:
    def __init__(self, index: int, evaluator: Evaluator, status: Status, log: Log) -> None:
        self.words = array("I", bytes(4 * _SIZE))
        self.words[_SPACING_MM] = evaluator.spacing_mm
        self._index = index
        counter = evaluator.points.counters[index]
        self._account, self._visit = counter.account, counter.words
        self._sections = [n for n in evaluator.sections if n.fixed[section.POINTS] >> index & 1]
        self._shown = memoryview(status.block)[registers.POINTS + index * registers.POINT_SIZE :]
        first = registers.POINT_DETAILS + index * registers.POINT_DETAIL_SIZE
        self._detail = memoryview(status.detail)[first:]
        self._log = log

    @micropython.viper
    def step(self) -> int:
        """Returns the direction of this cycle's axles, or UNCOUNTED, or 0 if it had no visit."""
        s = ptr32(self.words)
        own = ptr32(self._account)
        visit = ptr32(self._visit)
        seen = 0
        for direction in range(codes.FORWARD, codes.BACKWARD + 1):
            axles = (own[direction] - s[direction]) & account.TOTAL_MASK
            if axles:
                if s[LEFT] and direction != s[_DIRECTION]:
                    self._end()
                s[direction] = own[direction]
                s[_DIRECTION] = seen = direction
                s[_AXLES] += axles
                s[LEFT] = _LONGEST_GAP
        if seen and own[account.SPEED]:
            way_in = visit[counting.WAY_IN]
            way_out = visit[counting.WAY_OUT]
            gap = (way_in + way_out) * _GAP_CYCLES_MM // s[_SPACING_MM]
            if gap < _LONGEST_GAP:
                s[LEFT] = gap if gap > _SHORTEST_GAP else _SHORTEST_GAP
            if s[_TIMED] < _MOST_TIMED:
                s[_TIMED] += 1
                s[_LAGS] += way_in + way_out
            measured = s[_S1_ALONE] + s[_OVERLAP] + s[_S2_ALONE]
            if own[account.SPEED] >= _SHAPE_KMH and measured < _MOST_SHAPE_SAMPLES:
                s[_S1_ALONE] += way_in if seen == codes.FORWARD else way_out
                s[_S2_ALONE] += way_out if seen == codes.FORWARD else way_in
                s[_OVERLAP] += visit[counting.OVERLAP]
        if visit[counting.DOUBTS] != s[_DOUBTS]:
            self._doubtful()
            if visit[counting.PATTERN] != codes.PASSED:
                seen = UNCOUNTED
        if s[MUTED]:
            s[MUTED] -= 1
        if s[LEFT] == 1:
            self._end()
        elif s[LEFT]:
            s[LEFT] -= 1
        return seen

    def count_spike(self) -> None:
        self._count(registers.SPIKES, 1)

    def _doubtful(self) -> None:
        s, visit = self.words, self._visit
        visits, pattern = visit[counting.DOUBTS] - s[_DOUBTS], visit[counting.DOUBT_PATTERN]
        s[_DOUBTS] = visit[counting.DOUBTS]
        self._count(registers.DOUBTS, visits)
        no_train_about = pattern != codes.PASSED
        for each in self._sections:
            no_train_about = no_train_about and not each.words[section.AXLES]
        if no_train_about:
            self._count(registers.TOUCHES, visits)
        if s[MUTED]:
            return
        s[MUTED] = _MUTED_CYCLES
        if pattern == codes.LONE:
            self._log.add(codes.EVENT_LONE_PULSE, self._index, visit[counting.DOUBT_LEFT_AT], 0)
        self._log.add(codes.EVENT_DOUBT, self._index, pattern, visit[counting.DOUBT])

    def _end(self) -> None:
        s, shown = self.words, self._shown
        lags, axles = s[_LAGS], min(s[_AXLES], registers.REGISTER_MASK)
        kmh = (_KMH_PER_MM * s[_SPACING_MM] * s[_TIMED] + lags // 2) // lags if lags else 0
        shown[registers.PASSAGE_AXLES] = axles
        shown[registers.PASSAGE_KMH] = kmh
        shown[registers.PASSAGE_DIRECTION] = s[_DIRECTION]
        speed_and_way = kmh | s[_DIRECTION] << codes.DIRECTION_SHIFT
        self._log.add(codes.EVENT_PASSAGE, self._index, axles, speed_and_way)
        self._count(registers.PASSAGES, 1)
        if s[_OVERLAP]:
            overlap_mm = 2 * s[_SPACING_MM] * s[_OVERLAP] // (s[_S1_ALONE] + s[_S2_ALONE])
            ratio = 1000 * (s[_S2_ALONE] + s[_OVERLAP]) // (s[_S1_ALONE] + s[_OVERLAP])
            self._detail[registers.OVERLAP_MM] = overlap_mm
            self._detail[registers.PULSE_RATIO] = ratio
            self._log.add(codes.EVENT_SHAPE, self._index, overlap_mm, ratio)
        s[LEFT] = s[_AXLES] = s[_TIMED] = s[_LAGS] = s[_S1_ALONE] = s[_S2_ALONE] = s[_OVERLAP] = 0

    def _count(self, register: int, more: int) -> None:
        self._detail[register] = (self._detail[register] + more) & registers.REGISTER_MASK
