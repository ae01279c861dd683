"""The relay drive: how long it takes to pick, how long it holds, and when it lets go."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from axlecount.boards.pico.evaluator.pins import OUTPUTS
from axlecount.boards.reference import parts
from axlecount.boards.reference.netlist import Board, Component
from axlecount.firmware.board import CYCLE_US
from axlecount.firmware.tables import codes
from axlecount.roadside import relays as bench
from circuits.simulation import burst, corners, faults
from circuits.simulation.faults import Fault, Verdict
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.spice import Corner, Deck, Simulator, Wave, Waves, steps

# The G7SA's data sheet. Shares are of the rated current.
RATED_VOLTS = 21
MUST_OPERATE = 0.75
MUST_RELEASE = 0.1
OPERATE_MS = 20
MAKE_OPENS_MS = 10
STILL_HOLDS = 0.5  # assumed: the data sheet does not say

FALL_LIMIT_MS = 40
PICK_LIMIT_MS = 80  # the firmware's patience with a read-back
CYCLE_MS = CYCLE_US / 1000
LONGEST_GAP_MS = 2 * CYCLE_MS  # from burst to burst; the firmware calls a later cycle a fault
STUCK = ("low", "high", "floating")
_COPPER = 0.00393  # the rise of its resistance for each kelvin
_START_MS = 1
_WATCH_MS = 55


@dataclass(frozen=True)
class Spell:
    """Some bursts, after which the pin is stuck."""

    starts_ms: Sequence[float]
    stuck: str = "low"
    watch_ms: float = _WATCH_MS

    @property
    def end_ms(self) -> float:
        return self.starts_ms[-1] + self.watch_ms


@dataclass(frozen=True)
class Coil:
    waves: Waves
    share: Wave  # of the rated current

    def _above(self, share: float, spell: Spell) -> list[tuple[float, float]]:
        time_ms = self.waves.time * 1000
        inside = (time_ms >= spell.starts_ms[0]) & (time_ms <= spell.end_ms)
        return [
            (a * 1000, b * 1000) for a, b in self.waves.stretches(inside & (self.share > share))
        ]

    def pick_ms(self, spell: Spell) -> float:
        """From the first burst to the closed contact."""
        enough = [a for a, b in self._above(MUST_OPERATE, spell) if b - a >= OPERATE_MS]
        return enough[0] + OPERATE_MS - spell.starts_ms[0] if enough else math.inf

    def hold_ms(self, spell: Spell) -> float:
        """From the start of the last burst until the relay may fall; below 0 if it could before."""
        held = self._above(STILL_HOLDS, spell)
        picked_ms = spell.starts_ms[0] + self.pick_ms(spell)
        return next((b for a, b in held if a <= picked_ms <= b + 0.1), 0) - spell.starts_ms[-1]

    def fall_ms(self, spell: Spell) -> float:
        """From the start of the last burst until a relay that was up must have opened its make."""
        cut_ms = spell.starts_ms[-1]
        for start, end in self._above(MUST_RELEASE, spell):
            if start < cut_ms + MAKE_OPENS_MS:
                cut_ms = max(cut_ms, end)
        again = [end for _, end in self._above(STILL_HOLDS, spell) if end > cut_ms]
        fallen_ms = max([cut_ms, *again]) + MAKE_OPENS_MS
        return fallen_ms - spell.starts_ms[-1] if fallen_ms <= spell.end_ms else math.inf


def _every_cycle(first_ms: float, count: int) -> list[float]:
    return [first_ms + n * CYCLE_MS for n in range(count)]


def _parts(board: Board, output: int = 0) -> list[Component]:
    return board.blocks(f"K{output + 1}.A.relay")


def _pin(deck: Deck, net: str, spells: Sequence[Spell]) -> None:
    levels, floats = [], []
    pulses = burst.edges()
    for spell in spells:
        for start_ms in spell.starts_ms:
            levels += [(start_ms / 1000 + after_s, level) for after_s, level in pulses]
        stuck_s, end_s = levels[-1][0] + 1e-4, spell.end_ms / 1000 - 1e-4
        if spell.stuck == "high":
            levels += [(stuck_s, 1), (end_s, 0)]
        if spell.stuck == "floating":
            floats += [(stuck_s, 0), (end_s, 1)]
    deck.add(
        f"V{net} {net}_pad 0 {steps(0, [(time, 3.3 * level) for time, level in levels])}",
        f"R{net} {net}_pad {net}_out 50",
        f"V{net}_hum {net}_hum 0 SIN(0 30 50)",  # assumed: what a floating pin picks up
        f"C{net}_hum {net}_hum {net} 2p",
    )
    deck.switch(f"{net}_drive", f"{net}_out", net, steps(1, floats))


def simulate(
    simulator: Simulator,
    board: Board,
    title: str,
    outputs: Sequence[Sequence[Spell]],
    corner: Corner,
    broken: Sequence[Fault] = (),
) -> list[Coil]:
    deck = Deck(f"relay {board.name} {title}", corner)
    deck.add(".options chgtol=1e-8 abstol=1e-7 vntol=1e-4")  # a third of the steps; 0.1 ms off
    deck.place(board.blocks("A.supply"), broken)
    deck.add(f"Vsupply A_supply_raw 0 {corner.get('supply', 24)}")
    relays = []
    for output, spells in enumerate(outputs):
        deck.place(_parts(board, output), broken)
        _pin(deck, board.gpio("A", OUTPUTS[output]), spells)
        relays.append(board.part(f"K{output + 1}.A.relay", "relay").reference)
    end_ms = max(spells[-1].end_ms for spells in outputs)
    meters = [f"v.x{relay}.vcoil" for relay in relays]
    waves = simulator.run(deck, f".tran 100u {end_ms}m 0 100u", [], *meters)
    ohms = [corner.get(f"{r}.ohms", sum(parts.RELAY.spread["ohms"]) / 2) for r in relays]
    return [
        Coil(waves, np.abs(waves.i(meter)) * coil_ohms / RATED_VOLTS)
        for meter, coil_ohms in zip(meters, ohms, strict=True)
    ]


def times(simulator: Simulator, board: Board) -> dict[str, corners.Span]:
    spell = Spell(_every_cycle(_START_MS, 6), watch_ms=45)

    def measure(title: str, corner: Corner) -> Mapping[str, float]:
        (coil,) = simulate(simulator, board, title, [[spell]], corner)
        last = coil.waves.during(coil.share, *(ms / 1000 for ms in spell.starts_ms[-2:]))
        return {
            "pick": coil.pick_ms(spell),
            "hold": coil.hold_ms(spell),
            "fall": coil.fall_ms(spell),
            "volts": 100 * float(last.mean()) * (1 + _COPPER * (corner.get("celsius", 25) - 23)),
        }

    converter = [board.part("A.supply", name) for name in ("relay converter", "burst store")]
    return corners.spans(simulator, measure, corners.knobs([*converter, *_parts(board)]))


def _for_all(board: Board, corner: Corner) -> Corner:
    """The first drive's corner, on the other two as well."""
    spread = dict(corner)
    for first, *others in zip(*(_parts(board, n) for n in range(3)), strict=True):
        for key in first.kind.spread:
            if (value := corner.get(f"{first.reference}.{key}")) is not None:
                spread |= {f"{other.reference}.{key}": value for other in others}
    return spread


