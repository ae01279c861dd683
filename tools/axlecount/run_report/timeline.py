"""A run as lines in time order. What both channels log alike is said once."""

from bisect import insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from axlecount.firmware.controller.settings import PROTECTED
from axlecount.firmware.evaluator import settings
from axlecount.firmware.tables import codes
from axlecount.model.records import Logged, Note, Output, Record, Summary
from axlecount.model.road import ControllerLogged, Indicator, Road
from axlecount.model.signals import Row
from axlecount.model.station_signals import parts_of
from axlecount.run_report import road_words
from axlecount.words import RESULT_WORDS, counted, listed, spaced

HEADING = " seconds  seen by   what happens"
OUTSIDE = "outside"
_TOGETHER_US = 500_000  # the channels log one event at most this far apart
_HELD_US = 62_000_000  # a passage is logged up to a minute after its last axle
_SWITCHES = {  # at 0, at 1
    "reset_key": ("reset key released", "reset key pressed"),
    "supply": ("the supply leaves its tolerance", "the supply is in tolerance"),
    "link": ("the link between the channels is cut", "the link is whole"),
    "running": ("the program hangs", "the program runs"),
    "welded": ("the relay of {} is free", "the relay of {} welds"),
}
_STARTS = {"power_on": "power-up", "watchdog": "restart by the watchdog", "crash": "restart"}
_PATTERNS = {
    "passed": "brief pulses came with a wheel",
    "lone_pulse": "one system pulsed alone",
    "turned_back": "a wheel seemed to turn back",
    "impossible": "a pattern that no wheel makes",
    "too_long": "a pulse too long for a wheel",
}
_PROOFS = {"neighbours": "the neighbours", "fast_train": "a train that left too fast to stop"}
_BY_ITSELF = {"correction": "±1 correction", "neighbours": "reset from the neighbours"}
_SOURCES = {"key": "by key", "office": "from the office"}


@dataclass(frozen=True)
class Remark:
    """A line that comes from neither the channels nor the contacts."""

    time_us: int
    seen_by: str
    text: str
    document: dict[str, Any] | None = None  # what `--json` prints for it, if anything


@dataclass
class _Line:
    time_us: int
    seen_by: list[str]
    text: str
    key: list[object] = field(default_factory=list)  # equal for one event in both channels
    evaluator: str = ""


class Timeline:
    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = iter(rows)
        self._next_row = next(self._rows, None)
        self._last_wheel_us: dict[str, int] = {}
        self._just_reset: set[tuple[str, str]] = set()
        self._lines: list[_Line] = []
        self._has_controller = False

    def take(self, record: Record | Remark, evaluator: str = "") -> Iterator[str]:
        """The lines that can no longer change. An evaluator has a name only in a station."""
        while (row := self._next_row) and row.time_us <= record.time_us:
            self._take_row(row)
            self._next_row = next(self._rows, None)
        match record:
            case Output(section=name) if name == PROTECTED and self._has_controller:
                pass  # the driver's indicator says the same
            case Road() | Indicator():
                self._has_controller = True
                self._add(_plain(record, evaluator))
            case ControllerLogged():
                if words := road_words.event_words(record.event):
                    self._join(_Line(record.time_us, [record.channel], words, [words], evaluator))
            case Output() | Note():
                self._add(_plain(record, evaluator))
            case Remark():
                self._add(_Line(record.time_us, [record.seen_by], record.text, [], evaluator))
            case Logged():
                self._take_event(record, evaluator)
        while self._lines and self._lines[0].time_us < record.time_us - _HELD_US:
            yield _format(self._lines.pop(0))

    def rest(self) -> Iterator[str]:
        return map(_format, self._lines)

    def _add(self, line: _Line) -> None:
        insort(self._lines, line, key=lambda each: each.time_us)

    def _take_row(self, row: Row) -> None:
        evaluator, signal = parts_of(row.signal)
        channel, _, line = signal.rpartition(":")
        name, _, part = line.rpartition(".")
        if part in ("s1", "s2"):
            self._last_wheel_us[name] = row.time_us
        elif (words := road_words.signal_words(line, row.value, not row.time_us)) is not None:
            if words:
                self._add(_Line(row.time_us, [OUTSIDE], _where("", channel) + words))
        elif part in _SWITCHES:
            resting = int(part not in ("reset_key", "welded"))
            if row.time_us or row.value != resting:
                text = _SWITCHES[part][row.value].format(name)
                where = _where(evaluator, channel)
                self._add(_Line(row.time_us, [OUTSIDE], where + text))

    def _take_event(self, record: Logged, evaluator: str) -> None:
        kind, details = record.event.kind, record.event.details
        if self._goes_without_saying(record):
            return
        # The channels sample at different moments, so these two may differ a little.
        loose = "speed_kmh" if kind == "passage" else "axles"
        key: list[object] = [kind, *(value for name, value in details.items() if name != loose)]
        time_us, channel = record.time_us, record.channel
        if kind == "passage":
            time_us = self._last_wheel_us.get(details["point"], time_us)
        self._join(_Line(time_us, [channel], event_words(kind, details), key, evaluator))

    def _join(self, new: _Line) -> None:
        """Adds one channel's line, unless the other has just said the same."""
        (channel,) = new.seen_by
        for line in reversed(self._lines):
            if line.time_us < new.time_us - _TOGETHER_US:
                break
            same = (line.evaluator, line.key) == (new.evaluator, new.key)
            if same and channel not in line.seen_by:
                insort(line.seen_by, channel)
                return
        self._add(new)

    def _goes_without_saying(self, record: Logged) -> bool:
        kind, details = record.event.kind, record.event.details
        section = (record.channel, details.get("section", ""))
        if kind in ("shape", "lone_pulse"):  # for trends; and a `doubt` comes with each lone pulse
            return True
        if kind == "reset" and details["result"] == "accepted" and details["reset"] != "lift":
            self._just_reset.add(section)
        elif kind == "state" and section in self._just_reset:
            self._just_reset.remove(section)
            return details["state"] == "occupied" and not details["axles"]  # for the clear delay
        return details.get("code") == codes.STARTING


