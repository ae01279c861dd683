"""What a client of map version 1 is told of later codes: the nearest one that it knows."""

from ... import codes, registers
from ...base.service.log import Log

FAULTS = {
    codes.LOOP_CHATTER: codes.POINT_LOOP,
    codes.TOUCHES: codes.LONE_PULSES,
    codes.LONG_PULSE: codes.POINT_PATTERN,
    codes.VETO: codes.VERDICTS_DIFFER,
    codes.TOO_SOON: codes.BELOW_ZERO,
}
RESULTS = {
    codes.VEHICLE_IN_DOUBT: codes.LAST_LONE_PULSE,
    codes.TRAIN_BEYOND: codes.LAST_AXLE_IN,
    codes.AFTER_BLIND: codes.AFTER_POWER_UP,
    codes.NO_DEAD_END: codes.NOT_ALLOWED,
    codes.AXLES_INSIDE: codes.LAST_AXLE_IN,
    codes.MAY_STAND_ASTRIDE: codes.LAST_AXLE_IN,
    codes.POINT_MAY_BE_DEAD: codes.LAST_LONE_PULSE,
}

_FROM_NEIGHBOURS = codes.FROM_NEIGHBOURS | codes.BY_EVALUATOR << registers.SOURCE_SHIFT
_DIRECT_BY_EVALUATOR = codes.DIRECT | codes.BY_EVALUATOR << registers.SOURCE_SHIFT
_LIFT = codes.LIFT | codes.BY_OFFICE << registers.SOURCE_SHIFT


def fault(code: int) -> int:
    """A fault that the first map has no room for, and no nearer word, shows as an exception."""
    return code if code <= codes.BOARD_FILES else FAULTS.get(code, codes.EXCEPTION)


class FirstMapLog(Log):
    def add(self, kind: int, subject: int, first: int, second: int) -> None:
        if kind > codes.EVENT_CROSSING or (kind == codes.EVENT_RESET and first == _LIFT):
            return
        if kind == codes.EVENT_FAULT or kind == codes.EVENT_FAULT_GONE:
            subject = fault(subject)
        elif kind == codes.EVENT_RESET:
            first = _DIRECT_BY_EVALUATOR if first == _FROM_NEIGHBOURS else first
            second = RESULTS.get(second, second)
        Log.add(self, kind, subject, first, second)
