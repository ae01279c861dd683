"""Modbus RTU frames on a bus that is looked at once a cycle.

A burst of bytes ends with a cycle of silence, or with 3.5 characters where that is longer. Beside
a request it may hold:

    before it   other units' traffic, since a shorter gap cannot be seen
    around it   stray bytes, which a bus with no bias gives when a driver turns on or off
    first       this unit's own last reply, if its transceiver hears what it sends

So a request is found by its unit, its length and its CRC, wherever the burst begins or ends.
"""

from array import array

import micropython
from micropython import const
from uctypes import addressof

from ...board import CYCLE_US, Board
from ...tables import registers
from ..buffers import copy

_ALL_UNITS = const(0)

# The functions that are served
READ_HOLDING = const(3)
READ_INPUT = const(4)
WRITE_ONE = const(6)
WRITE_MANY = const(16)

# Places and lengths in a frame, in bytes
_UNIT = const(0)
_FUNCTION = const(1)
_BYTE_COUNT = const(6)
_CRC_BYTES = const(2)
_SHORTEST = const(4)
_PLAIN_REQUEST = const(8)
_WRITE_MANY_WITHOUT_VALUES = const(9)
_LONGEST = const(256)
_MOST_STRAYS = const(4)  # on either side of a frame
_KEPT = const(
    _WRITE_MANY_WITHOUT_VALUES + 2 * registers.REQUEST_SIZE + _MOST_STRAYS
)  # of a long burst's end
_CHUNK = const(128)  # more than a cycle brings at 115,200 baud

_NOT_FOUND = const(-1)
_MOST_REPEATS = const(2)
_BYTE_US_AT_ONE_BAUD = const(11_000_000)
_BYTE_BITS = const(8)
_LOW_BYTE = const(0xFF)
_CRC_START = const(0xFFFF)
_NIBBLE_BITS = const(4)
_LOW_NIBBLE = const(0xF)
_CRC_POLYNOMIAL = const(0xA001)
_LOWEST_BIT = const(1)


def _crc_table() -> "array[int]":
    """For four bits at a time: one for eight would take 512 bytes."""
    table = array("H", range(_LOW_NIBBLE + 1))
    for at in range(len(table)):
        for _ in range(_NIBBLE_BITS):
            table[at] = table[at] // 2 ^ (_CRC_POLYNOMIAL if table[at] & _LOWEST_BIT else 0)
    return table


_CRC_TABLE = _crc_table()


@micropython.viper
def _crc(data: ptr8, at: int, end: int, value: int) -> int:
    """Goes on from `value`. Over a whole frame with its CRC it is 0."""
    table = ptr16(_CRC_TABLE)
    while at < end:
        value ^= data[at]
        value = table[value & _LOW_NIBBLE] ^ value >> _NIBBLE_BITS
        value = table[value & _LOW_NIBBLE] ^ value >> _NIBBLE_BITS
        at += 1
    return value


@micropython.viper
def _served_start(heard: ptr8, first: int, end: int, unit: int) -> int:
    """Where the last request of a served function begins, if only stray bytes follow it."""
    start = end - _PLAIN_REQUEST
    while start >= first and start >= end - _KEPT:
        if heard[start] == unit or heard[start] == _ALL_UNITS:
            function = heard[start + _FUNCTION]
            stop = 0
            if function == READ_HOLDING or function == READ_INPUT or function == WRITE_ONE:
                stop = start + _PLAIN_REQUEST
            elif function == WRITE_MANY:
                stop = start + _WRITE_MANY_WITHOUT_VALUES + heard[start + _BYTE_COUNT]
            fits = stop > 0 and end - _MOST_STRAYS <= stop and stop <= end
            if fits and not int(_crc(heard, start, stop, _CRC_START)):
                return start
        start -= 1
    return _NOT_FOUND


def _cycles(time_us: int) -> int:
    return (time_us + CYCLE_US - 1) // CYCLE_US


