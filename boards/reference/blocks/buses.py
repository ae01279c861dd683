"""The link between the channels, and each channel's tap on the office bus."""

from axlecount.boards.reference import parts
from axlecount.boards.reference.blocks.supply import Channel
from axlecount.boards.reference.sheet import Block, Net


def link(a: Channel, b: Channel) -> None:
    block = Block(a.sheet, "link")
    sides: dict[str, Net] = {}
    for n, own in enumerate((a, b), 1):
        sides |= {f"vcc{n}": own.v33, f"gnd{n}": own.gnd}
        sides |= {f"in{n}": own.gpio(16), f"out{n}": own.gpio(17)}
        block.c(f"{own.letter} bypass", "100n", own.v33, own.gnd)
    block.add("isolator", parts.DATA_ISOLATOR, **sides)


def office(*channels: Channel) -> None:
    """Close the jumpers for the termination at both ends of the bus, and for bias at one place."""
    sheet = channels[0].sheet
    b = Block(sheet, "bus")
    wire_a, wire_b, gnd = sheet.net("BUS_A"), sheet.net("BUS_B"), sheet.net("BUS_GND", True)
    b.terminal("bus", a=wire_a, b=wire_b, common=gnd)
    b.add("a suppressor", parts.SUPPRESSOR_BUS, wire_a, gnd)
    b.add("b suppressor", parts.SUPPRESSOR_BUS, wire_b, gnd)
    b.add("termination jumper", parts.JUMPER, wire_a, b.net("end"))
    b.r("termination", "120", b.net("end"), wire_b, "warm")
    b.add("low bias jumper", parts.JUMPER, wire_b, b.net("low"))
    b.r("low bias", "560", b.net("low"), gnd)
    b.add("high bias jumper", parts.JUMPER, wire_a, b.net("high"))
    b.r("high bias", "560", b.net("high"), b.net("either"))
    for own in channels:
        v5 = _tap(own, wire_a, wire_b, gnd)
        b.add(f"{own.letter} bias diode", parts.SCHOTTKY, v5, b.net("either"))


def _tap(own: Channel, wire_a: Net, wire_b: Net, gnd: Net) -> Net:
    b = own.block("office")
    v5, send, hear = own.sheet.net(f"{own.letter}_BUS_5V"), b.net("send"), b.net("hear")
    b.add("converter", parts.LOGIC_CONVERTER, own.feed.plus, own.gnd, v5, gnd)
    # The pin starts with its pull-down on, and a low level would send.
    b.r("send pull-up", "4.7k", own.v33, own.gpio(20))
    near = (own.v33, own.gpio(21), own.gpio(20), own.gnd)
    b.add("isolator", parts.DATA_ISOLATOR, *near, gnd2=gnd, out2=send, in2=hear, vcc2=v5)
    b.r("idle pull-up", "10k", v5, send)
    b.r("hear pull-up", "4.7k", v5, hear)
    rails = {"re": v5, "shdn": v5, "vcc": v5, "gnd": gnd}
    b.add("transceiver", parts.TRANSCEIVER, ro=hear, di=send, a=wire_a, b=wire_b, **rails)
    b.c("near bypass", "100n", own.v33, own.gnd)
    b.c("far bypass", "100n", v5, gnd)
    return v5
