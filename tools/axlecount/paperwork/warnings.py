"""What the firmware takes, but an engineer should look at twice."""

from collections.abc import Iterator
from itertools import combinations

from axlecount.firmware.evaluator import settings
from axlecount.model.site import PICO_PAIRS, Section, Site
from axlecount.model.station import Station, is_inner
from axlecount.words import listed

MARGIN_M = 10  # by which a section should be longer than the longest gap between axles


def warnings(station: Station) -> Iterator[str]:
    for site in station.sites:
        yield from _relay_pairs(site)
    yield from _holding(station)
    yield from _resets(station)
    for section in station.sections:
        yield from _section(station, section)
    if station.positions_m:
        yield from _directions(station)
    yield from _one_sided(station)
    for point in station.points:
        for a, b in combinations(station.bounded_by(point), 2):
            if (point in a.enter_forward) == (point in b.enter_forward):
                yield f"{a.name} and {b.name} lie on the same side of {point}, so they overlap."
        if len(readers := station.readers(point)) > 2:
            names = listed(each.name for each in readers)
            yield f"{point} is wired to {names}; check that its front end can drive them all."


def _relay_pairs(site: Site) -> Iterator[str]:
    try:
        shown = site.outputs(PICO_PAIRS)
    except settings.SiteError:
        yield f"a Pico has {PICO_PAIRS} relay pairs, so `build` will refuse these outputs."
        return
    if left_out := [name for name in site.section_names if name not in shown]:
        yield f"on a Pico no relay pair shows {listed(left_out)}; its pairs show {listed(shown)}."


def _holding(station: Station) -> Iterator[str]:
    named = (
        n for site in station.sites if site.controller for n in site.controller.holding_sections
    )
    for name in filter(station.section_names.__contains__, named):
        if name not in station.holder(name).site.outputs()[:PICO_PAIRS]:
            yield f"{name} is to hold the crossing, and needs a relay pair for that."


def _resets(station: Station) -> Iterator[str]:
    if station.setting("reset", "direct"):
        yield "a direct reset clears a section even when axles are counted inside."
    if station.setting("reset", "from_neighbours"):
        yield "a reset from the neighbours can wipe the trace of a vehicle put on the track."
    if station.setting("reset", "lift") == "all":
        yield "the restriction may be lifted in any section, even where a sweep could prove it."


def _has_a_way_past_a_wrong_count(station: Station, section: Section) -> bool:
    is_dead_end = len(section.points) == 1
    lifts = station.setting("reset", "lift") in (("all", "dead_ends") if is_dead_end else ("all",))
    return bool(
        station.setting("reset", "direct")
        or (station.setting("reset", "conditional") and lifts)
        or (station.setting("reset", "preparatory") and not is_dead_end)
    )


def _section(station: Station, section: Section) -> Iterator[str]:
    name = section.name
    if not _has_a_way_past_a_wrong_count(station, section):
        yield (
            f"only a restart clears {name} once its count is wrong. Allow a sweep, "
            "a lifted restriction or a direct reset there."
        )
    if len(section.points) == 1:
        yield f"no train can sweep {name}, so a preparatory reset never clears it."
        return
    if not (section.enter_forward and section.enter_backward):
        yield f"forward means the same at every point of {name}: its sensors must face each other."
    if unswept := [p for p in section.points if p not in (section.sweep_points or section.points)]:
        yield f"a sweep of {name} need not cross {listed(unswept)}, and proves nothing there."
    if station.positions_m:
        length_m, low, high = section.shortest_way(station.positions_m)
        gap_m = station.setting("counting", "longest_gap_m")
        if length_m < gap_m + MARGIN_M:
            yield (
                f"{name} is shorter than {gap_m + MARGIN_M} m ({length_m:g} m from {low} to "
                f"{high}), so a vehicle can bridge it unseen. The site's longest gap between "
                f"axles is {gap_m} m."
            )


def _one_sided(station: Station) -> Iterator[str]:
    """An evaluator needs a section of its own on each side of a point to vouch for it."""
    outer = [point for point in station.points if not is_inner(station, point)]
    split = [
        point
        for point in station.points
        if point not in outer and not all(is_inner(e.site, point) for e in station.readers(point))
    ]
    cost = (
        "A wheel that turns back there looks like a failed sensor with one axle gone in: "
        "the section stays occupied until a reset, and after a second such wheel until a sweep."
    )
    if outer:
        has = "has" if len(outer) == 1 else "have"
        yield (
            f"{listed(outer)} {has} track on one side only. {cost} "
            "Put such a point where trains do not stop or shunt."
        )
    if split:
        yield f"at {listed(split)}, an evaluator has track on one side only. {cost}"


def _directions(station: Station) -> Iterator[str]:
    at = station.positions_m
    rises: dict[str, dict[str, bool]] = {}  # by section and point: forward is up the positions
    for section in station.sections:
        if len({at[point] for point in section.points}) > 1:
            low, _ = section.ends(at)
            rises[section.name] = {
                point: (point in low) == (point in section.enter_forward)
                for point in section.points
            }
    if rises and not any(up for ways in rises.values() for up in ways.values()):
        yield (
            f"the directions of {listed(rises)} contradict the positions, "
            "unless forward is meant to run towards lower positions everywhere."
        )
        return
    blamed = set()
    for section in station.sections:
        pairs = ((a, b) for a in section.enter_forward for b in section.enter_backward)
        if wrong := next(((a, b) for a, b in pairs if at[a] > at[b]), None):
            blamed.add(section.name)
            entry, out = (f"{point} ({at[point]:.10g} m)" for point in wrong)
            yield (
                f"the directions of {section.name} contradict the positions: a forward axle enters "
                f"at {entry} and leaves at {out}, which is lower. Check both sensors and positions."
            )
    judged = rises.keys() - blamed
    for point in station.points:
        names = [s.name for s in station.bounded_by(point) if s.name in judged]
        if len({rises[name][point] for name in names}) > 1:
            yield (
                f"the directions of {listed(names)} contradict the positions: "
                f"they disagree about which way is forward at {point}."
            )
