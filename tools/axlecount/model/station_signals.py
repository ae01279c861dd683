"""Between a station's signals and each evaluator's own.

`P3.s1` or `A:link` reaches every evaluator that has such a line, and `E2:P3.s1` only that one.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.signals import END, Row, signals, start_values
from axlecount.model.station import Evaluator, Station


def own_signals(evaluator: Evaluator) -> dict[str, str]:
    """Each of a station's signals that reaches this evaluator, and its name there."""
    names = signals(evaluator.site)
    return {prefix + name: name for prefix in ("", f"{evaluator.name}:") for name in names}


def parts_of(signal: str) -> tuple[str, str]:
    """The evaluator that a signal names, if any, and the rest."""
    head, colon, rest = signal.partition(":")
    return (head, rest) if colon and head not in CHANNELS else ("", signal)


def line_of(signal: str) -> str:
    return signal.rpartition(":")[2]


def own_rows(station: Station, rows: Iterable[Row], evaluator: Evaluator) -> Iterable[Row]:
    """What one evaluator gets of a station's rows. It can be read as often as they can."""
    return _OwnRows(rows, evaluator) if station.is_split else rows


class _OwnRows:
    def __init__(self, rows: Iterable[Row], evaluator: Evaluator) -> None:
        self._rows = rows
        self._names = own_signals(evaluator) | {END: END}

    def __iter__(self) -> Iterator[Row]:
        names = self._names
        return (Row(at, names[name], value) for at, name, value in self._rows if name in names)


def lines_by_reader(station: Station) -> dict[str, dict[str, int]]:
    """For each line, the evaluators that have it, and its value at power-up."""
    found: dict[str, dict[str, int]] = {}
    for each in station.evaluators:
        for line, value in start_values(each.site).items():
            found.setdefault(line, {})[each.name] = value
    return found


def joined(station: Station, rows: Mapping[str, Iterable[Row]]) -> Iterator[Row]:
    """The reverse of `own_rows`. A row names its evaluator only where the evaluators differ."""
    if not station.is_split:
        yield from rows[station.evaluators[0].name]
        return
    readers = lines_by_reader(station)
    streams = (_tagged(name, own) for name, own in rows.items())
    for time_us, moment in groupby(heapq.merge(*streams, key=itemgetter(0)), itemgetter(0)):
        changes: dict[str, dict[str, list[Row]]] = {}
        for _, name, row in moment:
            changes.setdefault(line_of(row.signal), {}).setdefault(name, []).append(row)
        ended = changes.pop(END, None)
        for line, by_name in changes.items():
            first = next(iter(by_name.values()))
            if all(by_name.get(name) == first for name in readers[line]):
                yield from first
            else:
                for name, own in by_name.items():
                    yield from (row._replace(signal=f"{name}:{row.signal}") for row in own)
        if ended:
            yield Row(time_us, END, 1)


def _tagged(name: str, rows: Iterable[Row]) -> Iterator[tuple[int, str, Row]]:
    return ((row.time_us, name, row) for row in rows)
