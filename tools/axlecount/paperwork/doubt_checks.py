"""The checklist's tests of doubt and of the reset rules."""

from collections.abc import Iterator

from axlecount.firmware.tables import codes
from axlecount.model.site import Section, Site
from axlecount.model.station import is_inner
from axlecount.words import RESULT_WORDS, listed

Check = tuple[str, str]  # what to do, and what must follow


def sensor(site: Site) -> Check:
    spacing, shortest, longest = (
        site.setting("sensor", f"{key}_mm")
        for key in ("system_spacing", "shortest_damping", "longest_damping")
    )
    return (
        "Measure how far apart the systems are, and over what length of rail "
        "the smallest and the largest wheel damp each.",
        f"{spacing} mm apart. Damped over {shortest} to {longest} mm.",
    )


def touch(site: Site, point: str, sections: str) -> Check:
    after = "They clear again with no reset: the log says that the neighbours lifted the doubt."
    if not is_inner(site, point):
        after = "Not clear afterwards either, until a reset. Restore."
    return (
        "With all clear, hold the plate on s1 alone, and take it away. Then the same on s2.",
        f"{sections} not clear each time. {after}",
    )


def doubt(site: Site) -> Iterator[Check]:
    inner = [point for point in site.points if is_inner(site, point)]
    outer = [point for point in site.points if point not in inner]
    if outer and site.setting("reset", "conditional"):
        yield (
            f"With all clear, touch s1 of {outer[0]} twice, wait 3 s, "
            "and ask for a conditional reset.",
            f"Refused: {RESULT_WORDS['last_lone_pulse']}. Restore.",
        )
    if inner:
        limit = site.setting("counting", "touch_limit")
        lone = site.setting("counting", "lone_pulse_limit")
        times, fault = (lone, codes.LONE_PULSES) if 0 < lone < limit else (limit, codes.TOUCHES)
        yield (
            f"With all clear, touch s1 of {inner[0]} again and again, 3 s apart.",
            f"Fault {fault} at {inner[0]} by touch number {times}. Restore.",
        )
    yield (
        "Tap each sensor, and shake its cable and terminals.",
        f"No section changes, and there is no fault {codes.LOOP_CHATTER}.",
    )
    if inner and site.setting("reset", "from_neighbours"):
        yield (
            f"With all clear, move the plate over {inner[0]}, and take it away.",
            "A count goes below zero. The log then shows a reset from the neighbours, "
            "and both sections clear.",
        )


def restrictions(site: Site) -> Iterator[Check]:
    rule = site.setting
    if not rule("reset", "conditional"):
        return
    for point in site.points:
        if is_inner(site, point):
            yield _beyond(site, point)
            break
    if rule("reset", "sweep_after_blind"):
        yield (
            f"Open a loop of {site.points[0]}, close it, and ask for a conditional reset.",
            f"Refused: {RESULT_WORDS['after_blind']}. Restore.",
        )
    dead_ends = [section for section in site.sections if len(section.points) == 1]
    liftable = {"none": [], "dead_ends": dead_ends, "all": dead_ends or site.sections[:1]}
    for section in liftable[rule("reset", "lift")]:
        yield (
            f"Move the plate into {section.name}, and take it away. From the office, lift the "
            "restriction, and ask for a conditional reset. Repeat without lifting it.",
            f"The first reset clears {section.name}, and the journal has the lifting. "
            "The second is refused. Restore.",
        )


def sweeps(site: Site) -> Iterator[Check]:
    for section in site.sections if site.setting("reset", "preparatory") else ():
        if len(section.points) > 1:
            yield _sweep(section)


def _beyond(site: Site, point: str) -> Check:
    left = next(s.name for s in site.sections if point in s.enter_backward)
    entered = next(s.name for s in site.sections if point in s.enter_forward)
    return (
        f"Move the plate into {left} twice, and touch s1 of {point}. "
        f"Wait 3 s, and ask for a conditional reset of {entered}.",
        f"Refused: {RESULT_WORDS['train_beyond']}. Restore.",
    )


def _sweep(section: Section) -> Check:
    needed = section.sweep_points or section.points
    return (
        f"Disturb {section.name}, and reset it (preparatory). Move the plate through it once. "
        "Then sweep it with a vehicle, one route at a time.",
        "One axle is no sweep. It clears only once the vehicle has crossed "
        f"{listed(needed)}, and has left.",
    )