def line_of(record: Record, evaluator: str = "") -> str:
    """A record by itself, for a run that is watched as it goes."""
    if isinstance(record, Logged):
        words = event_words(record.event.kind, record.event.details)
        return _format(_Line(record.time_us, [record.channel], words, evaluator=evaluator))
    if isinstance(record, ControllerLogged):
        words = road_words.event_words(record.event)
        return words and _format(_Line(record.time_us, [record.channel], words))
    return "" if isinstance(record, Summary) else _format(_plain(record, evaluator))


def _plain(record: Output | Note | Road | Indicator, evaluator: str) -> _Line:
    if isinstance(record, Road | Indicator):
        seen_by, words = road_words.seen_words(record)
        return _Line(record.time_us, [seen_by], words)
    if isinstance(record, Output):
        return _Line(record.time_us, ["contacts"], _contacts(record))
    return _Line(record.time_us, ["bench"], _where(evaluator, record.channel) + record.text)


def _where(evaluator: str, channel: str) -> str:
    names = filter(None, [evaluator, channel and f"channel {channel}"])
    return f"{place}: " if (place := ", ".join(names)) else ""


def _format(line: _Line) -> str:
    seen_by = f"{line.evaluator} {'+'.join(line.seen_by)}".lstrip()
    return f"{line.time_us / 1e6:8.3f}  {seen_by:<8}  {line.text}"


def _contacts(output: Output) -> str:
    if output.clear == output.occupied:
        return f"{output.section} NOT ANTIVALENT: both lines are {output.clear}"
    if output.section == settings.CROSSING:
        return f"crossing: {'ROAD MAY OPEN' if output.clear else 'CLOSE THE ROAD'}"
    return f"{output.section} {'CLEAR' if output.clear else 'OCCUPIED'}"


def event_words(kind: str, details: dict[str, Any]) -> str:
    match kind:
        case "start":
            return f"{_STARTS[details['cause']]}: every section is disturbed until it is reset"
        case "state":
            return f"{details['section']} is {spaced(details['state'])}"
        case "fault":
            unit, cause, _ = codes.FAULTS[details["code"]].in_english()
            return f"{_fault(details)}: {cause} (unit: {unit})"
        case "fault_gone":
            return f"{_fault(details)} has gone"
        case "reset":
            return _reset(details)
        case "passage":
            speed = f" at {details['speed_kmh']} km/h" if details["speed_kmh"] else ""
            axles = counted(details["axles"], "axle")
            return f"{details['point']} has counted {axles} {details['direction']}{speed}"
        case "lone_pulse":
            return f"{details['point']}: lone pulse on {details['system']}, not counted"
        case "doubt":
            hidden = counted(details["axles"], "axle")
            return f"{details['point']}: {_PATTERNS[details['pattern']]}; it may hide {hidden}"
        case "doubt_lifted":
            where, proof = listed(details["points"]), _PROOFS[details["proof"]]
            return f"{details['section']}: the doubt at {where} is lifted by {proof}"
        case "shape":
            ratio = details["pulse_ratio_permille"] / 1000
            return f"{details['point']}: overlap {details['overlap_mm']} mm, pulse ratio {ratio}"
        case "crossing":
            return "the crossing is released" if details["open"] else "the crossing is to close"
    return spaced(kind)


def _fault(details: dict[str, Any]) -> str:
    where = f" at {listed(details['subjects'])}" if details["subjects"] else ""
    return f"fault {details['code']}{where}"


def _reset(details: dict[str, Any]) -> str:
    if details["reset"] in _BY_ITSELF:
        what = _BY_ITSELF[details["reset"]]
    elif details["reset"] == "lift":
        what = "lifting of the restriction"
    else:
        what = f"{details['reset']} reset {_SOURCES.get(details['source'], '')}".removeprefix(
            "none "
        )
    result = details["result"]
    verb = "ignored" if result == "already_clear" else "REFUSED"
    outcome = "accepted" if result == "accepted" else f"{verb}: {RESULT_WORDS[result]}"
    return f"{details['section']}: {what} {outcome}"
