"""The wire from other evaluators' contacts to a crossing controller's holding input."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import tee

from axlecount.model.records import Output, Record
from axlecount.model.signals import Row
from axlecount.model.station import Evaluator, Station
from axlecount.model.station_signals import own_rows

HOLD = "hold"


class Holding:
    """The input is 1 while one of these sections is not clear, or a trace sets it."""

    def __init__(self, station: Station, evaluator: Evaluator) -> None:
        controller = evaluator.site.controller
        named = controller.holding_sections if controller else ()
        here = set(station.section_names) - set(evaluator.site.section_names)
        self.sections = [name for name in named if name in here]
        self._demands = dict.fromkeys(self.sections, True) | {"": False}

    def row(self, change: Row | Output) -> Row:
        """Any other row comes back as it is."""
        if isinstance(change, Output):
            self._demands[change.section] = not change.clear
        elif change.signal == HOLD:
            self._demands[""] = bool(change.value)
        else:
            return change
        return Row(change.time_us, HOLD, int(any(self._demands.values())))

    def feeds(self, records: Iterable[Record]) -> Iterator[Output]:
        return (r for r in records if isinstance(r, Output) and r.section in self.sections)


def runs(
    station: Station,
    rows: Iterable[Row],
    play: Callable[[Evaluator, Iterable[Row]], Iterable[Record]],
) -> dict[str, Iterable[Record]]:
    """Each evaluator's records, by its name. Nothing is played until they are read."""
    found: dict[str, Iterable[Record]] = {}
    for each in sorted(station.evaluators, key=lambda each: bool(each.site.controller)):
        own, holding = own_rows(station, rows, each), Holding(station, each)
        feeds: list[Iterable[Row | Output]] = []
        for name in dict.fromkeys(station.holder(section).name for section in holding.sections):
            found[name], copy = tee(found[name])
            feeds.append(holding.feeds(copy))
        if feeds:
            own = map(holding.row, heapq.merge(*feeds, own, key=lambda change: change.time_us))
        found[each.name] = play(each, own)
    return {each.name: found[each.name] for each in station.evaluators}
