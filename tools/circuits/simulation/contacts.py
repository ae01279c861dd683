"""The two contact lines of a relay pair and its read-back, sound and with one contact failed."""

import itertools
from collections.abc import Sequence

from axlecount.boards.pico.evaluator.pins import READ_BACKS
from axlecount.boards.reference.netlist import Board
from axlecount.firmware.tables import codes
from circuits.simulation import faults, field
from circuits.simulation.faults import Fault, Verdict
from circuits.simulation.figures import Figure, fact
from circuits.simulation.spice import Deck, Simulator

_CONTACTS = {"make1": "clear contact", "break1": "occupied contact", "break2": "read-back contact"}
_POSITIONS = list(itertools.product((0, 1), repeat=2))  # of the relays of A and B
Seen = tuple[int, int, int]  # clear line closed, occupied line closed, A reads back as up


def _seen(simulator: Simulator, board: Board, broken: Sequence[Fault]) -> list[Seen]:
    """For each position that the drives ask for."""
    relays = [board.part(f"K1.{letter}.relay", "relay") for letter in "AB"]
    read_back = board.gpio("A", READ_BACKS[0])
    lines = [board.part("K1.lines", name).nets for name in ("clear", "occupied")]
    found = []
    for ups in _POSITIONS:
        corner = {f"{relay.reference}.up": up for relay, up in zip(relays, ups, strict=True)}
        deck = Deck(" ".join(["contacts", *map(str, [*ups, *broken])]), corner)
        deck.place([*relays, board.part("K1.A.relay", "read-back pull-up")], broken)
        deck.add("Vrail A_3V3 0 3.3", f"Rpad A_3V3 {read_back} 50k")
        for n, ends in enumerate(lines):
            deck.add(f"V{n} {ends['a']} 0 24", f"R{n} {ends['b']} 0 1k")
        waves = simulator.run(deck, ".op", [read_back, *(ends["b"] for ends in lines)])
        clear, occupied = (int(waves.v(ends["b"])[0] > 12) for ends in lines)
        found.append((clear, occupied, int(waves.v(read_back)[0] > field.LOW_VOLTS)))
    return found


def _sound(a: int, b: int) -> Seen:
    return a & b, 1 - (a & b), a


def figures(simulator: Simulator, board: Board) -> list[Figure]:
    right = sum(
        seen == _sound(*ups)
        for ups, seen in zip(_POSITIONS, _seen(simulator, board, ()), strict=True)
    )
    return [fact("Positions of a pair with antivalent lines and a true read-back", right, 4)]


def failures(simulator: Simulator, board: Board) -> list[Verdict]:
    relay = board.part("K1.A.relay", "relay")
    broken = [
        Fault(relay, "welded up", values={"up": 1}),
        Fault(relay, "welded down", values={"up": 0}),
    ]
    for pin, name in _CONTACTS.items():
        broken.append(Fault(relay, f"{name} open", opened=f"{pin}a"))
        broken.append(Fault(relay, f"{name} short", shorted=(f"{pin}a", f"{pin}b")))
    broken += faults.of([board.part("K1.A.relay", "read-back pull-up")])
    return simulator.each(lambda fault: _judge(fault, _seen(simulator, board, [fault])), broken)


def _judge(fault: Fault, seen: list[Seen]) -> Verdict:
    """Both channels ask for the same position, unless one of them has a second fault."""
    down, up = seen[0], seen[-1]
    if down[:2] == (1, 0):
        return Verdict(fault, faults.DANGEROUS, "clear with both relays let go")
    if down[2] or not up[2]:
        code = codes.RELAY_STUCK_UP if down[2] else codes.RELAY_STUCK_DOWN
        return Verdict(fault, faults.FOUND, codes.FAULTS[code].name)
    if up[:2] != (1, 0):
        return Verdict(fault, faults.SAFE, "the output never shows clear")
    return Verdict(fault, faults.LATENT)
