"""The status block of registers.py, copied on demand from the vital memory."""

from array import array

import micropython

from .. import codes
from .. import registers as at
from ..vital import counting, crossing, faults, relays, reset, section
from ..vital.evaluator import Evaluator
from .log import Log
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

    @micropython.viper
    def timed(self, cycle_us: int) -> object:
        block = ptr16(self.block)
        cycle_us = cycle_us if cycle_us < 0xFFFF else 0xFFFF
        block[int(at.CYCLE_US)] = cycle_us
        if cycle_us > block[int(at.WORST_CYCLE_US)]:
            block[int(at.WORST_CYCLE_US)] = cycle_us

    @micropython.viper
    def refresh(self) -> object:
        block = ptr16(self.block)
        words = ptr32(self.evaluator.state.words)
        copies = ptr16(self._copies)
        for each in range(0, int(len(self._copies)), 4):  # noqa: RUF046
            block[copies[each + 3]] = words[copies[each]] >> copies[each + 1] & copies[each + 2]
        self._put_long(at.UPTIME, self._log.uptime)
        self._put_long(at.LOG_NEXT, self._log.next)
        self.passages.show()
        if self.halted:
            self._show_halt()
        else:
            self._show_faults()
            self._show_refusals()

    @micropython.viper
    def _put_long(self, address: int, value: int) -> object:
        block = ptr16(self.block)
        block[address] = value >> 16
        block[address + 1] = value

    @micropython.viper
    def _show_faults(self) -> object:
        block = ptr16(self.block)
        words = ptr32(self.evaluator.faults.words)
        word = int(faults.SHOWN)
        for address in range(int(at.FAULTS), int(at.SECTIONS)):
            block[address] = 0
            for shift in range(0, 16, 4):
                block[address] |= (words[word] & 15) << shift
                word += 1

    @micropython.viper
    def _show_refusals(self) -> object:
        block = ptr16(self.block)
        evaluator = self.evaluator
        healthy = ptr32(evaluator.faults.words)[int(faults.HEALTHY)]
        peer_healthy = evaluator.peer_healthy
        address = int(at.SECTIONS) + int(at.REFUSALS)
        for index in range(int(len(evaluator.resets))):  # noqa: RUF046
            request = evaluator.resets[index]
            for kind in range(3):
                block[address + kind] = int(request.refusal(kind + 1, 0, healthy, peer_healthy))
            address += int(at.SECTION_SIZE)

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
