"""The bus for the length of one command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from axlecount.errors import InputError
from axlecount.files.station import chosen, load_station
from axlecount.files.text import notice
from axlecount.model.site import Site
from axlecount.office.bus.client import Bus
from axlecount.office.bus.errors import in_words


def sites_on_one_bus(path: Path, encoding: str | None, evaluator: str | None) -> list[Site]:
    """That evaluator's, or else those of all the station."""
    evaluators = chosen(load_station(path, encoding), evaluator, path)
    if len({each.bus for each in evaluators}) > 1:
        cause = "this station has more than one bus; choose an evaluator"
        raise InputError(f"{cause}, as in --evaluator {evaluators[0].name}", path)
    return [each.site for each in evaluators]


@contextmanager
def visiting(port: str, site: Site) -> Iterator[Bus]:
    """At the end it tells of any bus errors, and of their likely cause."""
    with Bus(port, site, patient=True) as bus:
        try:
            yield bus
        finally:
            if words := in_words(bus.errors.summary()):
                notice(words)
