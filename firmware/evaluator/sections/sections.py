"""All sections of an evaluator, and their supervisor sections. Accounts are their only input."""

from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...tables import codes
from .. import account
from ..layout import Layout
from ..settings import TURN_CYCLES
from . import section, supervisor
from .stretch import Stretch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_STEPS = const(0)
_TURN = const(1)
_SUPERVISORS_TURN = const(2)
_WORDS = const(_SUPERVISORS_TURN + 1)


class Sections:
    def step(self) -> None:
        """Once a cycle. One section has its turn, and if that had no news, a supervisor section."""
        s, news, all_clear = self.words, self._news(), True
        s[_STEPS] += 1
        for each in self.sections:
            each.step(news)
            all_clear = all_clear and each.words[section.STATE] == codes.CLEAR
        if not all_clear and not self._review_a_section():
            self._review_a_supervisor()

    def reset(self, index: int, kind: int) -> None:
        if kind != codes.LIFT:
            self._pass_on_axles(self.sections[index])
            self._overrule_supervisors(1 << index)
        self.sections[index].reset(kind)

    def _news(self) -> int:
        """The points that have a wheel on them, or were blind since the last cycle."""
        news, blind = 0, self._blind
        for point in range(len(blind)):
            own = self._accounts[point]
            if not own[account.AGE] or own[account.BLIND] != blind[point]:
                blind[point] = own[account.BLIND]
                news |= 1 << point
        return news

    def _review_a_section(self) -> int:
        """Returns 1 if it had news."""
        self.words[_TURN] = index = (self.words[_TURN] + 1) % TURN_CYCLES
        if index >= len(self.sections) or self.sections[index].words[section.STATE] == codes.CLEAR:
            return 0
        own = self.sections[index]
        had_news = own.words[section.UNREAD]
        if proof := own.review():
            self._tell(proof, 1 << index)
        if proof == codes.BY_SWEEP or own.books.lacks_a_vehicle():
            self._overrule_supervisors(1 << index)
        return had_news

    def _review_a_supervisor(self) -> None:
        if self.supervisors:
            turn = (self.words[_SUPERVISORS_TURN] + 1) % len(self.supervisors)
            self.words[_SUPERVISORS_TURN] = turn
            if proof := self.supervisors[turn].review():
                self._tell(proof, self.supervisors[turn].fixed[supervisor.SECTIONS])

    def _pass_on_axles(self, overruled: section.Section) -> None:
        """R12: if its axles are not there, they may have crossed a point that was unsure."""
        if overruled.books.knows_of_axles():
            for each in self.sections:
                points = each.books.unsure_ends() & overruled.fixed[section.POINTS]
                if points and each is not overruled:
                    each.books.add_doubt(points, codes.A_VEHICLE)

    def _overrule_supervisors(self, sections: int) -> None:
        """If a section's books were wrong, so may be those of each stretch that holds it."""
        for each in self.supervisors:
            if each.fixed[supervisor.SECTIONS] & sections:
                each.books.lose_count()

    def __init__(
        self,
        layout: Layout,
        accounts: "list[memoryview]",
        tell: "Callable[[int, int], None]",
        faults: Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        """`tell` hears of each lemma that is used, and for which mask of sections."""
        self.words = state.step_record(_WORDS)
        self._blind = state.record(len(accounts))  # each account's total in the last cycle
        self.sections = [
            section.Section(layout, index, accounts, faults, state, fixed)
            for index in range(len(layout.sections))
        ]
        self.supervisors = [
            supervisor.Supervisor(
                Stretch(layout.ends_of(members), accounts, state, fixed),
                [self.sections[index] for index in members],
                layout.setting("reset", "from_neighbours"),
                fixed,
            )
            for members in layout.supervised()
        ]
        self._accounts = accounts
        self._tell = tell
