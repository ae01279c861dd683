"""Guarded memory: words with an inverted copy, in which all vital state and settings live."""

from array import array

import micropython
from micropython import const

_STEPS = const(0)  # the first word of a step's record counts how often the step has run


class Memory:
    def __init__(self, size: int) -> None:
        self.words = array("I", bytes(4 * size))
        self.inverse = array("I", bytes(4 * size))
        self.used = 0
        self._records: list[tuple[memoryview, int]] = []
        self._steps = array("H")

    def record(self, size: int) -> memoryview:
        """Hands out the next words, all zero. For start-up only."""
        if self.used + size > len(self.words):
            raise MemoryError("guarded memory is full")
        record = memoryview(self.words)[self.used : self.used + size]
        self._records.append((record, self.used))
        self.used += size
        return record

    def step_record(self, size: int, steps: int = 1) -> memoryview:
        """A record whose owner adds 1 to its first word in each of its steps of a cycle."""
        self._steps.append(self.used + _STEPS | steps << 12)
        return self.record(size)

    def holding(self, *values: int) -> memoryview:
        record = self.record(len(values))
        for index, value in enumerate(values):
            record[index] = value
        return record

    def index_of(self, record: memoryview) -> int:
        return next(start for each, start in self._records if each is record)

    def seal(self) -> None:
        _invert(self.words, self.inverse, self.used)

    def intact(self) -> bool:
        """Whether no bit has changed since `seal`."""
        return _are_inverse(self.words, self.inverse, self.used)

    @micropython.viper
    def each_step_ran_once(self) -> bool:
        """Checks the program flow since the last call."""
        words = ptr32(self.words)
        steps = ptr16(self._steps)
        for index in range(int(len(self._steps))):
            at = steps[index] & 0xFFF
            if words[at] != steps[index] >> 12:
                return False
            words[at] = 0
        return True


@micropython.viper
def _invert(words: ptr32, inverse: ptr32, count: int) -> object:
    while count:
        count -= 1
        inverse[count] = words[count] ^ -1


@micropython.viper
def _are_inverse(words: ptr32, inverse: ptr32, count: int) -> bool:
    ones = (uint(0xFFFF) << 16) | uint(0xFFFF)
    while count:
        count -= 1
        if uint(words[count] ^ inverse[count]) != ones:
            return False
    return True


@micropython.viper
def cell_works(cells: ptr16, index: int) -> bool:
    """Writes two patterns to a 16-bit cell, reads them back, and restores it."""
    kept = cells[index]
    cells[index] = 0x55AA
    first = cells[index]
    cells[index] = 0xAA55
    second = cells[index]
    cells[index] = kept
    return first == 0x55AA and second == 0xAA55
