"""A channel's status block and log events, decoded from their registers into names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from axlecount.firmware import catalogue, codes
from axlecount.firmware import registers as at
from axlecount.firmware.board import CYCLE_US
from axlecount.model.site import Site


@dataclass(frozen=True)
class Fault:
    code: int
    name: str
    subjects: tuple[str, ...]  # the points, sections or outputs that it concerns
    unit: str
    cause: str
    remedy: str


@dataclass(frozen=True)
class SectionStatus:
    state: str
    axles: int
    direction: str
    last_event: str
    unproved: tuple[str, ...]
    cause: Fault | None  # what disturbed it
    resets: dict[str, str]  # kind: the result that a request would get now
    reset_result: str
    reset_requests: int
    # From the detail block. None on a board that has none.
    doubt: str | None = None
    blind: tuple[str, ...] | None = None
    unswept: tuple[str, ...] | None = None
    lifted: bool | None = None
    lift: str | None = None  # the result that a request to lift the restriction would get now


@dataclass(frozen=True)
class PointStatus:
    forward: int
    backward: int
    damped: bool
    passage_axles: int
    passage_kmh: int
    passage_direction: str
    # From the detail block. None on a board that has none.
    spikes: int | None = None
    touches: int | None = None
    doubts: int | None = None
    passages: int | None = None
    overlap_mm: int | None = None
    pulse_ratio_permille: int | None = None


@dataclass(frozen=True)
class Status:
    channel: str
    release: str
    firmware_id: int
    site_id: int
    boot: int
    uptime_ms: int
    log_next: int
    halted: bool
    test_mode: bool
    remote_reset: bool
    relay_pairs: int
    cycle_us: int
    worst_cycle_us: int
    driven: tuple[str, ...]
    relays_up: tuple[str, ...]
    crossing_open: bool | None
    faults: tuple[Fault, ...]
    sections: dict[str, SectionStatus]
    points: dict[str, PointStatus]
    # From the detail block. None on a board that has none.
    overruns: int | None = None
    recent_cycle_us: int | None = None
    supply_permille: int | None = None
    log_address: int = at.LOG  # of the log whose sequence numbers `log_next` counts


@dataclass(frozen=True)
class Event:
    sequence: int
    uptime_ms: int
    kind: str  # one of catalogue.EVENT_NAMES
    details: dict[str, Any]  # JSON values; the keys depend on the kind


def has_detail(block: Sequence[int]) -> bool:
    return bool(block[at.FLAGS] & at.FLAG_DETAIL)


def decode_status(block: Sequence[int], site: Site) -> Status:
    """`block` is the status block, followed by the detail block if that was read.

    Raises LookupError on a number that has no meaning.
    """
    status = _status(block, site)
    detail = block[at.STATUS_SIZE :]
    return _with_detail(status, block, detail, site) if detail else status


def _status(block: Sequence[int], site: Site) -> Status:
    release, flags = block[at.RELEASE], block[at.FLAGS]
    pairs = flags >> at.PAIRS_SHIFT
    return Status(
        channel=codes.CHANNELS[block[at.CHANNEL]],
        release=f"{release // 10000}.{release // 100 % 100}.{release % 100}",
        firmware_id=long_value(block, at.FIRMWARE_ID),
        site_id=long_value(block, at.SITE_ID),
        boot=long_value(block, at.BOOT),
        uptime_ms=long_value(block, at.UPTIME) * CYCLE_US // 1000,
        log_next=long_value(block, at.LOG_NEXT),
        halted=bool(flags & at.FLAG_HALTED),
        test_mode=bool(flags & at.FLAG_TEST_MODE),
        remote_reset=bool(flags & at.FLAG_REMOTE_RESET),
        relay_pairs=pairs,
        cycle_us=block[at.CYCLE_US],
        worst_cycle_us=block[at.WORST_CYCLE_US],
        driven=_named(block[at.DRIVEN], site.outputs(pairs)),
        relays_up=_named(block[at.RELAYS_UP], site.outputs(pairs)),
        crossing_open=bool(block[at.CROSSING_OPEN]) if site.crossing else None,
        faults=_faults(block[at.FAULTS : at.SECTIONS], site, pairs),
        sections={
            name: _section(block[at.SECTIONS + index * at.SECTION_SIZE :], site, pairs)
            for index, name in enumerate(site.section_names)
        },
        points={
            name: _point(block[at.POINTS + index * at.POINT_SIZE :], block[at.DAMPED] >> index & 1)
            for index, name in enumerate(site.points)
        },
    )


def _with_detail(status: Status, block: Sequence[int], detail: Sequence[int], site: Site) -> Status:
    pairs, sections, points = status.relay_pairs, {}, {}
    for index, (name, section) in enumerate(status.sections.items()):
        own = detail[at.SECTION_DETAILS + index * at.SECTION_DETAIL_SIZE :]
        subjects = block[at.SECTIONS + index * at.SECTION_SIZE + at.CAUSE_SUBJECTS]
        cause = own[at.EXACT_CAUSE]
        *resets, lift = (catalogue.RESULTS[each][0] for each in own[at.EXACT_REFUSALS :][:4])
        sections[name] = replace(
            section,
            cause=_fault(cause, subjects, site, pairs) if cause else None,
            resets=dict(zip(section.resets, resets, strict=True)),
            reset_result=catalogue.RESULTS[own[at.EXACT_RESULT]][0],
            doubt=catalogue.DOUBT_NAMES[own[at.DOUBT]],
            blind=_named(own[at.BLIND], site.points),
            unswept=_named(own[at.UNSWEPT], site.points),
            lifted=bool(own[at.LIFTED]),
            lift=lift,
        )
    for index, (name, point) in enumerate(status.points.items()):
        own = detail[at.POINT_DETAILS + index * at.POINT_DETAIL_SIZE :]
        points[name] = replace(
            point,
            spikes=own[at.SPIKES],
            touches=own[at.TOUCHES],
            doubts=own[at.DOUBTS],
            passages=own[at.PASSAGES],
            overlap_mm=own[at.OVERLAP_MM],
            pulse_ratio_permille=own[at.PULSE_RATIO],
        )
    return replace(
        status,
        faults=_faults(detail[at.ALL_FAULTS : at.SECTION_DETAILS], site, pairs),
        sections=sections,
        points=points,
        overruns=detail[at.OVERRUNS],
        recent_cycle_us=detail[at.RECENT_CYCLE_US],
        supply_permille=detail[at.SUPPLY_PERMILLE],
        log_next=long_value(detail, at.FULL_LOG_NEXT),
        log_address=at.FULL_LOG,
    )


def decode_event(entry: Sequence[int], site: Site, pairs: int) -> Event:
    kind, subject = entry[at.EVENT_KIND], entry[at.EVENT_SUBJECT]
    first, second = entry[at.EVENT_FIRST], entry[at.EVENT_SECOND]
    details: dict[str, Any] = {}
    match kind:
        case codes.EVENT_START:
            details = {"cause": catalogue.START_NAMES[first], "detail": second}
        case codes.EVENT_STATE:
            section = site.section_names[subject]
            details = {"section": section, "state": catalogue.STATE_NAMES[first], "axles": second}
        case codes.EVENT_FAULT | codes.EVENT_FAULT_GONE:
            fault = _fault(subject, first, site, pairs)
            details = {"code": fault.code, "fault": fault.name, "subjects": list(fault.subjects)}
        case codes.EVENT_RESET:
            details = {
                "section": site.section_names[subject],
                "reset": catalogue.RESET_NAMES[first & 255],
                "source": catalogue.SOURCE_NAMES[first >> 8],
                "result": catalogue.RESULTS[second][0],
            }
        case codes.EVENT_PASSAGE:
            details = {
                "point": site.points[subject],
                "axles": first,
                "speed_kmh": second & 0x3FFF,
                "direction": catalogue.DIRECTION_NAMES[second >> 14],
            }
        case codes.EVENT_LONE_PULSE:
            details = {"point": site.points[subject], "system": f"s{first}"}
        case codes.EVENT_CROSSING:
            details = {"open": bool(first)}
        case codes.EVENT_DOUBT:
            pattern = catalogue.PATTERN_NAMES[first]
            details = {"point": site.points[subject], "pattern": pattern, "axles": second}
        case codes.EVENT_DOUBT_LIFTED:
            details = {
                "section": site.section_names[subject],
                "proof": catalogue.PROOF_NAMES[first],
                "points": list(_named(second, site.points)),
            }
        case codes.EVENT_SHAPE:
            point = site.points[subject]
            details = {"point": point, "overlap_mm": first, "pulse_ratio_permille": second}
    uptime_ms = long_value(entry, at.EVENT_UPTIME) * CYCLE_US // 1000
    return Event(
        long_value(entry, at.EVENT_SEQUENCE), uptime_ms, catalogue.EVENT_NAMES[kind], details
    )


def long_value(block: Sequence[int], address: int) -> int:
    return block[address] << 16 | block[address + 1]


def _named(mask: int, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for index, name in enumerate(names) if mask >> index & 1)


def _faults(registers: Sequence[int], site: Site, pairs: int) -> tuple[Fault, ...]:
    subjects = (1 << at.SUBJECT_BITS) - 1
    shifts = range(0, at.FAULTS_PER_REGISTER * at.SUBJECT_BITS, at.SUBJECT_BITS)
    masks = [register >> shift & subjects for register in registers for shift in shifts]
    return tuple(_fault(code, mask, site, pairs) for code, mask in enumerate(masks) if mask)


def _fault(code: int, mask: int, site: Site, pairs: int) -> Fault:
    names: Sequence[str] = ()
    if code in codes.POINT_FAULTS:
        names = site.points
    elif code in codes.SECTION_FAULTS:
        names = site.section_names
    elif code in codes.OUTPUT_FAULTS:
        names = site.outputs(pairs)
    name, unit, cause, remedy = catalogue.FAULTS[code]
    return Fault(code, name, _named(mask, names), unit, cause, remedy)


def _section(block: Sequence[int], site: Site, pairs: int) -> SectionStatus:
    cause = block[at.CAUSE]
    return SectionStatus(
        state=catalogue.STATE_NAMES[block[at.STATE]],
        axles=block[at.AXLES],
        direction=catalogue.DIRECTION_NAMES[block[at.DIRECTION]],
        last_event=catalogue.LAST_NAMES[block[at.LAST_EVENT]],
        unproved=_named(block[at.IN_DOUBT], site.points),
        cause=_fault(cause, block[at.CAUSE_SUBJECTS], site, pairs) if cause else None,
        resets={
            catalogue.RESET_NAMES[kind]: catalogue.RESULTS[block[at.REFUSALS + kind - 1]][0]
            for kind in (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT)
        },
        reset_result=catalogue.RESULTS[block[at.RESET_RESULT]][0],
        reset_requests=block[at.RESET_REQUESTS],
    )


def _point(block: Sequence[int], damped: int) -> PointStatus:
    return PointStatus(
        forward=long_value(block, at.FORWARD_TOTAL),
        backward=long_value(block, at.BACKWARD_TOTAL),
        damped=bool(damped),
        passage_axles=block[at.PASSAGE_AXLES],
        passage_kmh=block[at.PASSAGE_KMH],
        passage_direction=catalogue.DIRECTION_NAMES[block[at.PASSAGE_DIRECTION]],
    )
