"""A controller channel's status block and log events, decoded from their registers into names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from axlecount.firmware import catalogue as base_catalogue
from axlecount.firmware import codes as base_codes
from axlecount.firmware import registers as header
from axlecount.firmware.board import CYCLE_US
from axlecount.firmware.controller import catalogue, codes, wiring
from axlecount.firmware.controller import registers as at
from axlecount.model.controller import Controller
from axlecount.model.status import Event, Fault, long_value

FAULTS = base_catalogue.FAULTS | catalogue.FAULTS


@dataclass(frozen=True)
class ControllerStatus:
    channel: str
    release: str
    firmware_id: int
    site_id: int
    boot: int
    uptime_ms: int
    log_next: int
    halted: bool
    test_mode: bool
    cycle_us: int
    worst_cycle_us: int
    driven: tuple[str, ...]
    relays_up: tuple[str, ...]
    state: str  # one of codes.STATE_NAMES
    indicator: str  # one of codes.INDICATOR_NAMES
    health: str  # the worst of its faults: sound, defect or failure
    demands: tuple[str, ...]  # of codes.DEMAND_NAMES
    holding: bool
    mains: bool
    closings: int
    lights: dict[str, str]  # by the lamps' current: white, red or dark
    lamps_out: dict[str, tuple[str, ...]]  # of each signal
    barriers: dict[str, str]  # by the end contacts: up, closing, down or opening
    faults: tuple[Fault, ...]
    # From the detail block. None if that was not read.
    overruns: int | None = None
    recent_cycle_us: int | None = None
    supply_permille: int | None = None
    log_address: int = header.LOG


def is_controller(block: Sequence[int]) -> bool:
    return bool(block[header.FLAGS] & at.FLAG_CONTROLLER)


def is_defect(code: int) -> bool:
    """Whether the crossing still protects the road with this fault."""
    return codes.FIRST_DEFECT <= code < codes.FIRST_FAILURE


def decode_status(block: Sequence[int], controller: Controller) -> ControllerStatus:
    """`block` is the status block, followed by the detail block's first six if they were read.

    Raises LookupError on a number that has no meaning.
    """
    release, flags, detail = block[header.RELEASE], block[header.FLAGS], block[at.STATUS_SIZE :]
    subjects = block[at.FAULTS : at.STATUS_SIZE]
    faults = tuple(_fault(code, each, controller) for code, each in enumerate(subjects) if each)
    lamp_faults = {"red1": codes.RED1_OUT, "red2": codes.RED2_OUT, "white": codes.WHITE_OUT}
    return ControllerStatus(
        channel=base_codes.CHANNELS[block[header.CHANNEL]],
        release=f"{release // 10000}.{release // 100 % 100}.{release % 100}",
        firmware_id=long_value(block, header.FIRMWARE_ID),
        site_id=long_value(block, header.SITE_ID),
        boot=long_value(block, header.BOOT),
        uptime_ms=long_value(block, header.UPTIME) * CYCLE_US // 1000,
        log_next=long_value(block, header.LOG_NEXT),
        halted=bool(flags & header.FLAG_HALTED),
        test_mode=bool(flags & header.FLAG_TEST_MODE),
        cycle_us=block[header.CYCLE_US],
        worst_cycle_us=block[header.WORST_CYCLE_US],
        driven=_named(block[header.DRIVEN], wiring.RELAY_NAMES),
        relays_up=_named(block[header.RELAYS_UP], wiring.RELAY_NAMES),
        state=codes.STATE_NAMES[block[at.STATE]],
        indicator=codes.INDICATOR_NAMES[block[at.INDICATOR]],
        health=_health(faults),
        demands=_named(block[at.DEMANDS], codes.DEMAND_NAMES),
        holding=bool(block[at.HOLDING]),
        mains=bool(block[at.MAINS]),
        closings=block[at.CLOSINGS],
        lights={name: _light(block, 1 << n) for n, name in enumerate(controller.signals)},
        lamps_out={
            name: tuple(lamp for lamp, code in lamp_faults.items() if subjects[code] >> n & 1)
            for n, name in enumerate(controller.signals)
        },
        barriers={name: _barrier(block, 1 << n) for n, name in enumerate(controller.barriers)},
        faults=faults,
        overruns=detail[header.OVERRUNS] if detail else None,
        recent_cycle_us=detail[header.RECENT_CYCLE_US] if detail else None,
        supply_permille=detail[header.SUPPLY_PERMILLE] if detail else None,
    )


def decode_event(entry: Sequence[int], controller: Controller) -> Event:
    """Its kind is start, fault, fault_gone, road, indicator, demand or key."""
    number, first = entry[header.EVENT_KIND], entry[header.EVENT_FIRST]
    details: dict[str, Any]
    match number:
        case base_codes.EVENT_START:
            cause = base_catalogue.START_NAMES[first]
            kind, details = "start", {"cause": cause, "detail": entry[header.EVENT_SECOND]}
        case base_codes.EVENT_FAULT | base_codes.EVENT_FAULT_GONE:
            fault = _fault(entry[header.EVENT_SUBJECT], first, controller)
            kind = base_catalogue.EVENT_NAMES[number]
            details = {"code": fault.code, "fault": fault.name, "subjects": list(fault.subjects)}
        case codes.EVENT_ROAD:
            kind, details = "road", {"state": codes.STATE_NAMES[first]}
        case codes.EVENT_INDICATOR:
            kind, details = "indicator", {"indicator": codes.INDICATOR_NAMES[first]}
        case codes.EVENT_DEMAND:
            kind, details = "demand", {"demands": list(_named(first, codes.DEMAND_NAMES))}
        case codes.EVENT_KEY:
            kind, details = "key", {}
        case _:
            raise LookupError(f"a controller logs no event of kind {number}")
    uptime_ms = long_value(entry, header.EVENT_UPTIME) * CYCLE_US // 1000
    return Event(long_value(entry, header.EVENT_SEQUENCE), uptime_ms, kind, details)


def _named(members: int, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for index, name in enumerate(names) if members >> index & 1)


def _health(faults: Sequence[Fault]) -> str:
    if not faults:
        return "sound"
    return "defect" if all(is_defect(fault.code) for fault in faults) else "failure"


def _light(block: Sequence[int], signal: int) -> str:
    """A lamp counts as flashing for a moment after its last flash, so the relay decides a tie."""
    red = (block[at.RED1_FLASHING] | block[at.RED2_FLASHING]) & signal
    white = block[at.WHITE_FLASHING] & signal
    if white and (not red or block[header.RELAYS_UP] & wiring.WHITE):
        return "white"
    return "red" if red else "dark"


def _barrier(block: Sequence[int], barrier: int) -> str:
    up, down = block[at.BARRIERS_UP] & barrier, block[at.BARRIERS_DOWN] & barrier
    if up != down:
        return "up" if up else "down"
    return "closing" if block[header.RELAYS_UP] & wiring.LOWER else "opening"


def _fault(code: int, subjects: int, controller: Controller) -> Fault:
    names: Sequence[str] = ()
    if code in codes.SIGNAL_FAULTS:
        names = controller.signals
    elif code in codes.BARRIER_FAULTS:
        names = controller.barriers
    elif code in base_codes.OUTPUT_FAULTS:
        names = wiring.RELAY_NAMES
    elif code == base_codes.INPUT_STAGE:
        names = wiring.LINE_NAMES
    elif code == codes.DEMANDS_DIFFER:
        names = codes.DEMAND_NAMES
    name, unit, cause, remedy = FAULTS[code]
    return Fault(code, name, _named(subjects, names), unit, cause, remedy)
