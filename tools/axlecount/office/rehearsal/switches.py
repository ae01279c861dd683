"""What can be broken or worked by hand in a rehearsal."""

from collections.abc import Iterator
from typing import NamedTuple

from axlecount.model.controller import LAMPS, OWN, Controller
from axlecount.model.station import Station


class Switch(NamedTuple):
    kind: str  # the panel has words for each
    subject: str
    signal: str
    rest: int  # the signal's value while the switch is off
    thrown: int


def switches(station: Station) -> Iterator[Switch]:
    for point in station.points:
        yield Switch("wire_break", point, f"{point}.ok", 1, 0)
        yield Switch("metal", point, f"{point}.s1", 0, 1)
        yield Switch("dead_system", point, f"{point}.s2", 0, 0)
    for evaluator in station.evaluators:
        name = evaluator.name
        yield Switch("supply", name, f"{name}:supply", 1, 0)
        yield Switch("link", name, f"{name}:link", 1, 0)
        yield Switch("hang", name, f"{name}:B:running", 1, 0)
        for output in evaluator.relay_pairs:
            yield Switch("weld", output, f"{name}:A:{output}.welded", 0, 1)
        if evaluator.site.controller:
            for kind, subject, signal, rest in _of_controller(evaluator.site.controller):
                yield Switch(kind, subject, f"{name}:{signal}", rest, 1 - rest)


def _of_controller(controller: Controller) -> Iterator[tuple[str, str, str, int]]:
    for name in controller.signals:
        yield from ((lamp, name, f"{name}.{lamp}", 1) for lamp in LAMPS)
    yield from (("jam", name, f"{name}.jammed", 0) for name in controller.barriers)
    yield "mains", "", "mains", 1
    yield "controller_hang", "", f"B:{OWN}.running", 1
    yield "local_close", "", "local_close", 0
    if controller.setting("worked_by") == "route":
        yield "route", "", "route", 0
        yield "desk_close", "", "desk_close", 0
