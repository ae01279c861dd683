"""What the panel may show of an evaluator or a controller, from what its channels last said."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import TypeVar, cast

from axlecount.firmware.tables import codes
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.site import Site
from axlecount.model.status import SectionStatus, Status
from axlecount.office.bus.pair import AnyStatus, Own
from axlecount.office.bus.remote import combined
from axlecount.office.state.channel import FRESH_S, Line
from axlecount.office.state.shown import (
    UNKNOWN,
    ControllerShown,
    EvaluatorShown,
    FaultShown,
    PairShown,
    SectionShown,
    unknown_section,
)

_Shown = TypeVar("_Shown", bound=PairShown)

_CROSSING_STATES = ("closed", "open")
_HEALTH = ("sound", "defect", "failure")


def indication(site: Site, lines: Sequence[Line]) -> EvaluatorShown:
    return _live(partial(agreed, site), Status, lines)


def controller_indication(site: Site, lines: Sequence[Line]) -> ControllerShown:
    return _live(partial(agreed_controller, site), ControllerStatus, lines)


def _live(agree: Callable[[list[Own]], _Shown], kind: type[Own], lines: Sequence[Line]) -> _Shown:
    now_s, readings = time.monotonic(), [line.reading for line in lines]
    left_s = [reading[1] + FRESH_S - now_s if reading else 0 for reading in readings]
    statuses = [r[0] if r and left > 0 else None for r, left in zip(readings, left_s, strict=True)]
    problems = [
        None if s else line.problem or "stale" for s, line in zip(statuses, lines, strict=True)
    ]
    shown = agree([status for status in statuses if isinstance(status, kind)])
    shown["problem"] = next(filter(None, problems), shown["problem"])
    shown["fresh_ms"] = int(1000 * max(min(left_s), 0))
    shown["channels"] = {
        line.channel: asdict(status) if status else {"problem": why}
        for line, status, why in zip(lines, statuses, problems, strict=True)
    }
    return shown


def agreed(site: Site, both: list[Status]) -> EvaluatorShown:
    """All is unknown unless both channels are there."""
    problem = problem_of(both)
    sections = {name: _section(name, [] if problem else both) for name in site.section_names}
    shown = EvaluatorShown(name=site.name, problem=problem, sections=sections)
    if site.crossing:
        states = {_CROSSING_STATES[bool(status.crossing_open)] for status in both}
        shown["crossing"] = UNKNOWN if problem else _if_alike(states)
    return shown


def agreed_controller(site: Site, both: list[ControllerStatus]) -> ControllerShown:
    """Its health is the worse channel's."""
    problem = problem_of(both)
    heard = [] if problem else both
    return {
        "name": site.name,
        "problem": problem,
        "state": _if_alike({status.state for status in heard}),
        "indicator": _if_alike({status.indicator for status in heard}),
        "health": max((status.health for status in heard), key=_HEALTH.index, default=UNKNOWN),
    }


def _if_alike(values: set[str]) -> str:
    return values.pop() if len(values) == 1 else UNKNOWN


def problem_of(both: Sequence[AnyStatus]) -> str | None:
    if len(both) < len(codes.CHANNELS):
        return "no_answer"
    if any(status.test_mode for status in both):
        return "test_mode"
    return "other_firmware" if both[0].firmware_id != both[1].firmware_id else None


def is_blind(section: SectionStatus) -> bool:
    """Whether the last axle's way is unknown. Release 1 knows that only after a start."""
    unknown = section.last_event == codes.LAST_NAMES[codes.LAST_UNKNOWN]
    return section.state == "disturbed" and (unknown or bool(section.blind))


def _section(name: str, both: list[Status]) -> SectionShown:
    """The channels are read one after the other, so a change can show as unknown for one round."""
    sections = {status.channel: status.sections[name] for status in both}
    if len({each.state for each in sections.values()}) != 1:
        return unknown_section()
    first = next(iter(sections.values()))
    causes = [each.cause for each in sections.values() if each.cause]
    cause = min(causes, key=lambda each: each.code == codes.PEER_DISTURBED, default=None)
    lifts = {channel: each.lift for channel, each in sections.items() if each.lift}
    return {
        "state": first.state,
        "axles": max(each.axles for each in sections.values()),
        "direction": first.direction,
        "cause": cast(FaultShown, asdict(cause)) if cause else None,
        "resets": {
            kind: combined({channel: each.resets[kind] for channel, each in sections.items()})
            for kind in first.resets
        },
        "lift": combined(lifts) if len(lifts) == len(sections) else None,
        "lifted": all(each.lifted for each in sections.values()),
        "blind": any(map(is_blind, sections.values())),
        "blind_points": sorted({point for each in sections.values() for point in each.blind or ()}),
        "unswept": sorted({point for each in sections.values() for point in each.unswept or ()}),
    }
