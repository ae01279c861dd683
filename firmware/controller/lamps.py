"""Holds each lamp's current against what is due, once the lamps have had time to follow.

due      found                            fault         kind
red      one red does not flash           REDn_OUT      defect, until it flashes again
red      neither red of a signal does     NO_RED        failure
white    a white does not flash           WHITE_OUT     defect, until it flashes again
no red   a red draws current              STRAY_RED     defect, until it no longer does
no white a white draws current            STRAY_WHITE   failure
"""

from ..base.memory import Memory
from ..tables import codes
from . import wiring
from .flashing import Flashing
from .health import Health
from .times import Times

RED = 0  # what is due
WHITE = 1
DARK = 2

_STEPS = 0
_DUE = 1
_DUE_FOR = 2
_RED1_OUT = 3  # sets of signals
_RED2_OUT = 4
_WHITE_OUT = 5
_STRAY_RED = 6
_STRAY_FOR = 7
_WORDS = _STRAY_FOR + 1

_SIGNALS = 0  # the set of all
_SETTLE = 1


class Lamps:
    def __init__(
        self, signals: int, times: Times, health: Health, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._fixed = fixed.holding(wiring.first(signals), times.lamps_settle)
        self.red1 = Flashing(times, state, fixed)
        self.red2 = Flashing(times, state, fixed)
        self.white = Flashing(times, state, fixed)
        self._health = health

    def step(self, due: int, expander: bytearray) -> bool:
        """Returns whether the reds are proved: every signal flashes red, and none is white."""
        s = self.words
        s[_STEPS] += 1
        signals = self._fixed[_SIGNALS]
        red1_lit = expander[wiring.RED1_CURRENT] & signals
        red2_lit = expander[wiring.RED2_CURRENT] & signals
        white_lit = expander[wiring.WHITE_CURRENT] & signals
        red1 = self.red1.step(red1_lit)
        red2 = self.red2.step(red2_lit)
        white = self.white.step(white_lit)
        no_red = signals & ~(red1 | red2)

        if due != s[_DUE]:
            s[_DUE] = due
            s[_DUE_FOR] = s[_STRAY_FOR] = 0
        elif s[_DUE_FOR] < self._fixed[_SETTLE]:
            s[_DUE_FOR] += 1
        else:
            if due == RED:
                s[_RED1_OUT] = signals & ~red1
                s[_RED2_OUT] = signals & ~red2
                if no_red:
                    self._health.report(codes.NO_RED, no_red)
            else:
                self._watch_for_stray_reds(red1 | red2 | red1_lit | red2_lit)
            if due == WHITE:
                s[_WHITE_OUT] = signals & ~white
            elif white | white_lit:
                self._health.report(codes.STRAY_WHITE, white | white_lit)
        self._report_defects()
        # After a very short white, the last closing's flashes are still remembered.
        reds_cut_off = expander[wiring.READ_BACKS] & (wiring.WHITE | wiring.DARK)
        return not no_red and not white_lit and not reds_cut_off

    def _watch_for_stray_reds(self, red: int) -> None:
        """The reds also light when the other channel dies, a moment before this one knows."""
        s = self.words
        if not red:
            s[_STRAY_RED] = s[_STRAY_FOR] = 0
        elif s[_STRAY_FOR] < self._fixed[_SETTLE]:
            s[_STRAY_FOR] += 1
        else:
            s[_STRAY_RED] = red

    def _report_defects(self) -> None:
        s = self.words
        if s[_RED1_OUT]:
            self._health.report(codes.RED1_OUT, s[_RED1_OUT])
        if s[_RED2_OUT]:
            self._health.report(codes.RED2_OUT, s[_RED2_OUT])
        if s[_WHITE_OUT]:
            self._health.report(codes.WHITE_OUT, s[_WHITE_OUT])
        if s[_STRAY_RED]:
            self._health.report(codes.STRAY_RED, s[_STRAY_RED])
