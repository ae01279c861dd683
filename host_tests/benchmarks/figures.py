"""A measured figure, held against its target and against what was last recorded.

A missed target is printed. Only a figure that is worse than its record fails the run.
"""

import time
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import tomli_w

RECORDS = Path(__file__).with_name("recorded.toml")

# By what share a figure may be worse than its record
_STEADY, VARIES = 0.03, 0.3


class Figure(NamedTuple):
    name: str
    value: float
    unit: str = ""
    target: float | None = None
    more_is_better: bool = False
    timed: bool = False  # on the host, so it depends on the computer, and varies
    margin: float = _STEADY

    def amount(self, value: float) -> str:
        digits = f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
        return f"{digits} {self.unit}".strip()

    def shortfall(self, against: float) -> float:
        """As a share of it. Negative if this is better."""
        worse_by = against - self.value if self.more_is_better else self.value - against
        return worse_by / against if against else float(worse_by > 0)

    def distance(self) -> str:
        if self.target is None:
            return ""
        share, target = self.shortfall(self.target), self.amount(self.target)
        if not self.target or not share:
            return f"{target}: {'MISSED' if share > 0 else 'met'}"
        verdict = f"MISSED by {share:.1%}" if share > 0 else f"{-share:.0%} to spare"
        return f"{target}: {verdict}"

    def on_a_computer(self, slower: float) -> "Figure":
        """What it would be on one that takes so many times as long."""
        factor = (1 / slower if self.more_is_better else slower) if self.timed else 1
        return self._replace(value=self.value * factor)


class Recorded(NamedTuple):
    yardstick_s: float
    figures: list[Figure]


def yardstick_s() -> float:
    """The processor time of a fixed piece of work, which tells how fast this computer is."""

    def once() -> float:
        started_s, table = time.process_time(), dict[int, str]()
        for number in range(1_000_000):
            table[number % 1000] = str(number)
        return time.process_time() - started_s

    return round(min(once() for _ in range(5)), 4)


def recorded(path: Path = RECORDS) -> dict[str, Recorded]:
    """By benchmark."""
    return {
        name: Recorded(own["yardstick_s"], [Figure(**each) for each in own["figures"]])
        for name, own in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


def record(name: str, new: Recorded, path: Path = RECORDS) -> None:
    def entry(figure: Figure) -> dict[str, object]:
        given = figure._replace(value=round(figure.value, 3))._asdict().items()
        return {k: v for k, v in given if k == "value" or v != Figure._field_defaults.get(k)}

    document = {
        each: {"yardstick_s": own.yardstick_s, "figures": [*map(entry, own.figures)]}
        for each, own in (recorded(path) | {name: new}).items()
    }
    path.write_text(tomli_w.dumps(document), encoding="utf-8")


def regressions(figures: Iterable[Figure], old: Recorded, own_yardstick_s: float) -> list[str]:
    slower = own_yardstick_s / old.yardstick_s
    records = {each.name: each.on_a_computer(slower).value for each in old.figures}
    found = []
    for figure in figures:
        if (was := records.get(figure.name)) is None:
            found.append(f"{figure.name} has no record")
        elif figure.shortfall(was) > (VARIES if figure.timed else figure.margin):
            found.append(
                f"{figure.name} is {figure.amount(figure.value)}, and was {figure.amount(was)}"
            )
    return found
