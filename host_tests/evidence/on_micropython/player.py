"""Inside MicroPython: plays signals to two whole channels, and reports what they drive.

It touches the firmware only through the board interface, and judges nothing. Every cycle runs,
with the heap locked. ../player.py is the other end, and describes the messages.
"""

import json
import struct
import sys
from array import array

import micropython
from micropython import const

from firmware.base.channel import Channel
from firmware.evaluator.parts import PARTS

from fake_board import FakeBoard
from saving import Saved

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_B_LAG_US = const(5_020)  # half a cycle, and not a whole number of samples
_CLOCK_AT_START = const(0x3FFF_FFFF - 6_000_000)  # it wraps during most runs
_CYCLE_US = const(10_000)
_SAMPLE_US = const(50)
_SAMPLES = const(200)
_LINES = const(0xFFF)
_CONTACTS_SHIFT = const(12)


class Seat:
    """A board, and the signals that it is being played. Whoever makes it gives it a channel."""

    channel: "Any"

    def __init__(self, index: int) -> None:
        self.board = FakeBoard(index + 1)
        self.now_us = index * _B_LAG_US
        self.board.clock_us = _CLOCK_AT_START + self.now_us
        self.changes = array("I")  # time in µs, signals, and so on
        self.next_change = self.signals = 0

    @micropython.viper
    def sample_a_cycle(self) -> object:
        changes = ptr32(self.changes)
        samples = ptr16(self.board.samples)
        at = int(self.next_change)
        signals = int(self.signals)
        time_us = int(self.now_us)
        for index in range(_SAMPLES):
            time_us += _SAMPLE_US
            while changes[at] <= time_us:
                signals = changes[at + 1]
                at += 2
            samples[index] = signals & _LINES
        self.board.contacts = signals >> _CONTACTS_SHIFT
        self.next_change = at
        self.signals = signals
        self.now_us = time_us


def play(pair: "list[Seat]", changes: bytes, end_us: int, rest_us: int, at_rest: int) -> "Any":
    """Returns each change of drive. From `rest_us` on, it stops once both drive `at_rest`."""
    a, b = pair
    a.changes = b.changes = array("I", changes)
    a.next_change = b.next_change = 0
    drives = []
    while b.now_us < end_us:
        if b.now_us > rest_us and a.board.driven & b.board.driven == at_rest:
            break
        for seat in pair:
            board = seat.board
            seat.sample_a_cycle()
            board.next_cycle(b.board if seat is a else a.board)
            micropython.heap_lock()
            seat.channel.cycle()
            micropython.heap_unlock()
            if board.driven != board.up:
                drives.append((seat.now_us, int(seat is b), board.driven))
    return {"drives": drives, "end_us": b.now_us, "halted": a.board.crash or b.board.crash}


def serve() -> None:
    """The first request starts at power-up. Each later one starts where the first ended."""
    pair, saved = [Seat(0), Seat(1)], None
    for seat, folder in zip(pair, ".B"):
        seat.channel = Channel(seat.board, folder, PARTS)
    while head := sys.stdin.buffer.read(16):
        size, end_us, rest_us, at_rest = struct.unpack("<4I", head)
        if saved:
            saved.restore()
        print(json.dumps(play(pair, sys.stdin.buffer.read(size), end_us, rest_us, at_rest)))
        saved = saved or Saved(pair)
