"""No wheel crosses a section sooner than its length allows.

The first axle into an empty section is timed until an axle leaves at another end. It cannot have
run further than at the greater of the two speeds, and a third more for the sensor's tolerance,
gaining as hard as a train can for half of the time and braking for the rest. If that is too short,
the axle that left was inside already, or was no axle.

That lets anything pass after some seconds, such as a long train that draws up at a walk. So a sweep
must also have run three times the longest gap between axles, or the section, with no such gain.
Timing ends after 100 s, by when any axle can have crossed.
"""

from micropython import const

from ...base.memory import Memory
from ...board import CYCLE_US
from .. import account
from ..settings import HARDEST_MM_S2, TURN_CYCLES
from . import stretch

_ENTRY = const(0)  # mask of the point; 0 while nothing is timed
_ENTRY_M = const(1)
_ENTRY_KMH = const(2)
_CYCLES = const(3)  # since then, at most
_WORDS = const(_CYCLES + 1)

_SWEEP_GAPS = const(3)
_ASSUMED_M = const(30)  # where the site gives no positions
_ROUNDING_M = const(3)
_LONGEST_CYCLES = const(10_000)
_CYCLES_A_SECOND = const(1_000_000 // CYCLE_US)
_KMH_CYCLES_A_METRE = const(_CYCLES_A_SECOND * 36 * 3 // (10 * 4))  # with the tolerance
_SQUARE_CYCLES_A_METRE = const(4 * 1000 * _CYCLES_A_SECOND * _CYCLES_A_SECOND // HARDEST_MM_S2)


class RunningTime:
    def __init__(
        self, positions_m: "list[int] | None", longest_gap_m: int, state: Memory, fixed: Memory
    ) -> None:
        """The positions are those of the section's ends, in their order."""
        self.words = state.record(_WORDS)
        self._sweep_m = fixed.holding(_SWEEP_GAPS * longest_gap_m)
        self._positions_m = fixed.holding(*positions_m or ())

    def cancel(self) -> None:
        self.words[_ENTRY] = 0

    def step(self) -> None:
        """In each of the section's turns."""
        s = self.words
        if s[_ENTRY]:
            s[_CYCLES] += TURN_CYCLES
            if s[_CYCLES] > _LONGEST_CYCLES:
                self.cancel()

    def is_too_short(self, books: stretch.Stretch, was_empty: bool, sweeping: bool) -> bool:
        """R20: after each `take`."""
        s, came_in = self.words, books.words[stretch.CAME_IN]
        if was_empty:
            self._start(books)
        elif not s[_ENTRY]:
            return False
        if books.words[stretch.DOUBT] or books.words[stretch.BLIND] or came_in & ~s[_ENTRY]:
            self.cancel()
        way_out = books.words[stretch.WENT_OUT] & ~s[_ENTRY]
        if not s[_ENTRY] or not way_out:
            return False
        self.cancel()
        for index in range(len(books.ends)):
            end = books.ends[index]
            if way_out & end.fixed[stretch.POINT]:
                steady_m, length_m = self._steady_m(end), self._length_m(index)
                gained_m = s[_CYCLES] * s[_CYCLES] // _SQUARE_CYCLES_A_METRE
                if steady_m + gained_m < length_m:
                    return True
                if sweeping and steady_m < min(length_m, self._sweep_m[0]):
                    return True
        return False

    def _start(self, books: stretch.Stretch) -> None:
        s = self.words
        s[_ENTRY], s[_CYCLES] = 0, TURN_CYCLES + 1  # it may have come just after the last turn
        for index in range(len(books.ends)):
            end = books.ends[index]
            if books.words[stretch.CAME_IN] == end.fixed[stretch.POINT]:
                s[_ENTRY] = end.fixed[stretch.POINT]
                s[_ENTRY_KMH] = end.account[account.SPEED]
                s[_ENTRY_M] = self._positions_m[index] if self._positions_m else 0

    def _length_m(self, index: int) -> int:
        if not self._positions_m:
            return _ASSUMED_M
        return abs(self._positions_m[index] - self.words[_ENTRY_M])

    def _steady_m(self, way_out: stretch.End) -> int:
        s = self.words
        kmh = max(s[_ENTRY_KMH], way_out.account[account.SPEED]) + 1  # speeds round down
        return s[_CYCLES] * kmh // _KMH_CYCLES_A_METRE + _ROUNDING_M
