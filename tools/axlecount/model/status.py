"""An evaluator channel's status and events, decoded from their registers into names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from axlecount.firmware.tables import codes
from axlecount.firmware.tables import registers as at
from axlecount.model.channel import (
    Event,
    Fault,
    Header,
    Subjects,
    decode_entry,
    decode_fault,
    decode_header,
    long_value,
    named,
)
from axlecount.model.site import Site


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


@dataclass(frozen=True, kw_only=True)
class Status(Header):
    remote_reset: bool
    relay_pairs: int
    crossing_open: bool | None
    faults: tuple[Fault, ...]
    sections: dict[str, SectionStatus]
    points: dict[str, PointStatus]


def decode_status(block: Sequence[int], site: Site) -> Status:
    """`block` is the status block, followed by the detail block if that was read.

    Raises LookupError on a number that has no meaning.
    """
    status = _status(block, site)
    detail = block[at.STATUS_SIZE :]
    return _with_detail(status, block, detail, site) if detail else status


def _status(block: Sequence[int], site: Site) -> Status:
    pairs = block[at.FLAGS] >> at.PAIRS_SHIFT
    subjects = _subjects(site, pairs)
    return Status(
        **vars(decode_header(block, site.outputs(pairs))),
        remote_reset=bool(block[at.FLAGS] & at.FLAG_REMOTE_RESET),
        relay_pairs=pairs,
        crossing_open=bool(block[at.CROSSING_OPEN]) if site.crossing else None,
        faults=_faults(block[at.FAULTS : at.SECTIONS], subjects),
        sections={
            name: _section(block[at.SECTIONS + index * at.SECTION_SIZE :], subjects)
            for index, name in enumerate(site.section_names)
        },
        points={
            name: _point(block[at.POINTS + index * at.POINT_SIZE :], block[at.DAMPED] >> index & 1)
            for index, name in enumerate(site.points)
        },
    )


def _with_detail(status: Status, block: Sequence[int], detail: Sequence[int], site: Site) -> Status:
    subjects, sections, points = _subjects(site, status.relay_pairs), {}, {}
    for index, (name, section) in enumerate(status.sections.items()):
        own = detail[at.SECTION_DETAILS + index * at.SECTION_DETAIL_SIZE :]
        mask = block[at.SECTIONS + index * at.SECTION_SIZE + at.CAUSE_SUBJECTS]
        cause = own[at.EXACT_CAUSE]
        *resets, lift = (
            codes.RESULT_NAMES[each] for each in own[at.EXACT_REFUSALS :][: at.EXACT_REFUSALS.size]
        )
        sections[name] = replace(
            section,
            cause=decode_fault(cause, mask, subjects) if cause else None,
            resets=dict(zip(section.resets, resets, strict=True)),
            reset_result=codes.RESULT_NAMES[own[at.EXACT_RESULT]],
            doubt=codes.DOUBT_NAMES[own[at.DOUBT]],
            blind=named(own[at.BLIND], site.points),
            unswept=named(own[at.UNSWEPT], site.points),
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
        faults=_faults(detail[at.ALL_FAULTS : at.SECTION_DETAILS], subjects),
        sections=sections,
        points=points,
        log_next=long_value(detail, at.FULL_LOG_NEXT),
        log_address=at.FULL_LOG,
    )


def decode_event(entry: Sequence[int], site: Site, pairs: int) -> Event:
    return decode_entry(entry, _subjects(site, pairs))


def _subjects(site: Site, pairs: int) -> Subjects:
    return {
        codes.OF_POINT: site.points,
        codes.OF_SECTION: site.section_names,
        codes.OF_OUTPUT: site.outputs(pairs),
    }


def _faults(registers: Sequence[int], subjects: Subjects) -> tuple[Fault, ...]:
    bits = (1 << at.SUBJECT_BITS) - 1
    shifts = range(0, at.FAULTS_PER_REGISTER * at.SUBJECT_BITS, at.SUBJECT_BITS)
    masks = [register >> shift & bits for register in registers for shift in shifts]
    return tuple(decode_fault(code, mask, subjects) for code, mask in enumerate(masks) if mask)


def _section(block: Sequence[int], subjects: Subjects) -> SectionStatus:
    cause = block[at.CAUSE]
    return SectionStatus(
        state=codes.STATE_NAMES[block[at.STATE]],
        axles=block[at.AXLES],
        direction=codes.DIRECTION_NAMES[block[at.DIRECTION]],
        last_event=codes.LAST_NAMES[block[at.LAST_EVENT]],
        unproved=named(block[at.IN_DOUBT], subjects[codes.OF_POINT]),
        cause=decode_fault(cause, block[at.CAUSE_SUBJECTS], subjects) if cause else None,
        resets={
            codes.RESET_NAMES[kind]: codes.RESULT_NAMES[block[at.REFUSALS + kind - 1]]
            for kind in (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT)
        },
        reset_result=codes.RESULT_NAMES[block[at.RESET_RESULT]],
        reset_requests=block[at.RESET_REQUESTS],
    )


def _point(block: Sequence[int], damped: int) -> PointStatus:
    return PointStatus(
        forward=long_value(block, at.FORWARD_TOTAL),
        backward=long_value(block, at.BACKWARD_TOTAL),
        damped=bool(damped),
        passage_axles=block[at.PASSAGE_AXLES],
        passage_kmh=block[at.PASSAGE_KMH],
        passage_direction=codes.DIRECTION_NAMES[block[at.PASSAGE_DIRECTION]],
    )
