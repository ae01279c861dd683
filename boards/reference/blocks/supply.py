"""From the 24 V terminals to a channel's rails, and the Pico on them."""

from dataclasses import dataclass

from axlecount.boards.reference import parts
from axlecount.boards.reference.sheet import Block, Net, Sheet


@dataclass(frozen=True)
class Feed:
    fused: Net
    plus: Net  # behind the reverse diode
    gnd: Net


@dataclass(frozen=True)
class Channel:
    """Its rails and its Pico's pins. The two channels share no net."""

    sheet: Sheet
    letter: str
    feed: Feed
    gnd: Net
    v33: Net
    v24: Net

    def block(self, name: str) -> Block:
        return Block(self.sheet, f"{self.letter}.{name}")

    def gpio(self, number: int) -> Net:
        return self.sheet.net(f"{self.letter}_GP{number}")


def inlet(b: Block, name: str) -> Feed:
    raw, fused = b.net("raw"), b.net("fused")
    plus, gnd = (b.sheet.net(f"{name}_{rail}", power=True) for rail in ("VIN", "GND"))
    b.terminal("24 V", plus=raw, minus=gnd)
    b.add("fuse", parts.fuse("2", 0.06), raw, fused)
    b.add("suppressor", parts.SUPPRESSOR_33, fused, gnd)
    b.add("reverse diode", parts.RECTIFIER, fused, plus)
    b.c("reservoir", "470u", plus, gnd)
    return Feed(fused, plus, gnd)


def channel(sheet: Sheet, letter: str) -> Channel:
    b = Block(sheet, f"{letter}.supply")
    feed = inlet(b, letter)
    gnd, v5 = feed.gnd, b.net("5V")
    own = Channel(sheet, letter, feed, gnd, sheet.net(f"{letter}_3V3"), sheet.net(f"{letter}_24V"))
    b.add("logic converter", parts.LOGIC_CONVERTER, feed.plus, gnd, v5, gnd)
    b.add("USB diode", parts.SCHOTTKY, v5, sheet.net(f"{letter}_VSYS", power=True))
    b.add("relay converter", parts.RELAY_CONVERTER, feed.plus, gnd, own.v24, gnd)
    b.c("burst store", "100u", own.v24, gnd)
    # Ahead of the reverse diode, so that neither the reservoir nor USB can hide a dip.
    b.r("divider top", "22k", feed.fused, own.gpio(26), "exact")
    b.r("divider foot", "2k", own.gpio(26), gnd, "exact")
    b.c("divider filter", "100n", own.gpio(26), gnd)
    b.add("divider clamp", parts.CLAMP_DIODE, gnd, own.gpio(26))
    return own


def pico(own: Channel, spare: tuple[int, ...] = ()) -> None:
    b = own.block("pico")
    gpios = {f"gp{n}": None if n in spare else own.gpio(n) for n in (*range(23), 26, 27, 28)}
    vsys = own.sheet.net(f"{own.letter}_VSYS")
    unused = dict.fromkeys(("run", "vref", "enable", "vbus"))
    b.add("Pico", parts.PICO, gnd=own.gnd, v33=own.v33, vsys=vsys, **gpios, **unused)
    b.r("test pull-down", "10k", own.gpio(12), own.gnd)
    b.r("key feed", "1k", own.v33, b.net("key"))
    b.terminal("reset key", feed=b.net("key"), back=own.gpio(27))
    b.r("key pull-down", "4.7k", own.gpio(27), own.gnd)
    b.terminal("display", plus=vsys, data=own.gpio(28), minus=own.gnd)
    b.add("test mode", parts.JUMPER, own.gpio(28), b.net("mode"))
    b.r("mode resistor", "1k", b.net("mode"), own.gnd)
