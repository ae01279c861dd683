"""One channel in its cabinet: its process, its crystal, and what is wired to its pins."""

import random
import struct

from axlecount.bench.inputs import Inputs
from axlecount.bench.process import Process
from axlecount.bench.wire import InnerWire, Wire
from axlecount.boards.unix import protocol
from axlecount.firmware import board

LINK_BYTE_US = 10 / 460_800 * 1e6
WORK_US = 3000  # from the start of a cycle until its drive edge and its frames, assumed
NOMINAL_PERMILLE = 1000
FAILED_PERMILLE = 700  # the supply while a trace says that it is out of tolerance

# All that planning a cycle changes, so that the bench can go back to before it
Mark = tuple[float, float, int, int, int, bool, int, int]

_MOST_DRIFT = 50e-6  # an ordinary crystal, assumed
_JITTER = (0, 1, -1, 0, 2, -2, 0, 0, -1, 1, 0)  # samples by which a cycle is longer
_SAMPLES = tuple(board.CYCLE_US // board.SAMPLE_US + more for more in _JITTER)
_HEAD = struct.Struct("<3IQ8I")


class Cabinet:
    peer: "Cabinet"

    def __init__(
        self,
        index: int,
        process: Process,
        inputs: Inputs,
        office_byte_us: float,
        chance: random.Random,
    ) -> None:
        self.index = index
        self.process = process
        self.seat = index if process.seats == 2 else 0
        self.inputs = inputs
        self.link = InnerWire() if process.seats == 2 else Wire(LINK_BYTE_US)  # toward this channel
        self.office = Wire(office_byte_us)
        self.alive = False
        self.running = True
        self.key_pressed = False
        self.supply_good = True
        self.supply_dipped = False  # the monitor holds a dip until it is read
        self.supply_permille = NOMINAL_PERMILLE  # what it reads while the supply is good
        self.driven = 0  # by the last cycle
        # For fault injection:
        self.clock_rate = 1.0  # of the processor's clock against the sampler's
        self.overruns = False
        self.read_as_up = self.read_as_down = 0  # masks of outputs
        self.sample_us = board.SAMPLE_US * (1 + chance.uniform(-_MOST_DRIFT, _MOST_DRIFT))
        self.clock_us = board.TICKS_MASK - chance.randrange(1_000_000, 9_000_000)
        self.next_us = chance.uniform(1, board.CYCLE_US)  # when the next cycle starts
        self.last_us = 0.0  # when the last one did
        self._samples = max(1, int(self.next_us / self.sample_us))  # taken by then, unread
        self._turn = 0

    @property
    def predictable(self) -> bool:
        """Whether its cycles may be planned ahead, and the plan be taken back."""
        steady = abs(self.sample_us / board.SAMPLE_US - 1) < 0.01
        return steady and self.office.idle

    def plan_cycle(self, relays_up: int) -> bytes:
        """Describes the cycle at `next_us` for the process, and moves on to the next."""
        now_us, samples = self.next_us, self._samples
        link = office = edges = b""
        flags = arrived = under_test = 0
        if isinstance(self.link, Wire):
            link = self.link.receive(now_us)[: protocol.LINK_BYTES]
        else:
            arrived = int((now_us - self.peer.last_us - WORK_US) / LINK_BYTE_US)
            arrived = 0 if arrived < 0 else min(arrived, protocol.LINK_BYTES)
            flags = protocol.NEIGHBOUR_CUT_OFF if self.peer.link.cut else 0
        if not self.office.idle:
            office = self.office.receive(now_us)[: protocol.OFFICE_BYTES]
        contacts = (relays_up | self.read_as_up) & ~self.read_as_down
        if self.key_pressed:
            contacts |= board.KEY_PRESSED
        if self.supply_good and not self.supply_dipped:
            contacts |= board.SUPPLY_GOOD
        if self.running and self.alive:
            edges, under_test = self.inputs.take(now_us, samples, self.sample_us)
            self.supply_dipped, self._samples = False, 0
        else:  # the serial ports overflow, and the samples pile up
            flags |= protocol.STANDS_STILL
        data = edges + link + office
        data += bytes(-len(data) % protocol.WORD_BYTES)
        head = _HEAD.pack(
            self.seat,
            protocol.HEAD_WORDS + len(data) // protocol.WORD_BYTES,
            flags,
            contacts,
            self.clock_us,
            self.supply_permille if self.supply_good else FAILED_PERMILLE,
            protocol.OVERRUN if samples > board.MAX_SAMPLES or self.overruns else samples,
            under_test,
            arrived,
            len(edges) // protocol.WORD_BYTES,
            len(link),
            len(office),
        )
        samples = _SAMPLES[self._turn]
        self._turn = (self._turn + 1) % len(_SAMPLES)
        self._samples += samples
        self.last_us, self.next_us = now_us, now_us + samples * self.sample_us
        elapsed_us = int(samples * board.SAMPLE_US * self.clock_rate)
        self.clock_us = (self.clock_us + elapsed_us) & board.TICKS_MASK
        return head + data

    def mark(self) -> Mark:
        return (
            self.last_us, self.next_us, self._samples, self._turn, self.clock_us,
            self.supply_dipped, self.inputs.taken, self.inputs.lines,
        )  # fmt: skip

    def go_back(self, mark: Mark) -> None:
        (
            self.last_us, self.next_us, self._samples, self._turn, self.clock_us,
            self.supply_dipped, self.inputs.taken, self.inputs.lines,
        ) = mark  # fmt: skip
