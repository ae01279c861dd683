"""Two evaluators in one process, on boards that a test works by hand."""

import io
import json
import struct
from array import array

import micropython

from firmware.base.code_check import CodeCheck
from firmware.base.cycle import Base
from firmware.base.link import Identity
from firmware.board import KEY_PRESSED, SUPPLY_GOOD, TICKS_MASK, Board
from firmware.evaluator import account
from firmware.evaluator.monitor import site_copy
from firmware.evaluator.parts import PARTS
from firmware.evaluator.sections import request, section
from firmware.evaluator.wheels import counting
from firmware.tables import codes

IDLE = 0b100_100_100_100
UNDER_TEST = 0x1000 | 0b011_011_011_011
FORWARD = (1, 3, 2, 0)
BACKWARD = (2, 3, 1, 0)
CREEPING = 5000  # samples between edges: 0.9 km/h, at which a wheel can turn
FRAME_BYTES = 88

CODE = CodeCheck("code.txt")
_BOARD = f"<IBBBx{FRAME_BYTES}s"
_SAVED = {}

ROW = {
    "points": ["P1", "P2", "P3", "P4"],
    "sections": [
        {"name": f"T{n}", "enter_forward": [f"P{n}"], "enter_backward": [f"P{n + 1}"]}
        for n in (1, 2, 3)
    ],
}
CROSSING = {"approaches": ["T1", "T3"], "island": "T2", "reclose_s": 10}


def site(**changes):
    """The plain line, with keys replaced or tables amended.

    Unless it is given `positions`, its points all lie at one place, so no wheel comes too soon.
    """
    with open("site.json") as file:
        document = json.load(file)
    for key, value in changes.items():
        if isinstance(document.get(key), dict):
            document[key].update(value)
        else:
            document[key] = value
    document["positions"] = {"metres": changes.get("positions", [0] * len(document["points"]))}
    document["monitor"] = site_copy.copy_of(document, 4)
    return document


class HandBoard(Board):
    """Allocates nothing in a cycle. Its relays follow their drive by the next cycle."""

    def __init__(self, boot=1, test_mode=False):
        self.pairs = 4
        self.entropy = bytes((boot,)) * 32
        self.test_mode = test_mode
        self.start_cause = self.start_detail = 0
        self.samples = array("H", bytes(400))
        fill(self.samples, 0, IDLE)
        self.count = 200
        self.clock_us = TICKS_MASK - 1_000_000
        self.cycle_us = 10_000
        self.contacts = SUPPLY_GOOD
        self.driven = self.stuck_up = self.stuck_down = 0
        self.pulse_samples = 2
        self.pulse = UNDER_TEST
        self.pulses = 0
        self.sent = bytearray(FRAME_BYTES)
        self.heard = b""  # what the next cycle reads from the link
        self.has_sent = False
        self.crash = None
        self.pulsing = False

    def ticks_us(self):
        return self.clock_us

    def read_samples(self, samples):
        copy_samples(samples, self.samples, self.pulse, self.pulse_samples * self.pulsing)
        self.pulsing = False
        return self.count

    def read_contacts(self):
        return self.contacts | (self.driven | self.stuck_up) & ~self.stuck_down

    def supply_permille(self):
        return 1000

    def pulse_input_test(self):
        self.pulsing = True
        self.pulses += 1

    def drive(self, outputs):
        self.driven = outputs

    def link_read(self, buffer):
        length = len(self.heard)
        copy_bytes(buffer, self.heard, length)
        self.heard = b""
        return length

    def link_write(self, frame):
        copy_bytes(self.sent, frame, len(frame))
        self.has_sent = True

    def office_read(self, buffer):
        return 0

    def office_write(self, buffer, length):
        raise AssertionError("nobody asked")

    def crashed(self, fault, error):
        self.crash = fault


@micropython.viper
def copy_bytes(target: ptr8, source: ptr8, length: int):
    for index in range(length):
        target[index] = source[index]


@micropython.viper
def copy_samples(target: ptr16, source: ptr16, pulse: int, pulse_samples: int):
    for index in range(200):
        target[index] = pulse if index >= 200 - pulse_samples else source[index]


@micropython.viper
def fill(samples: ptr16, first: int, value: int):
    for index in range(first, 200):
        samples[index] = value


def evaluator(board, document, channel, firmware_id=7, site_id=9):
    identity = Identity(channel, firmware_id, site_id, board.entropy[0])
    base = Base(board, PARTS.needs(document, board.pairs), identity, CODE)
    base.start(PARTS.application(base, document))
    return base.application


class Notes(list):
    """In place of a channel's faults, for a part that is tested alone."""

    def note(self, fault, subjects):
        self.append(fault)


