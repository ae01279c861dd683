"""Every single fault of the campaign: what can break in a lamp, a barrier, a wire or a channel."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

from axlecount.firmware.controller import wiring
from axlecount.model.controller import LAMPS, OWN, Controller

RESTART = "restart"  # not a trace signal

# Hazards that the fault itself makes, whatever the firmware does
_DARK_SIGNAL = (1, "the signal's cable is cut, so it has no lamp to light")
_FALLS = (3, "the boom has lost its counterweight, and falls by itself")
_STUCK_DOWN = (3, "the boom jams below the top")


class Fault(NamedTuple):
    group: str
    signals: tuple[str, ...]  # each goes to the opposite of its value at power-up
    looks_like_a_demand: bool = False
    kills: bool = False  # no channel can work without what has failed
    unavoidable: tuple[int, str] | None = None

    @property
    def name(self) -> str:
        return " + ".join(self.signals)


def faults(controller: Controller) -> list[Fault]:
    """A fault of one channel's own parts goes to A and to B in turn."""
    turn = cycle(("A:", "B:"))
    return [
        *(fault for name in controller.signals for fault in _of_a_signal(name, turn)),
        Fault("flasher", (f"{OWN}.flasher",)),
        *(fault for name in controller.barriers for fault in _of_a_barrier(name, turn)),
        *(fault for name in wiring.LINE_NAMES for fault in _of_a_line(name, turn)),
        *(
            Fault("relay", (f"{next(turn)}{OWN}.{relay}.{part}",))
            for part in ("welded", "coil")
            for relay in wiring.RELAY_NAMES
        ),
        *(
            Fault(group, (f"{channel}{OWN}.{part}",), kills=True)
            for group, parts in (
                ("channel", ("running", "supply", "expander")),
                ("link", ("link",)),
            )
            for part in parts
            for channel in ("A:", "B:", "")
        ),
        Fault("channel", (f"A:{RESTART}",), kills=True),
        Fault("channel", ("B:reset_key",)),
    ]


def _of_a_signal(name: str, turn: Iterator[str]) -> Iterator[Fault]:
    for lamp in LAMPS:
        yield Fault("lamp", (f"{name}.{lamp}",))
        yield Fault("lamp sensor", (f"{next(turn)}{name}.{lamp}",))
        yield Fault("lamp sensor", (f"{next(turn)}{name}.{lamp}_sensor_stuck",))
    yield Fault("lamp", (f"{name}.red1", f"{name}.red2"), unavoidable=_DARK_SIGNAL)


def _of_a_barrier(name: str, turn: Iterator[str]) -> Iterator[Fault]:
    yield Fault("barrier", (f"{name}.jammed",), unavoidable=_STUCK_DOWN)
    yield Fault("barrier", (f"{name}.motor",))
    yield Fault("barrier", (f"{name}.falls",), unavoidable=_FALLS)
    for contact in ("up_contact", "down_contact"):
        for way in ("open", "shorted"):
            yield Fault("end contact", (f"{next(turn)}{name}.{contact}_{way}",))


def _of_a_line(name: str, turn: Iterator[str]) -> Iterator[Fault]:
    """At one channel's terminal, or in the cable to both."""
    demanding = {"occupied": "shorted", "hold": "", "mains": ""}.get(name, "open")
    for way in ("open", "shorted"):
        for channel in (next(turn), ""):
            yield Fault("input", (f"{channel}{OWN}.{name}.{way}",), way == demanding)
