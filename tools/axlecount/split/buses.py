"""Gives each evaluator two unit numbers and a bus to the office."""

from collections.abc import Mapping, Sequence
from itertools import count, cycle
from typing import NamedTuple

from axlecount.firmware.evaluator.settings import SiteError
from axlecount.split.pin import TABLE, UNITS, Pin

# So many that the office's picture stays fresh, and at most 15: RS-485 drives 32 plain loads.
_ON_A_BUS = {1200: 1, 2400: 1, 4800: 2, 9600: 5, 19200: 8, 38400: 13}
_MOST_ON_A_BUS = 15


Units = tuple[int, int]


class Address(NamedTuple):
    bus: int
    units: Units


def addresses(
    pins: Sequence[Pin], first: Units, baud: int, guests: Mapping[str, Units]
) -> list[Address]:
    """Numbers repeat only once all are in use, and then on another bus. Raises SiteError.

    `guests` are the units of a controller, by the evaluator whose bus it shares.
    """
    room = _ON_A_BUS.get(baud, _MOST_ON_A_BUS)
    owners: dict[int, dict[int, str]] = {}
    found = {}
    all_units = _units(pins, first, {unit for units in guests.values() for unit in units})
    for pin, units in sorted(zip(pins, all_units, strict=True), key=lambda p: p[0].bus is None):
        wanted = [(unit, "the controller") for unit in guests.get(pin.name, ())]
        wanted += [(unit, pin.name) for unit in units]
        bus = pin.bus or next(
            each
            for each in count(1)
            if not (used := owners.get(each))
            or (len(used) + len(wanted) <= 2 * room and not used.keys() & dict(wanted))
        )
        for unit, name in wanted:
            if (other := owners.setdefault(bus, {}).setdefault(unit, name)) != name:
                cause = f"{other} and {name} both have unit {unit} on bus {bus}; change one"
                raise SiteError((TABLE, pin.name, "units"), cause)
        found[pin.name] = Address(bus, units)
    return [found[pin.name] for pin in pins]


def _units(pins: Sequence[Pin], first: Units, reserved: set[int]) -> list[Units]:
    """The file's own two come first, and then the numbers above them."""
    above = UNITS.index(max(first))
    order = [
        u for u in dict.fromkeys([*first, *UNITS[above:], *UNITS[:above]]) if u not in reserved
    ]
    pinned = {unit for pin in pins for unit in pin.units or ()}
    free = [unit for unit in order if unit not in pinned]
    fresh = list(zip(free[::2], free[1::2], strict=False))
    again = cycle(zip(order[::2], order[1::2], strict=False))
    return [pin.units or (fresh.pop(0) if fresh else next(again)) for pin in pins]
