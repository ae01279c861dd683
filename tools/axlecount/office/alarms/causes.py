"""From all that the channels report to the causes that need a person, each once.

    a fault at a point        one cause, in whichever evaluators of the station read the point
    supply, start, magnets    one cause for the station
    any other fault           one for each replaceable unit of that pair of boards
    a silent channel          one for the pair, or for the bus if all of it is silent

A disturbed section belongs to the cause that disturbed it, even once that fault has gone. What one
channel reports only because of the other belongs to the other's cause.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from axlecount.firmware.tables import codes
from axlecount.model.channel import Fault
from axlecount.model.controller_status import ControllerStatus, is_defect
from axlecount.model.status import Status
from axlecount.office.bus.pair import AnyStatus
from axlecount.office.wording import OWN

Key = tuple[str, ...]

# A cause becomes an alarm once it has lasted so long, since the channels are read in turn.
_AT_ONCE_S = 0.4
_IF_UNEXPLAINED_S = 5
_ONCE_ALL_ARE_ASKED_S = 2
_WHILE_SOME_WAVER_S = 30

_AT_THE_SENSOR = codes.faults_of(codes.OF_POINT) - {codes.INPUT_STAGE, codes.COUNTS_DIFFER}
_OF_THE_PAIR = (codes.WRONG_PEER, codes.OTHER_SITE, codes.OTHER_FIRMWARE)
_FROM_THE_PEER = (codes.LINK_SILENT, codes.PEER_RESTARTED, codes.PEER_DISTURBED)
_OF_THE_COUNT = (codes.BELOW_ZERO, codes.TOO_SOON)
_FOLLOW_ANY_FAULT = (
    *(codes.COUNTS_DIFFER, codes.VERDICTS_DIFFER, codes.PEER_DISTURBED, *_OF_THE_COUNT),
    *(codes.STATES_DIFFER, codes.AWAITING_KEY),
    codes.STRAY_RED,  # a channel that stops turns the reds on
)
_LAMPS = (codes.RED1_OUT, codes.RED2_OUT, codes.NO_RED)


@dataclass(frozen=True)
class View:
    """What the office knows of one pair of boards."""

    name: str
    station: str  # pairs with the same share the points of one name
    port: str
    statuses: Mapping[str, AnyStatus]  # by channel, if fresh
    lost: Mapping[str, str] = field(default_factory=dict)  # by channel: the problem
    wavers: bool = False  # a channel is neither fresh nor yet given up
    borders: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each section's points


@dataclass
class Cause:
    name: str
    unit: str
    cause: str
    remedy: str
    code: int | None = None
    severity: str = "alarm"
    present: bool = True  # if not, only what it disturbed is left
    settle_s: float = _AT_ONCE_S
    subjects: set[str] = field(default_factory=set)
    evaluators: set[str] = field(default_factory=set)
    channels: set[str] = field(default_factory=set)
    sections: set[str] = field(default_factory=set)
    points: set[str] = field(default_factory=set)

    @classmethod
    def own(cls, name: str, **more: Any) -> "Cause":  # noqa: ANN401
        return cls(name, *OWN[name], **more)

    @property
    def is_defect(self) -> bool:
        """A controller's fault with which the crossing still protects the road."""
        return self.code is not None and is_defect(self.code)

    def join(self, other: "Cause") -> None:
        self.evaluators |= other.evaluators
        self.channels |= other.channels
        self.sections |= other.sections


class Causes(dict[Key, Cause]):
    def add(self, key: Key, new: Cause) -> None:
        """A fault that is still there names the cause, and a failure before a defect."""
        if (old := self.setdefault(key, new)) is new:
            return
        if (new.present, not new.is_defect) > (old.present, not old.is_defect):
            old, new = new, old
            self[key] = old
        old.join(new)
        old.subjects |= new.subjects
        old.points |= new.points


def causes_in(views: Sequence[View]) -> Causes:
    found, buses = Causes(), defaultdict(list)
    for view in views:
        buses[view.port].append(view)
    for bus in buses.values():
        for view in bus:
            own = Causes()
            reports = [*_silences(view, bus), *_mismatches(view), *_faults(view)]
            for key, cause in reports:
                own.add(key, cause)
            _fold_consequences(own, view)
            for key, cause in own.items():
                found.add(key, cause)
    _fold_across_pairs(found, views)
    return found


def _silences(view: View, bus: list[View]) -> Iterator[tuple[Key, Cause]]:
    wavering = any(each.wavers for each in bus)
    whole_bus = all(len(each.lost) == len(codes.CHANNELS) for each in bus)
    for channel, problem in view.lost.items():
        key, name, subject = ("contact", view.name), problem, view.name
        same_all_over = whole_bus and all(set(each.lost.values()) == {problem} for each in bus)
        if problem == "no_port" or (same_all_over and len(bus) > 1 and problem != "other_site"):
            key, subject = ("bus", view.port), view.port
        if problem == "no_answer":
            both = len(view.lost) == len(codes.CHANNELS)
            name = (
                "bus_silent"
                if key[0] == "bus"
                else "evaluator_silent"
                if both
                else "channel_silent"
            )
        cause = Cause.own(name, subjects={subject}, evaluators={view.name}, channels={channel})
        cause.sections = set(view.borders)
        cause.settle_s = _WHILE_SOME_WAVER_S if wavering else _ONCE_ALL_ARE_ASKED_S
        yield key, cause


