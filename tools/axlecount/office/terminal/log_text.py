"""A channel's log, for a terminal and as JSON."""

from collections.abc import Iterator, Sequence

from axlecount.firmware.tables import codes
from axlecount.model.channel import Event
from axlecount.model.controller_status import ControllerStatus
from axlecount.office.bus.pair import AnyStatus, Gap
from axlecount.run_report import road_words, timeline
from axlecount.words import listed, spaced


def log_lines(name: str, status: AnyStatus, entries: Sequence[Event | Gap]) -> Iterator[str]:
    """It ends with the remedy for each fault in it."""
    up = f"up for {status.uptime_ms // 1000:,} s"
    yield f"{name}, channel {status.channel}, boot {status.boot}, {up}"
    yield f"{'number':>8}{'seconds':>12}"
    faults = {}
    for each in entries:
        if isinstance(each, Gap):
            yield f"{each.sequence:8}{'':>12}  GAP: {each.missing} overwritten"
            continue
        yield f"{each.sequence:8}{each.uptime_ms / 1000:12.2f}  {_words(status, each)}"
        if each.kind == "fault":
            faults[each.details["code"]] = codes.FAULTS[each.details["code"]].remedy.en
    yield from (f"  remedy for fault {code}: {remedy}" for code, remedy in faults.items())


def log_document(name: str, status: AnyStatus, entry: Event | Gap) -> dict[str, object]:
    head = {"channel": status.channel, "boot": status.boot, "sequence": entry.sequence}
    if isinstance(entry, Gap):
        return {"type": "gap", **head, "missing": entry.missing, "evaluator": name}
    document = {"type": "event", **head, "uptime_ms": entry.uptime_ms, "event": entry.kind}
    if entry.kind == "fault":
        unit, cause, remedy = codes.FAULTS[entry.details["code"]].in_english()
        document |= {"unit": unit, "cause": cause, "remedy": remedy}
    return document | entry.details | {"evaluator": name}


def _words(status: AnyStatus, event: Event) -> str:
    if event.kind == "unknown":
        return f"an event that this release does not know: {event.details['words']}"
    if isinstance(status, ControllerStatus):
        return road_words.event_words(event) or _plainly(event)
    return timeline.event_words(event.kind, event.details)


def _plainly(event: Event) -> str:
    """What the story of a run leaves out of a controller's events."""
    details = event.details
    match event.kind:
        case "start":
            return f"start: {spaced(details['cause'])}"
        case "road":
            return f"the controller is in the state {spaced(details['state'])}"
        case "indicator":
            return f"the driver's indicator shows {spaced(details['indicator'])}"
        case "demand":
            return f"closing is demanded by {listed(map(spaced, details['demands']))}"
        case "key":
            return "the reset key was pressed"
    return timeline.event_words(event.kind, details)
