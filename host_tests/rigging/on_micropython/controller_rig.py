"""The controller's parts on their own with short times, and both channels on made-up boards."""

import json

import micropython

from firmware import board
from firmware.base.channel import Channel
from firmware.base.memory import Memory
from firmware.controller import findings, wiring
from firmware.controller.controller import Expander
from firmware.controller.parts import ControllerParts
from firmware.controller.times import Times

NO_DEMAND = wiring.ALL_LINES & ~wiring.OCCUPIED_LINE
TRAIN = wiring.ALL_LINES & ~wiring.CLEAR_LINE
BOTH = 3  # the set of both signals, or of both barriers

SHORT = {
    "pre_flash": 10,
    "top_wait": 3,
    "signal_delay": 20,
    "closing_limit": 8,
    "opening_limit": 6,
    "hold_limit": 7,
    "release": 2,
    "lines_equal": 3,
    "demands_differ": 5,
    "states_differ": 4,
    "leaving_top": 3,
    "contact_bounce": 2,
    "flash_slot": 2,
    "flash_slots": 2,
    "lamps_settle": 7,
}


def site(**chosen):
    with open("site.json") as file:
        return dict(json.load(file), **chosen)


class Part:
    """Memory and short times for one part. It stands in for `Health`, and keeps what is found."""

    def __init__(self, **times):
        self.times = Times(site())
        for name, cycles in dict(SHORT, **times).items():
            setattr(self.times, name, cycles)
        self.state, self.fixed = Memory(400), Memory(50)
        self.memory = self.state, self.fixed
        self.agreed = self.state.record(findings.WORDS)
        self.found = {}

    def report(self, fault, subjects):
        assert subjects
        self.found[fault] = subjects

    def run(self, cycles, step, *arguments):
        """Returns what the last step did. `found` is the last step's too."""
        for _ in range(cycles):
            self.found = {}
            result = step(*arguments)
            assert self.state.each_step_ran_once()
        return result

    def until(self, happened, step, *arguments):
        """How many steps it takes; None if it has not happened in 50."""
        for steps in range(1, 51):
            if happened(self.run(1, step, *arguments)):
                return steps
        return None

    def until_found(self, step, *arguments):
        return self.until(lambda _: self.found, step, *arguments)


def expander(red1=0, red2=0, white=0, up=0, down=0, relays=0):
    return bytearray((relays, red1, red2, white, up, down, wiring.PATTERN))


class MadeUpBoard(board.Board, Expander):
    pairs = wiring.RELAYS
    test_mode = False
    start_cause = start_detail = 0

    def __init__(self, seed):
        self.entropy = bytes([seed] * 32)
        self.lines = NO_DEMAND
        self.spikes = ()  # the samples of a cycle that read as a train
        self.samples = 200
        self.bytes = expander()
        self.key = self.driven = self.clock_us = self.pulse = self.heard = 0
        self.frame = bytearray(100)
        self.peer = None

    def latest(self):
        return self.bytes

    def ticks_us(self):
        return self.clock_us

    @micropython.viper
    def read_samples(self, samples: ptr16) -> int:
        lines = int(self.lines)
        for index in range(200):
            samples[index] = lines
        for index in range(int(len(self.spikes))):
            samples[int(self.spikes[index])] = int(TRAIN)
        if self.pulse:
            samples[40] = int(board.TEST_LINE) | int(wiring.LINES_UNDER_TEST)
        self.pulse = False
        return int(self.samples)

    def read_contacts(self):
        return self.bytes[wiring.READ_BACKS] | board.SUPPLY_GOOD | board.KEY_PRESSED * self.key

    def supply_permille(self):
        return 1000

    def pulse_input_test(self):
        self.pulse = True

    def drive(self, outputs):
        self.driven = outputs

    @micropython.viper
    def link_read(self, buffer: ptr8) -> int:
        frame = ptr8(self.frame)
        count = int(self.heard)
        for index in range(count):
            buffer[index] = frame[index]
        self.heard = 0
        return count

    @micropython.viper
    def link_write(self, frame: object) -> object:
        if self.peer:
            source = ptr8(frame)
            target = ptr8(self.peer.frame)
            for index in range(int(len(frame))):
                target[index] = source[index]
            self.peer.heard = len(frame)

    def office_read(self, buffer):
        return 0

    def crashed(self, fault, error):
        if error:
            raise error


class Pair:
    """Relays follow at once, the lamps flash, and the barriers go where they are sent at once."""

    def __init__(self):
        self.boards = a, b = MadeUpBoard(1), MadeUpBoard(2)
        a.peer, b.peer = b, a
        self.channels = [Channel(a, ".", ControllerParts(a)), Channel(b, "B", ControllerParts(b))]
        self.cycles = 0
        self.down = False
        self.run(40)

    @property
    def acting(self):
        return self.boards[0].driven & self.boards[1].driven

    def set(self, name, value):
        for each in self.boards:
            setattr(each, name, value)

    def press_key(self, cycles=60):
        self.set("key", 1)
        self.run(cycles)
        self.set("key", 0)
        self.run(10)

    def run(self, cycles):
        for _ in range(cycles):
            self.cycles += 1
            acting, first_phase = self.acting, self.cycles % 100 < 50
            self.down = bool(acting & wiring.LOWER) or (self.down and not acting & wiring.RAISE)
            for each, channel in zip(self.boards, self.channels):
                red = not acting & wiring.WHITE
                each.bytes[wiring.READ_BACKS] = each.driven
                each.bytes[wiring.RED1_CURRENT] = BOTH * (red and first_phase)
                each.bytes[wiring.RED2_CURRENT] = BOTH * (red and not first_phase)
                each.bytes[wiring.WHITE_CURRENT] = BOTH * (not red and first_phase)
                each.bytes[wiring.UP_CONTACTS] = BOTH * (not self.down)
                each.bytes[wiring.DOWN_CONTACTS] = BOTH * self.down
                each.clock_us += board.CYCLE_US
                each.driven = 0
                micropython.heap_lock()
                channel.cycle()
                micropython.heap_unlock()

    def registers(self):
        """Of channel A."""
        self.channels[0].status.refresh()
        return self.channels[0].status.block
