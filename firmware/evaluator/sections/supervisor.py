"""A supervisor section: two or more sections that adjoin, counted as one by its outer points.

An axle that is missed at an inner point is one too many on one side and one too few on the other.
Stretches add up, and none holds fewer than none:

    when no wheel is on any of their points               then
    each of its sections is empty                         so is it
    it is empty, and their intervals allow that           so is each of them
    it is empty, and their counts are off by one          where the site asks, both wish for a reset
"""

from micropython import const

from ...base.memory import Memory
from ...tables import codes
from . import section, stretch

SECTIONS = const(0)  # masks
_OUTER_POINTS = const(1)
_MAY_RESET = const(2)

_QUIET = const(100)  # cycles before it proves anything


class Supervisor:
    def __init__(
        self,
        books: stretch.Stretch,
        sections: "list[section.Section]",
        may_reset: bool,
        fixed: Memory,
    ) -> None:
        self.books = books
        self.fixed = fixed.holding(
            sum(each.fixed[section.SECTION] for each in sections),
            sum(end.fixed[stretch.POINT] for end in books.ends),
            may_reset and len(sections) == 2,
        )
        self._sections = sections

    def review(self) -> int:
        """Its turn. Returns BY_SUPERVISOR if it has found its sections empty, or 0."""
        quiet, each_is_empty = _QUIET, True
        for each in self._sections:
            if each.words[section.UNREAD]:
                return 0
            quiet = min(quiet, each.books.quiet())
            each_is_empty = each_is_empty and each.books.is_empty()
        if not quiet:
            return 0
        self.books.take()
        if each_is_empty:
            self.books.restart()
        elif quiet == _QUIET and self.books.is_empty() and not self._has_outer_doubt():
            return self._prove_empty()
        return 0

    def _has_outer_doubt(self) -> bool:
        """Of which the accounts may know nothing, as when an axle left too soon."""
        for each in self._sections:
            if each.books.words[stretch.IN_DOUBT] & self.fixed[_OUTER_POINTS]:
                return True
        return False

    def _prove_empty(self) -> int:
        allowed = off_by_one = True
        for each in self._sections:
            allowed = allowed and each.books.least() <= 0 and not each.books.contradiction()
            off_by_one = off_by_one and each.books.words[stretch.SURPLUS] <= 1
        for each in self._sections:
            if allowed:
                each.prove_empty(codes.BY_SUPERVISOR)
            if self.fixed[_MAY_RESET] and (allowed or off_by_one):
                each.words[section.WISH] = codes.FROM_NEIGHBOURS
        return codes.BY_SUPERVISOR if allowed else 0
