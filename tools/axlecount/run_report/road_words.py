"""What happens at a crossing with a controller, in words."""

import textwrap
from collections.abc import Iterator, Mapping

from axlecount.firmware.tables import codes
from axlecount.model.channel import Event
from axlecount.model.controller import DEMANDS, OWN
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.road import Indicator, Road
from axlecount.words import listed, spaced

_INDICATOR = {
    "protected": "PROTECTED",
    "defect": "PROTECTED, with a defect",
    "not_protected": "NOT PROTECTED",
}
_STATES = {
    "stopped": "the controller has stopped: red, and the barriers drift up",
    "failed": "the crossing has failed, and stays red until the key",
    "dark": "the failure has lasted long: the signals go dark",
}
# By the last part of a signal's name: the words at 0, and at 1. {} is the rest of the name.
_SIGNALS = {
    "local_close": ("key cabinet a releases the road", "key cabinet a demands closing"),
    "local_close_b": ("key cabinet b releases the road", "key cabinet b demands closing"),
    "route": ("the route is released", "a route is set"),
    "desk_close": ("the desk releases the road", "the desk demands closing"),
    "hold": ("the holding section is clear", "the holding section is occupied"),
    "mains": ("the mains fails", "the mains is back"),
    "red1": ("the first red of {} fails", "the first red of {} works"),
    "red2": ("the second red of {} fails", "the second red of {} works"),
    "white": ("the white of {} fails", "the white of {} works"),
    "jammed": ("{} is free", "{} jams"),
    "motor": ("the motor of {} fails", "the motor of {} works"),
    "falls": ("{} is balanced", "{} loses its counterweight"),
    "flasher": ("the flasher sticks", "the flasher runs"),
    "expander": ("the expander's cable is cut", "the expander's cable is whole"),
    "coil": ("the coil of {} breaks", "the coil of {} works"),
    "running": ("the controller's program hangs", "the controller's program runs"),
    "link": ("the controller's link is cut", "the controller's link is whole"),
    "supply": ("the controller's supply fails", "the controller's supply is in tolerance"),
}
_HEALTHY_AT_1 = ("mains", "red1", "red2", "white", "motor", "flasher", "expander", "coil")
_SHARED_WITH_EVALUATOR = ("running", "link", "supply")
_OTHER_FAULTS = ("_stuck", "open", "shorted")


def signal_words(signal: str, value: int, at_start: bool) -> str | None:
    """None if the signal is not the controller's, and empty if there is nothing to say."""
    owner, _, part = signal.rpartition(".")
    if part in _SHARED_WITH_EVALUATOR and owner != OWN:
        return None
    if at_start and value == int(part in _HEALTHY_AT_1 + _SHARED_WITH_EVALUATOR):
        return "" if part in _SIGNALS or part.endswith(_OTHER_FAULTS) else None
    if part in _SIGNALS and (owner or part in DEMANDS):
        return _SIGNALS[part][value].format(owner)
    if part.endswith(_OTHER_FAULTS):
        return f"{owner}: {spaced(part)}" + ("" if value else " no longer")
    return None


def seen_words(record: Road | Indicator) -> tuple[str, str]:
    """Who sees it, and what."""
    if isinstance(record, Indicator):
        return "driver", _INDICATOR[record.aspect]
    parts = [_grouped(record.lights, "signals"), _grouped(record.barriers, "barriers")]
    return "road", "; ".join(filter(None, parts))


def event_words(event: Event) -> str:
    """Empty for what the road, the driver or the trace already says."""
    details = event.details
    if event.kind == "road":
        return _STATES.get(details["state"], "")
    if event.kind not in ("fault", "fault_gone") or details["code"] == codes.STARTING:
        return ""
    where = f" at {listed(map(spaced, details['subjects']))}" if details["subjects"] else ""
    fault = f"controller fault {details['code']}{where}"
    unit, cause, _ = codes.FAULTS[details["code"]].in_english()
    return f"{fault}: {cause} (unit: {unit})" if event.kind == "fault" else f"{fault} has gone"


def ending_words(statuses: Mapping[str, ControllerStatus | None]) -> Iterator[str]:
    states = {name: spaced(s.state) if s else "not running" for name, s in statuses.items()}
    one = len(set(states.values())) == 1
    said = [state if one else f"{state} in {name}" for name, state in states.items()]
    yield f"  the crossing controller is {listed(dict.fromkeys(said))}"
    faults = dict.fromkeys(f for status in statuses.values() if status for f in status.faults)
    for fault in faults:
        where = f" at {listed(map(spaced, fault.subjects))}" if fault.subjects else ""
        text = f"fault {fault.code}{where}: {fault.cause}. {fault.remedy}"
        yield textwrap.fill(text, 100, initial_indent=" " * 4, subsequent_indent=" " * 6)


def _grouped(aspects: dict[str, str], kind: str) -> str:
    shown = dict.fromkeys(aspects.values())
    if len(shown) == 1:
        return f"{kind} {next(iter(shown)).upper()}"
    return ", ".join(
        f"{listed(name for name in aspects if aspects[name] == aspect)} {aspect.upper()}"
        for aspect in shown
    )
