"""Inside MicroPython: puts two real channels into a given state, runs them, returns the new one.

It judges nothing. ../search/stepper.py is the other end, and describes the messages.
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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SLOTS = const(8)  # of a cycle, each with one sample repeated
_SLOT_SAMPLES = const(25)
_STEP = "<4H"  # cycles, kind of reset, mask of the channels that get it, pause; then the slots
_CLEAR_DELAY = const(3)  # among a section's settings


@micropython.viper
def _spread(slots: ptr16, samples: ptr16) -> object:
    at = 0
    for slot in range(_SLOTS):
        for _ in range(_SLOT_SAMPLES):
            samples[at] = slots[slot]
            at += 1


class Side:
    def __init__(self, index: int) -> None:
        self.board = FakeBoard(index + 1)
        channel: Any = Channel(self.board, "B" if index else ".", PARTS)
        self.base = channel.base
        self.words = memoryview(self.base.state.words)[: self.base.state.used]
        self.base.self_test.step = self._in_place_of_self_test
        self.base.self_test.took_long = lambda: False
        self.base.application.monitor.permit = self._in_place_of_monitor
        for each in self.base.application.sections:  # this can only make a false clear come sooner
            each.fixed[_CLEAR_DELAY] = 0

    def _in_place_of_self_test(self) -> int:
        """It would take a third of the time, and the campaign covers it."""
        self.base.self_test.words[0] += 1
        return 0

    def _in_place_of_monitor(self, outputs: int) -> int:
        """It can only veto, and would hide what the evaluator gets wrong."""
        monitor = self.base.application.monitor
        monitor.words[0] += 1
        monitor.quadrature.words[0] += 1
        return outputs

    def starts(self) -> "dict[str, list[int]]":
        """By kind, the first word of each record in the guarded state."""
        own = self.base.application
        counters, sections = own.points.counters, own.sections
        owners = {
            "faults": [self.base.faults],
            "counters": counters,
            "chatters": [each.chatter for each in counters],
            "physics": [each.physics for each in counters],
            "sections": sections,
            "books": [each.books for each in sections],
            "sweeps": [each.sweep for each in sections],
            "runs": [each.sweep.run for each in sections],
            "supervisors": [each.books for each in own.track.supervisors],
            "requests": own.requests,
            "cross_check": [own.cross_check],
            "approaches": own.crossing.approaches if own.crossing else [],
        }
        records = {kind: [each.words for each in found] for kind, found in owners.items()}
        records["accounts"] = own.points.accounts
        return {kind: [self.base.state.index_of(n) for n in each] for kind, each in records.items()}

    def save(self) -> bytes:
        return bytes(self.words) + self.board.save()

    def load(self, stream: "Any") -> None:
        stream.readinto(self.words)
        self.board.load(stream)

    def cycle(self, peer: "Side") -> int:
        self.board.next_cycle(peer.board)
        fault = self.base.cycle()
        assert not fault, fault
        return self.board.driven


@micropython.viper
def _pause(words: ptr32, timers: ptr32, length: int) -> object:
    """Moves timers on, as a time with no event would. Each is a word, a step and a limit."""
    for at in range(0, length, 3):
        word = timers[at]
        step = timers[at + 1]
        limit = timers[at + 2]
        if step:
            words[word] = words[word] + step if words[word] + step < limit else limit
        elif words[word] > limit:  # one that counts down
            words[word] = limit


def serve() -> None:
    stream, out = sys.stdin.buffer, sys.stdout.buffer
    a, b = sides = Side(0), Side(1)
    a.cycle(b)  # so that each has a frame to save
    b.cycle(a)
    first = a.save() + b.save()
    print(json.dumps({"starts": a.starts(), "bytes": len(first)}))
    out.write(first)
    pauses = [array("I", timers) for timers in json.loads(sys.stdin.readline())]
    while count := stream.read(1):
        a.load(stream)
        b.load(stream)
        driven = ever = 0
        for _ in range(count[0]):
            cycles, kind, channels, pause = struct.unpack(_STEP, stream.read(8))
            for index, side in enumerate(sides):
                _spread(stream.read(2 * _SLOTS), side.board.samples)
                _pause(side.words, pauses[pause], len(pauses[pause]))
                if channels >> index & 1:
                    for request in side.base.application.requests:
                        request.hand_in(kind, 0)
            ever = 0
            for _ in range(cycles):
                driven = a.cycle(b) & b.cycle(a)
                ever |= driven
        out.write(bytes((ever, driven)) + a.save() + b.save())
