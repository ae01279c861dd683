"""One channel's sections with no wheels beneath them. The test writes the accounts."""

import micropython

from firmware.base import faults
from firmware.base.memory import Memory
from firmware.evaluator import account
from firmware.evaluator.layout import Layout
from firmware.evaluator.sections import section
from firmware.evaluator.sections.disturbances import Disturbances
from firmware.evaluator.sections.reset_rules import ResetRules
from firmware.evaluator.sections.sections import Sections
from firmware.tables import codes

from rig import site

SLOW = 39  # km/h
FAST = 40
TURN = 4  # cycles in which every section has had its turn


def layout(*sections):
    """Each section is the numbers of the points at which an axle enters forward, and backward."""
    last = max(max(forward + backward) for forward, backward in sections)
    return {
        "points": [f"P{n + 1}" for n in range(last + 1)],
        "sections": [
            {
                "name": f"T{index + 1}",
                "enter_forward": [f"P{n + 1}" for n in forward],
                "enter_backward": [f"P{n + 1}" for n in backward],
            }
            for index, (forward, backward) in enumerate(sections)
        ],
    }


DEAD_END = layout(([0], []))
TURNOUT = layout(([0], [1, 2]))
TWO = layout(([0], [1]), ([1], [2]))


class Yard:
    """Points and sections go by index. It starts as after power-up, long after the last wheel."""

    def __init__(self, **changes):
        plan = Layout(site(**changes), 4)
        self.memory, fixed = Memory(800), Memory(400)
        self.faults = faults.Faults(codes.EVALUATOR_FAULT_CODES, self.memory)
        self.accounts = [self.memory.record(account.WORDS) for _ in plan.points]
        self.told = self.proved = 0  # the last lemma, and its sections
        self.track = Sections(plan, self.accounts, self._tell, self.faults, self.memory, fixed)
        self.sections = sections = self.track.sections
        self.disturbances = Disturbances(sections, self.faults, self.memory, fixed)
        self.rules = [ResetRules(plan, n, sections, fixed) for n in range(len(sections))]
        self.wait(10_000)

    def _tell(self, proof, sections):
        self.told, self.proved = proof, sections

    def run(self, cycles=TURN):
        for _ in range(cycles):
            micropython.heap_lock()
            try:
                self.faults.step()
                self.track.step()
                self.disturbances.step()
            finally:
                micropython.heap_unlock()
            assert self.memory.each_step_ran_once()
            for own in self.accounts:
                own[account.AGE] += not own[account.ON_POINT]
        assert max(self.memory.words) < 2**30
        return self

    def wait(self, cycles=1000):
        """The wheels grow older at once. Then all has its turn, and the clear delay runs out."""
        for own in self.accounts:
            own[account.AGE] += 0 if own[account.ON_POINT] else cycles
        return self.run(70)

    def aged(self, cycles):
        """Keeps the youngest wheel at this age until all has had its turn."""
        for _ in range(4 * TURN):
            older = cycles - min(own[account.AGE] for own in self.accounts)
            for own in self.accounts:
                own[account.AGE] += older
            self.run(1)
        for own in self.accounts:
            own[account.AGE] -= 1
        return self

    def grow(self, point, total, by):
        own = self.accounts[point]
        own[total] = (own[total] + by) & account.TOTAL_MASK
        return own

    def axles(self, point, count, kmh=SLOW, cycles=TURN + 1):
        """Forward, or backward if the count is negative."""
        way = codes.FORWARD if count > 0 else codes.BACKWARD
        own = self.grow(point, way, abs(count))
        own[account.WAY], own[account.SPEED], own[account.AGE] = way, kmh, 0
        return self.run(cycles)

    def train(self, points, count, kmh=SLOW):
        for point in points:
            self.axles(point, count, kmh)
        return self

    def doubt(self, point, axles=1):
        own = self.grow(point, account.DOUBT, axles)
        own[account.WAY], own[account.SPEED], own[account.AGE] = codes.EITHER_WAY, 0, 0
        return self.run(TURN + 1)

    def blind(self, point):
        self.grow(point, account.BLIND, 1)
        return self.fault(codes.POINT_LOOP, 1 << point)

    def fault(self, fault, subjects=codes.WHOLE_CHANNEL):
        self.faults.note(fault, subjects)
        return self.run(TURN + 1)

    def stand(self, point, on_point=1):
        own = self.accounts[point]
        own[account.ON_POINT], own[account.AGE] = on_point, 0
        return self.run(TURN + 1)

    def answer(self, kind=codes.CONDITIONAL, index=0, age=0):
        rules = self.rules[index]
        return rules.standing_refusal(kind) or rules.refusal(kind, age)

    def key(self, index=0):
        """What a conditional reset gets, long after the last wheel."""
        return self.wait().answer(codes.CONDITIONAL, index)

    def reset(self, kind=codes.CONDITIONAL, index=0):
        assert self.wait().answer(kind, index) == codes.ACCEPTED
        self.track.reset(index, kind)
        return self.run()

    def cleared(self):
        for index in range(len(self.sections)):
            self.track.reset(index, codes.DIRECT)
        assert set(self.wait().states()) == {codes.CLEAR}
        return self

    def word(self, field, index=0):
        return self.sections[index].words[field]

    def book(self, field, index=0):
        return self.sections[index].books.words[field]

    def interval(self, index=0):
        books = self.sections[index].books
        return books.least(), books.most()

    def states(self):
        return [each.words[section.STATE] for each in self.sections]

    def state_at_last(self, index=0):
        return self.wait(10_000).states()[index]

    def cause(self, index=0):
        return self.word(section.CAUSE, index)


def clear(**changes):
    return Yard(**changes).cleared()
