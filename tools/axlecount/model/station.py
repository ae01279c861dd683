"""A station: what a site file of any size describes, and the evaluators that share it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from axlecount.model.site import BENCH_PAIRS, PICO_PAIRS, Crossing, Section, Site
from axlecount.words import folded, quoted, suggestion

MAX_POINTS = 1000
MAX_SECTIONS = 1000
FIRST_NAME = "E1"


@dataclass(frozen=True)
class Plan:
    """Hints for drawing. No board gets them."""

    rows: dict[str, int] = field(default_factory=dict)  # by section; 0 is the through line
    mirror: bool = False
    ends: dict[str, str] = field(default_factory=dict)  # the text at an outer point


@dataclass(frozen=True)
class Evaluator:
    """One pair of Picos. The order of its site's points is that of its inputs."""

    name: str
    site: Site
    bus: int = 1
    pinned: tuple[str, ...] = ()  # the sections that the file itself puts here

    @property
    def units(self) -> tuple[int, int]:
        return self.site.setting("office", "unit_a"), self.site.setting("office", "unit_b")

    @property
    def relay_pairs(self) -> tuple[str, ...]:
        """What each of a Pico's pairs shows."""
        return self.site.outputs(PICO_PAIRS)


@dataclass(frozen=True)
class Station:
    name: str
    points: tuple[str, ...]
    sections: tuple[Section, ...]
    evaluators: tuple[Evaluator, ...]
    crossing: Crossing | None = None
    positions_m: dict[str, float] = field(default_factory=dict)
    plan: Plan = field(default_factory=Plan)
    fewest: int = 1  # it is proved that no split with these pins has fewer evaluators

    @classmethod
    def of(cls, site: Site, plan: Plan | None = None) -> "Station":
        """A site that is one evaluator's, just as it is."""
        return cls(
            site.name,
            site.points,
            site.sections,
            (Evaluator(FIRST_NAME, site),),
            site.crossing,
            site.positions_m,
            plan or Plan(),
        )

    @property
    def sites(self) -> tuple[Site, ...]:
        return tuple(each.site for each in self.evaluators)

    @property
    def is_split(self) -> bool:
        return len(self.evaluators) > 1

    @property
    def layout(self) -> "Layout":
        """What traces and scenarios are read against. A sole evaluator has no name there."""
        return self if self.is_split else self.sites[0]

    def setting(self, table: str, key: str) -> Any:  # noqa: ANN401 - as `Site.setting`
        """All but the bus units are the same on every evaluator."""
        return self.evaluators[0].site.setting(table, key)

    def outputs(self, pairs: int = BENCH_PAIRS) -> tuple[str, ...]:
        return tuple(name for site in self.sites for name in site.outputs(pairs))

    @cached_property
    def section_names(self) -> tuple[str, ...]:
        return tuple(section.name for section in self.sections)

    def section(self, name: str) -> Section:
        return self.sections[self.section_names.index(name)]

    def evaluator(self, name: str) -> Evaluator:
        """In any letter case. Raises ValueError, with a message for the user."""
        for each in self.evaluators:
            if folded(each.name) == folded(name):
                return each
        hint = suggestion(name, (each.name for each in self.evaluators))
        raise ValueError(f"there is no evaluator {quoted(name)}; {hint}")

    def holder(self, section: str) -> Evaluator:
        """Each section is on exactly one evaluator."""
        return self._holders[section]

    def readers(self, point: str) -> tuple[Evaluator, ...]:
        """The evaluators that a point is wired to."""
        return self._readers[point]

    def bounded_by(self, point: str) -> list[Section]:
        return [s for each in self.readers(point) for s in each.site.sections if point in s.points]

    @cached_property
    def _holders(self) -> dict[str, Evaluator]:
        return {name: each for each in self.evaluators for name in each.site.section_names}

    @cached_property
    def _readers(self) -> dict[str, tuple[Evaluator, ...]]:
        readers: dict[str, tuple[Evaluator, ...]] = dict.fromkeys(self.points, ())
        for each in self.evaluators:
            for point in each.site.points:
                readers[point] += (each,)
        return readers


Layout = Site | Station


def is_inner(layout: Layout, point: str) -> bool:
    """It has a section on each side."""
    forward = any(point in section.enter_forward for section in layout.sections)
    return forward and any(point in section.enter_backward for section in layout.sections)
