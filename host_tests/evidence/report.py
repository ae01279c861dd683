"""What a part of the evidence has found, as Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_MOST_SHOWN = 40


@dataclass
class Report:
    title: str
    lines: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        verdict = f"FAILED, {len(self.failures)} times:" if self.failures else "Passed."
        shown = [f"- {failure}" for failure in self.failures[:_MOST_SHOWN]]
        return "\n".join([f"## {self.title}", "", *self.lines, "", verdict, *shown, ""])


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    return [f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *cells)]
