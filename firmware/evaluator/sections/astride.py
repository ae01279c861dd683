"""The two lemmas about a vehicle that stands astride a point.

No vehicle has one axle. So a single axle in a section belongs to a vehicle astride one of its ends.

A fast train leaves nothing astride. A train that is too fast to stop within the site's longest gap
between axles brings its next axle within a known time. With 20 m that is 40 km/h, and 3.6 s.
A wheel's speed is never overstated, unless the site overstates the sensor's spacing.
"""

from micropython import const

from ...base.memory import Memory
from ...board import CYCLE_US
from .. import account
from ..settings import HARDEST_MM_S2
from . import stretch

_FAST_KMH = const(0)
_WAIT = const(1)  # cycles


class Astride:
    def __init__(self, longest_gap_m: int, fixed: Memory) -> None:
        kmh = int(3.6 * (2 * HARDEST_MM_S2 / 1000 * longest_gap_m) ** 0.5) + 1  # v² = 2 a s
        half_speed_us = 2 * longest_gap_m * 3_600_000 // kmh  # braking halves the mean at most
        self._fixed = fixed.holding(kmh, half_speed_us // CYCLE_US + 1)

    def wait(self) -> int:
        return self._fixed[_WAIT]

    def train_has_left(self, books: stretch.Stretch) -> bool:
        """The last axle went out, and at each end that had a wheel the last one was fast."""
        had_a_wheel = books.words[stretch.CROSSED] | books.words[stretch.IN_DOUBT]
        quiet = books.quiet()
        if quiet < self.wait():
            return False
        for end in books.ends:
            wheel = end.account
            if had_a_wheel & end.fixed[stretch.POINT]:
                if wheel[account.SPEED] < self._fixed[_FAST_KMH]:
                    return False
                if wheel[account.AGE] == quiet and wheel[account.WAY] != end.fixed[stretch.WAY_OUT]:
                    return False
        return True


def doubt_single_axles(books: stretch.Stretch) -> None:
    """If all has gone out but just one axle ran through an end, another was miscounted there.

    One clean wheel by itself is let pass: that is how a maintainer tests a section.
    """
    s = books.words
    if (
        s[stretch.WENT_OUT]
        and not s[stretch.AXLES]
        and (s[stretch.ENTERED] > 1 or s[stretch.ROUGH])
    ):
        for end in books.ends:
            if end.words[stretch.NET] == 1:
                books.add_doubt(end.fixed[stretch.POINT], 1)
