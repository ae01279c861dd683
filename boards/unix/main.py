"""A channel's process: serves the bench's requests until its input closes.

Every cycle runs with the heap locked, so any allocation in it halts the channel.
"""

import gc
import json
import struct
import sys

import micropython

from firmware import registers
from firmware.board import MAX_SAMPLES
from firmware.channel import Channel

from . import protocol
from .board import UnixBoard, copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_REPLY_BYTES = struct.calcsize(protocol.REPLY)
_EVENT_BYTES = 2 * registers.EVENT_SIZE
_MOST_EVENTS = 32  # in one reply


class Server:
    board: UnixBoard
    channel: Channel

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._input: Any = sys.stdin.buffer  # the stubs lack MicroPython's arguments for a length
        self._output: Any = sys.stdout.buffer
        self._header = bytearray(struct.calcsize(protocol.REQUEST))
        self._edges = bytearray(8 * MAX_SAMPLES)
        self._data = bytearray(max(protocol.LINK_BYTES, protocol.OFFICE_BYTES))
        self._reply = bytearray(_REPLY_BYTES + 2 * 256 + _MOST_EVENTS * _EVENT_BYTES)
        self._events_sent = 0
        self._scope: dict[str, object] = {}

    def serve(self) -> None:
        while self._input.readinto(self._header):
            fields = struct.unpack(protocol.REQUEST, self._header)
            operation, contacts, samples, clock_us, size, link_bytes, office_bytes = fields
            self._input.readinto(self._edges, size)
            if operation == protocol.CYCLE:
                board = self.board
                board.contacts, board.samples, board.clock_us = contacts, samples, clock_us
                board.edge_bytes = size
                if link_bytes:
                    board.link.arrive(self._data, self._input.readinto(self._data, link_bytes))
                if office_bytes:
                    board.office.arrive(self._data, self._input.readinto(self._data, office_bytes))
                self._cycle(board)
            elif operation == protocol.POWER_ON:
                self._power_on(bytes(self._edges[:size]), bool(contacts))
            elif operation == protocol.STATUS:
                self.channel.status.refresh()
                self._answer(bytes(self.channel.status.block))
            else:
                self._scope["result"] = None
                exec(bytes(self._edges[:size]), self._scope)
                self._answer(json.dumps(self._scope["result"]).encode())

    def _power_on(self, entropy: bytes, test_mode: bool) -> None:
        self._scope.clear()
        self.channel = self.board = None  # type: ignore[assignment]
        gc.collect()
        self.board = UnixBoard(entropy, test_mode, self._edges)
        self.channel = Channel(self.board, self._folder)
        self._scope.update(board=self.board, channel=self.channel)
        self._events_sent = 0
        self._answer(b"")

    def _cycle(self, board: UnixBoard) -> None:
        link, office = board.link, board.office
        board.driven = board.flags = link.sent_bytes = office.sent_bytes = 0
        micropython.heap_lock()
        self.channel.cycle()
        micropython.heap_unlock()
        reply = self._reply
        copy(reply, _REPLY_BYTES, link.sent, link.sent_bytes)
        copy(reply, _REPLY_BYTES + link.sent_bytes, office.sent, office.sent_bytes)
        start = _REPLY_BYTES + link.sent_bytes + office.sent_bytes
        end = start if self._events_sent == self.channel.log.next else self._add_events(start)
        sizes = (link.sent_bytes, office.sent_bytes, end - start)
        struct.pack_into(protocol.REPLY, reply, 0, board.driven, board.flags, *sizes)
        self._output.write(reply, end)

    def _add_events(self, at: int) -> int:
        log = self.channel.log
        for _ in range(min(log.next - self._events_sent, _MOST_EVENTS)):
            first = self._events_sent % registers.LOG_EVENTS * registers.EVENT_SIZE
            copy(self._reply, at, memoryview(log.entries)[first:], _EVENT_BYTES)
            self._events_sent += 1
            at += _EVENT_BYTES
        return at

    def _answer(self, data: bytes) -> None:
        self._output.write(struct.pack(protocol.REPLY, 0, 0, len(data), 0, 0) + data)