class Rtu:
    def __init__(self, board: Board, unit: int, baud: int) -> None:
        self.frame = bytearray(_LONGEST)  # the request, and then the reply in its place
        self._board = board
        self._unit = unit
        byte_us = _BYTE_US_AT_ONE_BAUD // baud
        self._silence = _cycles(7 * byte_us // 2)
        self._sending = _cycles(_PLAIN_REQUEST * byte_us) + self._silence  # a reply to one write
        self._chunk = bytearray(_CHUNK)
        self._heard = bytearray(_LONGEST + _CHUNK)
        self._length = 0
        self._quiet = 0
        self._sent = 0  # the length of the reply in `frame`, until it has been heard back
        self._since_sent = 0  # cycles, counted until past `_sending`
        self._repeats = 0
        self._hears_itself = False

    def receive(self) -> int:
        """The length of a request to this unit or to all, without its CRC. 0 if none has ended."""
        if self._since_sent <= self._sending:
            self._since_sent += 1
        count = self._board.office_read(self._chunk)
        if count:
            if self._length > _LONGEST:
                copy(self._heard, addressof(self._heard) + self._length - _KEPT, _KEPT)
                self._length = _KEPT
            copy(addressof(self._heard) + self._length, self._chunk, count)
            self._length += count
            self._quiet = 0
        elif self._length:
            self._quiet += 1
            if self._quiet >= self._silence:
                end, self._length = self._length, 0
                return self._find_request(self._echo_end(end), end)
        return 0

    def reply(self, length: int) -> None:
        """Sends that much of `frame`. A request to all units gets no reply."""
        frame = self.frame
        if frame[_UNIT] != _ALL_UNITS:
            crc = _crc(frame, 0, length, _CRC_START)
            frame[length] = crc & _LOW_BYTE
            frame[length + 1] = crc >> _BYTE_BITS
            self._sent = length + _CRC_BYTES
            self._since_sent = 0
            self._board.office_write(frame, self._sent)

    def _find_request(self, first: int, end: int) -> int:
        heard = self._heard
        start = _served_start(heard, first, end, self._unit)
        if start == _NOT_FOUND:
            return self._find_other_request(first, end)
        if heard[start + _FUNCTION] == WRITE_MANY:
            return self._take(
                start, start + _WRITE_MANY_WITHOUT_VALUES + heard[start + _BYTE_COUNT]
            )
        return self._take(start, start + _PLAIN_REQUEST)

    def _find_other_request(self, first: int, end: int) -> int:
        """One that earns an exception. Its length is unknown, so it must fill the burst."""
        heard, start = self._heard, first
        while start < first + _MOST_STRAYS and start < end and heard[start] != self._unit:
            start += 1
        stop = max(start + _SHORTEST, end - _MOST_STRAYS)
        if stop > end or heard[start] != self._unit:
            return 0
        crc = _crc(heard, start, stop, _CRC_START)
        while crc and stop < end:
            crc = _crc(heard, stop, stop + 1, crc)
            stop += 1
        return 0 if crc or stop - start > _LONGEST else self._take(start, stop)

    def _take(self, start: int, stop: int) -> int:
        copy(self.frame, addressof(self._heard) + start, stop - start)
        self._sent = 0
        return stop - start - _CRC_BYTES

    def _echo_end(self, end: int) -> int:
        """Where this unit's own reply ends in the burst. 0 if it is not there."""
        if self._sent:
            for start in range(min(_MOST_STRAYS, end - self._sent) + 1):
                if self._is_own_reply(start):
                    stop = start + self._sent
                    return stop if self._is_echo(end - stop) else 0
        self._repeats = 0
        return 0

    def _is_own_reply(self, start: int) -> bool:
        heard, frame, last = self._heard, self.frame, self._sent - 1
        return (
            heard[start] == frame[_UNIT]
            and heard[start + _FUNCTION] == frame[_FUNCTION]
            and heard[start + last - 1] == frame[last - 1]
            and heard[start + last] == frame[last]
        )

    def _is_echo(self, bytes_after: int) -> bool:
        """The reply to one write is that request again, so the office may really have sent it.

        It has not if the copy came while the reply was on the wire, or with more behind it, or if
        this unit has heard other replies of its own. Whatever else returns it, the round ends
        after _MOST_REPEATS.
        """
        if self.frame[_FUNCTION] != WRITE_ONE:
            self._hears_itself = True
        could_be_request = self._since_sent > self._sending and bytes_after <= _MOST_STRAYS
        if could_be_request and not self._hears_itself and self._repeats < _MOST_REPEATS:
            self._repeats += 1
            return False
        self._sent = self._repeats = 0
        return True
