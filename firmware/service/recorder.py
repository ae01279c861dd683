"""Watches vital words and logs their changes, so that the vital path itself never logs."""

from array import array

import micropython
from micropython import const

from .. import codes
from ..vital import crossing, faults, reset, section
from ..vital.evaluator import Evaluator
from .log import Log

_WORD = const(0)
_MASK = const(1)
_LAST = const(2)
_KIND = const(3)
_SUBJECT = const(4)
_SIZE = const(5)


class Recorder:
    def __init__(self, evaluator: Evaluator, log: Log) -> None:
        self._evaluator = evaluator
        self._log = log
        self._watches = array("H")

        def watch(record: memoryview, word: int, mask: int, kind: int, subject: int) -> None:
            index = evaluator.state.index_of(record) + word
            self._watches.extend(array("H", (index, mask, 0, kind, subject)))

        for fault in range(1, codes.FAULT_SLOTS):  # causes come before what follows from them
            watch(evaluator.faults.words, faults.SHOWN + fault, 15, codes.EVENT_FAULT, fault)
        for index, each in enumerate(evaluator.resets):
            watch(each.words, reset.OUTCOME, 0xFFFF, codes.EVENT_RESET, index)
        for index, one in enumerate(evaluator.sections):
            watch(one.words, section.STATE, 3, codes.EVENT_STATE, index)
        if evaluator.crossing:
            watch(evaluator.crossing.words, crossing.OPEN, 1, codes.EVENT_CROSSING, 0)

    @micropython.viper
    def step(self) -> object:
        words = ptr32(self._evaluator.state.words)
        watches = ptr16(self._watches)
        for at in range(0, int(len(self._watches)), _SIZE):
            now = words[watches[at + _WORD]] & watches[at + _MASK]
            if now != watches[at + _LAST]:
                self._changed(watches[at + _KIND], watches[at + _SUBJECT], watches[at + _LAST], now)
                watches[at + _LAST] = now

    def _changed(self, kind: int, subject: int, old: int, new: int) -> None:
        log = self._log
        if kind == codes.EVENT_FAULT:
            if new & (old ^ 15):
                log.add(kind, subject, new & (old ^ 15), 0)
            if old & (new ^ 15):
                log.add(codes.EVENT_FAULT_GONE, subject, old & (new ^ 15), 0)
        elif kind == codes.EVENT_RESET:
            log.add(kind, subject, new >> 5 & 7 | (new >> 8 & 3) << 8, new & 31)
        elif kind == codes.EVENT_STATE:
            log.add(kind, subject, new, self._evaluator.sections[subject].words[section.AXLES])
        else:
            log.add(kind, subject, new, 0)
