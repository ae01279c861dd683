"""The crossing's lamps with both programs dead, and the controller's sensing of them."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from axlecount.boards.reference.designs import SIGNALS
from axlecount.boards.reference.netlist import Board, Component
from axlecount.firmware.tables import codes
from circuits.simulation import corners, faults
from circuits.simulation.faults import Fault, Verdict
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.spice import Corner, Deck, Simulator, Waves, steps

LAMP_OHMS = 38  # assumed: 15 W at 24 V, with no inrush
LIT_VOLTS = 14  # assumed
HALF_LIMIT_S = 0.65
EDGE_EVERY_S = 0.7  # the firmware takes a lamp as proved while its current changes this often
_COLOURS = ("red1", "red2", "white")
_HC_LOW, _HC_HIGH = 0.3 * 3.3, 0.7 * 3.3
_FROM_S, _END_S = 1.0, 3.6
_BLOWS_AMPERES = 14


@dataclass(frozen=True)
class Lamps:
    waves: Waves
    lit: dict[str, list[tuple[float, float]]]  # by colour, from _FROM_S
    longest_dark_s: float  # with neither red
    red_share: float

    def longest_steady_s(self, colour: str) -> float:
        edges = [_FROM_S, *itertools.chain(*self.lit[colour]), _END_S]
        return float(np.diff(edges).max())


def _parts(board: Board) -> list[Component]:
    return board.blocks("flasher", "lamps")


def simulate(
    simulator: Simulator,
    board: Board,
    title: str,
    corner: Corner,
    broken: Sequence[Fault] = (),
    up: Sequence[str] = (),
) -> Lamps:
    """The first signal is on its real sensors. `up` names the relay blocks that have picked."""
    relays = [board.part(f"{name}.{c}.relay", "relay") for name in ("white", "dark") for c in "AB"]
    picked = {f"{r.reference}.up": 1 for r in relays if r.block.removesuffix(".relay") in up}
    deck = Deck(f"flasher {title}", {**corner, **picked})
    deck.place([*_parts(board), *relays, *board.blocks(*(f"{c}.0" for c in _COLOURS))], broken)
    deck.add(
        ".options chgtol=1e-9",
        f"Vsupply battery 0 {steps(0, [(0.001, corner.get('supply', 24))], 0.001)}",
        "Rsupply battery LAMP_24V 0.1",
        *(f"V{c} {c}_3V3 0 3.3" for c in "AB"),
    )
    ends = {}
    for colour in _COLOURS:
        lamp = board.part(f"{colour}.0", "lamp").nets["a"]
        back = "0" if colour == "white" else "RED_RETURN"
        ends[colour] = lamp, back
        deck.add(f"R{colour} {lamp} {back} {LAMP_OHMS}")
        deck.add(f"R{colour}_others {colour.upper()} {back} {LAMP_OHMS / (SIGNALS - 1)}")
    fuses = [board.part("flasher", f"phase {n} fuse") for n in (1, 2)]
    nets = [lamp for lamp, _ in ends.values()] + ["RED_RETURN", "LAMP_24V", "A_red1_0", "B_red1_0"]
    waves = simulator.run(deck, f".tran 5m {_END_S} 0 5m", nets + [f.nets["b"] for f in fuses])

    for fuse in fuses:
        ohms = sum(fuse.kind.spread["value"]) / 2
        amperes = (waves.v("LAMP_24V") - waves.v(fuse.nets["b"])) / ohms
        overloaded = any(b - a > 0.1 for a, b in waves.stretches(amperes > _BLOWS_AMPERES))
        if overloaded and all(fault.part is not fuse for fault in broken):
            blown = [*broken, Fault(fuse, "blown", opened="a")]
            return simulate(simulator, board, f"{title} and a blown fuse", corner, blown, up)

    settled = waves.time >= _FROM_S
    lit = {
        colour: settled & (waves.v(lamp) - (0 if back == "0" else waves.v(back)) > LIT_VOLTS)
        for colour, (lamp, back) in ends.items()
    }
    dark_s = [b - a for a, b in waves.stretches(settled & ~lit["red1"] & ~lit["red2"])]
    stretches = {colour: waves.stretches(true) for colour, true in lit.items()}
    return Lamps(waves, stretches, max(dark_s, default=0), 1 - sum(dark_s) / (_END_S - _FROM_S))


def _aspect(lamps: Lamps) -> str:
    return " and ".join(colour for colour in _COLOURS if lamps.lit[colour]) or "dark"


def _inputs(simulator: Simulator, board: Board) -> str:
    """Loop open, loop closed, and each of the two under test, with the weakest couplers."""
    blocks = board.blocks("A.clear", "A.occupied", "A.up.0")
    corner = {
        f"{part.reference}.ratio": part.kind.spread["ratio"][0]
        for part in blocks
        if "ratio" in part.kind.spread
    }
    deck = Deck("controller inputs", corner | {"celsius": 70})
    deck.place(blocks)
    deck.add("Vrail A_3V3 0 3.3", f"Vtest {board.gpio('A', 12)} 0 {steps(0, [(0.002, 3.3)])}")
    loop = steps(0, [(0.001, 19.2), (0.002, 0), (0.003, 19.2)])
    for n, terminal in enumerate(part for part in blocks if part.name == "loop"):
        deck.add(f"V{n} {terminal.nets['plus']} 0 {loop}", f"R{n} {terminal.nets['minus']} 0 1")
    nets = {"clear": board.gpio("A", 0), "occupied": board.gpio("A", 1), "end": "A_up_0"}
    waves = simulator.run(deck, ".tran 20u 4m", nets.values())

    def levels(net: str) -> str:
        volts = np.interp([0.0009, 0.0019, 0.0029, 0.0039], waves.time, waves.v(net))
        return "".join("1" if v > _HC_HIGH else "0" if v < _HC_LOW else "?" for v in volts)

    return ", ".join(f"{name} {levels(net)}" for name, net in nets.items())


def figures(simulator: Simulator, board: Board) -> list[Figure]:
    def measure(title: str, corner: Corner) -> Mapping[str, float]:
        lamps = simulate(simulator, board, title, corner)
        found = {"dark": 1000 * lamps.longest_dark_s}
        for colour in ("red1", "red2"):
            whole = [
                (a, b) for a, b in lamps.lit[colour] if a > _FROM_S + 0.01 and b < _END_S - 0.01
            ]
            found[colour] = whole[0][1] - whole[0][0]
        for name, colour in (("lit", "red1"), ("unlit", "red2")):
            start, end = max(lamps.lit[colour], key=lambda times: times[1] - times[0])
            volts = [
                lamps.waves.during(lamps.waves.v(f"{c}_red1_0"), start + 0.02, end - 0.02)
                for c in "AB"
            ]
            found[name] = float(np.min(volts) if name == "lit" else np.max(volts))
        return found

    turned = [*_parts(board), *(part for part in board.blocks("red1.0") if part.name[0] == "A")]
    found = corners.spans(simulator, measure, corners.knobs(turned))
    halves = [seconds for red in ("red1", "red2") for seconds in (found[red].low, found[red].high)]
    aspects = {
        "no relay up": ((), "red1 and red2"),
        "one channel's relays up": (("white.A", "dark.A"), "red1 and red2"),
        "both white relays up": (("white.A", "white.B"), "white"),
        "both dark relays up": (("dark.A", "dark.B"), "dark"),
    }
    return [
        figure("Each red's flash, with no program", halves, "s", 0.35, HALF_LIMIT_S, 2),
        figure("Gap between the reds", found["dark"].high, "ms", most=20, digits=0),
        figure("Current sensor of a lit lamp", found["lit"].low, "V", least=round(_HC_HIGH, 2)),
        figure("Current sensor of a dark lamp", found["unlit"].high, "V", most=round(_HC_LOW, 2)),
        *(
            fact(f"Lamps with {name}", _aspect(simulate(simulator, board, name, {}, up=up)), wanted)
            for name, (up, wanted) in aspects.items()
        ),
        fact(
            "Inputs: loop open, closed, and both again under test",
            _inputs(simulator, board),
            "clear 0100, occupied 0111, end 0101",
        ),
    ]


def judge(simulator: Simulator, board: Board, broken: Sequence[Fault]) -> Verdict:
    """With every relay down, a red must show for about half of the time, and never a white."""
    lamps = simulate(simulator, board, " ".join(map(str, broken)), {}, broken)
    if lamps.lit["white"] or lamps.longest_dark_s > EDGE_EVERY_S or lamps.red_share < 0.35:
        return Verdict(broken[0], faults.DANGEROUS, f"the road sees {_aspect(lamps)}")
    for red, code in (("red1", codes.RED1_OUT), ("red2", codes.RED2_OUT)):
        if lamps.longest_steady_s(red) > EDGE_EVERY_S:
            return Verdict(broken[0], faults.FOUND, codes.FAULTS[code].name)
    return Verdict(broken[0], faults.LATENT)


def failures(simulator: Simulator, board: Board) -> list[Verdict]:
    return simulator.each(lambda fault: judge(simulator, board, [fault]), faults.of(_parts(board)))
