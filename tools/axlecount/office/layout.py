"""Lays a site's sections out in rows for the track diagram."""

from typing import NamedTuple

from axlecount.model.site import Section, Site


class Piece(NamedTuple):
    """The first point of each end lies on the straight track, and the others on branches."""

    section: str
    left: tuple[str, ...]
    right: tuple[str, ...]

    def turned(self) -> "Piece":
        return Piece(self.section, self.right, self.left)


def rows(site: Site) -> list[list[Piece]]:
    """Sections that follow each other share a row."""
    waiting, found = [_piece(site, section) for section in site.sections], []
    while waiting:
        row = _grown(site, [waiting.pop(0)], waiting)
        found.append(_turned(_grown(site, _turned(row), waiting)))
    return found


def _turned(row: list[Piece]) -> list[Piece]:
    return [piece.turned() for piece in reversed(row)]


def _piece(site: Site, section: Section) -> Piece:
    left, right = section.enter_forward, section.enter_backward
    if site.positions_m:
        places = {point: site.positions_m[point] for point in section.points}
        middle = (min(places.values()) + max(places.values())) / 2
        left = tuple(point for point in places if places[point] <= middle)
        right = tuple(point for point in places if places[point] > middle)
    elif not (left and right):  # its sensors face each other
        left, right = section.points[:1], section.points[1:]
    return Piece(section.name, left, right)


def _grown(site: Site, row: list[Piece], waiting: list[Piece]) -> list[Piece]:
    """Takes from `waiting` what leads on to the right."""
    last = row[-1]
    for point in last.right:
        forward = point in site.section(last.section).enter_forward
        for piece in waiting:
            section = site.section(piece.section)
            if point in (section.enter_backward if forward else section.enter_forward):
                waiting.remove(piece)
                onward = piece if point in piece.left else piece.turned()
                joined = [
                    last._replace(right=_first(point, last.right)),
                    onward._replace(left=_first(point, onward.left)),
                ]
                return _grown(site, row[:-1] + joined, waiting)
    return row


def _first(point: str, points: tuple[str, ...]) -> tuple[str, ...]:
    return (point, *(each for each in points if each != point))
