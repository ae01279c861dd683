"""A monitor with no counter beside it. The test says which outputs the counter wants."""

from array import array

import micropython

from firmware.base import faults, inputs
from firmware.base.memory import Memory
from firmware.evaluator.monitor import ledger
from firmware.evaluator.monitor.monitor import Monitor
from firmware.evaluator.monitor.quadrature import ZERO
from firmware.tables import codes

from fake_board import IDLE, fill
from rig import FORWARD, ROW, site

LONE = (1, 0)
ALL = 0b1111


class Alone:
    """It stands for the base and its inputs too. Three sections lie in a row."""

    def __init__(self, **changes):
        self.state, self.fixed = Memory(300), Memory(100)
        self.faults = faults.Faults(codes.EVALUATOR_FAULT_CODES, self.state)
        self.inputs = self
        self.words = array("I", bytes(16))
        self.words[inputs.SAMPLES] = 200
        self.samples = array("H", (IDLE,) * 200)
        self.lines = IDLE
        self.monitor = Monitor(self, site(**dict(ROW, **changes))["monitor"])
        self.wanted = self.permitted = 0

    def run(self, cycles=1):
        for _ in range(cycles):
            micropython.heap_lock()
            try:
                self.faults.step()
                self.permitted = self.monitor.permit(self.wanted)
            finally:
                micropython.heap_unlock()
            assert self.state.each_step_ran_once()
            fill(self.samples, 0, self.lines)
        return self

    def set(self, point, lines, first=0):
        self.lines = self.lines & ~(7 << 3 * point) | lines << 3 * point
        fill(self.samples, first, self.lines)
        return self

    def wheel(self, point, patterns=FORWARD, apart=20, then=3):
        """The patterns, this many samples apart, and then so many idle cycles."""
        at = 0
        for pattern in patterns:
            self.run(at // 200).set(point, pattern | 4, at % 200)
            at = at % 200 + apart
        return self.run(1 + then)

    def reset(self, kind, index=0):
        self.monitor.hear_of_reset(index, kind)
        return self

    def proof(self, proof, sections=1):
        self.monitor.hear_of_proof(proof, sections)
        return self

    def cleared(self):
        for index in range(len(self.monitor.ledgers)):
            self.reset(codes.CONDITIONAL, index)
        return self.run()

    def barred(self):
        """Runs a cycle in which the counter wants every output."""
        self.wanted = ALL
        self.run()
        self.wanted = 0
        barred = ALL & ~self.permitted
        self.monitor.words[2] = 0  # so that asking often is no veto
        return barred

    def axles(self):
        return [each.words[ledger.BALANCE] - ZERO for each in self.monitor.ledgers]
