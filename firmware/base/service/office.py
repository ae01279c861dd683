"""The Modbus server: functions 3, 4, 6 and 16 on the map of registers.py.

Checks come in the specification's order: function, quantity, address, value.
"""

from array import array

import micropython
from micropython import const

from ...tables import registers
from .log import Log
from .remote_reset import RemoteReset
from .rtu import READ_HOLDING, READ_INPUT, WRITE_MANY, WRITE_ONE, Rtu
from .status import Status

_EXCEPTION = const(0x80)

_ILLEGAL_FUNCTION = const(1)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)

_BYTE_BITS = const(8)

# A request's bytes, after the unit
_FUNCTION = const(1)
_ADDRESS = const(2)
_QUANTITY = const(4)  # or the one value to write
_HEAD = const(6)
# A reply's, after the function
_BYTE_COUNT = const(2)
_ERROR = const(2)
_REPLY_HEAD = const(3)


class Office:
    def __init__(self, rtu: Rtu, remote: RemoteReset, status: Status, log: Log) -> None:
        self._rtu = rtu
        self._remote = remote
        self._status = status
        self._log = log
        self._waiting = 0  # the length of a request that came in a busy cycle
        self._written = array("H", bytes(2 * registers.REQUEST_SIZE))

    def step(self, busy: bool) -> bool:
        """Serves one request at most, and says whether it did. In a busy cycle it only listens."""
        length = self._rtu.receive() or self._waiting
        self._waiting = length if busy else 0
        if busy or not length:
            return False
        frame = self._rtu.frame
        function = frame[_FUNCTION]
        address = frame[_ADDRESS] << _BYTE_BITS | frame[_ADDRESS + 1]
        quantity = frame[_QUANTITY] << _BYTE_BITS | frame[_QUANTITY + 1]
        if function & _EXCEPTION:  # a reply, to which no server answers
            return False
        if function == READ_HOLDING or function == READ_INPUT:
            sound = length == _HEAD and 1 <= quantity <= registers.LONGEST_READ
            error = self._read(function, address, quantity) if sound else _ILLEGAL_VALUE
            length = _REPLY_HEAD + 2 * quantity
        elif function == WRITE_ONE:
            error = self._write(address, 1, _QUANTITY) if length == _HEAD else _ILLEGAL_VALUE
        elif function == WRITE_MANY:
            sound = quantity > 0 and length - _HEAD - 1 == frame[_HEAD] == 2 * quantity
            error = self._write(address, quantity, _HEAD + 1) if sound else _ILLEGAL_VALUE
            length = _HEAD
        else:
            error = _ILLEGAL_FUNCTION
        if error:
            frame[_FUNCTION] |= _EXCEPTION
            frame[_ERROR] = error
            length = _REPLY_HEAD
        self._rtu.reply(length)
        return True

    def _read(self, function: int, address: int, quantity: int) -> int:
        if function == READ_HOLDING:
            block = self._remote.block
        elif address >= registers.FULL_LOG:
            block = self._log.entries
            address -= registers.FULL_LOG
        elif address >= registers.LOG:
            block = self._log.first_map.entries
            address -= registers.LOG
        elif address >= registers.DETAIL:
            block = self._status.detail
            address -= registers.DETAIL
            self._status.refresh_detail()
        else:
            block = self._status.block
            self._status.refresh()
        if address + quantity > len(block):
            return _ILLEGAL_ADDRESS
        _pack(self._rtu.frame, block, address, quantity)
        return 0

    def _write(self, address: int, quantity: int, first_byte: int) -> int:
        draws = address == registers.DRAW and quantity == 1
        if not draws and (address != registers.REQUEST or quantity != registers.REQUEST_SIZE):
            return _ILLEGAL_ADDRESS
        _unpack(self._rtu.frame, self._written, first_byte, quantity)
        if not draws:
            return 0 if self._remote.take(self._written) else _ILLEGAL_VALUE
        if self._written[0] != 1:
            return _ILLEGAL_VALUE
        self._remote.draw()
        return 0


@micropython.viper
def _pack(frame: ptr8, block: ptr16, address: int, quantity: int) -> object:
    frame[_BYTE_COUNT] = 2 * quantity
    for at in range(_REPLY_HEAD, _REPLY_HEAD + 2 * quantity, 2):
        frame[at] = block[address] >> _BYTE_BITS
        frame[at + 1] = block[address]
        address += 1


@micropython.viper
def _unpack(frame: ptr8, values: ptr16, at: int, quantity: int) -> object:
    for index in range(quantity):
        values[index] = frame[at] << _BYTE_BITS | frame[at + 1]
        at += 2
