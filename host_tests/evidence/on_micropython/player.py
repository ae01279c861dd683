"""Inside MicroPython: plays signals to two whole channels, and reports what they drive.

It touches the firmware only through the board interface, and judges nothing. Every cycle runs,
with the heap locked. evidence/player.py is the other end, and describes the messages.
"""

import json
import struct
import sys
from array import array

import micropython
from micropython import const
from saving import Saved

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_CYCLE_US = const(10_000)
_SAMPLE_US = const(50)
_SAMPLES = const(200)
_B_LAG_US = const(5_020)  # half a cycle, and not a whole number of samples
_TICKS_MASK = const(0x3FFF_FFFF)
_CLOCK_AT_START = const(_TICKS_MASK - 6_000_000)  # it wraps during most runs
_LINES = const(0xFFF)
_CONTACTS_SHIFT = const(12)
_UNDER_TEST = const(0x1000 | 0b011_011_011_011)
_TEST_SAMPLE = const(40)


@micropython.viper
def _copy(target: ptr8, source: ptr8, length: int) -> object:
    for index in range(length):
        target[index] = source[index]


class PlayedBoard:
    """Its relays follow their drive by the next cycle, and its link carries every frame."""

    peer: "PlayedBoard"

    def __init__(self, index: int) -> None:
        self.pairs = 4
        self.entropy = bytes((index + 1,)) * 32
        self.test_mode = False
        self.start_cause = self.start_detail = 0
        self.now_us = index * _B_LAG_US
        self.changes = b""  # time in µs, signals, and so on
        self.next_change = self.signals = 0
        self.driven = self.driving = self.halted = 0
        self.testing = False
        self.heard = bytearray(256)
        self.heard_bytes = 0

    def ticks_us(self) -> int:
        return (_CLOCK_AT_START - _TICKS_MASK - 1 + self.now_us) & _TICKS_MASK

    @micropython.viper
    def read_samples(self, samples: ptr16) -> int:
        changes = ptr32(self.changes)
        at = int(self.next_change)
        signals = int(self.signals)
        time_us = int(self.now_us) - _CYCLE_US
        for index in range(_SAMPLES):
            time_us += _SAMPLE_US
            while changes[at] <= time_us:
                signals = changes[at + 1]
                at += 2
            samples[index] = signals & _LINES
        if self.testing:
            self.put_test_pulse(samples)
        self.next_change = at
        self.signals = signals
        return _SAMPLES

    @micropython.viper
    def put_test_pulse(self, samples: ptr16) -> object:
        samples[_TEST_SAMPLE] = _UNDER_TEST
        samples[_TEST_SAMPLE + 1] = _UNDER_TEST
        self.testing = False

    def read_contacts(self) -> int:
        return self.signals >> _CONTACTS_SHIFT | self.driven

    def supply_permille(self) -> int:
        return 1000

    def pulse_input_test(self) -> None:
        self.testing = True

    def drive(self, outputs: int) -> None:
        self.driving = outputs

    def link_read(self, buffer: bytearray) -> int:
        length, self.heard_bytes = self.heard_bytes, 0
        _copy(buffer, self.heard, length)
        return length

    def link_write(self, frame: bytearray) -> None:
        _copy(self.peer.heard, frame, len(frame))
        self.peer.heard_bytes = len(frame)

    def office_read(self, buffer: bytearray) -> int:
        return 0

    def crashed(self, fault: int, error: "BaseException | None") -> None:
        self.halted = fault


def play(pair: "list[tuple[PlayedBoard, Any]]", end_us: int, rest_us: int, at_rest: int) -> "Any":
    """Returns each change of drive. From `rest_us` on, it stops once both drive `at_rest`."""
    a, b = pair[0][0], pair[1][0]
    drives = []
    while b.now_us < end_us and not (b.now_us > rest_us and a.driven & b.driven == at_rest):
        for board, channel in pair:
            board.now_us += _CYCLE_US
            board.driving = 0
            micropython.heap_lock()
            channel.cycle()
            micropython.heap_unlock()
            if board.driving != board.driven:
                board.driven = board.driving
                drives.append((board.now_us, int(board is b), board.driven))
    return {"drives": drives, "end_us": b.now_us, "halted": a.halted or b.halted}


def serve(channel_on: "Callable[[Any, str], Any]") -> None:
    """The first request starts at power-up. Each later one starts where the first ended."""
    a, b = PlayedBoard(0), PlayedBoard(1)
    a.peer, b.peer = b, a
    pair = [(a, channel_on(a, ".")), (b, channel_on(b, "B"))]
    saved = None
    while head := sys.stdin.buffer.read(16):
        size, end_us, rest_us, at_rest = struct.unpack("<4I", head)
        changes = array("I", sys.stdin.buffer.read(size))
        if saved:
            saved.restore()
        for board in (a, b):
            board.changes, board.next_change = changes, 0  # type: ignore[assignment]
        print(json.dumps(play(pair, end_us, rest_us, at_rest)))
        saved = saved or Saved(pair)
