"""Which sections each fault disturbs. They stay so after it has gone, until a reset.

A fault of a point, a section or an output disturbs the sections that this belongs to. A stuck key
disturbs none, and any other fault all.
"""

from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...tables import codes
from . import section

_STEPS = const(0)
_WORDS = const(_STEPS + 1)

# What a fault's subjects are, beside the masks in a section's settings
_CHANNEL = const(section.OUTPUTS + 1)
_NO_SECTION = const(_CHANNEL + 1)


def _subjects_of(fault: int) -> int:
    if codes.SEVERITIES[fault] == codes.NO_RESET:
        return _NO_SECTION
    if codes.SUBJECTS[fault] == codes.OF_POINT:
        return section.POINTS
    if codes.SUBJECTS[fault] == codes.OF_SECTION:
        return section.SECTION
    return section.OUTPUTS if codes.SUBJECTS[fault] == codes.OF_OUTPUT else _CHANNEL


class Disturbances:
    def __init__(
        self, sections: "list[section.Section]", faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._subjects = fixed.holding(*(_subjects_of(n) for n in range(len(faults.shown))))
        self._sections = sections
        self._faults = faults

    def step(self) -> None:
        """R10"""
        self.words[_STEPS] += 1
        while fault := self._faults.next_untaken():
            subjects, kind = self._faults.take(fault), self._subjects[fault]
            for each in self._sections:
                if kind == _CHANNEL or (kind != _NO_SECTION and subjects & each.fixed[kind]):
                    each.disturb(fault, subjects)