def _mismatches(view: View) -> Iterator[tuple[Key, Cause]]:
    testing = {channel for channel, status in view.statuses.items() if status.test_mode}
    if testing or len({status.firmware_id for status in view.statuses.values()}) > 1:
        cause = Cause.own("test_mode" if testing else "firmware_differs", subjects={view.name})
        cause.evaluators, cause.channels = {view.name}, testing or set(view.statuses)
        cause.sections = set(view.borders)
        yield ("pair", view.name), cause


def _faults(view: View) -> Iterator[tuple[Key, Cause]]:
    for status in view.statuses.values():
        if status.test_mode:
            continue
        for fault in status.faults:
            yield from _of_fault(view, status, fault, present=fault.code != codes.STARTING)
        for name, section in status.sections.items() if isinstance(status, Status) else ():
            if section.state != "disturbed":
                continue
            if section.cause:
                reports = list(_of_fault(view, status, section.cause, present=False))
            else:
                unknown = Cause.own("disturbed", subjects={name}, settle_s=_IF_UNEXPLAINED_S)
                unknown.evaluators, unknown.channels = {view.name}, {status.channel}
                unknown.present = False
                reports = [(("section", view.name, name), unknown)]
            for key, cause in reports:
                if not cause.points or cause.points & set(view.borders[name]):
                    cause.sections.add(name)
                    yield key, cause


def _of_fault(
    view: View, status: AnyStatus, fault: Fault, *, present: bool
) -> Iterator[tuple[Key, Cause]]:
    of_controller = isinstance(status, ControllerStatus)
    for subject in fault.subjects or ("",):
        cause = Cause(
            fault.name, fault.unit, fault.cause, fault.remedy, fault.code, present=present
        )
        cause.evaluators, cause.channels = {view.name}, {status.channel}
        cause.subjects = {subject} - {""}
        if not of_controller and fault.code in codes.faults_of(codes.OF_POINT):
            cause.points = {subject} - {""}
        elif not of_controller and fault.code in codes.faults_of(codes.OF_SECTION):
            cause.sections = {subject} - {""}
        if fault.code in _FROM_THE_PEER + _FOLLOW_ANY_FAULT:
            cause.settle_s = _IF_UNEXPLAINED_S
        yield _key(view, fault, subject), cause


def _key(view: View, fault: Fault, subject: str) -> Key:
    if fault.code in _AT_THE_SENSOR:
        return ("point", view.station, subject)
    if fault.code == codes.COUNTS_DIFFER:
        return (fault.name, view.station, subject)
    if fault.code in (codes.SUPPLY, codes.STARTING):
        return (fault.name, view.station)
    if fault.code in _OF_THE_PAIR:
        return ("pair", view.name)
    if fault.code in _FROM_THE_PEER + _FOLLOW_ANY_FAULT:
        return (fault.name, view.name, subject)
    if fault.code in codes.faults_of(codes.OF_SECTION):
        return ("section", view.name, subject)
    if fault.code in codes.faults_of(codes.OF_OUTPUT, codes.OF_BARRIER):
        return ("part", view.name, subject)
    return ("unit", view.name, "red lamps" if fault.code in _LAMPS else fault.unit)


def _fold_consequences(own: Causes, view: View) -> None:
    """The vaguest first, so that each ends at a cause that stays."""
    order = (codes.PEER_DISTURBED, None, *_FOLLOW_ANY_FAULT[::-1], *_FROM_THE_PEER)
    vague = [key for key, each in own.items() if each.code in order[2:] or each.name == "disturbed"]
    for key in sorted(vague, key=lambda key: order.index(own[key].code)):
        effect = own[key]
        others: Iterable[Cause] = (each for each in own.values() if each is not effect)
        if cause := next((each for each in others if _explains(each, effect, view)), None):
            cause.sections |= own.pop(key).sections


def _explains(cause: Cause, effect: Cause, view: View) -> bool:
    """Within one pair of boards."""
    halted = {channel for channel, status in view.statuses.items() if status.halted}
    stops_a_channel = cause.channels & {*view.lost, *halted} or cause.name in (
        "test_mode",
        "firmware_differs",
    )
    if effect.code in (codes.LINK_SILENT, codes.PEER_RESTARTED):
        restarted = effect.code == codes.PEER_RESTARTED or not effect.present
        return bool(stops_a_channel) or cause.code in (*_OF_THE_PAIR, *[codes.STARTING] * restarted)
    if effect.code in _OF_THE_COUNT:
        borders = {point for name in effect.sections for point in view.borders[name]}
        return cause.code in _AT_THE_SENSOR and bool(cause.points & borders)
    if effect.code == codes.COUNTS_DIFFER:
        return bool(cause.points & effect.points)
    if effect.sections:
        return effect.sections <= cause.sections
    return not cause.is_defect  # a controller stops for any failure


def _fold_across_pairs(found: Causes, views: Sequence[View]) -> None:
    """A supply that fails also restarts the boards, and one train's magnets pass many points."""
    for key in [key for key, cause in found.items() if cause.code == codes.LONG_PULSE]:
        found.add(("magnets", key[1]), found.pop(key))
    for station in {view.station for view in views}:
        supply, start = found.get(("supply", station)), found.get(("starting", station))
        if supply and start and supply.present and start.evaluators <= supply.evaluators:
            supply.join(found.pop(("starting", station)))
