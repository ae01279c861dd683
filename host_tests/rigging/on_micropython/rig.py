"""Two evaluators in one process, on boards that a test works by hand."""

import io
import json

import micropython

from firmware.base.code_check import CodeCheck
from firmware.base.cycle import Base
from firmware.base.link import Identity
from firmware.board import KEY_PRESSED
from firmware.evaluator import account
from firmware.evaluator.monitor import site_copy
from firmware.evaluator.parts import PARTS
from firmware.evaluator.sections import request, section
from firmware.evaluator.wheels import counting
from firmware.tables import codes

from fake_board import IDLE, FakeBoard, fill

FORWARD = (1, 3, 2, 0)
BACKWARD = (2, 3, 1, 0)
CREEPING = 5000  # samples between edges: 0.9 km/h, at which a wheel can turn

CODE = CodeCheck("code.txt")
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
        self.boards = [FakeBoard(1), FakeBoard(2)]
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
        self.boards[channel].next_cycle(self.boards[1 - channel], self.hears[channel])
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
        both = zip(self.units, self.boards)
        return b"".join(bytes(unit.base.state.words) + board.save() for unit, board in both)

    def load(self, stream):
        for unit, board in zip(self.units, self.boards):
            stream.readinto(unit.base.state.words)
            unit.base.state.seal()
            board.load(stream)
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
