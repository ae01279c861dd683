"""One counting point: two current loops, and for each channel a detector and an input stage.

The channels share only the loops. Light in an isolator means "idle" or "sound", so a loss of
current anywhere reads as a wheel and a fault.
"""

from dataclasses import dataclass

from axlecount.boards.reference import parts
from axlecount.boards.reference.blocks.supply import Channel, Feed
from axlecount.boards.reference.sheet import Block, Net, Sheet

SYSTEMS = ("s1", "s2")
LINES = (*SYSTEMS, "ok")
Diodes = dict[str, tuple[Net, Net]]  # for each line: where its current comes from and goes to


@dataclass(frozen=True)
class Loops:
    plus: Net
    gnd: Net  # not earthed, and shared with no other point
    senses: dict[str, Net]


def loops(sheet: Sheet, point: str, feed: Feed) -> Loops:
    b = Block(sheet, f"{point}.loops")
    plus, gnd, earth = (
        sheet.net(f"{point}_24V"),
        sheet.net(f"{point}_GND", True),
        sheet.net("EARTH"),
    )
    b.add("converter", parts.LOOP_CONVERTER, feed.plus, feed.gnd, plus, gnd)
    b.add("rail suppressor", parts.SUPPRESSOR_26, gnd, plus)
    senses = {system: sheet.net(f"{point}_{system}_sense") for system in SYSTEMS}
    for system, tap in senses.items():
        out, back, sense = (b.net(f"{system}_{name}") for name in ("out", "back", "shunt"))
        b.terminal(f"{system} cable", out=out, back=back)
        b.add(f"{system} arrester", parts.ARRESTER, out, back, earth)
        b.r(f"{system} feed", "150", plus, out, "pulse")
        b.r(f"{system} return", "150", back, sense, "pulse")
        b.r(f"{system} sense", "402", sense, gnd, "sense")
        b.add(f"{system} suppressor", parts.SUPPRESSOR_15, gnd, sense)
        b.r(f"{system} tap", "220", sense, tap)
        b.add(f"{system} clamp", parts.CLAMP_DIODE, gnd, tap)
    return Loops(plus, gnd, senses)


def detector(sheet: Sheet, point: str, letter: str, loop: Loops) -> Diodes:
    """A comparator that trips takes the current away from its line's isolator."""
    b = Block(sheet, f"{point}.{letter}.detector")
    high, damped, low = b.net("high"), b.net("damped"), b.net("low")
    b.r("ladder top", "43.2k", loop.plus, high, "exact")
    b.r("ladder upper", "1.33k", high, damped, "exact")
    b.r("ladder lower", "2.4k", damped, low, "exact")
    b.r("ladder foot", "1k", low, loop.gnd, "exact")
    b.c("bypass", "22u", loop.plus, loop.gnd)  # large enough to carry the rail through a surge
    rails = {"vcc": loop.plus, "gnd": loop.gnd}
    wheels: dict[str, Net] = {}
    for n, system in enumerate(SYSTEMS, 1):
        level = b.net(f"{system}_level")
        b.r(f"{system} filter resistor", "10k", loop.senses[system], level)
        b.c(f"{system} filter capacitor", "4.7n", level, loop.gnd)
        b.r(f"{system} hysteresis", "330k", level, b.net(system))
        shorted = {"plus1": high, "minus1": level, "out1": b.net("ok")}
        broken = {"plus2": level, "minus2": low, "out2": b.net("ok")}
        b.add(f"{system} window", parts.COMPARATORS, **shorted, **broken, **rails)
        wheels |= {f"plus{n}": level, f"minus{n}": damped, f"out{n}": b.net(system)}
    b.add("wheel comparators", parts.COMPARATORS, **wheels, **rails)
    diodes = {}
    for line in LINES:
        anode, cathode = (sheet.net(f"{point}_{letter}_{line}_{end}") for end in "ak")
        b.r(f"{line} pull-up", "5.6k", loop.plus, b.net(line), "warm")
        b.r(f"{line} diode resistor", "1k", b.net(line), anode)
        # A second evaluator's isolator takes the place of this bridge.
        b.add(f"{line} onward", parts.BRIDGE, cathode, loop.gnd)
        diodes[line] = anode, cathode
    return diodes


def guest(sheet: Sheet, point: str, letter: str) -> Diodes:
    """In place of a detector, where the point's front end is on another evaluator."""
    b = Block(sheet, f"{point}.{letter}.guest")
    diodes = {line: (b.net(f"{line}_a"), b.net(f"{line}_k")) for line in LINES}
    for line, (anode, cathode) in diodes.items():
        b.terminal(line, a=anode, b=cathode)
    return diodes


def inputs(own: Channel, point: str, diodes: Diodes, first_gpio: int) -> None:
    """The test line forces s1 and s2 high and ok low."""
    b = Block(own.sheet, f"{point}.{own.letter}.inputs")
    rails = {"vcc": own.v33, "gnd": own.gnd}
    for gpio, (line, (anode, cathode)) in enumerate(diodes.items(), first_gpio):
        dark = b.net(f"{line}_dark")
        b.add(f"{line} isolator", parts.ISOLATOR, a=anode, k=cathode, out=dark, **rails)
        b.r(f"{line} isolator pull-up", "2.2k", own.v33, dark)
        gate = parts.NOR if line == "ok" else parts.OR
        b.add(f"{line} gate", gate, a=dark, b=own.gpio(12), y=own.gpio(gpio), **rails)
        b.c(f"{line} bypass", "100n", own.v33, own.gnd)
