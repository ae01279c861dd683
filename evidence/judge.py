"""Holds the relay contacts against where the wheels truly were. It asks the firmware nothing."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from axlecount.firmware.settings import CROSSING
from axlecount.model.records import Output, Record
from axlecount.model.site import Site
from axlecount.track.motion import FOREVER_US, Movement, Span, presence

REACTION_US = 60_000


def danger(site: Site, movements: Sequence[Movement], output: str) -> list[Span]:
    """When the output must not say clear.

    For a crossing: with a wheel in the island, or in an approach that it entered from outside.
    """
    if output != CROSSING:
        return presence(movements, site.section(output))
    assert site.crossing
    spans = []
    for movement in movements:
        island = presence([movement], site.section(site.crossing.island))
        spans += island
        for name in site.crossing.approaches:
            spans += [
                span
                for span in presence([movement], site.section(name))
                if not any(start <= span.start_us <= end for start, end in island)
            ]
    return sorted(spans)


def wrong_side(site: Site, movements: Sequence[Movement], records: Iterable[Record]) -> str | None:
    """The first false clear in words. `records` must include each output's state at their start."""
    outputs = [record for record in records if isinstance(record, Output)]
    if broken := next((each for each in outputs if each.clear == each.occupied), None):
        return f"{broken.section} is not antivalent at {broken.time_us / 1e6:.3f} s"
    for name in site.outputs():
        changes = [each for each in outputs if each.section == name]
        times = [each.time_us for each in changes] + [FOREVER_US]
        for start_us, end_us in danger(site, movements, name):
            from_us = start_us + REACTION_US
            at = max(bisect_right(times, from_us) - 1, 0)
            while (time_us := max(times[at], from_us)) < end_us:
                if changes[at].clear:
                    return f"{name} says clear at {time_us / 1e6:.3f} s"
                at += 1
    return None
