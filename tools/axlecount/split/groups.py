"""The ways to cut a station into groups of neighbours that each fit on one evaluator."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from axlecount.split.loads import FULL, Load


class Part(NamedTuple):
    """Sections that stay together: one alone, a crossing's three, or those of a pin."""

    sections: tuple[str, ...]
    points: frozenset[str]
    pairs: int
    pinned: bool = False
    closed: bool = False  # nothing may join it


class Group(NamedTuple):
    members: int  # bit n is the n-th part
    load: Load


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def load_of(parts: Sequence[Part]) -> Load:
    if any(part.closed for part in parts):
        return FULL._replace(pins=len(parts))
    return Load(
        len(frozenset().union(*(part.points for part in parts))),
        sum(part.pairs for part in parts),
        sum(len(part.sections) for part in parts),
        sum(part.pinned for part in parts),
    )


def along_the_track(parts: Sequence[Part]) -> list[Part]:
    """An order in which few parts at a time have neighbours both before and after them."""
    neighbours = _neighbours(parts)
    order: list[int] = []
    left = (1 << len(parts)) - 1
    while left:
        far_end = _walk(next(bits(left)), neighbours)[-1]
        for index in reversed(_walk(far_end, neighbours)):
            order.append(index)
            left ^= 1 << index
    return [parts[index] for index in order]


def groups_by_first(parts: Sequence[Part]) -> list[list[Group]]:
    """For each part, every connected group that fits, made of it and of later parts."""
    neighbours = _neighbours(parts)
    found = []
    for first, part in enumerate(parts):
        groups, seen = [Group(1 << first, load_of([part]))], set()
        for group in groups:  # it grows meanwhile
            for other in (each for at in bits(group.members) for each in neighbours[at]):
                members = group.members | 1 << other
                if other > first and members != group.members and members not in seen:
                    seen.add(members)
                    if (load := load_of([parts[at] for at in bits(members)])).fits:
                        groups.append(Group(members, load))
        found.append(groups[::-1])
    return found


def _neighbours(parts: Sequence[Part]) -> list[list[int]]:
    at_point: dict[str, set[int]] = {}
    for index, part in enumerate(parts):
        for point in part.points:
            at_point.setdefault(point, set()).add(index)
    return [
        sorted({other for point in part.points for other in at_point[point]} - {index})
        for index, part in enumerate(parts)
    ]


def _walk(start: int, neighbours: list[list[int]]) -> list[int]:
    """Breadth first."""
    order, seen = [start], {start}
    for index in order:
        fresh = [each for each in neighbours[index] if each not in seen]
        seen.update(fresh)
        order += fresh
    return order
