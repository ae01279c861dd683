"""The office bus and the link, with the chips modelled only as far as their logic and drive."""

from collections.abc import Mapping, Sequence

from axlecount.boards.pico import pins
from axlecount.boards.reference.netlist import Board
from circuits.simulation import corners, field
from circuits.simulation.faults import Fault
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.spice import Corner, Deck, Simulator, pwl, steps

_THRESHOLD_MV = 200  # of an RS-485 receiver
_OTHER_TAPS = 30
_PAD_PULL_DOWN = "50k"  # the RP2040's strongest, which is on from reset


def office(
    simulator: Simulator, board: Board, title: str, corner: Corner, broken: Sequence[Fault] = ()
) -> Mapping[str, float]:
    """B keeps the bus alive. A powers up at 5 ms, and drives its pin low from 20 to 21 ms."""
    deck = Deck(f"bus {title}", corner)
    deck.place(board.blocks("bus", "A.office", "B.office"), broken)
    send, hears = board.gpio("A", pins.OFFICE_TX), [board.gpio(c, pins.OFFICE_RX) for c in "AB"]
    volts = corner.get("supply", 24) - 1
    deck.add(
        f"VA A_VIN 0 {pwl([(0, 0), (0.005, 0), (0.007, volts)])}",
        f"VA33 A_3V3 0 {pwl([(0, 0), (0.009, 0), (0.013, 3.3)])}",
        f"VB B_VIN 0 {volts}",
        "VB33 B_3V3 0 3.3",
        *(f"Rpad{c} {board.gpio(c, pins.OFFICE_TX)} 0 {_PAD_PULL_DOWN}" for c in "AB"),
        "Rfar_end BUS_A BUS_B 120",
        *(f"R{wire} {wire} 0 {48e3 / _OTHER_TAPS}" for wire in ("BUS_A", "BUS_B")),
    )
    deck.switch("send", send, "0", steps(0, [(0.02, 1), (0.021, 0)]))
    waves = simulator.run(deck, ".tran 50u 22m", ["BUS_A", "BUS_B", *hears])
    bus_mv = 1000 * (waves.v("BUS_A") - waves.v("BUS_B"))
    own, other = (waves.during(waves.v(net), 0.0202, 0.0208) for net in hears)
    return {
        "idle": float(waves.during(bus_mv, 0, 0.0199).min()),
        "sending": float(waves.during(bus_mv, 0.0202, 0.0208).max()),
        "own": float(own.min()),
        "other": float(other.max()),
    }


def _link(simulator: Simulator, board: Board) -> str:
    deck = Deck("link", {})
    deck.place(board.blocks("link"))
    for letter, low_s in (("A", 1e-5), ("B", 3e-5)):
        bit = steps(3.3, [(low_s, 0), (low_s + 1 / pins.LINK_BAUD, 3.3)], 1e-8)
        deck.add(f"V{letter} {letter}_3V3 0 3.3")
        deck.add(f"V{letter}_send {board.gpio(letter, pins.LINK_TX)} 0 {bit}")
    nets = {letter: board.gpio(letter, pins.LINK_RX) for letter in "AB"}
    waves = simulator.run(deck, ".tran 100n 50u", nets.values())
    return ", ".join(
        f"{letter} hears {'A' if start < 2e-5 else 'B'}"
        for letter, net in nets.items()
        for start, _ in waves.stretches(waves.v(net) < field.LOW_VOLTS)
    )


def figures(simulator: Simulator, board: Board) -> list[Figure]:
    turned = [*board.blocks("bus"), board.part("B.office", "converter")]
    turned.append(board.part("A.office", "send pull-up"))
    found = corners.spans(
        simulator,
        lambda title, corner: office(simulator, board, title, corner),
        corners.knobs(turned),
    )
    idle = "Idle bus with 32 taps, also while a board starts"
    return [
        figure(idle, found["idle"].low, "mV", least=_THRESHOLD_MV, digits=0),
        figure("Bus while a low bit is sent", found["sending"].high, "mV", most=-1500, digits=0),
        figure("The sender's receive pin meanwhile", found["own"].low, "V", least=field.HIGH_VOLTS),
        figure("Another's receive pin meanwhile", found["other"].high, "V", most=field.LOW_VOLTS),
        fact("Link", _link(simulator, board), "A hears B, B hears A"),
    ]
