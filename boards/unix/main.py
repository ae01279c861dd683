"""A process of the bench: serves the host's requests until its input closes.

Every cycle runs with the heap locked, so any allocation in it halts the channel. Only where
there is no viper is it left open, because the stand-ins in pointers.py allocate.
"""

import struct
import sys
from array import array

import micropython

from . import protocol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .seat import Seat


class Server:
    def __init__(self, seats: int, locks_heap: bool) -> None:
        """Each seat loads its own copy of every module, so that the channels share no state."""
        self._input: Any = sys.stdin.buffer  # the stubs lack MicroPython's argument for a length
        self._data = array("I", bytes(protocol.MOST_BYTES))
        self._locks_heap = locks_heap
        self._seats: list[Seat] = []
        self._modules = []
        for number in range(seats):
            sys.modules.clear()
            module = __import__("boards.unix.seat", None, None, ["Seat"])
            self._seats.append(module.Seat(str(number), self._data))
            self._modules.append(sys.modules.copy())
        if seats == 2:
            self._seats[0].neighbour, self._seats[1].neighbour = self._seats[1], self._seats[0]

    def serve(self) -> None:
        header = bytearray(struct.calcsize(protocol.REQUEST))
        while self._input.readinto(header):
            operation, number, size = struct.unpack(protocol.REQUEST, header)
            self._input.readinto(self._data, size)
            if operation == protocol.CYCLES:
                reply = self._run_plan(size // protocol.WORD_BYTES)
            else:
                data = bytes(self._data[: size // protocol.WORD_BYTES + 1])[:size]
                answer = self._ask(operation, number, data)
                reply = struct.pack(protocol.REPLY, 0, 0, len(answer), 0, 0) + answer
            sys.stdout.buffer.write(reply)

    def _run_plan(self, words: int) -> bytes:
        plan, seats = self._data, self._seats
        at = cycles = 0
        has_news = False
        if self._locks_heap:
            micropython.heap_lock()
        while at < words and not has_news:
            seat = seats[plan[at + protocol.SEAT]]
            has_news = seat.cycle(at)
            at += plan[at + protocol.WORDS]
            cycles += 1
        if self._locks_heap:
            micropython.heap_unlock()
        return seat.report(cycles)

    def _ask(self, operation: int, number: int, data: bytes) -> bytes:
        seat = self._seats[number]
        if operation == protocol.STATUS:
            return seat.status()
        if operation == protocol.EMPTY_LINK:
            seat.on_wire.count = 0
            return b""
        sys.modules.clear()
        sys.modules.update(self._modules[number])
        if operation == protocol.RUN:
            return seat.run(data)
        seat.power_on(data, operation == protocol.TEST_MODE_ON)
        return b""
