"""The board interface on top of buffers, which seat.py fills and empties around each cycle."""

import sys
from array import array

import micropython
from micropython import const

from firmware.board import Board
from firmware.tables import codes

from . import protocol
from .fifo import Fifo

_PULSE_START = const(40)  # samples after the start of the cycle that asked for the input test
_PULSE_END = const(42)
_UPPER_WORD = const(0x1_0000_0000)


class UnixBoard(Board):
    def __init__(self, entropy: bytes, test_mode: bool, plan: "array[int]") -> None:
        self.entropy = entropy
        self.test_mode = test_mode
        self.start_cause = codes.POWER_ON
        self.start_detail = 0
        self.link_in, self.link_out = Fifo(512), Fifo(256)
        self.office_in, self.office_out = Fifo(512), Fifo(256)
        self._plan = plan
        self.at = 0  # where the present cycle starts in the plan
        self.pulse_due = False
        # What the last one did:
        self.driven = 0
        self.pulse_asked = False

    def ticks_us(self) -> int:
        return self._plan[self.at + protocol.CLOCK_US]

    @micropython.viper
    def read_samples(self, samples: ptr16) -> int:
        cycle = ptr32(self._plan)
        at = int(self.at)
        count = cycle[at + protocol.SAMPLES]
        if count == protocol.OVERRUN:
            return -1
        halves = ptr16(self._plan)
        first = at + protocol.HEAD_WORDS
        edge = first + cycle[at + protocol.EDGES]
        end = count
        while edge > first:
            edge -= 1
            start = halves[2 * edge]
            sample = halves[2 * edge + 1]
            while end > start:
                end -= 1
                samples[end] = sample
        if count > _PULSE_END and self.pulse_due:
            for index in range(_PULSE_START, _PULSE_END):
                samples[index] = cycle[at + protocol.UNDER_TEST]
        return count

    def read_contacts(self) -> int:
        at = self.at + protocol.CONTACTS
        return self._plan[at] + _UPPER_WORD * self._plan[at + 1]

    def supply_permille(self) -> int:
        return self._plan[self.at + protocol.SUPPLY_PERMILLE]

    def pulse_input_test(self) -> None:
        self.pulse_asked = True

    def drive(self, outputs: int) -> None:
        self.driven = outputs

    def link_read(self, buffer: bytearray) -> int:
        return self.link_in.take(buffer, len(buffer)) if self.link_in.count else 0

    def link_write(self, frame: bytearray) -> None:
        self.link_out.put(frame, 0, len(frame))

    def office_read(self, buffer: bytearray) -> int:
        return self.office_in.take(buffer, len(buffer)) if self.office_in.count else 0

    def office_write(self, buffer: bytearray, length: int) -> None:
        self.office_out.put(buffer, 0, length)

    def crashed(self, fault: int, error: "BaseException | None") -> None:
        if error:
            sys.print_exception(error, sys.stderr)  # type: ignore[arg-type]
