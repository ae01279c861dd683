"""Collects what every check finds.

A check calls `note` in every cycle in which it sees its fault. The fault then shows for at least
160 ms more, so that a chattering line is one fault and not many, and for that time the channel is
not healthy. The application takes each noted fault, and decides what it costs.
"""

import micropython
from micropython import const

from .memory import Memory

_STEPS = const(0)
HEALTHY = const(1)  # cycles since a noted fault last showed
UNTAKEN = const(2)  # 1 if a fault may have been noted and not yet taken
_AGE = const(3)  # cycles into the present hold time
_SHOWING = const(4)  # hold times for which any fault may still show
_UNHEALTHY = const(5)  # hold times for which a noted one may
_WORDS = const(_UNHEALTHY + 1)

_HOLD_CYCLES = const(16)
_HOLD_TIMES = const(2)  # the one that has begun, and a whole one
_LONGEST = const(0xFFFF)


class Faults:
    def __init__(self, codes: int, state: Memory) -> None:
        self.words = state.step_record(_WORDS)
        # Each has a mask of subjects for each fault code:
        self.shown = state.record(codes)
        self._recent = state.record(codes)  # seen in the present hold time
        self._untaken = state.record(codes)

    def note(self, fault: int, subjects: int) -> None:
        """A code past the table raises, and so halts the channel."""
        s = self.words
        self._untaken[fault] |= subjects
        s[UNTAKEN] = 1
        s[HEALTHY] = 0
        s[_UNHEALTHY] = _HOLD_TIMES
        self.show(fault, subjects)

    def show(self, fault: int, subjects: int) -> None:
        """For a defect outside the channel, such as a lamp's: it only shows and is logged."""
        self.shown[fault] |= subjects
        self._recent[fault] |= subjects
        self.words[_SHOWING] = _HOLD_TIMES

    @micropython.viper
    def next_untaken(self) -> int:
        """The lowest code that was noted and not yet taken, or 0."""
        s = ptr32(self.words)
        if s[UNTAKEN]:
            untaken = ptr32(self._untaken)
            for fault in range(1, int(len(self._untaken))):
                if untaken[fault]:
                    return fault
            s[UNTAKEN] = 0
        return 0

    def take(self, fault: int) -> int:
        """The subjects for which this fault was noted since it was last taken."""
        subjects = self._untaken[fault]
        self._untaken[fault] = 0
        return subjects

    @micropython.viper
    def step(self) -> object:
        """Lets old faults go."""
        s = ptr32(self.words)
        s[_STEPS] += 1
        s[_AGE] += 1
        if s[_AGE] >= _HOLD_CYCLES:
            s[_AGE] = 0
            if s[_UNHEALTHY]:
                s[_UNHEALTHY] -= 1
            if s[_SHOWING]:
                s[_SHOWING] -= 1
                shown = ptr32(self.shown)
                recent = ptr32(self._recent)
                for fault in range(int(len(self.shown))):
                    shown[fault] = recent[fault]
                    recent[fault] = 0
        if not s[_UNHEALTHY] and s[HEALTHY] < _LONGEST:
            s[HEALTHY] += 1
