"""A track section's state.

    from            when                                              to
    any             a fault concerns it                               DISTURBED
    any but CLEAR   a preparatory reset                               AWAITING_SWEEP
    any but CLEAR   any other reset                                   OCCUPIED, and empty
    AWAITING_SWEEP  the sweep is complete                             OCCUPIED, and empty
    CLEAR           one of its points has news                        OCCUPIED
    OCCUPIED        it is empty, and has had no news for the delay    CLEAR

A point has news while a wheel is on it, or it is blind. That acts at once. The arithmetic can wait
for the section's turn, since accounts lose nothing.
"""

from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...tables import codes
from ..layout import Layout, cycles
from ..settings import TURN_CYCLES
from . import stretch
from .astride import Astride, doubt_single_axles
from .correction import Correction
from .running_time import RunningTime
from .stretch import Stretch
from .sweep import Sweep

_STEPS = const(0)
STATE = const(1)
UNREAD = const(2)  # 1 if there has been news since its last turn
_DELAY = const(3)  # cycles left
WISH = const(4)  # the kind of reset that the evaluator itself finds due, or 0
LIFTED = const(5)  # turns for which the restriction on a conditional reset stays lifted
WAS_CLEAR = const(6)  # 1 if it has been since power-up
WAS_BLIND = const(7)  # mask of points, since the last reset or sweep
# For the office and the other channel
AXLES = const(8)  # by its books, or by the sweep's while it awaits one
CAUSE = const(9)  # the fault that disturbed it
CAUSE_SUBJECTS = const(10)
PROOFS = const(11)  # how often a lemma has removed doubt
PROOF = const(12)  # the last one
PROVED_POINTS = const(13)
_WORDS = const(PROVED_POINTS + 1)

# Its settings
SECTION = const(0)  # masks: of itself, of its points, and of the outputs that speak for it
POINTS = const(1)
OUTPUTS = const(2)
_CLEAR_DELAY = const(3)

