"""The status block of registers.py, copied on demand from the vital memory."""

from array import array

import micropython

from .. import codes
from .. import registers as at
from ..vital import counting, crossing, faults, relays, reset, section
from ..vital.evaluator import Evaluator
from .log import Log, put_long
from .passages import Passages


class Status:
    def __init__(self, evaluator: Evaluator, log: Log, constants: "dict[int, int]") -> None:
        """`constants` gives the registers that never change, by address."""
        self.block = array("H", bytes(2 * at.STATUS_SIZE))
        self.passages = Passages(evaluator.counter.wheels, self.block, log)
        self.halted = 0  # the fault
        for address, value in constants.items():
            self.block[address] = value
        self.evaluator = evaluator
        self._log = log
        self._turn = 0
        self._copies = array("H")  # word, shift, mask, address
        self._copy(evaluator.counter.words, counting.DAMPED, at.DAMPED)
        self._copy(evaluator.relays.words, relays.DRIVEN, at.DRIVEN)
        self._copy(evaluator.relays.words, relays.UP, at.RELAYS_UP)
        if evaluator.crossing:
            self._copy(evaluator.crossing.words, crossing.OPEN, at.CROSSING_OPEN)
        for index in range(len(evaluator.sections)):
            self._copy_section(index, at.SECTIONS + index * at.SECTION_SIZE)
        for index in range(4):
            self._copy_point(index, at.POINTS + index * at.POINT_SIZE)

    def _copy(
        self, record: memoryview, word: int, address: int, shift: int = 0, mask: int = 0xFFFF
    ) -> None:
        index = self.evaluator.state.index_of(record) + word
        self._copies.extend(array("H", (index, shift, mask, address)))

    def _copy_section(self, index: int, base: int) -> None:
        words = self.evaluator.sections[index].words
        self._copy(words, section.STATE, base + at.STATE)
        self._copy(words, section.AXLES, base + at.AXLES)
        self._copy(words, section.DIRECTION, base + at.DIRECTION)
        self._copy(words, section.LAST, base + at.LAST_EVENT)
        self._copy(words, section.UNPROVED, base + at.UNPROVED)
        self._copy(words, section.CAUSE, base + at.CAUSE, 0, 0xFF)
        self._copy(words, section.CAUSE, base + at.CAUSE_SUBJECTS, 8)
        for address in range(base + at.REFUSALS, base + at.RESET_RESULT):
            self.block[address] = codes.OWN_FAULT
        words = self.evaluator.resets[index].words
        self._copy(words, reset.RESULT, base + at.RESET_RESULT)
        self._copy(words, reset.REQUESTS, base + at.RESET_REQUESTS)

    def _copy_point(self, index: int, base: int) -> None:
        words = self.evaluator.counter.words
        first = counting.POINTS + index * counting.POINT_SIZE
        for word, address in (
            (counting.FORWARD, at.FORWARD_TOTAL),
            (counting.BACKWARD, at.BACKWARD_TOTAL),
        ):
            self._copy(words, first + word, base + address, 16)
            self._copy(words, first + word, base + address + 1)

    def timed(self, cycle_us: int) -> None:
        block = self.block
        block[at.CYCLE_US] = cycle_us = min(cycle_us, 0xFFFF)
        if cycle_us > block[at.WORST_CYCLE_US]:
            block[at.WORST_CYCLE_US] = cycle_us

    def refresh(self) -> None:
        """All but the refusals."""
        _copy_words(self.block, self.evaluator.state.words, self._copies, len(self._copies))
        put_long(self.block, at.UPTIME, self._log.uptime)
        put_long(self.block, at.LOG_NEXT, self._log.next)
        if self.halted:
            self._show_halt()
        else:
            _pack_faults(self.block, self.evaluator.faults.words)

    def refresh_refusal(self) -> None:
        """One of them, in turn, since all twelve would take a tenth of a cycle."""
        evaluator = self.evaluator
        self._turn = turn = (self._turn + 1) % (3 * len(evaluator.resets))
        index, kind = turn // 3, turn % 3
        healthy = evaluator.faults.words[faults.HEALTHY]
        result = evaluator.resets[index].refusal(kind + 1, 0, healthy, evaluator.peer_healthy)
        self.block[at.SECTIONS + index * at.SECTION_SIZE + at.REFUSALS + kind] = result

    def _show_halt(self) -> None:
        """The vital memory may be corrupt, so of what was copied only the counts stay."""
        block = self.block
        block[at.FLAGS] |= at.FLAG_HALTED
        for address in range(at.DAMPED, at.SECTIONS):
            block[address] = 0
        block[at.FAULTS + (self.halted >> 2)] = 1 << 4 * (self.halted & 3)
        for index in range(len(self.evaluator.sections)):
            base = at.SECTIONS + index * at.SECTION_SIZE
            block[base + at.STATE] = codes.DISTURBED
            block[base + at.DIRECTION] = block[base + at.LAST_EVENT] = block[base + at.UNPROVED] = 0
            block[base + at.CAUSE] = self.halted
            block[base + at.CAUSE_SUBJECTS] = 1
            for address in range(base + at.REFUSALS, base + at.RESET_RESULT + 1):
                block[address] = codes.OWN_FAULT


@micropython.viper
def _copy_words(block: ptr16, words: ptr32, copies: ptr16, length: int) -> object:
    for each in range(0, length, 4):
        block[copies[each + 3]] = words[copies[each]] >> copies[each + 1] & copies[each + 2]


@micropython.viper
def _pack_faults(block: ptr16, words: ptr32) -> object:
    word = int(faults.SHOWN)
    for address in range(int(at.FAULTS), int(at.SECTIONS)):
        block[address] = 0
        for shift in range(0, 16, 4):
            block[address] |= (words[word] & 15) << shift
            word += 1
