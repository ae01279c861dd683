"""Which evaluator does what, and what the split costs."""

from collections.abc import Iterator

from axlecount.firmware.evaluator import settings
from axlecount.model.site import PICO_PAIRS, Site
from axlecount.model.station import Evaluator, Station
from axlecount.words import counted, listed


def split_explanation(station: Station) -> Iterator[str]:
    yield f"\nThe split: {counted(len(station.evaluators), 'evaluator')}. {_verdict(station)}"
    yield f"  Each has {settings.MAX_POINTS} inputs and {PICO_PAIRS} relay pairs."
    if not all(each.pinned == each.site.section_names for each in station.evaluators):
        yield "  A change to the file can move whatever is not pinned. `check --pin` pins it all."
    for each in station.evaluators:
        yield from _evaluator(station, each)
    if shared := [point for point in station.points if len(station.readers(point)) > 1]:
        yield "\nPoints that are wired to more than one evaluator"
        for point in shared:
            sides = (
                f"{s.name} on {station.holder(s.name).name}" for s in station.bounded_by(point)
            )
            yield f"  {point}, between {listed(sides)}"
        yield "  Neither evaluator knows the section beyond, so two rules are lost at these points:"
        yield "  - The neighbours cannot lift doubt there. A touch needs a reset on each side."
        yield "  - A conditional reset is not refused while a train stands over the boundary."
        yield "    Whoever resets must look at the section beyond."


def relay_pairs(site: Site) -> Iterator[str]:
    try:
        shown = site.outputs(PICO_PAIRS)
    except settings.SiteError:  # the bench has a pair more
        shown = site.outputs()[:PICO_PAIRS]
    yield from (f"{number}: {name}" for number, name in enumerate(shown, 1))
    if left_out := [
        n for n in dict.fromkeys(site.section_names + site.outputs()) if n not in shown
    ]:
        yield f"none for {listed(left_out)}"


def _verdict(station: Station) -> str:
    pins = " with these pins" * any(each.pinned for each in station.evaluators)
    if station.fewest == len(station.evaluators):
        return f"It is proved that no split{pins} has fewer."
    return f"This is the best that was found; no split{pins} has fewer than {station.fewest}."


def _evaluator(station: Station, evaluator: Evaluator) -> Iterator[str]:
    site = evaluator.site
    units = "units {} and {}".format(*evaluator.units)
    yield f"\n{evaluator.name}: site id {site.id:08x}, bus {evaluator.bus}, {units}"
    sections = (name + " (pinned)" * (name in evaluator.pinned) for name in site.section_names)
    kept = "; a crossing's sections stay together" * bool(site.crossing)
    yield f"  sections     {', '.join(sections)}{kept}"
    inputs = []
    for number, point in enumerate(site.points, 1):
        others = [each.name for each in station.readers(point) if each is not evaluator]
        inputs.append(f"{number}: {point}" + f" (also {listed(others)})" * bool(others))
    yield f"  inputs       {', '.join(inputs)}"
    yield f"  relay pairs  {', '.join(relay_pairs(site))}"
