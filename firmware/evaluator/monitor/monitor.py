"""The monitor: it keeps books of its own, and vetoes an output that they speak against.

    the output of     is withheld while
    a section         a wheel is on one of its points, or its ledger is not at zero
    the crossing      that holds for the island; or for an approach that a wheel may have entered
                      from outside, that was blind, owes a sweep, or has been still for `reclose_s`

Withholding is a fault only if it lasts: the counter may see a wheel a little later.

From the base it takes the samples, guarded memory and whether the supply has failed. From the
counter it hears only claims: that a reset was granted, or that a lemma has found sections empty. It
checks each against its own books. No fault of the link or of the counter changes them.
"""

from micropython import const

from ...base import inputs
from ...base.cycle import Base
from ...board import TEST_LINE
from ...tables import codes
from . import ledger, quadrature
from .ledger import Ledger
from .quadrature import ZERO, Quadrature

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STEPS = const(0)
_ALL_AT_ZERO = const(1)
_DISPUTED = const(2)  # cycles for which an output has been withheld
_WORDS = const(_DISPUTED + 1)

_GRACE_CYCLES = const(4)
_ALL_LINES = const(TEST_LINE - 1)


class Monitor:
    def permit(self, outputs: int) -> int:
        """R21: once a cycle. Returns those of the outputs that it has nothing against."""
        s, points = self.words, self.quadrature.words
        s[_STEPS] += 1
        self.quadrature.read(self._inputs.samples, self._inputs.words[inputs.SAMPLES])
        blind = _ALL_LINES if self._faults.shown[codes.SUPPLY] else points[quadrature.BLIND]
        if blind:
            for each in self.ledgers:
                each.go_blind(blind)
        elif s[_ALL_AT_ZERO] and not points[quadrature.BUSY]:
            return outputs
        if points[quadrature.OVER]:  # one visit a cycle keeps the cycle short
            self.quadrature.end_a_visit()
            for each in self.ledgers:
                each.book_visit()
        return outputs & ~self._veto(outputs)

    def hear_of_reset(self, index: int, kind: int) -> None:
        beside_a_vehicle = 0
        for each in self.ledgers:
            if each.words[ledger.BALANCE] - each.words[ledger.LOWEST] >= codes.A_VEHICLE:
                beside_a_vehicle |= each.fixed[ledger.LINES]
        self.ledgers[index].hear_of_reset(kind, beside_a_vehicle)
        self.words[_ALL_AT_ZERO] = 0

    def hear_of_proof(self, proof: int, sections: int) -> None:
        if proof == codes.BY_SUPERVISOR and not self._add_up_to_none(sections):
            return
        for each in self.ledgers:
            if each.fixed[ledger.SECTION] & sections:
                each.hear_of_proof(proof)

    def _add_up_to_none(self, sections: int) -> bool:
        """And only the points between them are in doubt."""
        axles = forward = backward = in_doubt = 0
        for each in self.ledgers:
            fixed = each.fixed
            if fixed[ledger.SECTION] & sections:
                axles += each.words[ledger.BALANCE] - ZERO
                in_doubt |= each.words[ledger.IN_DOUBT] | each.words[ledger.BLIND]
                forward |= fixed[ledger.ENTER_FORWARD]
                backward |= fixed[ledger.LINES] & ~fixed[ledger.ENTER_FORWARD]
        busy = self.quadrature.words[quadrature.BUSY] & (forward | backward)
        return not (axles or busy or in_doubt & ~(forward & backward))

    def _veto(self, outputs: int) -> int:
        s = self.words
        vetoed = disputed = 0
        s[_ALL_AT_ZERO] = 1
        for each in self.ledgers:
            barred = each.bars(outputs)
            s[_ALL_AT_ZERO] &= each.words[ledger.AT_ZERO]
            if barred:
                vetoed |= barred
                disputed |= each.fixed[ledger.SECTION]
        if not disputed:
            s[_DISPUTED] = 0
        elif s[_DISPUTED] < _GRACE_CYCLES:
            s[_DISPUTED] += 1
        else:
            self._faults.note(codes.VETO, disputed)
        return vetoed

    def __init__(self, base: Base, site: "dict[str, Any]") -> None:
        """`site` is its own copy, which site_copy.py made at the build."""
        self.words = base.state.step_record(_WORDS)
        self.quadrature = Quadrature(site["points"], base.state)
        self.ledgers = [
            Ledger(base.fixed.holding(*settings), self.quadrature, base.state)
            for settings in site["sections"]
        ]
        self._inputs = base.inputs
        self._faults = base.faults
