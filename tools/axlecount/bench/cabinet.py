"""One channel in its cabinet: its process, its crystal, and what is wired to its pins."""

import itertools
import math
import random

from axlecount.bench.inputs import Inputs
from axlecount.bench.process import Process
from axlecount.bench.wire import Wire
from axlecount.boards.unix import protocol
from axlecount.firmware import board
from axlecount.model.site import Site

LINK_BYTE_US = 10 / 460_800 * 1e6

_MOST_DRIFT = 50e-6  # an ordinary crystal, assumed
_CYCLE_SAMPLES = board.CYCLE_US // board.SAMPLE_US
_JITTER = (0, 1, -1, 0, 2, -2, 0, 0, -1, 1, 0)  # samples by which a cycle is longer


class Cabinet:
    def __init__(self, index: int, process: Process, site: Site, chance: random.Random) -> None:
        self.index = index
        self.process = process
        self.inputs = Inputs(len(site.points))
        self.link = Wire(LINK_BYTE_US)  # toward this channel
        self.office = Wire(site.office_byte_s * 1e6)
        self.alive = False
        self.running = True
        self.key_pressed = False
        self.supply_good = True
        self.supply_dipped = False  # the monitor holds a dip until it is read
        # For fault injection:
        self.clock_rate = 1.0  # of the processor's clock against the sampler's
        self.overruns = False
        self.read_as_up = self.read_as_down = 0  # masks of outputs
        self.sample_us = board.SAMPLE_US * (1 + chance.uniform(-_MOST_DRIFT, _MOST_DRIFT))
        self.clock_us = board.TICKS_MASK - chance.randrange(1_000_000, 9_000_000)
        self.next_us = chance.uniform(1, board.CYCLE_US)  # when the next cycle starts
        self._samples = max(1, int(self.next_us / self.sample_us))  # taken by then, unread
        self._jitter = itertools.cycle(_JITTER)

    def change_line(self, time_us: int, line: int, value: int) -> None:
        before_next = math.floor((self.next_us - time_us) / self.sample_us)
        self.inputs.change(self._samples - before_next, line, value)

    def cycle(self, relays_up: int) -> tuple[int, int, bytes, bytes, bytes]:
        """Runs the cycle that starts at `next_us`. Returns as `Process.cycle` does."""
        contacts = (relays_up | self.read_as_up) & ~self.read_as_down
        contacts |= board.KEY_PRESSED * self.key_pressed
        if self.supply_good and not self.supply_dipped:
            contacts |= board.SUPPLY_GOOD
        self.supply_dipped = False
        samples, self._samples = self._samples, 0
        return self.process.cycle(
            contacts,
            samples if samples <= board.MAX_SAMPLES and not self.overruns else protocol.OVERRUN,
            self.clock_us,
            self.inputs.take(samples),
            self.link.receive(self.next_us)[: protocol.LINK_BYTES],
            self.office.receive(self.next_us)[: protocol.OFFICE_BYTES],
        )

    def stand_still(self) -> None:
        """In place of a cycle: the serial ports overflow, and the samples pile up."""
        self.link.receive(self.next_us)
        self.office.receive(self.next_us)

    def wait(self) -> None:
        """Moves `next_us` on by one cycle."""
        samples = _CYCLE_SAMPLES + next(self._jitter)
        self._samples += samples
        self.next_us += samples * self.sample_us
        elapsed_us = int(samples * board.SAMPLE_US * self.clock_rate)
        self.clock_us = (self.clock_us + elapsed_us) & board.TICKS_MASK