class Pair:
    """`boards` and `units` are channel A and channel B. Points and sections go by index."""

    def __init__(self, **changes):
        self.site = site(**changes)
        self.boards = [HandBoard(1), HandBoard(2)]
        self.units = [evaluator(self.boards[n], self.site, n) for n in (0, 1)]
        self.channels = None  # whole channels, if the test has built those
        self.hears = [True, True]
        self.lines = [IDLE, IDLE]

    def run(self, cycles=1):
        for _ in range(cycles):
            self.cycle(0)
            self.cycle(1)
        return self

    def cycle(self, channel):
        board, peer = self.boards[channel], self.boards[1 - channel]
        board.clock_us = (board.clock_us + board.cycle_us) & TICKS_MASK
        if peer.has_sent and self.hears[channel]:
            board.heard = peer.sent
        peer.has_sent = False
        micropython.heap_lock()  # as on a board
        try:
            fault = (self.channels[channel] if self.channels else self.units[channel].base).cycle()
        finally:
            micropython.heap_unlock()
        assert not fault, fault

    def started(self):
        """For a new pair: powered up, and ready for a reset."""
        return self._once("started", lambda: self.run(210))

    def cleared(self):
        """For a new pair: powered up, reset by key, and clear."""
        self._once("cleared", lambda: self.run(200).key().run(60))
        assert self.state() == codes.CLEAR
        return self

    def _once(self, name, way):
        """Saves time: a way that has been gone before is not gone again."""
        name = (name, self.boards[0].test_mode, json.dumps(self.site))
        if name in _SAVED:
            return self.load(io.BytesIO(_SAVED[name]))
        _SAVED[name] = way().save()
        return self

    def save(self):
        parts = []
        for unit, board in zip(self.units, self.boards):
            flags = (board.driven, board.pulsing, board.has_sent)
            parts.append(bytes(unit.base.state.words))
            parts.append(struct.pack(_BOARD, board.clock_us, *flags, bytes(board.sent)))
        return b"".join(parts)

    def load(self, stream):
        for unit, board in zip(self.units, self.boards):
            stream.readinto(unit.base.state.words)
            unit.base.state.seal()
            fields = struct.unpack(_BOARD, stream.read(struct.calcsize(_BOARD)))
            board.clock_us, board.driven, board.pulsing, board.has_sent, board.sent[:] = fields
        return self

    def key(self, cycles=60, channels=(0, 1)):
        for channel in channels:
            self.boards[channel].contacts |= KEY_PRESSED
        self.run(cycles)
        for channel in channels:
            self.boards[channel].contacts &= ~KEY_PRESSED
        return self.run(6)

    def request(self, kind, index=0, age=0, channels=(0, 1)):
        for channel in channels:
            self.units[channel].requests[index].hand_in(kind, age)
        return self.run(3)

    def set(self, point, lines, channels=(0, 1), first=0):
        """A point's s1, s2 and ok from this sample of the next cycle on."""
        for channel in channels:
            self.lines[channel] = self.lines[channel] & ~(7 << 3 * point) | lines << 3 * point
            fill(self.boards[channel].samples, first, self.lines[channel])
        return self

    def wheel(self, point, patterns=FORWARD, channels=(0, 1), apart=40):
        """Plays the patterns this many samples apart."""
        return self.timed(point, *((pattern, apart) for pattern in patterns), channels=channels)

    def timed(self, point, *phases, channels=(0, 1), judged=True):
        """Each phase is a pattern and its samples. It runs on until the last edge is judged.

        The first wheel is not held against the last of the call before, so that none need wait.
        """
        self.poke(lambda unit: unit.points.counters[point], counting.LAST_WAS_A_WHEEL, 0)
        at = last = 0
        for pattern, samples in phases:
            while at >= 200:
                self._run_and_hold()
                at -= 200
            self.set(point, pattern | 4, channels, at)
            at, last = at + samples, at
        for _ in range(1 if not judged else 2 if last < 197 else 3):
            self._run_and_hold()
        return self

    def wheels(self, point, count, patterns=FORWARD, apart=40):
        for _ in range(count):
            self.wheel(point, patterns, apart=apart)
        return self

    def _run_and_hold(self):
        self.run()
        for channel in (0, 1):
            fill(self.boards[channel].samples, 0, self.lines[channel])

    def poke(self, part, field, value):
        """Sets a word in both channels. `part` finds its owner in a channel."""
        for unit in self.units:
            part(unit).words[field] = value
            unit.base.state.seal()
        return self

    def word(self, field, index=0, channel=0):
        return self.units[channel].sections[index].words[field]

    def book(self, field, index=0):
        return self.units[0].sections[index].books.words[field]

    def states(self):
        return [self.state(index) for index in range(len(self.units[0].sections))]

    def until_clear(self, most=1200, index=0):
        """How many cycles that takes, or None."""
        for cycles in range(most):
            if self.word(section.STATE, index) == codes.CLEAR:
                return cycles
            self.run()
        return None

    def state(self, index=0):
        """The state in both channels, which must be the same."""
        assert self.word(section.STATE, index, 0) == self.word(section.STATE, index, 1)
        return self.word(section.STATE, index)

    def axles(self, index=0):
        """Once the section has had its turn."""
        return self.run(4).word(section.AXLES, index)

    def cause(self, index=0, channel=0):
        return self.word(section.CAUSE, index, channel)

    def totals(self, point, channel=0):
        own = self.units[channel].points.accounts[point]
        return own[account.FORWARD], own[account.BACKWARD]

    def faults(self, channel=0):
        """The faults that show, each with its subjects."""
        shown = self.units[channel].base.faults.shown
        return {fault: subjects for fault, subjects in enumerate(shown) if subjects}

    def result(self, index=0, channel=0):
        return self.units[channel].requests[index].words[request.RESULT]

    def driven(self):
        return self.boards[0].driven, self.boards[1].driven
