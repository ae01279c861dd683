"""Modbus RTU frames on a bus that is looked at once a cycle.

A frame ends with a cycle of silence, or with 3.5 characters where that is longer. A shorter gap
cannot be seen, so a request may seem to hang on to another unit's reply. It is then found by its
length, counted back from the silence.
"""

from array import array

import micropython
from micropython import const

from ..board import CYCLE_US, Board
from ..registers import REQUEST_SIZE

_LONGEST = const(256)
_CHUNK = const(128)  # more than a cycle brings at 115,200 baud
_KEPT = const(64)
_WRITE_ONE = const(6)
_LENGTHS = bytes((8, 11, 9 + 2 * REQUEST_SIZE))  # of the requests that are served
_CRC_TABLE = array("H", bytes(512))
for _byte in range(256):
    _CRC_TABLE[_byte] = _byte
    for _ in range(8):
        _CRC_TABLE[_byte] = _CRC_TABLE[_byte] >> 1 ^ (0xA001 if _CRC_TABLE[_byte] & 1 else 0)


@micropython.viper
def _crc(data: ptr8, at: int, end: int) -> int:
    table = ptr16(_CRC_TABLE)
    value = 0xFFFF
    while at < end:
        value = table[(value ^ data[at]) & 0xFF] ^ value >> 8
        at += 1
    return value


@micropython.viper
def _move(target: ptr8, to: int, source: ptr8, span: int) -> object:
    """`span` is the first byte << 16 | the end, since viper takes four arguments at most."""
    for at in range(span >> 16, span & 0xFFFF):
        target[to] = source[at]
        to += 1


class Rtu:
    def __init__(self, board: Board, unit: int, baud: int) -> None:
        self.frame = bytearray(_LONGEST)  # the request, and then the reply in its place
        self._board = board
        self._unit = unit
        self._silence = (38_500_000 // baud + CYCLE_US - 1) // CYCLE_US  # 3.5 times 11 bits
        self._chunk = bytearray(_CHUNK)
        self._heard = bytearray(_LONGEST + _CHUNK)
        self._length = 0
        self._quiet = 0
        self._last_sent = -1
        self._hears_itself = False

    def receive(self) -> int:
        """The length of a request to this unit or to all, without its CRC. 0 if none has ended."""
        count = self._board.office_read(self._chunk)
        if count:
            if self._length > _LONGEST:
                _move(self._heard, 0, self._heard, self._length - _KEPT << 16 | self._length)
                self._length = _KEPT
            _move(self._heard, self._length, self._chunk, count)
            self._length += count
            self._quiet = 0
        elif self._length:
            self._quiet += 1
            if self._quiet >= self._silence:
                return self._take()
        return 0

    def _take(self) -> int:
        end, self._length = self._length, 0
        if 4 <= end <= _LONGEST and self._is_request(0, end):
            return end - 2
        for index in range(len(_LENGTHS)):
            if _LENGTHS[index] < end and self._is_request(end - _LENGTHS[index], end):
                return _LENGTHS[index] - 2
        return 0

    def _is_request(self, start: int, end: int) -> bool:
        heard = self._heard
        if (heard[start] and heard[start] != self._unit) or _crc(heard, start, end):
            return False
        _move(self.frame, 0, heard, start << 16 | end)
        if self._last_sent != end - start << 16 | heard[end - 1] << 8 | heard[end - 2]:
            return True
        # Some transceivers hear what they send. Only this function's reply is also a request.
        self._last_sent = -1
        self._hears_itself |= heard[start + 1] != _WRITE_ONE
        return not self._hears_itself

    def reply(self, length: int) -> None:
        """Sends that much of `frame`. A request to all units gets no reply."""
        frame = self.frame
        if frame[0]:
            crc = _crc(frame, 0, length)
            frame[length] = crc & 0xFF
            frame[length + 1] = crc >> 8
            self._last_sent = length + 2 << 16 | crc
            self._board.office_write(frame, length + 2)
