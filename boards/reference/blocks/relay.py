"""A force-guided relay that only bursts can hold, and the contact lines of a pair.

The coil lives on a negative voltage, which the board does not have unless the pin keeps moving.
Left to run down, that store would take too long, so two timers in series cut the coil off.
"""

from dataclasses import dataclass

from axlecount.boards.reference import parts
from axlecount.boards.reference.blocks.supply import Channel
from axlecount.boards.reference.sheet import Block, Net, Sheet


@dataclass(frozen=True)
class Lines:
    """Clear is the makes of A and B in series, and occupied their breaks in parallel."""

    clear: tuple[Net, Net]
    between: Net
    occupied: tuple[Net, Net]


def lines(sheet: Sheet, output: str) -> Lines:
    b = Block(sheet, f"{output}.lines")
    clear, occupied = ((b.net(f"{n}_in"), b.net(f"{n}_out")) for n in ("clear", "occupied"))
    b.terminal("clear", a=clear[0], b=clear[1])
    b.terminal("occupied", a=occupied[0], b=occupied[1])
    return Lines(clear, b.net("between"), occupied)


def drive(own: Channel, output: str, gpio: int, read_back: Net, contacts: Lines) -> None:
    b = Block(own.sheet, f"{output}.{own.letter}.relay")
    pulses, pump, store = b.net("pulses"), b.net("pump"), b.net("store")
    b.r("pin pull-down", "4.7k", own.gpio(gpio), own.gnd)
    b.add("driver", parts.DRIVER, vcc=own.v24, gnd=own.gnd, in_=own.gpio(gpio), out=pulses)
    b.c("bypass", "100n", own.v24, own.gnd)
    b.r("pump resistor", "3.3", pulses, b.net("limited"), "pulse")
    b.c("pump capacitor", "22u", b.net("limited"), pump)
    b.add("pump clamp", parts.SCHOTTKY, pump, own.gnd)
    b.add("pump diode", parts.SCHOTTKY, store, pump)
    b.c("store", "56u", own.gnd, store)
    b.r("timer resistor", "470", pulses, b.net("ticks"))
    _timer(b, own, 1, own.gnd, b.net("half"))
    _timer(b, own, 2, b.net("half"), b.net("coil"))
    _relay(b, own, b.net("coil"), store, read_back, contacts)


def plain_drive(own: Channel, output: str, gpio: int, read_back: Net, contacts: Lines) -> None:
    """Not for use. It shows that the check of part failures can say "dangerous"."""
    b = Block(own.sheet, f"{output}.{own.letter}.relay")
    b.r("pin pull-down", "4.7k", own.gpio(gpio), own.gnd)
    b.add("transistor", parts.NMOS, g=own.gpio(gpio), s=own.gnd, d=b.net("coil"))
    _relay(b, own, own.v24, b.net("coil"), read_back, contacts)


def _timer(b: Block, own: Channel, n: int, source: Net, drain: Net) -> None:
    """Pulses pull the gate far below ground. It then climbs towards +24 V, and so crosses the
    threshold steeply. That target has its own store, in case the rail collapses."""
    pump, gate, target = (b.net(f"{name}{n}") for name in ("pump", "gate", "target"))
    b.c(f"timer {n} pump", "10n", b.net("ticks"), pump)
    b.add(f"timer {n} clamp", parts.SIGNAL_DIODE, pump, own.gnd)
    b.add(f"timer {n} diode", parts.SIGNAL_DIODE, gate, pump)
    b.c(f"timer {n} capacitor", "47n", gate, own.gnd)
    b.r(f"timer {n} resistor", "768k", target, gate, "exact")
    b.add(f"timer {n} target diode", parts.SIGNAL_DIODE, own.v24, target)
    b.c(f"timer {n} target store", "22u", target, own.gnd)
    b.add(f"timer {n} switch", parts.SMALL_PMOS, g=gate, s=source, d=drain)


def _relay(b: Block, own: Channel, plus: Net, minus: Net, read_back: Net, to: Lines) -> None:
    make = (to.clear[0], to.between) if own.letter == "A" else (to.between, to.clear[1])
    contacts = (*to.occupied, read_back, own.gnd, *make)
    b.add("relay", parts.RELAY, plus, minus, *contacts, make2a=None, make2b=None)
    b.add("coil suppressor", parts.SUPPRESSOR_33, plus, minus)
    b.r("read-back pull-up", "2.2k", own.v33, read_back)
