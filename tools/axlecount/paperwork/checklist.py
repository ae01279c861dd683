"""The acceptance checklist for one site, as Markdown to print and sign."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from axlecount import __version__
from axlecount.firmware.evaluator import settings
from axlecount.firmware.tables import codes
from axlecount.model.site import Site
from axlecount.model.station import Evaluator, Station
from axlecount.paperwork import controller_text, doubt_checks
from axlecount.paperwork.doubt_checks import Check
from axlecount.paperwork.site_text import forward_effect
from axlecount.paperwork.warnings import warnings
from axlecount.words import listed


def checklist(station: Station, evaluators: Sequence[Evaluator]) -> Iterator[str]:
    """One list for each evaluator, to be signed by itself."""
    for number, evaluator in enumerate(evaluators):
        yield from ["\n---\n"] * bool(number)
        yield from _list(station, evaluator)


def _list(station: Station, evaluator: Evaluator) -> Iterator[str]:
    site = evaluator.site
    yield f"# Acceptance checklist: {_plain(site.name)}\n"
    yield f"Site id {site.id:08x}, axlecount {__version__}. It is not certified and claims no SIL."
    yield "Keep the outputs away from the interlocking and the crossing until all has passed."
    yield "The *plate* is a test plate that damps a sensor as a wheel does. Move it evenly."
    yield (
        "Leave two minutes between moving it in at one point and out at another, "
        f"or it seems to cross the section too soon (fault {codes.TOO_SOON})."
    )
    yield (
        "To *restore*: undo the fault, move the plate out as often as it went in, and reset. "
        "If that is refused, use the preparatory reset and a sweep, or lift the restriction. "
        "For a sweep, move the plate in twice at one point, and out twice at another."
    )
    yield from (f"\nWarning: {_plain(text)}" for text in warnings(Station.of(site)))
    numbers = count(1)
    for heading, checks in _parts(station, evaluator).items():
        yield f"\n## {_plain(heading)}\n\n| No. | Do | Expect | Passed |\n|---|---|---|---|"
        yield from (
            f"| {next(numbers)} | {_plain(do)} | {_plain(expect)} | ☐ |" for do, expect in checks
        )
    yield "\nDate: ____________  Tested by: ____________  Witnessed by: ____________"


def _parts(station: Station, evaluator: Evaluator) -> dict[str, Iterable[Check]]:
    site = evaluator.site
    parts: dict[str, Iterable[Check]] = {
        "Start-up": _start_up(evaluator),
        "Resets": chain(_resets(site), doubt_checks.restrictions(site), doubt_checks.sweeps(site)),
    }
    for number, point in enumerate(site.points, 1):
        checks = chain(_point(site, point), _shared(station, evaluator, point))
        parts[f"Counting point {point}, on input {number}"] = checks
    parts["Doubt"] = doubt_checks.doubt(site)
    for number, name in enumerate(evaluator.relay_pairs, 1):
        parts[f"Output {name}"] = _output(name, number)
    parts |= {"The two channels": _channels(), "Trains": _trains(site)}
    if site.crossing:
        parts["Level crossing"] = _crossing(site)
    if site.controller:
        parts["Crossing controller"] = controller_text.checks(site.controller)
    return parts


def _plain(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&#~$]", r"\\\g<0>", text)


def _start_up(evaluator: Evaluator) -> Iterator[Check]:
    yield "With no supply, measure every output.", "Clear line open, occupied line closed."
    yield (
        "Switch the supply on.",
        f"Every section disturbed, with fault {codes.STARTING}. No relay picks.",
    )
    yield (
        "Read the status from the office.",
        f"Both channels answer for this site, as units {listed(map(str, evaluator.units))}, "
        "with the same firmware and no fault.",
    )
    yield (
        "Fit both test straps, restart, and turn the key.",
        "The displays say TEST and count a made-up train. No relay picks.",
    )
    yield "Remove the straps, and restart.", "The displays say A and B."


def _resets(site: Site) -> Iterator[Check]:
    rule = site.setting
    entry = site.sections[0].points[0]
    by_key = "Every section clear."
    if rule("reset", "key") == "preparatory":
        by_key = "Every section awaits its sweep, and clears after a vehicle has swept it."
    elif rule("reset", "only_preparatory_after_power_up") or rule("reset", "sweep_after_blind"):
        by_key = (
            "Refused after power-up. A preparatory reset from the office "
            "and a sweep clear each section."
        )
    yield (
        "Tap the key, then hold it for 10 s.",
        "No section changes. The log says too short and too long.",
    )
    yield "Check that the track is empty. Hold the key for 2 s.", by_key
    yield (
        f"Lay the plate on {entry}, and turn the key.",
        "Refused: a wheel stands on a point. Restore.",
    )
    if rule("reset", "conditional"):
        yield (
            f"Move the plate in over {entry}, wait 3 s, and ask for a conditional reset.",
            "Refused: the last axle went in. Restore.",
        )
    if rule("reset", "preparatory"):
        second = " with a second operator" * rule("reset", "second_operator")
        yield (
            f"Disturb a section, and reset it from the panel{second} (preparatory).",
            "It awaits its sweep. The journal has the attempt. Restore.",
        )


def _point(site: Site, point: str) -> Iterator[Check]:
    sections = listed(section.name for section in site.sections if point in section.points)
    loop = (
        f"{sections} disturbed, with fault {codes.POINT_LOOP} at {point} in both channels. Restore."
    )
    yield doubt_checks.sensor(site)
    yield (
        "Move the plate over s1, then s2, and off. Note the way it went along the track.",
        "One more forward in both channels. "
        f"On the ground, that way {forward_effect(site, point)}.",
    )
    yield "Move it back. Restore if a count went below zero.", "One more backward in both channels."
    yield doubt_checks.touch(site, point, sections)
    yield (
        "Open the loop of s1, then of s2. Turn the key meanwhile.",
        f"The reset is refused. {loop}",
    )
    yield "Short the loop of s1, then of s2.", loop
    yield "Take the sensor off the rail.", loop


def _shared(station: Station, evaluator: Evaluator, point: str) -> Iterator[Check]:
    for other in station.readers(point):
        if other is not evaluator:
            yield (
                f"Move the plate over {point} and back, and read {other.name} too.",
                f"{other.name} counts the same axles, the same way, on its input "
                f"{other.site.points.index(point) + 1}. Restore both.",
            )
            yield (
                f"Switch {other.name} off, move the plate over {point} and back, and switch it on.",
                f"{evaluator.name} counts both axles, and finds no fault at {point}. Restore both.",
            )


def _output(name: str, number: int) -> Iterator[Check]:
    state = "the road may open" if name == settings.CROSSING else f"{name} is clear"
    yield (
        f"While {state}, measure pair {number} at the far end of its cable.",
        "Clear line closed, occupied line open.",
    )
    yield "Damp one of its points.", "Clear line open, occupied line closed."
    for channel in codes.CHANNELS:
        yield (
            f"Hold the relay of channel {channel} up, and damp the point.",
            f"The clear line opens all the same. Fault {codes.RELAY_STUCK_UP}. Restore.",
        )


def _channels() -> Iterator[Check]:
    down = "Every output occupied, also afterwards, until a reset."
    yield "Unplug the link, and plug it in again.", f"Fault {codes.LINK_SILENT}. {down}"
    for channel in codes.CHANNELS:
        yield f"Hold the RUN pin of channel {channel} low for 1 s.", down
    yield (
        "Lower the supply to 75 %, then raise it to 130 %.",
        f"Fault {codes.SUPPLY} each time. {down}",
    )
    yield "Unplug the office bus.", "No relay moves. The panel shows unknown within 3 s."


def _trains(site: Site) -> Iterator[Check]:
    for section in site.sections:
        yield (
            f"Run a train of known axles over every route of {section.name} "
            f"({listed(section.points)}), both ways, slowly and at line speed.",
            "Occupied from the first wheel to the last. "
            "Both channels count every axle. Clear afterwards.",
        )
    yield (
        "Repeat with each kind of traction and with track brakes on.",
        "No fault and no doubt in the log. A lowered brake magnet may give "
        f"fault {codes.LONG_PULSE}, and never a clear section under the train.",
    )
    yield (
        "Read the status after these trains.",
        "The worst cycle load is under 80 % in each channel.",
    )


def _crossing(site: Site) -> Iterator[Check]:
    assert site.crossing
    island = site.crossing.island
    for name in site.crossing.approaches:
        yield (
            f"Run a train in through {name} at line speed, and time the warning.",
            "Closing at the first wheel, with the planned warning time. "
            f"Release when the last axle has left {island}.",
        )
        yield f"Run into {name}, and back out.", f"Closed until {name} is clear."
    yield "Stop a train on the road.", "Closed throughout."
    yield (
        "Stop a train beyond the road.",
        f"Open, then closed again after {site.crossing.reclose_s} s.",
    )
    yield "Stop beyond the road, and creep back.", f"Closed as the first wheel reaches {island}."
