"""A site's names turned into indices and masks, once, at start-up."""

from ..board import CYCLE_US
from ..tables import codes
from . import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def cycles(milliseconds: int) -> int:
    """Rounded up, so that a delay is never shorter than its setting."""
    return (milliseconds * 1000 + CYCLE_US - 1) // CYCLE_US


class Layout:
    def __init__(self, site: "dict[str, Any]", pairs: int) -> None:
        self.site = site
        self.points: list[str] = site["points"]
        self.sections = settings.section_names(site)
        self.outputs = settings.outputs(site, pairs)

    def setting(self, table: str, key: str) -> "Any":  # noqa: ANN401
        return settings.value(self.site, table, key)

    def points_of(self, section: int) -> int:
        return self._mask(settings.points_of(self.site, self.sections[section]))

    def sweep_points(self, section: int) -> int:
        named = self.site["sections"][section].get("sweep_points")
        return self._mask(named) if named else self.points_of(section)

    def way_in(self, section: int, point: int) -> int:
        """The direction in which an axle enters there, or 0 if that is no point of the section."""
        table = self.site["sections"][section]
        if self.points[point] in table["enter_forward"]:
            return codes.FORWARD
        return codes.BACKWARD if self.points[point] in table["enter_backward"] else 0

    def is_inner(self, point: int) -> bool:
        """It has a section on each side."""
        ways = [self.way_in(section, point) for section in range(len(self.sections))]
        return codes.FORWARD in ways and codes.BACKWARD in ways

    def ends_of(self, sections: "list[int]") -> "list[tuple[int, int]]":
        """Of sections that do not overlap: each outer point, with the way in."""
        ways = [sum(self.way_in(n, point) for n in sections) for point in range(len(self.points))]
        return [end for end in enumerate(ways) if 0 < end[1] < codes.EITHER_WAY]

    def positions_of(self, ends: "list[tuple[int, int]]") -> "list[int] | None":
        positions_m = self.site["positions"]["metres"]
        return [positions_m[point] for point, _ in ends] if positions_m else None

    def supervised(self) -> "list[list[int]]":
        """Each set of two or more sections that adjoin, and do not overlap at any point."""
        found = [[section] for section in range(len(self.sections))]
        for members in found:
            for section in range(len(self.sections)):
                more = sorted(members + [section])
                if self._adjoins(section, members) and more not in found:
                    found.append(more)
        return found[len(self.sections) :]

    def behind(self, output: str) -> int:
        """The sections that an output speaks for."""
        names = [output]
        if output == settings.CROSSING:
            names = self.site["crossing"]["approaches"] + [self.site["crossing"]["island"]]
        return sum(1 << self.sections.index(name) for name in names)

    def outputs_of(self, section: int) -> int:
        shown = enumerate(self.outputs)
        return sum(1 << index for index, name in shown if self.behind(name) & (1 << section))

    def _adjoins(self, section: int, members: "list[int]") -> bool:
        met = [
            self.way_in(other, point) == way
            for point, way in self.ends_of([section])
            for other in members
            if self.way_in(other, point)
        ]
        return bool(met) and not any(met)

    def _mask(self, points: "list[str]") -> int:
        return sum(1 << self.points.index(name) for name in points)
