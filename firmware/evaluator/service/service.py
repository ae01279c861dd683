"""What the evaluator does after each vital cycle, and when the office asks."""

import micropython

from ...base.service.log import Log
from ...base.service.status import Service, Status
from ...tables import codes
from .. import account
from ..evaluator import Evaluator
from ..sections import request
from ..wheels import spikes
from . import events, passages
from .first_log import FirstLog
from .last_wheel import LastWheel
from .shown import Shown


class EvaluatorService(Service):
    def __init__(self, evaluator: Evaluator, status: Status, log: Log) -> None:
        log.first_map = FirstLog()
        self._evaluator = evaluator
        self._status = status
        self._log = log
        self._last_wheel = LastWheel(evaluator, status.block)
        self._shown = Shown(evaluator, self._last_wheel, status)
        self._recorder = events.Events(evaluator, self._shown, self._last_wheel, log).recorder
        self._accounts = evaluator.points.accounts
        self._filter = evaluator.points.filter.words
        points = range(len(self._accounts))
        self._passages = [passages.Passages(index, evaluator, status, log) for index in points]

    @micropython.viper
    def step(self) -> object:
        spiked = ptr32(self._filter)[spikes.SPIKED]
        for point in range(int(len(self._passages))):
            diary = self._passages[point]
            timers = ptr32(diary.words)
            under_way = timers[passages.LEFT] | timers[passages.MUTED]
            if under_way or not ptr32(self._accounts[point])[account.AGE]:
                seen = int(diary.step())
                if seen:
                    self._last_wheel.saw(point, seen)
            if spiked & (1 << point):
                diary.count_spike()
        self._recorder.step()

    def use_spare_time(self) -> None:
        self._shown.refresh_one_refusal()

    def refresh(self) -> None:
        if not self._status.halted:
            self._shown.refresh()

    def refresh_detail(self) -> None:
        if not self._status.halted:
            self._shown.refresh_detail()

    def halted(self, fault: int) -> None:
        self._shown.show_halt(fault)
        for index in range(len(self._evaluator.sections)):
            self._log.add(codes.EVENT_STATE, index, codes.DISTURBED, 0)

    def takes(self, subject: int, kind: int) -> bool:
        return subject < len(self._evaluator.requests) and request.office_may_ask(kind)

    def hand_in(self, subject: int, kind: int, age: int) -> None:
        self._evaluator.requests[subject].hand_in(kind, age)
