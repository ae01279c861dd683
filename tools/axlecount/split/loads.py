"""What fits on one evaluator, and measures of how much of an evaluator a load uses up.

A measure gives each load a weight such that no evaluator can carry more than `WHOLE`. So the
weights of a station's loads, added up, prove how many evaluators it needs at least.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from axlecount.firmware.evaluator import settings
from axlecount.model.site import PICO_PAIRS

WHOLE = 12


class Load(NamedTuple):
    inputs: int = 0
    pairs: int = 0
    sections: int = 0
    pins: int = 0  # evaluators that the file names; two of them never become one

    def plus(self, other: "Load") -> "Load":
        return Load(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    @property
    def fits(self) -> bool:
        return all(used <= most for used, most in zip(self, FULL, strict=True))


FULL = Load(settings.MAX_POINTS, PICO_PAIRS, settings.MAX_SECTIONS, 1)

Measure = dict[Load, int]

_SEEDS: tuple[Callable[[Load], int], ...] = (
    lambda load: WHOLE * load.inputs // FULL.inputs,
    lambda load: _by_halves(load.inputs, FULL.inputs),
    lambda load: WHOLE * load.pairs // FULL.pairs,
    lambda load: _by_halves(load.pairs, FULL.pairs),
    lambda load: WHOLE * load.pins,
)


def sums(loads: Iterable[Load]) -> list[Load]:
    """These loads, and every sum of them that fits."""
    found = set(loads)
    while more := {both for a in found for b in found if (both := a.plus(b)).fits} - found:
        found |= more
    return sorted(found)


def measures(loads: list[Load]) -> list[Measure]:
    """For a list that `sums` made. No measure is given twice."""
    found: list[Measure] = []
    for seed in _SEEDS:
        measure = {load: seed(load) for load in loads}
        for load in reversed(loads):
            measure[load] = _heaviest(load, measure)
        if measure not in found:
            found.append(measure)
    return found


def _by_halves(used: int, most: int) -> int:
    """Two loads that each use over half of something never share an evaluator."""
    return WHOLE if 2 * used > most else WHOLE // 2 if 2 * used == most else 0


def _heaviest(load: Load, measure: Measure) -> int:
    """The most that a load may weigh, if the others keep their weights."""
    others = {each: weight for each, weight in measure.items() if each != load}
    limits: list[int] = []
    copies = load
    while copies.fits:
        limits.append((WHOLE - _filling(copies, others)) // (len(limits) + 1))
        copies = copies.plus(load)
    return min(limits)


def _filling(held: Load, measure: Measure) -> int:
    """The most weight that still fits beside `held`."""
    options = ((held.plus(load), weight) for load, weight in measure.items())
    return max(
        (weight + _filling(both, measure) for both, weight in options if both.fits), default=0
    )
