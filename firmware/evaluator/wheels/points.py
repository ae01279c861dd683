"""All counting points: a cycle's samples in, each point's account up to date."""

from array import array

import micropython
from micropython import const

from ...base import faults
from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, CYCLE_US, LINES_PER_POINT, MAX_SAMPLES, SAMPLE_US
from ...tables import codes
from .. import account
from . import chatter, counting, spikes
from .head_control import HeadControl
from .loops import Loops
from .physics import Sensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .head_control import Limits

_STEPS = const(0)
DAMPED = const(1)  # mask of points, for the office
_WORDS = const(DAMPED + 1)

_ALL_POINTS = const(-1)
# An idle point is still timed for as long as physics.py compares the next wheel with the last.
_TIMED_CYCLES = const(chatter.LONGEST // (CYCLE_US // SAMPLE_US) + 10)


class Room:
    """For the work of one cycle. Nothing in it is kept, so the known-answer test shares it."""

    def __init__(self) -> None:
        # For spikes.py: each edge's lines, its age, and the lines of each sample with a spike
        self.edges = [array("H", bytes(2 * (MAX_SAMPLES + 1))) for _ in range(3)]
        # For chatter.py, whose points take turns. A line's edges are four samples apart.
        self.steps = array("H", bytes(2 * chatter.STEP_SIZE * (MAX_SAMPLES // 2 + 4)))


class Points:
    def __init__(
        self,
        limits: "list[Limits]",
        sensor: Sensor,
        room: Room,
        found: faults.Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        """`limits` has one entry for each point."""
        self.words = state.step_record(_WORDS)
        self.filter = spikes.SpikeFilter(len(limits), room.edges, found, state, fixed)
        self.loops = Loops(self.filter, found, state)
        self.accounts = [state.record(account.WORDS) for _ in limits]
        self.counters = [
            counting.Counter(
                own,
                chatter.Chatter(point, self.filter, room.steps, state, fixed),
                HeadControl(point, own, limits[point], found, state, fixed),
                sensor,
                state,
                fixed,
            )
            for point, own in enumerate(self.accounts)
        ]
        self._faults = found

    @micropython.viper
    def read(self, samples: object, count: int) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        self.filter.step(samples, count)
        self.loops.step(self.filter.words)
        filtered = ptr32(self.filter.words)
        blind = 0 if ptr32(self._faults.words)[faults.HEALTHY] else int(self._blind_points())
        s[DAMPED] = 0
        for point in range(int(len(self.accounts))):
            own = ptr32(self.accounts[point])
            systems = BOTH_SYSTEMS << LINES_PER_POINT * point
            is_blind = blind >> point & 1
            own[account.BLIND] = (own[account.BLIND] + is_blind) & account.TOTAL_MASK
            if filtered[spikes.LINES] & systems:
                s[DAMPED] |= 1 << point
            if own[account.ON_POINT] or filtered[spikes.CHANGED] & systems:
                own[account.AGE] = 0
                self.counters[point].step(self.filter.words, is_blind)
            elif own[account.AGE] < account.OLDEST:
                own[account.AGE] += 1
                if own[account.AGE] < _TIMED_CYCLES:
                    self.counters[point].chatter.step(self.filter.words)

    def _blind_points(self) -> int:
        """R10 R14: a point is blind while a fault shows that could hide a wheel from it."""
        shown = self._faults.shown
        if shown[codes.STARTING] or shown[codes.SUPPLY] or shown[codes.INPUT_TEST]:
            return _ALL_POINTS
        if shown[codes.SAMPLER] or shown[codes.CYCLE_LATE]:
            return _ALL_POINTS
        sensor = shown[codes.POINT_LOOP] | shown[codes.LOOP_CHATTER] | shown[codes.POINT_NOISE]
        return sensor | shown[codes.INPUT_STAGE] | shown[codes.COUNTS_DIFFER]
