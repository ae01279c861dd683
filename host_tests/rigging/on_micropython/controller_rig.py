"""The controller's parts on their own with short times, and both channels on fake boards."""

import json

import micropython

from firmware import board
from firmware.base.channel import Channel
from firmware.base.memory import Memory
from firmware.controller import findings, wiring
from firmware.controller.controller import Expander
from firmware.controller.parts import ControllerParts
from firmware.controller.times import Times
from firmware.tables import codes

from fake_board import FakeBoard, fill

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


class Contacts(Expander):
    def __init__(self):
        self.bytes = expander()

    def latest(self):
        return self.bytes


class Pair:
    """Relays follow at once, the lamps flash, and the barriers go where they are sent at once."""

    def __init__(self):
        self.boards, self.expanders = [FakeBoard(1), FakeBoard(2)], [Contacts(), Contacts()]
        for each in self.boards:
            each.pairs, each.pulse = wiring.RELAYS, board.TEST_LINE | wiring.LINES_UNDER_TEST
        self.set_lines(NO_DEMAND)
        self.channels = [
            Channel(each, folder, ControllerParts(contacts))
            for each, folder, contacts in zip(self.boards, ".B", self.expanders)
        ]
        self.cycles = 0
        self.down = False
        self.run(40)

    @property
    def acting(self):
        return self.boards[0].driven & self.boards[1].driven

    def set_lines(self, lines, channels=(0, 1)):
        for channel in channels:
            fill(self.boards[channel].samples, 0, lines)

    def press_key(self, cycles=60):
        for contacts, held in ((board.KEY_PRESSED, cycles), (0, 10)):
            for each in self.boards:
                each.contacts = board.SUPPLY_GOOD | contacts
            self.run(held)

    def run(self, cycles):
        for _ in range(cycles):
            self.cycles += 1
            acting, first_phase = self.acting, self.cycles % 100 < 50
            self.down = bool(acting & wiring.LOWER) or (self.down and not acting & wiring.RAISE)
            red = not acting & wiring.WHITE
            for index, channel in enumerate(self.channels):
                own, contacts = self.boards[index], self.expanders[index].bytes
                own.next_cycle(self.boards[1 - index])
                contacts[wiring.READ_BACKS] = own.up
                contacts[wiring.RED1_CURRENT] = BOTH * (red and first_phase)
                contacts[wiring.RED2_CURRENT] = BOTH * (red and not first_phase)
                contacts[wiring.WHITE_CURRENT] = BOTH * (not red and first_phase)
                contacts[wiring.UP_CONTACTS] = BOTH * (not self.down)
                contacts[wiring.DOWN_CONTACTS] = BOTH * self.down
                micropython.heap_lock()
                channel.cycle()
                micropython.heap_unlock()
                assert own.crash != codes.EXCEPTION

    def registers(self):
        """Of channel A."""
        self.channels[0].status.refresh()
        return self.channels[0].status.block
