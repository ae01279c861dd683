"""Collects the channel's faults, and remembers those that only the key may end.

health    when                                           it ends
DEFECT    a lamp is out, or the mains or a hold          with its cause
FAILURE   a signal, a barrier or an input has failed     with the key, if the cause has gone
STOP      the channel cannot trust itself or the link    the same, once it has been in service
"""

from ..base import faults
from ..base.memory import Memory
from ..tables import codes

_STEPS = 0
_DEFECT = 1  # one has been found in this cycle
_FAILED = 2
_STOPPED = 3
_IN_SERVICE = 4  # the base has been healthy, so a fault is no longer part of starting
_WORDS = _IN_SERVICE + 1

_FIRST = codes.FIRST_CONTROLLER_FAULT
_OWN_FAULTS = codes.FAULT_CODES - _FIRST


class Health:
    def __init__(self, base_faults: faults.Faults, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self._failures = state.record(_OWN_FAULTS)  # the subjects of each
        self._severities = fixed.holding(*codes.SEVERITIES[_FIRST:])
        self._faults = base_faults

    def report(self, fault: int, subjects: int) -> None:
        """One of the controller's own. The table of faults says what it costs."""
        severity = self._severities[fault - _FIRST]
        if severity == codes.DEFECT:
            self.words[_DEFECT] = 1
            self._faults.show(fault, subjects)
        elif severity == codes.FAILURE:
            self.words[_FAILED] = 1
            self._failures[fault - _FIRST] |= subjects
        else:
            self._faults.note(fault, subjects)

    def key_pressed(self) -> None:
        """Comes before the cycle's checks, which find again whatever has not been mended."""
        self.words[_FAILED] = self.words[_STOPPED] = 0
        for index in range(_OWN_FAULTS):
            self._failures[index] = 0

    def step(self) -> int:
        """After the cycle's checks. Returns the channel's health."""
        s = self.words
        s[_STEPS] += 1
        defect = s[_DEFECT]
        s[_DEFECT] = 0
        if s[_FAILED]:
            self._show_failures()
        if self._faults.words[faults.HEALTHY]:
            s[_IN_SERVICE] = 1
        elif s[_IN_SERVICE]:
            s[_STOPPED] = 1
        else:
            return codes.STOP
        if s[_STOPPED]:
            self._faults.show(codes.AWAITING_KEY, codes.WHOLE_CHANNEL)
            return codes.STOP
        if s[_FAILED]:
            return codes.FAILURE
        return codes.DEFECT if defect else codes.SOUND

    def _show_failures(self) -> None:
        for index in range(_OWN_FAULTS):
            if self._failures[index]:
                self._faults.show(_FIRST + index, self._failures[index])
