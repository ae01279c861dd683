"""Why is this section still occupied? The firmware says what holds it; the signals say how."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from axlecount.firmware.tables import codes
from axlecount.model.channel import Fault
from axlecount.model.records import Summary
from axlecount.model.signals import Row
from axlecount.why_occupied import causes, lines
from axlecount.why_occupied import signal_checks as survey
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.section_history import Dossier, Dossiers
from axlecount.why_occupied.signal_checks import Survey
from axlecount.words import RESULT_WORDS, listed, moment

_RESET = "Check that the section is empty, then reset."
# Faults that follow from another, most remote last
_ECHOES = (codes.COUNTS_DIFFER, codes.VERDICTS_DIFFER, codes.PEER_DISTURBED, codes.STARTING)
_PATTERN_FAULTS = (codes.POINT_PATTERN, codes.LONG_PULSE, codes.TOUCHES, codes.LONE_PULSES)


@dataclass(frozen=True)
class Why:
    section: str
    state: str
    axles: int
    findings: tuple[Finding, ...]  # the first is the chief one
    reset: str  # what became of the last request, or would of one now

    def json(self) -> dict[str, Any]:
        chief, *others = map(asdict, self.findings)
        head = {"type": "why", "section": self.section, "state": self.state, "axles": self.axles}
        return head | chief | {"also": others, "reset": self.reset}


def explain(dossiers: Dossiers, summary: Summary, rows: Iterable[Row]) -> list[Why]:
    """One for each section that ends other than clear. `rows` is read more than once."""
    return [
        Why(
            name,
            summary.state(name),
            summary.axles(name),
            tuple(_findings(dossiers, dossier, summary, rows)),
            _reset_prospect(dossier, summary),
        )
        for name, dossier in dossiers.of.items()
        if summary.state(name) != "clear"
    ]


def _findings(
    dossiers: Dossiers, dossier: Dossier, summary: Summary, rows: Iterable[Row]
) -> list[Finding]:
    name = dossier.section.name
    stopped = [channel for channel, status in summary.channels.items() if not status]
    found = [_stopped(dossiers, channel, rows, summary.time_us) for channel in stopped]
    running = {channel: status for channel, status in summary.channels.items() if status}
    if not running:
        return found
    channel = min(running, key=lambda each: _remoteness(running[each].sections[name].cause))
    status, cause = running[channel], running[channel].sections[name].cause
    seen = Survey(dossier, status, rows, summary)
    on_track = sorted([*seen.doubts(), *seen.damped()], key=lambda finding: finding.time_us)
    miscount = cause and cause.code == codes.BELOW_ZERO
    if cause and cause.code != codes.STARTING:
        found += _with_fault(_fault(cause, dossier, seen, rows), cause.code, on_track)
    else:
        found += on_track
    # These leave the count right, so what it holds is worth telling.
    trusted = all(each.causes == (causes.MAGNET,) for each in found)
    if summary.axles(name) and not miscount and trusted:
        found.append(seen.axles_inside())
    if cause and cause.code == codes.STARTING:
        told = {(each.point, each.time_us) for each in found}
        later = (f for f in _later_faults(dossier, seen, rows) if (f.point, f.time_us) not in told)
        found = [_never_reset(), *found, *later]
    if summary.state(name) == "awaiting_sweep":
        found.append(_unswept(dossier, status.sections[name].unswept))
    return found or [_settling(dossier, seen)]


def _with_fault(fault: Finding, code: int, on_track: list[Finding]) -> list[Finding]:
    """A fault that an odd pattern brought is told once, or after that pattern."""
    if code == codes.BELOW_ZERO:
        return [*on_track, fault]
    if code not in _PATTERN_FAULTS:
        return [fault, *on_track]
    own = [each for each in on_track if each.point == fault.point]
    others = [each for each in on_track if each.point != fault.point]
    if not own:
        return [fault, *others]
    if code == codes.TOUCHES:  # a dead system's wheels are touches too
        return [*own, *others]
    return [replace(own[0], reason=fault.reason), *own[1:], *others]


def _remoteness(cause: Fault | None) -> int:
    if cause is None:
        return len(_ECHOES)
    return _ECHOES.index(cause.code) if cause.code in _ECHOES else -1


def _fault(cause: Fault, dossier: Dossier, seen: Survey, rows: Iterable[Row]) -> Finding:
    logged = dossier.faults.get((cause.code, (cause.subjects or ("",))[0]))
    time_us = logged.time_us if logged else dossier.since_us
    where = f" at {listed(cause.subjects)}" if cause.subjects else ""
    finding = Finding(
        reason=cause.name,
        point=cause.subjects[0] if cause.code in codes.faults_of(codes.OF_POINT) else None,
        time_us=time_us,
        pattern=f"channel {seen.status.channel} logged fault {cause.code}{where}",
        likely_cause=f"{cause.cause} (unit: {cause.unit})",
        remedy=cause.remedy,
    )
    if cause.code == codes.BELOW_ZERO:
        return seen.below_zero(finding)
    if cause.code in (codes.POINT_LOOP, codes.LOOP_CHATTER):
        return lines.with_loop(finding, rows, seen.status.channel, dossier.since_us)
    if cause.code in _PATTERN_FAULTS:
        return seen.diagnosed(finding, time_us)
    if cause.code in (codes.SUPPLY, codes.LINK_SILENT):
        line = "supply" if cause.code == codes.SUPPLY else "link"
        return lines.with_low_line(finding, rows, line, seen.status.channel)
    if cause.code == codes.COUNTS_DIFFER:
        return survey.with_first_difference(finding, rows, dossier.since_us)
    return seen.with_pattern(finding) if finding.point else finding


def _later_faults(dossier: Dossier, seen: Survey, rows: Iterable[Row]) -> Iterator[Finding]:
    """A section that was never reset keeps the start as its cause, whatever came after."""
    own = ("", dossier.section.name, *dossier.section.points)
    for code, subject in dossier.faults:
        if subject in own and code not in _ECHOES[1:]:
            name = codes.FAULTS[code].name
            unit, cause, remedy = codes.FAULTS[code].in_english()
            fault = Fault(code, name, (subject,) if subject else (), unit, cause, remedy)
            yield _fault(fault, dossier, seen, rows)


def _stopped(dossiers: Dossiers, channel: str, rows: Iterable[Row], end_us: int) -> Finding:
    finding = Finding(
        "channel_stopped",
        None,
        end_us,
        f"channel {channel} gives no status",
        f"channel {channel} has stopped, and one channel alone never gives clear",
        "Restart the channel and read its log. If it stops again, replace its processor board.",
    )
    if death := dossiers.deaths.get(channel):
        return replace(finding, time_us=death.time_us, pattern=death.text)
    return lines.with_low_line(finding, rows, "running", channel)


def _never_reset() -> Finding:
    return Finding(
        "never_reset",
        None,
        0,
        "no reset has been accepted since power-up",
        "an evaluator that has just started knows nothing of the track",
        f"{_RESET} To replay from a clear section, add --start-clear.",
    )


def _unswept(dossier: Dossier, unswept: tuple[str, ...] | None) -> Finding:
    owed = f"; still to be crossed: {listed(unswept)}" if unswept else ""
    return Finding(
        "awaiting_sweep",
        None,
        dossier.since_us,
        f"a preparatory reset, and no complete sweep since{owed}",
        "the section clears only after a train has crossed each of its sweep points and left",
        "Send a train through at caution.",
    )


def _settling(dossier: Dossier, seen: Survey) -> Finding:
    last = seen.last
    return Finding(
        "clear_delay",
        last.point if last else None,
        last.end_us if last else dossier.since_us,
        "the count is zero and every point is idle",
        "the run ended within the clear delay",
        "None; let it run a little longer.",
    )


def _reset_prospect(dossier: Dossier, summary: Summary) -> str:
    parts = []
    if refusal := dossier.refusal:
        reason = RESULT_WORDS[refusal.event.details["result"]]
        parts.append(f"the request at {moment(refusal.time_us)} was refused: {reason}")
    statuses = [s.sections[dossier.section.name] for s in summary.channels.values() if s]
    if len(statuses) < len(codes.CHANNELS):
        return "; ".join([*parts, "none works until both channels run"])
    answers = {
        kind: next((s.resets[kind] for s in statuses if s.resets[kind] != "accepted"), "accepted")
        for kind in statuses[0].resets
    }
    if open_kinds := [kind for kind, answer in answers.items() if answer == "accepted"]:
        parts.append(f"a {listed(open_kinds, 'or')} reset would now be accepted")
        if any(status.doubt == "vehicle" for status in statuses):
            parts.append(RESULT_WORDS["vehicle_in_doubt"])
    else:
        answer = min(answers.values(), key=lambda each: each == "not_allowed")
        parts.append(f"none would be accepted now: {RESULT_WORDS[answer]}")
        if all(status.lift == "accepted" for status in statuses):
            parts.append("someone who has looked at the track may lift the restriction")
    return "; ".join(parts)
