"""The lemma of the ±1 correction: where a site asks, a count that ends one axle off is set to zero.

It goes through both channels as a reset does, once a fast train has left and 5 s have passed.
"""

from micropython import const

from ...base.memory import Memory
from . import stretch

_USED = const(0)  # 1 if the last train needed it
_WORDS = const(_USED + 1)

_LEAST_AXLES = const(0)  # of the train; 0 if the site does not ask
_GIVEN_UP = const(1)  # cycles; a surplus is then a fault after all

_PATIENCE = const(300)  # cycles after a fast train has left


class Correction:
    def __init__(self, least_axles: int, train_has_left: int, state: Memory, fixed: Memory) -> None:
        """`train_has_left` is the cycles that astride.py waits."""
        self.words = state.record(_WORDS)
        self._fixed = fixed.holding(least_axles, train_has_left + _PATIENCE)

    def may_come(self, books: stretch.Stretch) -> bool:
        """R08: one axle off after a long train of clean wheels, and never for two in a row."""
        s, least_axles = books.words, self._fixed[_LEAST_AXLES]
        if not least_axles or s[stretch.AXLES] + s[stretch.SURPLUS] != 1 or self.words[_USED]:
            return False
        if s[stretch.DOUBT] or s[stretch.BLIND] or s[stretch.ROUGH]:
            return False
        return s[stretch.ENTERED] >= least_axles and books.quiet() < self._fixed[_GIVEN_UP]

    def set_used(self, used: bool) -> None:
        self.words[_USED] = 1 if used else 0
