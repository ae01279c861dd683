"""The lemma of the sweep: after a preparatory reset, a train proves the section empty.

It assumes that the driver saw the track empty. The sweep has books of its own, the run, which begin
at the reset. The section's books go on beside them, and keep their knowledge until the sweep ends.

A run is over when it is empty, and has stayed so for as long as the longest gap between axles takes
at the last axle's speed. Otherwise the axles that left may be a wagon that the train pushes ahead.
If it held a whole vehicle, it has then swept each point that a vehicle crossed for good.
running_time.py times the first axle of each run.
"""

from micropython import const

from ...base.memory import Memory
from ...board import CYCLE_US
from ...tables import codes
from .. import account
from . import stretch

UNSWEPT = const(0)  # mask of points
_WORDS = const(UNSWEPT + 1)

_SWEEP_POINTS = const(0)
_GAP_AT_ONE_KMH = const(1)  # cycles


class Sweep:
    def __init__(
        self,
        run: stretch.Stretch,
        sweep_points: int,
        longest_gap_m: int,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.record(_WORDS)
        self.run = run
        self._fixed = fixed.holding(sweep_points, longest_gap_m * 3_600_000 // CYCLE_US)

    def begin(self) -> None:
        self.words[UNSWEPT] = self._fixed[_SWEEP_POINTS]
        self.run.take()
        self.run.restart()

    def cancel(self) -> None:
        self.words[UNSWEPT] = 0

    def is_complete(self) -> bool:
        """R12: every sweep point is swept, by one run or by several."""
        run = self.run
        if not run.words[stretch.CROSSED] or not run.is_empty() or self._more_may_follow():
            return False
        if run.words[stretch.PEAK] >= codes.A_VEHICLE:
            for end in run.ends:
                if 1 < end.words[stretch.NET] < stretch.ANY_NUMBER - 1:  # in or out
                    self.words[UNSWEPT] &= ~end.fixed[stretch.POINT]
        run.restart()
        return not self.words[UNSWEPT]

    def _more_may_follow(self) -> bool:
        quiet = self.run.quiet()
        for end in self.run.ends:
            kmh = max(end.account[account.SPEED], 1)
            if end.account[account.AGE] == quiet <= self._fixed[_GAP_AT_ONE_KMH] // kmh:
                return True
        return False
