"""Collects what every check finds, and tells each section whether it is concerned.

A check calls `note` in every cycle in which it sees its fault. The fault then shows for at least
160 ms more, so that a chattering line is one fault and not many. While any fault shows, no reset
works; a section that a fault has disturbed stays so after the fault has gone.
"""

import micropython
from micropython import const

from .. import codes
from .layout import Layout
from .memory import Memory

_STEPS = const(0)
HEALTHY = const(1)  # cycles since a fault last showed
_AGE = const(2)
_SHOWING = const(3)
_CAUSES = const(4)  # a word for each section: fault | subjects << 8
SHOWN = const(8)  # a word for each fault: subjects that show | subjects noted of late << 4

_HOLD_CYCLES = const(16)
_LONGEST = const(0xFFFF)


class FaultSink:
    def note(self, fault: int, subjects: int) -> object:
        raise NotImplementedError


class Faults(FaultSink):
    def __init__(self, layout: Layout, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(SHOWN + codes.FAULT_SLOTS)
        self._hits = fixed.record(codes.FAULT_SLOTS)  # four bits of sections for each subject
        for fault in range(codes.FAULT_SLOTS):
            for subject in range(4):
                self._hits[fault] |= layout.sections_hit(fault, subject) << 4 * subject

    @micropython.viper
    def note(self, fault: int, subjects: int) -> object:
        s = ptr32(self.words)
        s[SHOWN + fault] |= subjects | subjects << 4
        s[HEALTHY] = 0
        s[_SHOWING] = 1
        self.disturb(fault, subjects)

    @micropython.viper
    def disturb(self, fault: int, subjects: int) -> object:
        """Disturbs the sections concerned, without calling this channel unhealthy."""
        s = ptr32(self.words)
        hits = ptr32(self._hits)[fault]
        sections = 0
        for subject in range(4):
            if subjects >> subject & 1:
                sections |= hits >> 4 * subject
        for section in range(4):
            if sections >> section & 1 and not s[_CAUSES + section]:
                s[_CAUSES + section] = fault | subjects << 8

    @micropython.viper
    def take_cause(self, section: int) -> int:
        """The first fault to concern the section since the last call, or 0."""
        s = ptr32(self.words)
        cause = s[_CAUSES + section]
        s[_CAUSES + section] = 0
        return cause

    @micropython.viper
    def step(self) -> int:
        """Lets old faults go. Returns for how many cycles the channel has been healthy."""
        s = ptr32(self.words)
        s[_STEPS] += 1
        s[_AGE] = (s[_AGE] + 1) & (_HOLD_CYCLES - 1)
        if s[_SHOWING] and s[_AGE] == 0:
            showing = 0
            for fault in range(int(codes.FAULT_SLOTS)):
                s[SHOWN + fault] >>= 4
                showing |= s[SHOWN + fault]
            s[_SHOWING] = showing
        if not s[_SHOWING] and s[HEALTHY] < _LONGEST:
            s[HEALTHY] += 1
        return s[HEALTHY]
