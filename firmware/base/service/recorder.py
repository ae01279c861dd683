"""Watches vital words and reports their changes, so that the vital path itself never logs."""

from array import array

import micropython

from ...tables import codes
from ..faults import Faults
from ..memory import Memory
from .log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Listener = Callable[[int, int, int], None]


class Recorder:
    def __init__(self, state: Memory) -> None:
        self._state = state
        self._words = array("H")
        self._last = array("I")
        self._listeners: list[Listener] = []
        self._subjects = bytearray()

    def watch(self, record: memoryview, word: int, listener: "Listener", subject: int) -> None:
        """The listener gets the subject, the old value and the new one. The first old one is 0."""
        self._words.append(self._state.index_of(record) + word)
        self._last.append(0)
        self._listeners.append(listener)
        self._subjects.append(subject)

    def watch_faults(self, faults: Faults, log: Log) -> None:
        def changed(fault: int, old: int, new: int) -> None:
            if new & ~old:
                log.add(codes.EVENT_FAULT, fault, new & ~old, 0)
            if old & ~new:
                log.add(codes.EVENT_FAULT_GONE, fault, old & ~new, 0)

        for fault in range(1, len(faults.shown)):
            self.watch(faults.shown, fault, changed, fault)

    @micropython.viper
    def step(self) -> object:
        state = ptr32(self._state.words)
        words = ptr16(self._words)
        last = ptr32(self._last)
        for index in range(int(len(self._words))):
            if state[words[index]] != last[index]:
                self._report(index)

    def _report(self, index: int) -> None:
        new = self._state.words[self._words[index]]
        self._listeners[index](self._subjects[index], self._last[index], new)
        self._last[index] = new
