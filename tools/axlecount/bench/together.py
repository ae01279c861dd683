"""The runs of a station's evaluators as one. They share signals, and never talk to each other."""

import heapq
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from axlecount.bench.core import one_core
from axlecount.model.controller import OWN
from axlecount.model.records import Summary
from axlecount.model.station import Station
from axlecount.progress import progress

_FILES_EACH = 16  # pipes to two processes, with room to spare


class _Timed(Protocol):
    @property
    def time_us(self) -> int: ...


_T = TypeVar("_T", bound=_Timed)


def merged(runs: Mapping[str, Iterable[_T]], end_us: int) -> Iterator[tuple[str, _T]]:
    """Each record with its evaluator's name, in time order."""
    if len(runs) == 1:
        ((name, run),) = runs.items()
        yield from ((name, record) for record in run)
        return
    allow_files(len(runs))
    with one_core(), progress("playing") as show, ExitStack() as stack:
        streams = [stack.enter_context(closing(_named(name, run))) for name, run in runs.items()]
        for name, record in heapq.merge(*streams, key=lambda each: each[1].time_us):
            show(min(record.time_us, end_us), end_us)
            yield name, record


def allow_files(evaluators: int) -> None:
    """A large station needs more open files than a shell allows by default."""
    with suppress(ImportError, ValueError, OSError):
        import resource  # Windows has none

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < (wanted := 256 + _FILES_EACH * evaluators):
            most = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))


def _named(name: str, run: Iterable[_T]) -> Generator[tuple[str, _T], None, None]:
    for record in run:
        yield name, record


@dataclass(frozen=True)
class Ending:
    """The last summary of each evaluator, read as one."""

    station: Station
    summaries: Mapping[str, Summary]

    @property
    def time_us(self) -> int:
        return max(summary.time_us for summary in self.summaries.values())

    def of(self, section: str) -> Summary:
        return self.summaries[self.station.holder(section).name]

    def totals(self, point: str) -> dict[str, tuple[int, int]]:
        """Forward and backward, by evaluator."""
        readers = self.station.readers(point)
        return {each.name: self.summaries[each.name].totals(point) for each in readers}

    def json(self) -> dict[str, Any]:
        """A point has the totals of the evaluator that has counted more, as with two channels."""
        own = {each.name: self.summaries[each.name].json() for each in self.station.evaluators}
        if not self.station.is_split:
            return own[self.station.evaluators[0].name]
        points = {}
        for point in self.station.points:
            forward, backward = max(self.totals(point).values(), key=sum)
            points[point] = {"forward": forward, "backward": backward}
        controller = {key: each[key] for each in own.values() for key in each.keys() & {OWN}}
        return {
            "type": "summary",
            "time_us": self.time_us,
            "sections": {
                name: own[self.station.holder(name).name]["sections"][name]
                for name in self.station.section_names
            },
            "points": points,
            "evaluators": {name: {"channels": each["channels"]} for name, each in own.items()},
        } | controller
