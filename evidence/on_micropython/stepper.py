"""Inside MicroPython: puts two real evaluators into a given state, runs them, returns the new one.

It judges nothing. evidence/stepper.py is the other end, and describes the messages.
"""

import json
import struct
import sys

from firmware.vital.self_test import SelfTest
from rig import Pair, fill


def _cycles(pair: Pair, step: "tuple[int, ...]") -> int:
    """Returns the outputs that both channels drove at once."""
    cycles, request = step[:2]
    for channel, board in enumerate(pair.boards):
        for quarter in range(4):
            fill(board.samples, 40 * quarter, step[2 + 4 * channel + quarter])
        if request >> 2 + channel & 1:
            for reset in pair.units[channel].resets:
                reset.hand_in(request & 3, 0)
    a, b = pair.boards
    driven = 0
    for _ in range(cycles):
        pair.run()
        driven |= a.driven & b.driven
    return int(driven)


def _leave_out_self_test(self_test: SelfTest) -> None:
    """It would take a third of the time, and the campaign covers it."""

    def count_step() -> int:
        self_test.words[0] += 1
        return 0

    self_test.step = count_step  # type: ignore[method-assign]


def serve() -> None:
    pair = Pair()
    for each in pair.units:
        _leave_out_self_test(each.self_test)
        if each.crossing:  # the shortest re-closing time of a site would make the search slow
            each.crossing._fixed[1] = 60
            each.fixed.seal()
    unit = pair.units[0]
    parts = {"counting": [unit.counter], "faults": [unit.faults], "crosscheck": [unit.cross_check]}
    parts.update(section=unit.sections, reset=unit.resets, crossing=[unit.crossing])
    places = {
        name: [unit.state.index_of(each.words) for each in owners if each]
        for name, owners in parts.items()
    }
    first = pair.save()
    print(json.dumps({"places": places, "bytes": len(first)}))
    sys.stdout.buffer.write(first)
    while count := sys.stdin.buffer.read(1):
        pair.load(sys.stdin.buffer)
        steps = [struct.unpack("<10H", sys.stdin.buffer.read(20)) for _ in range(count[0])]
        driven = 0
        for step in steps:
            driven = _cycles(pair, step)
        sys.stdout.buffer.write(bytes((driven,)) + pair.save())
