"""Guarded memory: words with an inverted copy, in which all vital state and settings live."""

from array import array

import micropython
from micropython import const
from uctypes import addressof

_HALF_BITS = const(16)
_HALF_ONES = const(0xFFFF)
_PATTERN = const(0x55AA)
_OTHER_PATTERN = const(0xAA55)
_AT_ONCE = const(4)  # words in each turn of a loop over all, which makes it four times as fast
_TURN_BYTES = const(4 * _AT_ONCE)


class Memory:
    def __init__(self, size: int) -> None:
        size += -size % _AT_ONCE
        self.words = array("I", bytes(4 * size))
        self.inverse = array("I", bytes(4 * size))
        self.used = 0
        self._step_words = array("H")
        self._steps_due = array("H")

    def record(self, size: int) -> memoryview:
        """Hands out the next words, all zero. For start-up only."""
        if self.used + size > len(self.words):
            raise MemoryError("guarded memory is full")
        record = memoryview(self.words)[self.used : self.used + size]
        self.used += size
        return record

    def step_record(self, size: int, steps: int = 1) -> memoryview:
        """A record whose owner adds 1 to its first word in each of its steps of a cycle."""
        self._step_words.append(self.used)
        self._steps_due.append(steps)
        return self.record(size)

    def holding(self, *values: int) -> memoryview:
        record = self.record(len(values))
        for index, value in enumerate(values):
            record[index] = value
        return record

    def index_of(self, record: memoryview) -> int:
        return (addressof(record) - addressof(self.words)) // 4

    def seal(self) -> None:
        _invert(self.words, self.inverse, self.used)

    def intact(self) -> bool:
        """Whether no bit has changed since `seal`."""
        return _are_inverse(self.words, self.inverse, self.used)

    @micropython.viper
    def each_step_ran_once(self) -> bool:
        """Checks the program flow since the last call."""
        words = ptr32(self.words)
        step_words = ptr16(self._step_words)
        due = ptr16(self._steps_due)
        for index in range(int(len(self._step_words))):
            if words[step_words[index]] != due[index]:
                return False
            words[step_words[index]] = 0
        return True


@micropython.viper
def _invert(words: ptr32, inverse: ptr32, left: int) -> object:
    while left > 0:
        inverse[0] = ~words[0]
        inverse[1] = ~words[1]
        inverse[2] = ~words[2]
        inverse[3] = ~words[3]
        words = ptr32(uint(words) + _TURN_BYTES)
        inverse = ptr32(uint(inverse) + _TURN_BYTES)
        left -= _AT_ONCE


@micropython.viper
def _are_inverse(words: ptr32, inverse: ptr32, left: int) -> bool:
    all_ones = int(uint(_HALF_ONES) << _HALF_BITS) | _HALF_ONES  # too large for a constant
    while left > 0:
        first = (words[0] ^ inverse[0]) & (words[1] ^ inverse[1])
        if first & (words[2] ^ inverse[2]) & (words[3] ^ inverse[3]) != all_ones:
            return False
        words = ptr32(uint(words) + _TURN_BYTES)
        inverse = ptr32(uint(inverse) + _TURN_BYTES)
        left -= _AT_ONCE
    return True


@micropython.viper
def cell_works(cells: ptr16, index: int) -> bool:
    """Writes two patterns to a 16-bit cell, reads them back, and restores it."""
    kept = cells[index]
    cells[index] = _PATTERN
    first = cells[index]
    cells[index] = _OTHER_PATTERN
    second = cells[index]
    cells[index] = kept
    return first == _PATTERN and second == _OTHER_PATTERN
