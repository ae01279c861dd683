"""The board that unit tests and evidence put under a channel. Whoever holds it sets its inputs."""

import struct
from array import array

import micropython
from micropython import const

from firmware.board import CYCLE_US, SUPPLY_GOOD, TICKS_MASK, Board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SAMPLES = const(200)
# An evaluator's lines
IDLE = const(0b100_100_100_100)
UNDER_TEST = const(0x1000 | 0b011_011_011_011)

_PULSE_AT = const(40)
_SAVED = "<IBBBB"


class FakeBoard(Board):
    """It allocates nothing in a cycle, and its relays follow their drive at once."""

    def __init__(self, boot: int = 1, test_mode: bool = False) -> None:
        self.pairs = 4
        self.entropy = bytes((boot,)) * 32
        self.test_mode = test_mode
        self.start_cause = self.start_detail = 0
        self.samples = array("H", (IDLE,) * SAMPLES)
        self.count = SAMPLES
        self.clock_us = TICKS_MASK - 1_000_000
        self.cycle_us = CYCLE_US
        self.contacts = SUPPLY_GOOD
        self.up = self.driven = self.stuck_up = self.stuck_down = 0
        self.pulse, self.pulse_samples = UNDER_TEST, 2
        self.pulses = 0
        self.pulsing = self.has_sent = False
        self.sent = bytearray()
        self.heard: bytes | bytearray = b""
        self.crash = 0

    def next_cycle(self, peer: "FakeBoard", hears: bool = True) -> None:
        """Before each cycle. A relay falls after a cycle that has not driven it."""
        self.clock_us = (self.clock_us - TICKS_MASK - 1 + self.cycle_us) & TICKS_MASK
        self.up, self.driven = self.driven, 0
        if peer.has_sent and hears:
            self.heard = peer.sent
        peer.has_sent = False

    def save(self) -> bytes:
        """What its channel has changed, in whole words."""
        flags = (self.driven, self.pulsing, self.has_sent, len(self.sent))
        return struct.pack(_SAVED, self.clock_us, *flags) + self.sent

    def load(self, stream: "Any") -> None:
        fields = struct.unpack(_SAVED, stream.read(struct.calcsize(_SAVED)))
        self.clock_us, self.driven, self.pulsing, self.has_sent, length = fields
        self.sent = bytearray(stream.read(length))

    def ticks_us(self) -> int:
        return self.clock_us

    @micropython.viper
    def read_samples(self, samples: ptr16) -> int:
        own = ptr16(self.samples)
        for index in range(SAMPLES):
            samples[index] = own[index]
        if self.pulsing:
            self.pulsing = False
            for index in range(int(self.pulse_samples)):
                samples[_PULSE_AT + index] = int(self.pulse)
        return int(self.count)

    def read_contacts(self) -> int:
        return self.contacts | (self.up | self.stuck_up) & ~self.stuck_down

    def supply_permille(self) -> int:
        return 1000

    def pulse_input_test(self) -> None:
        self.pulsing = True
        self.pulses += 1

    def drive(self, outputs: int) -> None:
        self.driven = outputs

    @micropython.viper
    def link_read(self, buffer: ptr8) -> int:
        heard = ptr8(self.heard)
        length = int(len(self.heard))
        for index in range(length):
            buffer[index] = heard[index]
        self.heard = b""
        return length

    def link_write(self, frame: bytearray) -> None:
        self.sent, self.has_sent = frame, True

    def office_read(self, buffer: bytearray) -> int:
        return 0

    def crashed(self, fault: int, error: "BaseException | None") -> None:
        self.crash = fault


@micropython.viper
def fill(samples: ptr16, first: int, value: int) -> object:
    for index in range(first, SAMPLES):
        samples[index] = value
