"""Holds the relay contacts against where the wheels truly were. It asks the firmware nothing."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from axlecount.firmware.evaluator.settings import CROSSING
from axlecount.model.records import Output, Record
from axlecount.model.signals import Row
from axlecount.model.site import Section, Site
from axlecount.track.motion import FOREVER_US, Movement, Span, joined, presence
from host_tests.evidence.edges import bit_of, edges

REACTION_US = 60_000
_RECLOSE_SLACK = 1.01  # for a clock that is slow by less than the channels can tell


class Truth(NamedTuple):
    """What really happened on the track."""

    site: Site
    movements: Sequence[Movement]
    # Points with a failed system. A wheel that reaches only their outer system is still outside.
    failed: Collection[str] = ()
    rows: Sequence[Row] = ()  # the signals, if a fault has added to those of the movements


class FalseClear(NamedTuple):
    start_us: int
    end_us: int
    output: str

    def __str__(self) -> str:
        return f"{self.output} says clear at {self.start_us / 1e6:.3f} s"


def danger(truth: Truth, output: str) -> list[Span]:
    """When the output must not say clear."""
    site = truth.site
    if output != CROSSING:
        return presence(truth.movements, site.section(output), truth.failed)
    assert site.crossing
    island = site.section(site.crossing.island)
    spans = presence(truth.movements, island, truth.failed)
    for approach in map(site.section, site.crossing.approaches):
        spans += _coming(truth, approach, island)
        spans += _lingering(truth, approach, site.crossing.reclose_s)
    return joined(spans)


def _coming(truth: Truth, approach: Section, island: Section) -> Iterator[Span]:
    """While a train that came from outside is in the approach.

    There is one excuse. At a failed point, a wheel that opposes a leaving train looks like one of
    that train going out. It counts from the moment when it has crossed the point.
    """
    for movement in truth.movements:
        on_road = presence([movement], island)
        others = presence([each for each in truth.movements if each is not movement], approach)
        for start_us, end_us in presence([movement], approach, truth.failed):
            if during(on_road, start_us):
                continue
            if during(others, start_us):
                start_us = _crossed_us(movement, start_us, truth.failed)
            yield Span(min(start_us, end_us), end_us)


def _lingering(truth: Truth, approach: Section, reclose_s: int) -> Iterator[Span]:
    """The road must close again if a leaving train stays, with no signal at either of its ends."""
    site, reclose_us = truth.site, round(reclose_s * 1e6 * _RECLOSE_SLACK)
    systems = sum(bit_of(site, f"{point}.s{n}") for point in approach.points for n in (1, 2))
    made = (edges(movement, site) for movement in truth.movements)
    added = [row.time_us for row in truth.rows if point_of(row.signal) in approach.points]
    parts = [each.times_us[each.lines & systems > 0] for each in made]
    times = np.sort(np.concatenate([*parts, np.array([*added, FOREVER_US])]))
    occupied = presence(truth.movements, approach, truth.failed)
    for last in np.flatnonzero(np.diff(times) > reclose_us):
        due_us, next_us = int(times[last]) + reclose_us, int(times[last + 1])
        spans = (Span(max(start, due_us), min(end, next_us)) for start, end in occupied)
        yield from (span for span in spans if span.start_us < span.end_us)


def during(spans: Iterable[Span], time_us: int) -> bool:
    return any(start_us <= time_us <= end_us for start_us, end_us in spans)


def point_of(signal: str) -> str:
    return signal.rpartition(":")[2].rpartition(".")[0]


def _crossed_us(movement: Movement, start_us: int, failed: Collection[str]) -> int:
    """When the wheel that is on a failed point at `start_us` is off it again."""
    for point in failed:
        damped, since_us = 0, 0
        for time_us, signal, value in movement.rows():
            if point_of(signal) == point:
                since_us = since_us if damped else time_us
                damped += 1 if value else -1
                if not damped and since_us - 1 <= start_us <= time_us:
                    return time_us
        if damped and since_us - 1 <= start_us:
            return FOREVER_US
    return start_us


def false_clears(
    truth: Truth, records: Iterable[Record], until_us: int = FOREVER_US
) -> list[FalseClear]:
    """In order of time. `records` must include each output's state at their start."""
    outputs = [record for record in records if isinstance(record, Output)]
    found = []
    for name in truth.site.outputs():
        changes = [each for each in outputs if each.section == name]
        ends = [each.time_us for each in changes[1:]] + [until_us] * bool(changes)
        clear = [(c.time_us, end) for c, end in zip(changes, ends, strict=True) if c.clear]
        found += [
            FalseClear(max(start_us + REACTION_US, since_us), min(end_us, till_us, until_us), name)
            for start_us, end_us in danger(truth, name)
            for since_us, till_us in clear
        ]
    return sorted(each for each in found if each.start_us < each.end_us)


def wrong_side(truth: Truth, records: Iterable[Record]) -> str | None:
    """The first false clear, or the first time that an output's two lines agree, in words."""
    outputs = [record for record in records if isinstance(record, Output)]
    if broken := next((each for each in outputs if each.clear == each.occupied), None):
        return f"{broken.section} is not antivalent at {broken.time_us / 1e6:.3f} s"
    return next(map(str, false_clears(truth, outputs)), None)
