"""A station's signals as its pictures show them."""

from collections.abc import Iterable, Iterator

from axlecount.errors import InputError
from axlecount.model.signals import Row
from axlecount.model.station import Station
from axlecount.model.station_signals import line_of, lines_by_reader, parts_of
from axlecount.pictures.curves import Subject

MOST_POINTS_ON_A_SHEET = 60
_SENSOR = ("s1", "s2", "ok")


def check_sheet(station: Station) -> None:
    if max(len(station.points), len(station.sections)) > MOST_POINTS_ON_A_SHEET:
        raise InputError(
            f"--plot draws at most {MOST_POINTS_ON_A_SHEET} points and as many sections; "
            "choose a part of the station with --evaluator, or use --vcd"
        )


class Lanes:
    """What the evaluators get alike has one lane. Otherwise each has its own, as `E2.P3.s1`."""

    def __init__(self, station: Station, signals: Iterable[str]) -> None:
        readers = lines_by_reader(station)
        self._apart = {_unit(line_of(signal)) for signal in signals if parts_of(signal)[0]}
        self._readers = {line: own for line, own in readers.items() if _unit(line) in self._apart}
        place = {point: at for at, point in enumerate(station.points)}
        inputs: dict[str, int] = {}
        for unit in sorted(dict.fromkeys(map(_unit, readers)), key=lambda u: place.get(u, -1)):
            lines = [f"{unit}.{part}" for part in _SENSOR] if unit in place else [unit]
            for name in readers[lines[0]]:
                inputs |= {self.name(name, line): readers[line][name] for line in lines}
        self.subject = Subject(inputs, station.section_names)

    def name(self, evaluator: str, line_or_point: str) -> str:
        apart = line_or_point in self._apart or _unit(line_or_point) in self._apart
        return f"{evaluator}.{line_or_point}" if apart else line_or_point

    def rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            if (line := line_of(row.signal)) not in self._readers:
                yield row
                continue
            named, own = parts_of(row.signal)
            for name in [named] if named else self._readers[line]:
                yield row._replace(signal=own.removesuffix(line) + self.name(name, line))


def _unit(line: str) -> str:
    """A point's three lines are shown together."""
    point, _, part = line.rpartition(".")
    return point if part in _SENSOR else line
