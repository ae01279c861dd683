"""What only the crossing controller has: flasher, lamps, contact inputs and the input expander."""

from collections.abc import Sequence
from dataclasses import dataclass

from axlecount.boards.reference import parts
from axlecount.boards.reference.blocks.relay import Lines
from axlecount.boards.reference.blocks.supply import Channel
from axlecount.boards.reference.sheet import Block, Net, Sheet


@dataclass(frozen=True)
class Phases:
    first: Net
    second: Net
    gnd: Net


def flasher(sheet: Sheet) -> Phases:
    """The second phase is on whenever the first is off, so no stopped oscillator darkens both."""
    b = Block(sheet, "flasher")
    plus, gnd = sheet.net("LAMP_24V"), sheet.net("LAMP_GND", power=True)
    phases = sheet.net("PHASE1"), sheet.net("PHASE2")
    b.terminal("lamp supply", plus=plus, minus=gnd)
    for n, phase in enumerate(phases, 1):
        fused, gate = b.net(f"fused{n}"), b.net(f"gate{n}")
        b.add(f"phase {n} fuse", parts.fuse("7", 0.012), plus, fused)
        b.add(f"phase {n} suppressor", parts.SUPPRESSOR_33, fused, gnd)
        b.add(f"phase {n} switch", parts.POWER_PMOS, g=gate, s=fused, d=phase)
        b.r(f"phase {n} gate pull-up", "10k", fused, gate)
        b.r(f"phase {n} gate resistor", "10k", gate, b.net("sink") if n == 1 else phases[0])
    b.r("phase 1 pull-down", "2.2k", phases[0], gnd, "pulse")

    v12, swing, ramp, turn = b.net("12V", power=True), b.net("swing"), b.net("ramp"), b.net("turn")
    b.r("dropper", "1.2k", b.net("fused1"), v12, "pulse")
    b.add("zener", parts.ZENER_12, gnd, v12)
    b.c("bypass", "100n", v12, gnd)
    spare = {"plus2": gnd, "minus2": v12, "out2": None}
    b.add("oscillator", parts.COMPARATORS, swing, ramp, turn, gnd, vcc=v12, **spare)
    b.r("upper", "100k", v12, turn)
    b.r("lower", "100k", turn, gnd)
    b.r("pull-up", "6.8k", v12, swing)
    b.r("timing resistor", "357k", swing, ramp)
    for n in (1, 2):  # doubled: without either, the reds would flicker too fast to see or to check
        b.r(f"feedback {n}", "200k", turn, swing)
        b.c(f"timing capacitor {n}", "1u", ramp, gnd)
    b.add("level shifter", parts.NMOS, g=swing, s=gnd, d=b.net("sink"))
    return Phases(*phases, gnd)


def lamp_switching(sheet: Sheet, phases: Phases) -> tuple[dict[str, Net], dict[str, Lines]]:
    """Returns each colour's feed, and the contacts of the relays `white` and `dark`.

    The reds' return runs through the breaks of both pairs, so relays at rest mean red. The diodes
    keep one phase from reaching the other through the lamps while that return is open.
    """
    b = Block(sheet, "lamps")
    feeds = {colour: sheet.net(colour.upper()) for colour in ("red1", "red2", "white")}
    b.add("red1 diode", parts.LAMP_DIODE, phases.first, feeds["red1"])
    b.add("red2 diode", parts.LAMP_DIODE, phases.second, feeds["red2"])
    back, middle = sheet.net("RED_RETURN"), sheet.net("RED_MIDDLE")
    b.terminal("returns", red=back, white=phases.gnd)
    b.terminal("dark", a=b.net("dark_in"), b=b.net("dark_out"))
    return feeds, {
        "white": Lines((phases.first, feeds["white"]), b.net("white_between"), (back, middle)),
        "dark": Lines(
            (b.net("dark_in"), b.net("dark_out")), b.net("dark_between"), (middle, phases.gnd)
        ),
    }


def lamp(name: str, feed: Net, gnd: Net, channels: Sequence[Channel]) -> None:
    """A shunt for each channel: an open one reads as current, and the other channel denies it."""
    b = Block(channels[0].sheet, name)
    for own in channels:
        x = own.letter
        onward, base, lit, anode = (b.net(f"{x}_{n}") for n in ("onward", "base", "lit", "anode"))
        b.r(f"{x} shunt", "2.2", feed, onward, "pulse")
        b.r(f"{x} base resistor", "1k", base, onward)
        b.add(f"{x} transistor", parts.PNP, b=base, e=feed, c=lit)
        b.r(f"{x} diode resistor", "5.6k", lit, anode, "warm")
        b.add(f"{x} coupler", parts.COUPLER, a=anode, k=gnd, c=own.v33, e=sensed(own, name))
        b.r(f"{x} pull-down", "10k", sensed(own, name), own.gnd)
        feed = onward
    b.terminal("lamp", a=feed, b=feed)


def sensed(own: Channel, name: str) -> Net:
    return own.sheet.net(f"{own.letter}_{name}".replace(".", "_"))


def contact(own: Channel, name: str) -> None:
    """An end contact, for the expander. High while 24 V is on the terminal."""
    b = own.block(name)
    _coupler(b, collector=own.v33, emitter=sensed(own, name))
    b.r("pull-down", "10k", sensed(own, name), own.gnd)


def tested_contact(own: Channel, name: str, gpio: int, forced_high: bool) -> None:
    """High while 24 V is on the terminal, unless the test line forces it."""
    b = own.block(name)
    level = b.net("level")
    if forced_high:
        _coupler(b, collector=own.v33, emitter=level)
    else:
        _coupler(b, collector=level, emitter=own.gnd)
    b.r("load", "10k", *((level, own.gnd) if forced_high else (own.v33, level)))
    gate = parts.OR if forced_high else parts.NOR
    b.add("gate", gate, a=level, b=own.gpio(12), y=own.gpio(gpio), vcc=own.v33, gnd=own.gnd)
    b.c("bypass", "100n", own.v33, own.gnd)


def _coupler(b: Block, collector: Net, emitter: Net) -> None:
    plus, anode, minus = b.net("plus"), b.net("anode"), b.net("minus")
    b.terminal("loop", plus=plus, minus=minus)
    b.r("diode resistor", "4.7k", plus, anode, "pulse")
    b.add("reverse diode", parts.SIGNAL_DIODE, minus, anode)
    b.add("coupler", parts.COUPLER, a=anode, k=minus, c=collector, e=emitter)


def expander(own: Channel, octets: Sequence[Sequence[Net]]) -> None:
    """The first octet is shifted out first. Each lists its bits from 0; the rest read low."""
    b = own.block("expander")
    shared = {"load": own.gpio(18), "clock": own.gpio(19), "vcc": own.v33, "not_q": None}
    chain = [own.gpio(22), *(b.net(f"q{n}") for n in range(1, len(octets))), own.gnd]
    for n, bits in enumerate(octets):
        wires = {f"d{bit}": bits[bit] if bit < len(bits) else own.gnd for bit in range(8)}
        wires |= {"q": chain[n], "serial": chain[n + 1], "inhibit": own.gnd, "gnd": own.gnd}
        b.add(f"byte {n}", parts.SHIFT_REGISTER, **wires, **shared)
        b.c(f"byte {n} bypass", "100n", own.v33, own.gnd)
