"""A stretch of track, and the interval of axles that it holds by the accounts at its ends.

A stretch is a section, or several that adjoin. Its books begin when it is known to be empty:

    AXLES    came in, and have not gone out
    SURPLUS  went out while it held none
    DOUBT    may have been missed or miscounted at an end

    least = AXLES - SURPLUS - DOUBT        most = AXLES + DOUBT

After an end was blind it may hold any number. The books go on all the same, since a reset needs
what they say. Nothing narrows the interval but `restart`, and each caller names its reason.
"""

from micropython import const

from ...base.memory import Memory
from ...tables import codes
from .. import account

AXLES = const(0)
SURPLUS = const(1)
DOUBT = const(2)
ENTERED = const(3)  # all axles that came in
PEAK = const(4)  # the most that it held at once
# Masks of ends
BLIND = const(5)
IN_DOUBT = const(6)
CROSSED = const(7)  # by an axle that was counted
ROUGH = const(8)  # by one that rocked, or brought doubt
SILENT = const(9)  # have counted none since the last surplus, if no end was blind by then
CAME_IN = const(10)  # at the last `take`
WENT_OUT = const(11)
_WORDS = const(WENT_OUT + 1)

# An end: the account's totals as they were last taken, and then
NET = const(account.TOTALS)  # axles in less axles out, modulo ANY_NUMBER
_END_WORDS = const(NET + 1)
# Its settings
POINT = const(0)  # a mask
WAY_IN = const(1)
WAY_OUT = const(2)

MOST_AXLES = const(0xFFFF)
ANY_NUMBER = const(MOST_AXLES + 1)


class End:
    """A counting point, as one stretch sees it."""

    def __init__(
        self, point: int, way_in: int, own: memoryview, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.record(_END_WORDS)
        self.fixed = fixed.holding(1 << point, way_in, codes.EITHER_WAY & ~way_in)
        self.account = own

    def growth(self, total: int) -> int:
        """Of one of the account's totals, since this was last asked."""
        before, now = self.words[total], self.account[total]
        self.words[total] = now
        return (now - before) & account.TOTAL_MASK


class Stretch:
    def __init__(
        self,
        ends: "list[tuple[int, int]]",
        accounts: "list[memoryview]",
        state: Memory,
        fixed: Memory,
    ) -> None:
        """Each end is a point, and the direction in which an axle enters there."""
        self.words = state.record(_WORDS)
        self.words[BLIND] = sum(1 << point for point, _ in ends)  # R14: the power was off
        self.ends = [End(point, way, accounts[point], state, fixed) for point, way in ends]

    def least(self) -> int:
        s = self.words
        return -ANY_NUMBER if s[BLIND] else s[AXLES] - s[SURPLUS] - s[DOUBT]

    def most(self) -> int:
        s = self.words
        return ANY_NUMBER if s[BLIND] else min(s[AXLES] + s[DOUBT], ANY_NUMBER)

    def is_empty(self) -> bool:
        """R04"""
        return 0 == self.most() == self.least()

    def knows_of_axles(self) -> bool:
        """Some were counted in and not out, or a whole vehicle may have come in uncounted."""
        return self.words[AXLES] > 0 or self.words[DOUBT] >= codes.A_VEHICLE

    def unsure_ends(self) -> int:
        return self.words[IN_DOUBT] | self.words[BLIND]

    def contradiction(self) -> int:
        """R07: the fault, if its books say what cannot be. Otherwise 0."""
        s = self.words
        if s[AXLES] == MOST_AXLES and s[DOUBT] == ANY_NUMBER:
            return codes.OVERFLOW
        return codes.BELOW_ZERO if s[SURPLUS] > s[DOUBT] and not s[BLIND] else 0

    def lacks_a_vehicle(self) -> bool:
        """A whole one has left that never came in, so an end may be dead."""
        s = self.words
        return s[SURPLUS] - s[DOUBT] >= codes.A_VEHICLE and not s[BLIND]

    def quiet(self) -> int:
        """Cycles since a wheel was on one of its ends."""
        cycles = account.OLDEST
        for end in self.ends:
            cycles = min(cycles, end.account[account.AGE])
        return cycles

    def take(self) -> None:
        """R04: books all that the accounts have gained since the last call."""
        s = self.words
        s[CAME_IN] = s[WENT_OUT] = 0
        axles = s[AXLES]
        for end in self.ends:
            axles += self._take_from(end)
        s[SILENT] &= ~(s[CAME_IN] | s[WENT_OUT])
        if axles < 0:  # no stretch holds fewer than none
            self._add_surplus(-axles)
            axles = 0
        if axles > MOST_AXLES or s[SURPLUS] == ANY_NUMBER:  # R07: a count never wraps
            self.lose_count()
        s[AXLES] = min(axles, MOST_AXLES)
        s[PEAK] = max(s[PEAK], s[AXLES])

    def add_doubt(self, points: int, axles: int) -> None:
        s = self.words
        s[DOUBT] = min(s[DOUBT] + axles, ANY_NUMBER)
        s[IN_DOUBT] |= points

    def lose_count(self) -> None:
        self.words[DOUBT] = ANY_NUMBER

    def restart(self) -> None:
        """It was empty at the last `take`."""
        s = self.words
        for word in range(_WORDS):
            s[word] = 0
        for end in self.ends:
            end.words[NET] = 0

    def _take_from(self, end: End) -> int:
        """Returns the axles that came in there, less those that went out."""
        s, point = self.words, end.fixed[POINT]
        if was_blind := end.growth(account.BLIND):
            s[BLIND] |= point
        if doubt := end.growth(account.DOUBT):
            self.add_doubt(point, doubt)
        came, went = end.growth(end.fixed[WAY_IN]), end.growth(end.fixed[WAY_OUT])
        if came:
            s[CAME_IN] |= point
            s[ENTERED] = min(s[ENTERED] + came, MOST_AXLES)
        if went:
            s[WENT_OUT] |= point
        if came or went:
            s[CROSSED] |= point
            if not end.account[account.SPEED]:
                s[ROUGH] |= point
            end.words[NET] = (end.words[NET] + came - went) % ANY_NUMBER
        return came if was_blind else came - went  # R12: a blind end takes no axle off the books

    def _add_surplus(self, axles: int) -> None:
        s = self.words
        s[SURPLUS] = min(s[SURPLUS] + axles, ANY_NUMBER)
        if not s[BLIND]:
            for end in self.ends:
                s[SILENT] |= end.fixed[POINT] & ~s[WENT_OUT]
