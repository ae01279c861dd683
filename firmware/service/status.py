"""The status block of registers.py, copied on demand from the vital memory."""

from array import array

import micropython

from .. import codes
from .. import registers as at
from ..vital import faults
from ..vital.evaluator import Evaluator
from . import status_map
from .log import Log, put_long
from .passages import Passages


class Status:
    def __init__(self, evaluator: Evaluator, log: Log, block: "array[int]") -> None:
        self.block = block
        self.evaluator = evaluator
        self.passages = Passages(evaluator.counter.wheels, block, log)
        self.halted = 0  # the fault
        self._log = log
        self._turn = 0
        self._copies = status_map.copies(evaluator)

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
