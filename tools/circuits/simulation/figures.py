"""A simulated figure with its limit: one row of the table."""

import math
from dataclasses import dataclass

from circuits.simulation.corners import Span


@dataclass(frozen=True)
class Figure:
    name: str
    found: str
    limit: str
    met: bool


def figure(
    name: str,
    found: float | Span | list[float],
    unit: str,
    least: float = -math.inf,
    most: float = math.inf,
    digits: int = 1,
) -> Figure:
    if isinstance(found, Span):
        found = [found.low, found.high]
    values = found if isinstance(found, list) else [found]
    ends = dict.fromkeys(f"{round(v, digits) + 0.0:.{digits}f}" for v in (min(values), max(values)))
    if math.isinf(least):
        limit = "" if math.isinf(most) else f"at most {most:g}"
    else:
        limit = f"at least {least:g}" if math.isinf(most) else f"{least:g} to {most:g}"
    met = all(least <= value <= most for value in values)
    return Figure(name, f"{' to '.join(ends)} {unit}".strip(), limit, met)


def fact(name: str, found: object, wanted: object) -> Figure:
    return Figure(name, str(found), "the same" if found == wanted else str(wanted), found == wanted)