def figures(simulator: Simulator, board: Board) -> list[Figure]:
    found = times(simulator, board)
    start = Spell(_every_cycle(_START_MS, 8), watch_ms=30)
    slow = _for_all(board, found["pick"].high_corner)
    together = simulate(simulator, board, "three pick at once", [[start]] * 3, slow)
    picks = [found["pick"].low, found["pick"].high, *(coil.pick_ms(start) for coil in together)]

    late = [start.starts_ms[-1] + n * LONGEST_GAP_MS for n in range(1, 7)]
    gaps = Spell([*start.starts_ms, *late], watch_ms=35)
    weak = _for_all(board, found["hold"].low_corner)
    starved = simulate(simulator, board, "three with late bursts", [[gaps]] * 3, weak)
    holds = [found["hold"].low, found["hold"].high, *(coil.hold_ms(gaps) for coil in starved)]

    rows = [
        figure("Picks after the first burst, also three at once", picks, "ms", most=PICK_LIMIT_MS),
        figure("Holds after the last burst, also a late one", holds, "ms", least=LONGEST_GAP_MS),
        figure("Mean coil voltage, of the rated", found["volts"], "%", 75, 110, digits=0),
    ]
    falls = []
    for stuck in STUCK:
        spell = Spell(_every_cycle(_START_MS, 12), stuck)
        corner = found["fall"].high_corner
        (coil,) = simulate(simulator, board, f"pin {stuck}", [[spell]], corner)
        falls.append(max(coil.fall_ms(spell), found["fall"].high if stuck == "low" else 0))
        name = f"Clear line opens after the last burst, pin {stuck}"
        rows.append(figure(name, falls[-1], "ms", most=FALL_LIMIT_MS))

    spell = Spell(_every_cycle(_START_MS, 8), watch_ms=600)
    switches = [board.part("K1.A.relay", f"timer {n} switch") for n in (1, 2)]
    both = [Fault(switch, "short", shorted=("d", "s")) for switch in switches]
    (coil,) = simulate(simulator, board, "no timers", [[spell]], {}, both)
    rows.append(
        figure("The same with both timers failed, nominal", coil.fall_ms(spell), "ms", 0, 500, 0)
    )

    return [*rows, bench_times(max(falls), min(picks))]


