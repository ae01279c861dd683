"""A pin: what a site file fixes of one evaluator."""

from dataclasses import dataclass

from axlecount.firmware.evaluator import settings

TABLE = "evaluators"
UNITS = settings.SETTINGS["office"]["unit_a"][1]


@dataclass(frozen=True)
class Pin:
    name: str
    sections: tuple[str, ...]  # in the order of the relay pairs
    points: tuple[str, ...] = ()  # the first inputs
    outputs: tuple[str, ...] = ()  # the first relay pairs, in a file that has `outputs`
    units: tuple[int, int] | None = None
    bus: int | None = None
    closed: bool = False  # no other section may join it
