"""What one section has against a reset. The first row that applies is the answer.

  kind                   refused when                                     as
  any                    the section is clear                             ALREADY_CLEAR
  any                    the site does not allow it                       NOT_ALLOWED
  lift                   the site allows it only in a dead end            NO_DEAD_END
  all but preparatory    not clear since power-up, and the site says so   AFTER_POWER_UP
  any                    a wheel is on a point                            WHEEL_ON_POINT
  any                    a wheel in the last 2 s, or since the request    RECENT_WHEEL
  any that clears        a point was blind, and the site says so          AFTER_BLIND
  conditional            the books know of a vehicle: see `_knowledge`

A conditional reset skips the last two rows while the restriction is lifted.
"""

from micropython import const

from ...base.memory import Memory
from ...tables import codes
from .. import account
from ..layout import Layout
from . import section, stretch

_ALLOWED = const(0)  # mask of the kinds of reset
_LIFT_REFUSED_AS = const(1)  # or 0
_SWEEP_AFTER_POWER_UP = const(2)
_SWEEP_AFTER_BLIND = const(3)

_QUIET = const(200)
_QUIET_FOR_A_WISH = const(500)


class ResetRules:
    def standing_refusal(self, kind: int) -> int:
        """The first three rows: what no repair and no waiting would change. 0 if nothing."""
        s, fixed = self._section.words, self._fixed
        if s[section.STATE] == codes.CLEAR:
            return codes.ALREADY_CLEAR
        if kind == codes.CORRECTION or kind == codes.FROM_NEIGHBOURS:
            return 0 if s[section.WISH] == kind else codes.NOT_ALLOWED
        if not fixed[_ALLOWED] & (1 << kind):
            return codes.NOT_ALLOWED
        return fixed[_LIFT_REFUSED_AS] if kind == codes.LIFT else 0

    def refusal(self, kind: int, age: int) -> int:
        """R12 R14: the other rows, for a request that began `age` cycles ago. 0 if nothing."""
        s, books = self._section.words, self._section.books
        sweep_first = self._fixed[_SWEEP_AFTER_POWER_UP] and not s[section.WAS_CLEAR]
        if sweep_first and kind != codes.PREPARATORY:
            return codes.AFTER_POWER_UP
        for end in books.ends:
            if end.account[account.ON_POINT]:
                return codes.WHEEL_ON_POINT
        quiet, least = books.quiet(), _QUIET_FOR_A_WISH if kind == s[section.WISH] else _QUIET
        if quiet < least or quiet <= age or s[section.UNREAD]:
            return codes.RECENT_WHEEL
        if kind == codes.PREPARATORY or kind == codes.LIFT:
            return 0
        if kind == codes.CONDITIONAL and s[section.LIFTED]:
            return 0
        if s[section.WAS_BLIND] and self._fixed[_SWEEP_AFTER_BLIND]:
            return codes.AFTER_BLIND
        return self._knowledge() if kind == codes.CONDITIONAL else 0

    def _knowledge(self) -> int:
        """R12: a reset removes doubt, never knowledge."""
        books, astride = self._section.books, self._section.astride
        s = books.words
        if books.is_empty():
            return 0
        off_by_one = s[stretch.AXLES] == books.most() == 1
        if s[stretch.AXLES] and not (off_by_one and astride.train_has_left(books)):
            return codes.AXLES_INSIDE
        if s[stretch.DOUBT] >= codes.A_VEHICLE:
            return codes.VEHICLE_IN_DOUBT
        if s[stretch.SURPLUS] >= codes.A_VEHICLE and s[stretch.SILENT]:
            return codes.POINT_MAY_BE_DEAD
        if s[stretch.SURPLUS] == 1 and not s[stretch.DOUBT] and not astride.train_has_left(books):
            return codes.MAY_STAND_ASTRIDE
        return codes.TRAIN_BEYOND if self._neighbour_has_axles() else 0

    def _neighbour_has_axles(self) -> bool:
        """Beyond a point that a wheel has crossed, or beyond any row of points in doubt."""
        own, holding = self._section.books, 0
        for other in self._others:
            if other.books.knows_of_axles():
                holding |= other.fixed[section.POINTS]
        if not holding:
            return False
        points = own.words[stretch.CROSSED] | own.unsure_ends()
        for _ in range(len(self._others) - 1):  # one section further each time
            for other in self._others:
                if other.fixed[section.POINTS] & points:
                    points |= other.books.unsure_ends()
        return points & holding > 0

    def __init__(
        self, layout: Layout, index: int, sections: "list[section.Section]", fixed: Memory
    ) -> None:
        allowed = layout.setting("reset", "conditional") << codes.CONDITIONAL
        allowed |= layout.setting("reset", "preparatory") << codes.PREPARATORY
        allowed |= layout.setting("reset", "direct") << codes.DIRECT
        lift = layout.setting("reset", "lift")
        if lift != "none" and layout.setting("reset", "conditional"):
            allowed |= 1 << codes.LIFT
        is_dead_end = len(sections[index].books.ends) == 1
        self._fixed = fixed.holding(
            allowed,
            codes.ACCEPTED if lift == "all" or is_dead_end else codes.NO_DEAD_END,
            layout.setting("reset", "only_preparatory_after_power_up"),
            layout.setting("reset", "sweep_after_blind"),
        )
        self._section = sections[index]
        self._others = [each for each in sections if each is not self._section]
