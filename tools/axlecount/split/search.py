"""Finds the split with the fewest evaluators, and among those with the fewest inputs.

Each input saved is a point whose two sections share an evaluator. The search walks along the track
and keeps the most promising unfinished splits (a beam search). It counts in whole numbers, and
its effort is limited by steps and not by the clock, so every machine finds the same split.
"""

from collections.abc import Iterator, Sequence
from operator import add, sub
from typing import NamedTuple

from axlecount.split.bounds import Taken, Ways, Weights
from axlecount.split.groups import Group, Part, along_the_track, bits, groups_by_first
from axlecount.split.loads import WHOLE, Load, measures, sums

_EFFORTS = (1_500, 15_000)  # unfinished splits in all; the second only if the first proves nothing


class Split(NamedTuple):
    evaluators: list[list[Part]]
    fewest: int  # proved


class _Draft(NamedTuple):
    """An unfinished split, as its last step."""

    evaluators: int
    inputs: int
    weights: Weights
    before: "_Draft | None" = None
    group: Group | None = None
    beside: Load | None = None  # what was on the evaluator that the group joined


_Spare = tuple[Load, ...]  # the loads of the evaluators that still have room, sorted


def split(parts: Sequence[Part]) -> Split:
    """Each part must fit on an evaluator."""
    ordered = along_the_track(parts)
    search = _Search(groups_by_first(ordered))
    for effort in _EFFORTS:
        for thrifty in (False, True):
            search.run(max(2, effort // len(parts)), thrifty)
            if search.finished:
                break
        if search.best.evaluators == search.fewest:
            break
    masks = _members(search.best)
    return Split([[ordered[at] for at in bits(mask)] for mask in masks], search.fewest)


class _Search:
    def __init__(self, groups: list[list[Group]]) -> None:
        loads = sums(group.load for some in groups for group in some)
        self._ways = Ways(groups, measures(loads))
        self._joined = {(a, b): a.plus(b) for a in loads for b in loads if a.plus(b).fits}
        self._roomy = {held for held, _ in self._joined}
        least = self._ways.least()
        self._fewest_inputs = least[-1]
        self.fewest = _evaluators(max(least[:-1]))
        self.best = _Draft(len(groups) + 1, 0, self._ways.nothing)

    @property
    def finished(self) -> bool:
        return self.best[:2] == (self.fewest, self._fewest_inputs)

    def run(self, width: int, thrifty: bool) -> None:
        """A thrifty run spends the room that rounding up leaves on saving inputs."""
        ways = self._ways
        drafts: list[tuple[tuple[Taken, _Spare], _Draft]] = [((0, ()), _Draft(0, 0, ways.nothing))]
        dropped = len(ways.groups)  # the fewest evaluators that a dropped draft might have needed
        for at, rest in enumerate(ways.rest[1:]):
            grown: dict[tuple[Taken, _Spare], _Draft] = {}
            for (taken, spare), draft in drafts:
                for group, then in ways.steps(at, taken):
                    if then not in rest:
                        continue
                    for left, new in self._placed(draft, spare, group):
                        if (then, left) not in grown or new[:2] < grown[then, left][:2]:
                            grown[then, left] = new
            ranked = sorted(
                (_promise(draft, rest[state[0]], thrifty), order, state)
                for order, (state, draft) in enumerate(grown.items())
            )
            drafts = [(state, grown[state]) for _, _, state in ranked[:width]]
            if len(ranked) > width:
                dropped = min(dropped, ranked[width][0][0])
        self.best = min([self.best, *(draft for _, draft in drafts)], key=lambda each: each[:2])
        if ways.complete:
            self.fewest = max(self.fewest, min(dropped, self.best.evaluators))

    def _placed(
        self, draft: _Draft, spare: _Spare, group: Group | None
    ) -> Iterator[tuple[_Spare, _Draft]]:
        """On each kind of evaluator that has room for it, and on a new one."""
        if group is None:
            yield spare, draft
            return
        weights = self._ways.weights
        for held in (*dict.fromkeys(spare), None):
            left, load, total = list(spare), group.load, draft.weights
            if held:
                if (held, load) not in self._joined:
                    continue
                left.remove(held)
                load, total = self._joined[held, load], tuple(map(sub, total, weights[held]))
            if load in self._roomy:
                left.append(load)
            total = tuple(map(add, total, weights[load]))
            count, inputs = draft.evaluators + (held is None), draft.inputs + group.load.inputs
            yield tuple(sorted(left)), _Draft(count, inputs, total, draft, group, held)


def _evaluators(weight: int) -> int:
    return -(-weight // WHOLE)


def _promise(draft: _Draft, rest: Weights, thrifty: bool) -> tuple[int, ...]:
    """Lower is better. It begins with the fewest evaluators that the draft can end with."""
    *weights, inputs = map(add, draft.weights, rest)
    fewest = max(draft.evaluators, _evaluators(max(weights)))
    if thrifty:
        return fewest, inputs, max(weights), sum(weights), draft.evaluators
    return fewest, max(weights), inputs, sum(weights), draft.evaluators


def _members(last: _Draft) -> list[int]:
    """The parts of each evaluator. A group joins the nearest of those that it could have joined."""
    steps = []
    while last.before and last.group:
        steps.append((last.group, last.beside))
        last = last.before
    masks: list[int] = []
    loads: list[Load] = []
    for group, beside in reversed(steps):
        if beside is None:
            masks.append(group.members)
            loads.append(group.load)
        else:
            at = max(index for index, load in enumerate(loads) if load == beside)
            masks[at] |= group.members
            loads[at] = beside.plus(group.load)
    return masks
