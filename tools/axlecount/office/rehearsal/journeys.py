"""The ways that a train can take through a station, enough of them to pass every point."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from axlecount.model.station import Station
from axlecount.office.plan import topology
from axlecount.track.route import DEFAULT_SPACING_M, MIN_SPACING_M, Place, Route
from axlecount.track.sensor import sensor_of


class _Entry(NamedTuple):
    """A train passes a point into a section, or with no section, out of the station."""

    point: str
    forward: bool
    section: str | None


class Journey(NamedTuple):
    """From an outer point to another, or into a section and back the same way."""

    route: Route
    sections: tuple[str, ...]  # the one beyond each place of the route

    @property
    def returns(self) -> bool:
        return len(self.sections) == len(self.route)


def journeys(station: Station) -> list[Journey]:
    """From each outer point, the through journeys first."""
    network, found = _Network(station), list[Journey]()
    for start in network.starts():
        ways = [network.completed(way) for way in network.ways_from(start)]
        covered: set[_Entry] = set()
        for way in sorted(ways, key=lambda way: (way[-1].section is not None, len(way))):
            if not covered.issuperset(way):
                covered.update(way)
                found.append(_journey(station, way))
    return found


class _Network:
    def __init__(self, station: Station) -> None:
        self._station = station
        pieces = topology.pieces(station.sections, station.positions_m)
        self._ends = {name: ends for piece in pieces for name, ends in piece.ends.items()}
        self._beyond: dict[tuple[str, bool], list[str]] = defaultdict(list)
        for section in station.sections:
            for point in section.points:
                self._beyond[point, point in section.enter_forward].append(section.name)

    def starts(self) -> list[_Entry]:
        outer = topology.outer_points(self._station.sections)
        return [
            _Entry(point, forward, self._beyond[point, forward][0])
            for point in self._station.points
            for forward in (True, False)
            if point in outer and self._beyond[point, forward]
        ]

    def ways_from(self, start: _Entry) -> Iterator[list[_Entry]]:
        """The shortest way to each entry, nearest first. None passes a point twice."""
        ways, seen = [[start]], {start}
        for way in ways:
            yield way
            for entry in self._onward(way[-1]):
                if entry not in seen and all(entry.point != each.point for each in way):
                    seen.add(entry)
                    ways.append([*way, entry])

    def completed(self, way: list[_Entry]) -> list[_Entry]:
        """Led on out of the station, or failing that, to the nearest end of the track."""
        passed = {entry.point for entry in way}
        stop = None
        for rest in self.ways_from(way[-1]):
            if passed.isdisjoint(entry.point for entry in rest[1:]):
                if rest[-1].section is None:
                    return way + rest[1:]
                if not stop and not self._onward(rest[-1]):
                    stop = rest
        return way + (stop or [])[1:]

    def _onward(self, entry: _Entry) -> list[_Entry]:
        if entry.section is None:
            return []
        left, right = self._ends[entry.section]
        leaves_forward = self._station.section(entry.section).enter_backward
        exits = [(p, p in leaves_forward) for p in (right if entry.point in left else left)]
        return [_Entry(*each, next(iter(self._beyond[each]), None)) for each in exits]


def _journey(station: Station, way: list[_Entry]) -> Journey:
    at, route = station.positions_m, list[Place]()
    for point, forward, _ in way:
        position_m = 0.0
        if route:
            apart_m = abs(at[point] - at[route[-1].point]) if at else 0
            position_m = route[-1].position_m
            position_m += apart_m if apart_m >= MIN_SPACING_M else DEFAULT_SPACING_M
        route.append(Place(point, position_m, forward, sensor_of(station.readers(point)[0].site)))
    return Journey(tuple(route), tuple(entry.section for entry in way if entry.section))
