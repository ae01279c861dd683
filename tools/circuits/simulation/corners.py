"""Finds the corners of tolerance, supply and temperature at which a figure is worst."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from axlecount.boards.reference.netlist import Component
from circuits.simulation.spice import Corner, Simulator

SURROUNDINGS = {"celsius": (-20.0, 70.0), "supply": (19.2, 30.0)}
Knobs = Mapping[str, tuple[float, float]]
Measure = Callable[[str, Corner], Mapping[str, float]]  # takes a name for the run


@dataclass(frozen=True)
class Span:
    low: float
    high: float
    low_corner: Corner
    high_corner: Corner


def knobs(components: Iterable[Component]) -> Knobs:
    return SURROUNDINGS | {
        f"{each.reference}.{key}": ends
        for each in components
        if each.kind.model
        for key, ends in each.kind.spread.items()
    }


def spans(simulator: Simulator, measure: Measure, knobs: Knobs) -> dict[str, Span]:
    """Turns each knob alone to learn which way it moves a figure, then all of them together.

    That finds the extremes of a figure that is monotonic in each knob. A span also takes in every
    other run that was made.
    """

    def run(named: dict[str, Corner]) -> list[tuple[Corner, Mapping[str, float]]]:
        return simulator.each(lambda name: (named[name], measure(name, named[name])), named)

    runs = run({"nominal": {}} | {f"{key} high": {key: ends[1]} for key, ends in knobs.items()})
    nominal = runs[0][1]
    extremes: dict[str, Corner] = {}
    for figure in nominal:
        raises = [found[figure] > nominal[figure] for _, found in runs[1:]]
        for side, upwards in (("lowest", False), ("highest", True)):
            extremes[f"{side} {figure}"] = {
                key: ends[rise == upwards]
                for (key, ends), rise in zip(knobs.items(), raises, strict=True)
            }
    runs += run(extremes)
    found = {}
    for figure in nominal:
        values = [values[figure] for _, values in runs]
        low, high = min(values), max(values)
        found[figure] = Span(low, high, runs[values.index(low)][0], runs[values.index(high)][0])
    return found
