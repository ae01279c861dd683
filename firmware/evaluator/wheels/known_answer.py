"""Runs the counting code on a made-up wheel, in memory of its own. The wheels take turns."""

import micropython
from micropython import const

from ...base.faults import HEALTHY, Faults
from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, OK, S1, S2
from ...tables import codes
from .. import account
from . import counting
from .physics import Sensor
from .points import Points, Room

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# Each wheel: its patterns, each with its samples; then its pattern, and what its account gains in
# doubt, forward and backward. The fourth is two, too close for any train.
_FORWARD = ((S1, 9), (BOTH_SYSTEMS, 9), (S2, 9))
_WHEELS = (
    (((S2, 9), (BOTH_SYSTEMS, 12), (S1, 9)), codes.PASSED, (0, 0, 1)),
    (((S2, 9), (0, 9), (S2, 9)), codes.LONE, (2, 0, 0)),
    (((S1, 5), (BOTH_SYSTEMS, 70), (S2, 5)), codes.TOO_LONG, (1, 0, 0)),
    (_FORWARD + ((0, 9),) + _FORWARD, codes.IMPOSSIBLE, (3, 1, 0)),
    (((S1, 9), (BOTH_SYSTEMS, 9), (S1, 9)), codes.IMPOSSIBLE, (1, 0, 0)),
)
_SAMPLES = const(290)  # for each wheel, until its last edge has stopped waiting
_STATE_WORDS = const(76)
_FIXED_WORDS = const(28)


class _Unheeded(Faults):
    """Its faults are made up too."""

    def __init__(self, state: Memory) -> None:
        self.words = state.holding(*[1] * (HEALTHY + 1))

    def note(self, fault: int, subjects: int) -> None:
        pass


class KnownAnswer:
    def __init__(self, room: Room, samples: "array[int]") -> None:
        """It runs before the cycle's samples are read, and borrows their place."""
        self._state = state = Memory(_STATE_WORDS)
        sensor, fixed = Sensor(60, 120, 200), Memory(_FIXED_WORDS)
        self._points = Points([(False, 1, 0)], sensor, room, _Unheeded(fixed), state, fixed)
        self._samples = samples
        self._turn = 0

    def passes(self) -> bool:
        self._turn = (self._turn + 1) % len(_WHEELS)
        patterns, pattern, gains = _WHEELS[self._turn]
        end = 0
        for systems, length in patterns:
            _fill(self._samples, end, end + length, systems | OK)
            end += length
        _fill(self._samples, end, _SAMPLES, OK)
        own = self._points.accounts[0]
        own[account.DOUBT] = own[account.FORWARD] = own[account.BACKWARD] = 0
        self._points.read(self._samples, _SAMPLES)
        return (
            self._state.each_step_ran_once()
            and self._points.counters[0].words[counting.PATTERN] == pattern
            and own[account.DOUBT] == gains[account.DOUBT]
            and own[account.FORWARD] == gains[account.FORWARD]
            and own[account.BACKWARD] == gains[account.BACKWARD]
        )


@micropython.viper
def _fill(samples: ptr16, start: int, end: int, lines: int) -> object:
    for index in range(start, end):
        samples[index] = lines
