"""The log for a client of map version 1, which is told of later codes as the nearest it knows."""

from micropython import const

from ...base.service.log import Log
from ...tables import codes

_FROM_NEIGHBOURS = const(codes.FROM_NEIGHBOURS | codes.BY_EVALUATOR << codes.SOURCE_SHIFT)
_DIRECT_BY_EVALUATOR = const(codes.DIRECT | codes.BY_EVALUATOR << codes.SOURCE_SHIFT)
_LIFT = const(codes.LIFT | codes.BY_OFFICE << codes.SOURCE_SHIFT)


class FirstLog(Log):
    def add(self, kind: int, subject: int, first: int, second: int) -> None:
        if kind > codes.EVENT_CROSSING or (kind == codes.EVENT_RESET and first == _LIFT):
            return
        if kind == codes.EVENT_FAULT or kind == codes.EVENT_FAULT_GONE:
            subject = codes.OLDER_FAULTS[subject]
        elif kind == codes.EVENT_RESET:
            first = _DIRECT_BY_EVALUATOR if first == _FROM_NEIGHBOURS else first
            second = codes.OLDER_RESULTS[second]
        Log.add(self, kind, subject, first, second)
