"""A channel's supply: its rails, the supply pin, and what must not get through."""

from collections.abc import Mapping

from axlecount.boards.pico import pins
from axlecount.boards.reference.netlist import Board
from circuits.simulation import corners
from circuits.simulation.figures import Figure, figure
from circuits.simulation.front_end import surge
from circuits.simulation.spice import Corner, Deck, Simulator, steps

_LOAD_OHMS = {"A_VSYS": 33, "A_24V": 300}  # assumed: Pico, isolators and display; three relays
_SETTLED = ".tran 100u 10m"
_CONVERTER_MOST_VOLTS = 50  # data sheet, for a second


def _deck(board: Board, title: str, corner: Corner, source: str = "") -> Deck:
    deck = Deck(f"supply {title}", corner)
    deck.place(board.blocks("A.supply"))
    deck.add(*(f"R{net} {net} 0 {ohms}" for net, ohms in _LOAD_OHMS.items()))
    if source:
        deck.add(
            f"Vsupply wire 0 {source}", "Lwire wire A_supply_raw 20u", "Rw wire A_supply_raw 1k"
        )
    return deck


def figures(simulator: Simulator, board: Board) -> list[Figure]:
    pin = board.gpio("A", pins.SUPPLY)

    def measure(title: str, corner: Corner) -> Mapping[str, float]:
        deck = _deck(board, title, corner, str(corner.get("supply", 24)))
        waves = simulator.run(deck, _SETTLED, [pin, *_LOAD_OHMS])
        return {net: float(waves.v(net)[-1]) for net in (pin, *_LOAD_OHMS)}

    found = corners.spans(simulator, measure, corners.knobs(board.blocks("A.supply")))
    window = pins.SUPPLY_TRIP_LOW_MV / 1000, pins.SUPPLY_TRIP_HIGH_MV / 1000
    hot = {"celsius": 70}

    waves = simulator.run(_deck(board, "reversed", hot, "-30"), _SETTLED, [pin, "A_VIN"])
    reversed_volts = [float(waves.v(net)[-1]) for net in (pin, "A_VIN")]

    deck = _deck(board, "USB alone", hot)
    # The worst that the converter could do is to pass the diode's leakage straight back.
    deck.add("Vusb A_VSYS 0 5.25", "Rback A_supply_5V A_VIN 1")
    usb_volts = float(simulator.run(deck, _SETTLED, [pin]).v(pin)[-1])

    waves = simulator.run(_deck(board, "lost", {}, steps(30, [(0.001, 0)])), ".tran 10u 5m", [pin])
    seen_ms = 1000 * (waves.stretches(waves.v(pin) > window[0])[0][1] - 0.001)

    inlet, at_pin = [], []
    for sign in (1, -1):
        deck = _deck(board, f"surge {sign:+}", {})
        deck.add("Vsupply wire 0 30", "Lwire wire A_supply_raw 1.5m")  # the test's decoupling
        surge(deck, "A_supply_raw", "0", sign)
        waves = simulator.run(deck, ".tran 1u 1m", [pin, "A_VIN"])
        inlet += waves.v("A_VIN").tolist()
        at_pin += waves.v(pin).tolist()

    return [
        figure("Supply pin from 19.2 to 30 V", found[pin], "V", *window, digits=3),
        figure("The Pico's VSYS", found["A_VSYS"], "V", 1.8, 5.5),
        figure("Relay rail", found["A_24V"], "V", 23, 25),
        figure(
            "Supply pin leaves its window after a loss of 30 V", seen_ms, "ms", most=1, digits=2
        ),
        figure(
            "Supply pin on USB alone", usb_volts, "V", most=pins.SUPPLY_ABSENT_MV / 1000, digits=2
        ),
        figure(
            "Reversed 30 V: supply pin and converters", reversed_volts, "V", least=-0.5, digits=2
        ),
        figure("Surge: converters' input", inlet, "V", 0, _CONVERTER_MOST_VOLTS),
        figure("Surge: supply pin", at_pin, "V", -0.5, 3.8),
    ]
