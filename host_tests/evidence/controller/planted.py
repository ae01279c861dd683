"""Bugs that are put into both channels, to show that each hazard would be found."""

from typing import NamedTuple

from host_tests.evidence.planted import Planted


class Bug(NamedTuple):
    hazard: int
    name: str
    module: str
    right: str
    wrong: str
    campaign_fault: str  # the fault under which each part must find it
    search_fault: str

    @property
    def changed(self) -> dict[str, str]:
        return Planted(self.name, f"controller/{self.module}", self.right, self.wrong).changed


BUGS = (
    Bug(
        1,
        "the occupied line is taken to be the opposite of the clear line",
        "lines",
        "occupied = closed & wiring.OCCUPIED_LINE != 0",
        "occupied = not clear",
        "controller.clear.shorted",
        "clear line shorted",
    ),
    Bug(
        2,
        "a failure leaves protected on",
        "protection",
        "<= codes.DEFECT",
        "<= codes.FAILURE",
        "B1.jammed",
        "barrier jams",
    ),
    Bug(
        3,
        "the pre-flash runs without proved reds",
        "sequence",
        "if warns and red else 0",
        "if warns else 0",
        "S1.red1 + S1.red2",
        "signal has no red",
    ),
)