_LIFT_TURNS = const(30_000 // TURN_CYCLES)  # five minutes
_SERIAL_MASK = const(0xFFFF)


class Section:
    def step(self, news: int) -> None:
        """R04 R05: the last two rows of the table, once a cycle. `news` is a mask of points."""
        s = self.words
        s[_STEPS] += 1
        if news & self.fixed[POINTS]:
            s[UNREAD] = 1
            s[_DELAY] = self.fixed[_CLEAR_DELAY]
            s[WISH] = s[LIFTED] = 0
            if s[STATE] == codes.CLEAR:
                s[STATE] = codes.OCCUPIED
        elif s[STATE] == codes.OCCUPIED:
            if s[_DELAY]:
                s[_DELAY] -= 1
            elif not s[UNREAD] and self.books.is_empty():
                self._turn_clear()

    def review(self) -> int:
        """Its turn, unless it is clear. Returns the lemma that has found it empty, or 0."""
        s, books = self.words, self.books
        sweeping = s[STATE] == codes.AWAITING_SWEEP
        counted = self.sweep.run if sweeping else books
        self.running_time.step()
        if s[UNREAD]:
            self._take(counted, sweeping)
        s[AXLES] = counted.words[stretch.AXLES]
        if s[LIFTED]:
            s[LIFTED] -= 1
        if s[STATE] == codes.DISTURBED or not books.quiet():
            return 0
        if not sweeping and self.correction.may_come(books):
            if self.astride.train_has_left(books):
                s[WISH] = codes.CORRECTION
        elif fault := counted.contradiction():
            self._faults.note(fault, self.fixed[SECTION])
        elif sweeping:
            if self.sweep.is_complete():
                self._start_afresh()
                return codes.BY_SWEEP
        elif self._has_one_axle_of_doubt() and self.astride.train_has_left(books):
            self.prove_empty(codes.BY_FAST_TRAIN)
            return codes.BY_FAST_TRAIN
        return 0

    def disturb(self, fault: int, subjects: int) -> None:
        """R10: its books stay as they are."""
        s = self.words
        s[STATE] = codes.DISTURBED
        s[WISH] = 0
        self.sweep.cancel()
        if not s[CAUSE] or s[CAUSE] == codes.PEER_DISTURBED:
            s[CAUSE] = fault
            s[CAUSE_SUBJECTS] = subjects

    def reset(self, kind: int) -> None:
        """R12: both channels have granted it."""
        s = self.words
        if kind == codes.LIFT:
            s[LIFTED] = _LIFT_TURNS
            return
        s[CAUSE] = s[CAUSE_SUBJECTS] = s[WISH] = s[LIFTED] = s[AXLES] = 0
        self.correction.set_used(kind == codes.CORRECTION)
        self.running_time.cancel()
        if kind == codes.PREPARATORY:
            self.sweep.begin()
            s[STATE] = codes.AWAITING_SWEEP
        else:
            self._start_afresh()

    def prove_empty(self, proof: int) -> None:
        """A lemma has shown that. It ends no disturbance, and no wait for a sweep."""
        s = self.words
        if self.books.words[stretch.IN_DOUBT]:
            s[PROOFS] = (s[PROOFS] + 1) & _SERIAL_MASK
            s[PROOF] = proof
            s[PROVED_POINTS] = self.books.words[stretch.IN_DOUBT]
        self.books.restart()
        s[_DELAY] = self.fixed[_CLEAR_DELAY]

    def _take(self, counted: Stretch, sweeping: bool) -> None:
        s, books = self.words, self.books
        was_empty = counted.is_empty()
        books.take()
        if sweeping:
            counted.take()
        s[UNREAD] = 0
        s[WAS_BLIND] |= books.words[stretch.BLIND]
        if self.running_time.is_too_short(counted, was_empty, sweeping):
            books.add_doubt(self.fixed[POINTS], codes.A_VEHICLE)
            self._faults.note(codes.TOO_SOON, self.fixed[SECTION])
        doubt_single_axles(books)

    def _has_one_axle_of_doubt(self) -> bool:
        return self.books.most() == 1 and self.books.least() == -1

    def _start_afresh(self) -> None:
        """Someone answers for it being empty, or a sweep does."""
        s = self.words
        self.books.restart()
        self.sweep.cancel()
        s[WAS_BLIND] = 0
        s[_DELAY] = self.fixed[_CLEAR_DELAY]
        s[STATE] = codes.OCCUPIED

    def _turn_clear(self) -> None:
        s = self.words
        s[STATE] = codes.CLEAR
        s[WAS_CLEAR] = 1
        s[WISH] = s[LIFTED] = s[AXLES] = 0
        if self.books.words[stretch.ENTERED]:
            self.correction.set_used(False)
        self.books.restart()

    def __init__(
        self,
        layout: Layout,
        index: int,
        accounts: "list[memoryview]",
        faults: Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.step_record(_WORDS)
        self.words[UNREAD] = 1
        self.words[CAUSE] = codes.STARTING
        self.words[CAUSE_SUBJECTS] = codes.WHOLE_CHANNEL
        delay = cycles(layout.setting("counting", "clear_delay_ms"))
        masks = (1 << index, layout.points_of(index), layout.outputs_of(index))
        self.fixed = fixed.holding(*(masks + (delay,)))
        ends, gap_m = layout.ends_of([index]), layout.setting("counting", "longest_gap_m")
        self.books = Stretch(ends, accounts, state, fixed)
        run = Stretch(ends, accounts, state, fixed)
        self.sweep = Sweep(run, layout.sweep_points(index), gap_m, state, fixed)
        self.astride = Astride(gap_m, fixed)
        self.running_time = RunningTime(layout.positions_of(ends), gap_m, state, fixed)
        asked_for = layout.setting("counting", "correction")
        least_axles = layout.setting("counting", "correction_min_axles") if asked_for else 0
        self.correction = Correction(least_axles, self.astride.wait(), state, fixed)
        self._faults = faults
