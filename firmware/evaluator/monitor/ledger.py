"""The monitor's books for one section. Each of its limits is wider than the counter's.

The ledger is at zero only if as many axles left as entered, the balance was never below zero, every
visit brought an axle, no point was blind and no sweep is owed. A claim sets it to zero again:

    the claim                      is believed if
    any reset                      the site allows it, and no wheel came for 1.9 s
    conditional, from neighbours   and the restriction is lifted; or axles and doubt make no
                                   vehicle, and none is booked beyond a point that was blind
    correction                     and it is one axle off, with no doubt, behind a fast axle
    a fast train                   it balances with one visit in doubt, behind a fast axle
    a sweep                        its points were crossed, it balances, and a gap has passed
    a supervisor section           monitor.py finds that its ledgers add up to none
"""

from micropython import const

from ...base.memory import Memory
from ...board import CYCLE_US, SAMPLE_US
from ...tables import codes
from . import quadrature
from .quadrature import ZERO, Quadrature

BALANCE = const(0)  # axles in less axles out, above ZERO
LOWEST = const(1)  # that it has been with no point busy
_DOUBT = const(2)  # axles, up to a vehicle
IN_DOUBT = const(3)  # lines
BLIND = const(4)
AT_ZERO = const(5)  # 1 if it was in the last cycle, with no point busy
_COMING = const(6)  # 1 if what it holds may be on its way to the road
_LIFTED = const(7)
_VISIT_SAMPLES = const(8)  # of the last wheel
_SWEEP = const(9)  # _OWED, _SPOILT or 0
_UNSWEPT = const(10)
_SWEPT_FROM = const(11)  # the balance at the preparatory reset
_WORDS = const(_SWEPT_FROM + 1)

# Its settings, which site_copy.py works out
SECTION = const(0)  # its bit in a mask of sections
LINES = const(1)  # of all its points
ENTER_FORWARD = const(2)
_SWEEP_LINES = const(3)
_OUTPUTS = const(4)  # those that need it to be empty
_ROAD = const(5)  # of an approach: the crossing's output
_COMES_FORWARD = const(6)  # its outer point, in one of these two
_COMES_BACKWARD = const(7)
_RECLOSE = const(8)
_RESETS = const(9)  # mask of the kinds
_VISITS_IN_GAP = const(10)  # the fewest that make the longest gap between axles
_FAST_SAMPLES = const(11)  # the longest visit of a fast wheel

_OWED = const(1)
_SPOILT = const(2)
_RESET_QUIET = const(190)