def bench_times(latest_fall_ms: float, earliest_pick_ms: float) -> Figure:
    """The bench takes the relay that shows clear soonest and longest."""
    simulated = np.ceil(latest_fall_ms) - MAKE_OPENS_MS, MAKE_OPENS_MS, np.floor(earliest_pick_ms)
    benched = [us / 1000 for us in (bench.HOLD_US, bench.MOVE_US, bench.PICK_US)]
    found, wanted = (", ".join(f"{ms:g}" for ms in each) + " ms" for each in (benched, simulated))
    return fact("The bench's hold, move and pick, against the above", found, wanted)


def judge(simulator: Simulator, board: Board, fault: Fault) -> Verdict:
    """The part fails under a relay that is up, just before the last burst. The drive is then
    started twice more, so that the pin sticks in each of the three ways."""
    spells: list[Spell] = []
    for stuck in STUCK:
        spells.append(Spell(_every_cycle(spells[-1].end_ms if spells else _START_MS, 3), stuck))
    struck = replace(fault, at_s=spells[0].starts_ms[-1] / 1000 - 0.001)
    (coil,) = simulate(simulator, board, str(fault), [spells], {}, [struck])
    for spell in spells:
        if coil.fall_ms(spell) > FALL_LIMIT_MS:
            return Verdict(fault, faults.DANGEROUS, f"stays up with the pin {spell.stuck}")
    if any(coil.hold_ms(spell) < CYCLE_MS for spell in spells[1:]):
        return Verdict(fault, faults.FOUND, codes.FAULTS[codes.RELAY_STUCK_DOWN].name)
    return Verdict(fault, faults.LATENT)


def failures(simulator: Simulator, board: Board) -> list[Verdict]:
    drive = [each for each in _parts(board) if each.name != "read-back pull-up"]
    rail = [board.part("A.supply", name) for name in ("relay converter", "burst store")]
    return simulator.each(lambda fault: judge(simulator, board, fault), faults.of(drive + rail))
