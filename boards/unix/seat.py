"""One channel on the bench: its board, its firmware, and the link wire toward it."""

import gc
import json
import struct

from firmware.tables import registers

from . import protocol
from .board import UnixBoard
from .fifo import Fifo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from firmware.base.channel import Channel

_MOST_EVENTS = 32  # in one reply


class Seat:
    board: UnixBoard
    channel: "Channel"

    def __init__(self, folder: str, plan: "array[int]") -> None:
        self._plan = plan
        self._folder = folder
        with open(folder + "/identity.json") as file:
            name = "boards.unix." + json.load(file).get("application", "evaluator")
        self._application: Any = __import__(name, None, None, ["start"])
        self._scope: dict[str, object] = {}
        self._events_sent = 0
        self.neighbour: Seat | None = None  # the other channel, if it is in this process
        self.on_wire = Fifo(2 * protocol.LINK_BYTES)  # from the neighbour, and not yet arrived
        self.latest_frame_bytes = 0
        self._arrived = bytearray(2 * protocol.LINK_BYTES)

    def power_on(self, entropy: bytes, test_mode: bool) -> None:
        self._scope.clear()
        self.channel = self.board = None  # type: ignore[assignment]
        gc.collect()
        self.board = UnixBoard(entropy, test_mode, self._plan)
        self.channel = self._application.start(self.board, self._folder)
        self._events_sent = 0

    def status(self) -> bytes:
        status = self.channel.status
        status.refresh()
        status.refresh_detail()
        return bytes(status.block) + bytes(status.detail)

    def run(self, source: bytes) -> bytes:
        self._scope.update(seat=self, board=self.board, channel=self.channel, result=None)
        exec(source, self._scope)
        return json.dumps(self._scope["result"]).encode()

    def cycle(self, at: int) -> bool:
        """Runs the cycle that starts at this word of the plan. Has it news for the host?"""
        board, plan = self.board, self._plan
        board.at = at
        flags = plan[at + protocol.FLAGS]
        driven_before = board.driven
        board.driven = board.link_out.count = board.office_out.count = 0
        arrived = self._take_from_wire(plan[at + protocol.ARRIVED])
        if not flags & protocol.STANDS_STILL:
            if arrived:
                board.link_in.put(self._arrived, 0, arrived)
            if plan[at + protocol.LINK_DATA] or plan[at + protocol.OFFICE_DATA]:
                self._take_from_plan(at)
            board.pulse_due, board.pulse_asked = board.pulse_asked, False
            self.channel.cycle()
        if neighbour := self.neighbour:
            sent = 0 if flags & protocol.NEIGHBOUR_CUT_OFF else board.link_out.count
            neighbour.on_wire.put(board.link_out.data, 0, sent)
            neighbour.latest_frame_bytes = sent
        return (
            board.driven != driven_before
            or board.office_out.count > 0
            or self._events_sent != self.channel.log.next
        )

    def report(self, cycles: int) -> bytes:
        """The reply to a plan that ended with this seat's cycle."""
        board = self.board
        link = board.link_out.data[: board.link_out.count]
        office = board.office_out.data[: board.office_out.count]
        events = self._new_events()
        sizes = len(link), len(office), len(events)
        header = struct.pack(protocol.REPLY, cycles, board.driven, *sizes)
        return header + link + office + events

    def _take_from_plan(self, at: int) -> None:
        plan = self._plan
        start = protocol.WORD_BYTES * (at + protocol.HEAD_WORDS + plan[at + protocol.EDGES])
        link_bytes = plan[at + protocol.LINK_DATA]
        self.board.link_in.put(plan, start, link_bytes)
        self.board.office_in.put(plan, start + link_bytes, plan[at + protocol.OFFICE_DATA])

    def _take_from_wire(self, arrived_of_latest: int) -> int:
        count = self.on_wire.count
        if arrived_of_latest < self.latest_frame_bytes:
            count -= self.latest_frame_bytes - arrived_of_latest
        return self.on_wire.take(self._arrived, count) if count > 0 else 0

    def _new_events(self) -> bytes:
        log, events = self.channel.log, b""
        for _ in range(min(log.next - self._events_sent, _MOST_EVENTS)):
            first = self._events_sent * registers.EVENT_SIZE % len(log.entries)
            events += bytes(log.entries[first : first + registers.EVENT_SIZE])
            self._events_sent += 1
        return events
