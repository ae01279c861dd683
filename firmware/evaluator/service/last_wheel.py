"""What each section's points saw last. It picks the most telling words for a refusal."""

from array import array

import micropython

from ...tables import codes
from ...tables import registers as at
from ..evaluator import Evaluator
from ..sections import stretch
from ..settings import MAX_POINTS, MAX_SECTIONS
from ..wheels import counting
from .passages import UNCOUNTED


class LastWheel:
    def __init__(self, evaluator: Evaluator, block: "array[int]") -> None:
        self._block = block
        self._counters = evaluator.points.counters
        self._ways_in = bytearray(MAX_POINTS * MAX_SECTIONS)  # by point, then by section
        for index, each in enumerate(evaluator.sections):
            for end in each.books.ends:
                point = len(bin(end.fixed[stretch.POINT])) - len("0b1")
                self._ways_in[MAX_SECTIONS * point + index] = end.fixed[stretch.WAY_IN]

    @micropython.viper
    def saw(self, point: int, seen: int) -> object:
        """`seen` is a direction, or UNCOUNTED."""
        block = ptr16(self._block)
        ways_in = ptr8(self._ways_in)
        for index in range(MAX_SECTIONS):
            way_in = ways_in[MAX_SECTIONS * point + index]
            first = at.SECTIONS + index * at.SECTION_SIZE
            if way_in and seen == UNCOUNTED:
                lone = ptr32(self._counters[point].words)[counting.PATTERN] == codes.LONE
                block[first + at.LAST_EVENT] = codes.LAST_LONE if lone else codes.LAST_UNDEFINED
            elif way_in:
                block[first + at.DIRECTION] = seen
                block[first + at.LAST_EVENT] = codes.LAST_IN if seen == way_in else codes.LAST_OUT

    def was_blind(self, index: int, before: int, now: int) -> None:
        if now and self._block[_last_event(index)] != codes.LAST_IN:
            self._block[_last_event(index)] = codes.LAST_UNKNOWN

    def was_reset(self, index: int) -> None:
        self._block[_last_event(index)] = codes.LAST_NONE

    def in_words(self, index: int, result: int) -> int:
        last = self._block[_last_event(index)]
        if result == codes.AXLES_INSIDE and last == codes.LAST_IN:
            return codes.LAST_AXLE_IN
        may_be_inside = result == codes.AXLES_INSIDE or result == codes.VEHICLE_IN_DOUBT
        return codes.LAST_LONE_PULSE if may_be_inside and last == codes.LAST_LONE else result


def _last_event(index: int) -> int:
    return at.SECTIONS + index * at.SECTION_SIZE + at.LAST_EVENT
