"""Groups each point's axles into passages, and logs each one's axles, speed and direction.

A passage ends when the direction changes, or when no axle has come in the time that 30 m take at
the last one's speed: at least 1 s, at most a minute. Its speed is the mean over the axles that
crossed in one sweep, and 0 if none did.
"""

from array import array

import micropython
from micropython import const

from .. import codes, registers
from ..vital import counting
from .log import Log

_AXLES = const(0)
_DIRECTION = const(1)
_TIMED = const(2)  # axles
_LAGS = const(3)  # their sum
_LEFT = const(4)  # cycles until the passage ends; 0 if it has
_LONE_LEFT = const(5)  # cycles until another lone pulse is logged
_SIZE = const(6)

_SHORTEST_GAP = const(100)
_LONGEST_GAP = const(6000)
_MOST_TIMED = const(10_000)


class Passages:
    def __init__(self, wheels: "array[int]", block: "array[int]", log: Log) -> None:
        self._points = array("I", bytes(4 * 4 * _SIZE))
        self._wheels = wheels
        self._block = block
        self._log = log

    @micropython.viper
    def step(self, found: int) -> object:
        s = ptr32(self._points)
        wheels = ptr32(self._wheels)
        for index in range(found):
            point = wheels[index] & 3
            side = 1 + (wheels[index] >> 2 & 1)
            if wheels[index] & int(counting.PASSED):
                self._axle(point, side, wheels[index] >> 8)
            elif wheels[index] & int(counting.LONE) and not s[point * _SIZE + _LONE_LEFT]:
                s[point * _SIZE + _LONE_LEFT] = _SHORTEST_GAP
                self._log.add(codes.EVENT_LONE_PULSE, point, side, 0)
        for point in range(4):
            at = point * _SIZE
            if s[at + _LONE_LEFT]:
                s[at + _LONE_LEFT] -= 1
            if s[at + _LEFT] == 1:
                self._end(point)
            elif s[at + _LEFT]:
                s[at + _LEFT] -= 1

    @micropython.viper
    def _axle(self, point: int, direction: int, lag: int) -> object:
        s = ptr32(self._points)
        at = point * _SIZE
        if s[at + _LEFT] and direction != s[at + _DIRECTION]:
            self._end(point)
        if not s[at + _LEFT]:
            s[at + _AXLES] = 0
            s[at + _TIMED] = 0
            s[at + _LAGS] = 0
            s[at + _DIRECTION] = direction
        if s[at + _AXLES] < 0xFFFF:
            s[at + _AXLES] += 1
        if lag < int(counting.LONGEST) and s[at + _TIMED] < _MOST_TIMED:
            s[at + _TIMED] += 1
            s[at + _LAGS] += lag
        gap = lag + (lag >> 2)  # 120 mm in samples, to 30 m in cycles
        gap = gap if gap > _SHORTEST_GAP else _SHORTEST_GAP
        s[at + _LEFT] = gap if gap < _LONGEST_GAP else _LONGEST_GAP

    def _end(self, point: int) -> None:
        s, at = self._points, point * _SIZE
        s[at + _LEFT] = 0
        lags = s[at + _LAGS]
        speed = (counting.KMH_TIMES_LAG * s[at + _TIMED] + lags // 2) // lags if lags else 0
        self._log.add(codes.EVENT_PASSAGE, point, s[at + _AXLES], speed | s[at + _DIRECTION] << 14)
        shown = registers.POINTS + point * registers.POINT_SIZE
        self._block[shown + registers.PASSAGE_AXLES] = s[at + _AXLES]
        self._block[shown + registers.PASSAGE_KMH] = speed
        self._block[shown + registers.PASSAGE_DIRECTION] = s[at + _DIRECTION]
