"""The boards. Pin numbers are written out here, and tests hold them against the firmware's."""

import functools

from axlecount.boards.reference.blocks import buses, crossing, front_end, relay, supply
from axlecount.boards.reference.netlist import Board
from axlecount.boards.reference.sheet import Block, Sheet

SIGNALS = 6
BARRIERS = 4
_LOOPS = ("clear", "occupied", "cabinet_a", "cabinet_b", "route", "desk", "hold", "mains")
_COMMANDS = {"white": 9, "raise": 10, "lower": 11, "protected": 13, "sound": 14, "dark": 15}
_PATTERN = 0xA6


@functools.cache
def evaluator() -> Board:
    return _evaluator("evaluator", guests=())


@functools.cache
def neighbour() -> Board:
    """An evaluator whose first point has its front end on another."""
    return _evaluator("neighbour", guests=("P1",))


@functools.cache
def plain_drive() -> Board:
    sheet = Sheet("plain-drive")
    own = supply.channel(sheet, "A")
    supply.pico(own)
    relay.plain_drive(own, "K1", 13, own.gpio(18), relay.lines(sheet, "K1"))
    return sheet.finish()


@functools.cache
def controller() -> Board:
    sheet = Sheet("controller")
    channels = _base(sheet, spare=(8,))
    phases = crossing.flasher(sheet)
    feeds, lamp_contacts = crossing.lamp_switching(sheet, phases)
    for command, gpio in _COMMANDS.items():
        contacts = lamp_contacts.get(command) or relay.lines(sheet, command)
        for own in channels:
            relay.drive(own, command, gpio, crossing.sensed(own, f"{command}_up"), contacts)
    lamps = [[f"{colour}.{n}" for n in range(SIGNALS)] for colour in feeds]
    for feed, names in zip(feeds.values(), lamps, strict=True):
        for name in names:
            crossing.lamp(name, feed, phases.gnd, channels)
    ends = [[f"{end}.{n}" for n in range(BARRIERS)] for end in ("up", "down")]
    for own in channels:
        for gpio, name in enumerate(_LOOPS):
            crossing.tested_contact(own, name, gpio, forced_high=name == "occupied")
        for name in ends[0] + ends[1]:
            crossing.contact(own, name)
        octets = [[f"{command}_up" for command in _COMMANDS], *lamps, *ends]
        pattern = [own.v33 if _PATTERN >> bit & 1 else own.gnd for bit in range(8)]
        crossing.expander(own, [*([crossing.sensed(own, n) for n in o] for o in octets), pattern])
    return sheet.finish()


def _base(sheet: Sheet, spare: tuple[int, ...] = ()) -> list[supply.Channel]:
    channels = [supply.channel(sheet, letter) for letter in "AB"]
    for own in channels:
        supply.pico(own, spare)
    buses.link(*channels)
    buses.office(*channels)
    return channels


def _evaluator(name: str, guests: tuple[str, ...]) -> Board:
    sheet = Sheet(name)
    channels = _base(sheet)
    field = Block(sheet, "field.supply")
    feed = supply.inlet(field, "FIELD")
    field.terminal("earth", a=sheet.net("EARTH"), b=sheet.net("EARTH"))
    for point, first_gpio in (("P1", 0), ("P2", 3), ("P3", 6), ("P4", 9)):
        loops = None if point in guests else front_end.loops(sheet, point, feed)
        for own in channels:
            if loops:
                diodes = front_end.detector(sheet, point, own.letter, loops)
            else:
                diodes = front_end.guest(sheet, point, own.letter)
            front_end.inputs(own, point, diodes, first_gpio)
    for output, gpio, read_back in (("K1", 13, 18), ("K2", 14, 19), ("K3", 15, 22)):
        contacts = relay.lines(sheet, output)
        for own in channels:
            relay.drive(own, output, gpio, own.gpio(read_back), contacts)
    return sheet.finish()
