"""The evaluator's registers in the status and detail blocks, copied from the vital memory."""

from array import array

import micropython
from micropython import const

from ...base import inputs, relays
from ...base.service.copies import Copies
from ...base.service.status import Status
from ...tables import codes
from ...tables import registers as at
from .. import account, crossing
from ..evaluator import Evaluator
from ..sections import request, section, stretch, sweep
from ..wheels import points
from .last_wheel import LastWheel

_ALL_REGISTERS = const(at.SECTION_DETAILS - at.ALL_FAULTS)
_KINDS_SHOWN = (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT, codes.LIFT)


def _section_at(index: int) -> int:
    return at.SECTIONS + index * at.SECTION_SIZE


def _detail_at(index: int) -> int:
    return at.SECTION_DETAILS + index * at.SECTION_DETAIL_SIZE


class Shown:
    def __init__(self, evaluator: Evaluator, last_wheel: LastWheel, status: Status) -> None:
        self._evaluator = evaluator
        self._last_wheel = last_wheel
        self._block = status.block
        self._detail = status.detail
        self._copies = _status_copies(evaluator, status.block)
        self._detail_copies = _detail_copies(evaluator, status.detail)
        self._turn = 0
        for index in range(len(evaluator.sections)):
            self._show_refusals(index, codes.OWN_FAULT)
            self.show_result(index, codes.NO_REQUEST)

    def refresh(self) -> None:
        block = self._block
        self._copies.refresh()
        self._pack_faults(block, at.FAULTS, False)
        for index in range(len(self._evaluator.sections)):
            cause = at.SECTIONS + index * at.SECTION_SIZE + at.CAUSE
            block[cause] = codes.OLDER_FAULTS[block[cause]]

    def refresh_detail(self) -> None:
        detail = self._detail
        self._detail_copies.refresh()
        self._pack_faults(detail, at.ALL_FAULTS, True)
        first = _detail_at(0)
        for each in self._evaluator.sections:
            detail[first + at.DOUBT] = min(each.books.words[stretch.DOUBT], codes.A_VEHICLE)
            detail[first + at.LIFTED] = 1 if each.words[section.LIFTED] else 0
            first += at.SECTION_DETAIL_SIZE

    def refresh_one_refusal(self) -> None:
        """In turn, since all sixteen would take a quarter of a cycle."""
        requests = self._evaluator.requests
        self._turn = turn = (self._turn + 1) % (len(_KINDS_SHOWN) * len(requests))
        index, place = turn // len(_KINDS_SHOWN), turn % len(_KINDS_SHOWN)
        result = requests[index].refusal(_KINDS_SHOWN[place], 0)
        self._show_refusal(index, place, self._last_wheel.in_words(index, result))

    def show_result(self, index: int, result: int) -> None:
        self._detail[_detail_at(index) + at.EXACT_RESULT] = result
        self._block[_section_at(index) + at.RESET_RESULT] = codes.OLDER_RESULTS[result]

    def show_halt(self, fault: int) -> None:
        """For good. The vital memory may be corrupt, so of what was copied only the counts stay."""
        block, detail = self._block, self._detail
        self._copies.refresh()
        for address in range(at.DAMPED, at.SECTIONS):
            block[address] = 0
        for address in range(at.ALL_FAULTS, at.POINT_DETAILS):
            detail[address] = 0
        register, place = fault // at.FAULTS_PER_REGISTER, fault % at.FAULTS_PER_REGISTER
        shown = codes.WHOLE_CHANNEL << at.SUBJECT_BITS * place
        block[at.FAULTS + register] = detail[at.ALL_FAULTS + register] = shown
        for index in range(len(self._evaluator.sections)):
            first, more = _section_at(index), _detail_at(index)
            block[first + at.STATE] = codes.DISTURBED
            block[first + at.DIRECTION] = block[first + at.LAST_EVENT] = 0
            block[first + at.IN_DOUBT] = 0
            block[first + at.CAUSE] = detail[more + at.EXACT_CAUSE] = fault
            block[first + at.CAUSE_SUBJECTS] = codes.WHOLE_CHANNEL
            self.show_result(index, codes.OWN_FAULT)
            self._show_refusals(index, codes.OWN_FAULT)

    def _show_refusals(self, index: int, result: int) -> None:
        for place in range(len(_KINDS_SHOWN)):
            self._show_refusal(index, place, result)

    def _show_refusal(self, index: int, place: int, result: int) -> None:
        self._detail[_detail_at(index) + at.EXACT_REFUSALS + place] = result
        if at.REFUSALS + place < at.RESET_RESULT:
            self._block[_section_at(index) + at.REFUSALS + place] = codes.OLDER_RESULTS[result]

    @micropython.viper
    def _pack_faults(self, block: ptr16, first: int, exact: bool) -> object:
        subjects = ptr32(self._evaluator.base.faults.shown)
        registers = _ALL_REGISTERS if exact else at.SECTIONS - at.FAULTS
        for address in range(first, first + registers):
            block[address] = 0
        for fault in range(codes.EVALUATOR_FAULT_CODES):
            if subjects[fault]:
                code = fault if exact else ptr8(codes.OLDER_FAULTS)[fault]
                address = first + code // at.FAULTS_PER_REGISTER
                place = code % at.FAULTS_PER_REGISTER
                block[address] |= subjects[fault] << at.SUBJECT_BITS * place


def _status_copies(evaluator: Evaluator, block: "array[int]") -> Copies:
    base = evaluator.base
    copies = Copies(base.state, block)
    copies.add(evaluator.points.words, points.DAMPED, at.DAMPED)
    copies.add(base.relays.words, relays.DRIVEN, at.DRIVEN)
    copies.add(base.inputs.words, inputs.RELAYS_UP, at.RELAYS_UP)
    if evaluator.crossing:
        copies.add(evaluator.crossing.words, crossing.ROAD_MAY_OPEN, at.CROSSING_OPEN)
    for index, each in enumerate(evaluator.sections):
        first = _section_at(index)
        copies.add(each.words, section.STATE, first + at.STATE)
        copies.add(each.words, section.AXLES, first + at.AXLES)
        copies.add(each.books.words, stretch.IN_DOUBT, first + at.IN_DOUBT)
        copies.add(each.words, section.CAUSE, first + at.CAUSE)
        copies.add(each.words, section.CAUSE_SUBJECTS, first + at.CAUSE_SUBJECTS)
        copies.add(evaluator.requests[index].words, request.REQUESTS, first + at.RESET_REQUESTS)
    for index, own in enumerate(evaluator.points.accounts):
        first = at.POINTS + index * at.POINT_SIZE
        copies.add_long(own, account.FORWARD, first + at.FORWARD_TOTAL)
        copies.add_long(own, account.BACKWARD, first + at.BACKWARD_TOTAL)
    return copies


def _detail_copies(evaluator: Evaluator, detail: "array[int]") -> Copies:
    copies = Copies(evaluator.base.state, detail)
    for index, each in enumerate(evaluator.sections):
        first = _detail_at(index)
        copies.add(each.words, section.WAS_BLIND, first + at.BLIND)
        copies.add(each.sweep.words, sweep.UNSWEPT, first + at.UNSWEPT)
        copies.add(each.words, section.CAUSE, first + at.EXACT_CAUSE)
    return copies
