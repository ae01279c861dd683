"""Logs the changes of the sections and of the crossing."""

from ...base.service.log import Log
from ...base.service.recorder import Recorder
from ...tables import codes
from .. import crossing
from ..evaluator import Evaluator
from ..sections import request, section
from .last_wheel import LastWheel
from .shown import Shown


class Events:
    def __init__(self, evaluator: Evaluator, shown: Shown, last_wheel: LastWheel, log: Log) -> None:
        self._requests, self._sections = evaluator.requests, evaluator.sections
        self._shown, self._last_wheel, self._log = shown, last_wheel, log
        self.recorder = recorder = Recorder(evaluator.base.state)
        for index, each in enumerate(evaluator.requests):  # causes come before what follows
            recorder.watch(each.words, request.REQUESTS, self._requested, index)
            recorder.watch(each.words, request.OUTCOMES, self._request_ended, index)
        for index, own in enumerate(evaluator.sections):
            recorder.watch(own.words, section.WAS_BLIND, last_wheel.was_blind, index)
            recorder.watch(own.words, section.PROOFS, self._proved, index)
            recorder.watch(own.words, section.STATE, self._state_changed, index)
        if evaluator.crossing:
            recorder.watch(evaluator.crossing.words, crossing.ROAD_MAY_OPEN, self._road_changed, 0)

    def _requested(self, index: int, old: int, new: int) -> None:
        self._shown.show_result(index, self._result(index))

    def _request_ended(self, index: int, old: int, new: int) -> None:
        offer, result = self._requests[index].words[request.LAST_OFFER], self._result(index)
        if result == codes.ACCEPTED and not self._requests[index].words[request.GRANTED]:
            return  # a changed bit of the count must not log the last reset again
        self._shown.show_result(index, result)
        self._log.add(codes.EVENT_RESET, index, offer, result)
        kind = offer & request.KIND_MASK
        if result == codes.ACCEPTED and kind != codes.PREPARATORY and kind != codes.LIFT:
            self._last_wheel.was_reset(index)

    def _result(self, index: int) -> int:
        return self._last_wheel.in_words(index, self._requests[index].words[request.RESULT])

    def _proved(self, index: int, old: int, new: int) -> None:
        s = self._sections[index].words
        self._log.add(codes.EVENT_DOUBT_LIFTED, index, s[section.PROOF], s[section.PROVED_POINTS])

    def _state_changed(self, index: int, old: int, new: int) -> None:
        self._log.add(codes.EVENT_STATE, index, new, self._sections[index].words[section.AXLES])

    def _road_changed(self, index: int, old: int, new: int) -> None:
        self._log.add(codes.EVENT_CROSSING, 0, new, 0)