class Ledger:
    def bars(self, outputs: int) -> int:
        """Those of the outputs that must not be driven."""
        s, fixed, points = self.words, self.fixed, self._points
        busy = points[quadrature.BUSY] & fixed[LINES]
        if not busy:
            s[LOWEST] = min(s[LOWEST], s[BALANCE])
            if s[BALANCE] == s[LOWEST] == ZERO and not (s[_DOUBT] or s[BLIND] or s[_SWEEP]):
                s[AT_ZERO], s[_COMING] = 1, 0
                return 0
        either_way = busy if s[AT_ZERO] else s[IN_DOUBT]  # nothing leaves an empty section
        s[AT_ZERO] = 0
        if fixed[_ROAD]:
            forward = (points[quadrature.FORWARD] | either_way) & fixed[_COMES_FORWARD]
            if forward or (points[quadrature.BACKWARD] | either_way) & fixed[_COMES_BACKWARD]:
                s[_COMING] = 1
            if outputs & fixed[_ROAD] and (
                s[_COMING] or s[BLIND] or s[_SWEEP] or self._quiet() > fixed[_RECLOSE]
            ):
                return outputs & (fixed[_OUTPUTS] | fixed[_ROAD])
        return outputs & fixed[_OUTPUTS]

    def book_visit(self) -> None:
        s, visit = self.words, self._points
        point, axles = visit[quadrature.POINT] & self.fixed[LINES], visit[quadrature.AXLES] - ZERO
        if not point:
            return
        s[_LIFTED] = 0
        s[_VISIT_SAMPLES] = visit[quadrature.SAMPLES]
        if axles:
            s[BALANCE] += axles if self.fixed[ENTER_FORWARD] & point else -axles
            s[_UNSWEPT] &= ~point
        else:
            s[_DOUBT] = codes.A_VEHICLE if s[_DOUBT] or visit[quadrature.REPEATED] else 1
            s[IN_DOUBT] |= point
            s[_SWEEP] = s[_SWEEP] and _SPOILT

    def go_blind(self, lines: int) -> None:
        s = self.words
        if lines & self.fixed[LINES]:
            s[BLIND] |= lines & self.fixed[LINES]
            s[_LIFTED] = 0
            s[_SWEEP] = s[_SWEEP] and _SPOILT

    def hear_of_reset(self, kind: int, beside_a_vehicle: int) -> None:
        """`beside_a_vehicle` is the lines of all sections whose ledgers hold one."""
        s = self.words
        if self._quiet() < _RESET_QUIET or not self.fixed[_RESETS] & (1 << kind):
            return
        axles = s[BALANCE] - s[LOWEST]
        may_hold_a_vehicle = axles + s[_DOUBT] >= codes.A_VEHICLE or s[BLIND] & beside_a_vehicle
        if kind == codes.LIFT:
            s[_LIFTED] = 1
        elif kind == codes.PREPARATORY:
            s[_SWEEP], s[_UNSWEPT], s[_SWEPT_FROM] = _OWED, self.fixed[_SWEEP_LINES], s[BALANCE]
        elif kind == codes.CORRECTION:
            if axles + ZERO - s[LOWEST] <= 1 and not s[_DOUBT] and self._fast_axle_has_gone():
                self._set_to_zero()
        elif kind == codes.DIRECT or s[_LIFTED] or not may_hold_a_vehicle:
            self.start_afresh()

    def hear_of_proof(self, proof: int) -> None:
        s = self.words
        if proof == codes.BY_SWEEP:
            is_swept = s[_SWEEP] == _OWED and not s[_UNSWEPT] and s[BALANCE] == s[_SWEPT_FROM]
            if is_swept and self._gap_has_passed():
                self.start_afresh()
        elif proof == codes.BY_FAST_TRAIN:
            balances = s[BALANCE] == s[LOWEST] == ZERO
            if balances and s[_DOUBT] < codes.A_VEHICLE and self._fast_axle_has_gone():
                self._set_to_zero()
        else:
            self._set_to_zero()

    def start_afresh(self) -> None:
        self._set_to_zero()
        self.words[_SWEEP] = self.words[_LIFTED] = 0

    def _set_to_zero(self) -> None:
        s = self.words
        s[BALANCE] = s[LOWEST] = ZERO
        s[_DOUBT] = s[IN_DOUBT] = s[BLIND] = 0

    def _fast_axle_has_gone(self) -> bool:
        is_fast = self.words[_VISIT_SAMPLES] <= self.fixed[_FAST_SAMPLES]
        return is_fast and not self.words[BLIND] and self._gap_has_passed()

    def _gap_has_passed(self) -> bool:
        samples = min(self.words[_VISIT_SAMPLES], self.fixed[_FAST_SAMPLES])
        return self._quiet() >= samples * self.fixed[_VISITS_IN_GAP] // (CYCLE_US // SAMPLE_US)

    def _quiet(self) -> int:
        return self._quadrature.quiet(self.fixed[LINES])

    def __init__(self, fixed: memoryview, points: Quadrature, state: Memory) -> None:
        self.fixed = fixed
        self.words = state.record(_WORDS)
        self._set_to_zero()
        self.words[BLIND] = fixed[LINES]  # the power was off
        self._quadrature = points
        self._points = points.words
