"""Every way along the track from one choice of a group to the next, and what the rest must weigh.

At a part, all earlier parts have their groups. A `Taken` is the mask of the parts from this one on
that those groups hold too, with bit 0 for this part. Nothing else of the past limits the choice of
groups, and on a railway there are few such masks. So the lightest way to the end is found exactly.
"""

from collections.abc import Iterator
from fractions import Fraction
from operator import add

from axlecount.split.groups import Group, bits
from axlecount.split.loads import Load, Measure

_MASKS_IN_ALL = 100_000  # the limit of the effort
_SHARES = 8  # one part may use so many times its share of the masks that are left
_FEWEST_MASKS = 10

Taken = int
Weights = tuple[int, ...]  # by each measure, and last the number of inputs


class Ways:
    def __init__(self, groups: list[list[Group]], measures: list[Measure]) -> None:
        self.groups = groups
        self.weights: dict[Load, Weights] = {
            load: (*(measure[load] for measure in measures), load.inputs) for load in measures[0]
        }
        self.nothing: Weights = (0,) * (len(measures) + 1)
        self.complete = True  # False: the track is so tangled that some ways were left out
        self.rest = self._backwards(self._forwards())

    def steps(self, at: int, taken: Taken) -> Iterator[tuple[Group | None, Taken]]:
        """Each group that this part may found, or None if it has one; and what is taken then."""
        if taken & 1:
            yield None, taken >> 1
            return
        for group in self.groups[at]:
            if not (members := group.members >> at) & taken:
                yield group, (taken | members) >> 1

    def least(self) -> Weights:
        """No split of the whole station is lighter, by any one measure."""
        if self.complete:
            return self.rest[0][0]
        shares: dict[int, list[list[Fraction]]] = {}
        for group in (each for some in self.groups for each in some):
            share = [Fraction(w, group.members.bit_count()) for w in self.weights[group.load]]
            for member in bits(group.members):
                shares.setdefault(member, []).append(share)
        smallest = (map(min, zip(*each, strict=True)) for each in shares.values())
        return tuple(-(-sum(column) // 1) for column in zip(*smallest, strict=True))

    def _forwards(self) -> list[list[Taken]]:
        """Where there are too many masks, it keeps those that got furthest on the least weight."""
        layers, spent, left = [[0]], {0: 0}, _MASKS_IN_ALL
        for at in range(len(self.groups)):
            reached: dict[Taken, int] = {}
            for taken in layers[-1]:
                for group, then in self.steps(at, taken):
                    cost = spent[taken]
                    if group:
                        cost += self.weights[group.load][0] - 5 * group.members.bit_count()
                    reached[then] = min(cost, reached.get(then, cost))
            most = max(_FEWEST_MASKS, _SHARES * left // (len(self.groups) - at + _SHARES))
            self.complete &= len(reached) <= most
            layers.append(sorted(reached, key=reached.__getitem__)[:most])
            spent, left = reached, left - len(layers[-1])
        return layers

    def _backwards(self, layers: list[list[Taken]]) -> list[dict[Taken, Weights]]:
        rest: list[dict[Taken, Weights]] = [{} for _ in self.groups] + [{0: self.nothing}]
        for at in reversed(range(len(self.groups))):
            for taken in layers[at]:
                totals = [
                    tuple(map(add, after, self.weights[group.load])) if group else after
                    for group, then in self.steps(at, taken)
                    if (after := rest[at + 1].get(then))
                ]
                if totals:
                    rest[at][taken] = tuple(map(min, zip(*totals, strict=True)))
        return rest
