"""A controller channel's status block and log events, decoded from their registers into names."""

from collections.abc import Sequence
from dataclasses import dataclass

from axlecount.firmware.controller import wiring
from axlecount.firmware.tables import codes
from axlecount.firmware.tables import controller_registers as at
from axlecount.firmware.tables import registers as header
from axlecount.model.channel import (
    Event,
    Fault,
    Header,
    Subjects,
    decode_entry,
    decode_fault,
    decode_header,
    named,
)
from axlecount.model.controller import Controller


@dataclass(frozen=True, kw_only=True)
class ControllerStatus(Header):
    state: str  # one of codes.ROAD_STATE_NAMES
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


def is_controller(block: Sequence[int]) -> bool:
    return bool(block[header.FLAGS] & header.FLAG_CONTROLLER)


def is_defect(code: int) -> bool:
    """Whether the crossing still protects the road with this fault."""
    return code in codes.FAULTS and codes.FAULTS[code].severity == codes.DEFECT


def decode_status(block: Sequence[int], controller: Controller) -> ControllerStatus:
    """`block` is the status block, followed by the detail block if that was read.

    Raises LookupError on a number that has no meaning.
    """
    masks, subjects = _fault_masks(block), _subjects(controller)
    faults = tuple(decode_fault(code, masks[code], subjects) for code in sorted(masks))
    lamp_faults = {"red1": codes.RED1_OUT, "red2": codes.RED2_OUT, "white": codes.WHITE_OUT}
    return ControllerStatus(
        **vars(decode_header(block, wiring.RELAY_NAMES)),
        state=codes.ROAD_STATE_NAMES[block[at.STATE]],
        indicator=codes.INDICATOR_NAMES[block[at.INDICATOR]],
        health=_health(faults),
        demands=named(block[at.DEMANDS], codes.DEMAND_NAMES),
        holding=bool(block[at.HOLDING]),
        mains=bool(block[at.MAINS]),
        closings=block[at.CLOSINGS],
        lights={name: _light(block, 1 << n) for n, name in enumerate(controller.signals)},
        lamps_out={
            name: tuple(lamp for lamp, code in lamp_faults.items() if masks.get(code, 0) >> n & 1)
            for n, name in enumerate(controller.signals)
        },
        barriers={name: _barrier(block, 1 << n) for n, name in enumerate(controller.barriers)},
        faults=faults,
    )


def decode_event(entry: Sequence[int], controller: Controller) -> Event:
    return decode_entry(entry, _subjects(controller))


def _subjects(controller: Controller) -> Subjects:
    return {
        codes.OF_POINT: wiring.LINE_NAMES,
        codes.OF_OUTPUT: wiring.RELAY_NAMES,
        codes.OF_SIGNAL: controller.signals,
        codes.OF_BARRIER: controller.barriers,
        codes.OF_DEMAND: codes.DEMAND_NAMES,
    }


def _fault_masks(block: Sequence[int]) -> dict[int, int]:
    """By code. A fault of the status block counts unless it stands in for one of the detail's."""
    detail = block[at.STATUS_SIZE :][at.EXACT_FAULTS : at.DETAIL_SIZE]
    exact = {code: mask for code, mask in enumerate(detail) if mask}
    stand_ins = {codes.FAULTS[code].older for code in exact}
    older = enumerate(block[at.FAULTS : at.STATUS_SIZE])
    return exact | {code: mask for code, mask in older if mask and code not in stand_ins}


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
