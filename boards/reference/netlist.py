"""A finished board as plain data, read back from SKiDL. Decks, pictures and lists start here."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass

from axlecount.boards.reference.parts import PICO, Kind


@dataclass(frozen=True, eq=False)
class Component:
    reference: str  # such as R12
    block: str  # such as P1.A.detector
    name: str  # its job in the block
    kind: Kind
    nets: dict[str, str]  # by pin name, for the pins that are wired


@dataclass(frozen=True, eq=False)
class Board:
    name: str
    components: tuple[Component, ...]
    kicad: str
    complaints: tuple[str, ...]  # of the electrical rule check

    def blocks(self, *names: str) -> list[Component]:
        if missing := set(names) - {each.block for each in self.components}:
            raise KeyError(f"{self.name} has no block {sorted(missing)}")
        return [each for each in self.components if each.block in names]

    def part(self, block: str, name: str) -> Component:
        return next(each for each in self.blocks(block) if each.name == name)

    def gpio(self, channel: str, number: int) -> str:
        """The net at that pin of a channel's Pico."""
        pico = next(each for each in self.blocks(f"{channel}.pico") if each.kind is PICO)
        return pico.nets[f"gp{number}"]

    def bill_of_materials(self) -> str:
        lines = defaultdict(list)
        for each in self.components:
            lines[each.kind.maker, each.kind.number].append(each)
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        table.writerow(
            ["quantity", "maker", "order number", "value", "footprint", "checked", "references"]
        )
        for (maker, number), alike in sorted(lines.items()):
            kind = alike[0].kind
            references = " ".join(each.reference for each in alike)
            checked = kind.checked or "nothing"
            table.writerow(
                [len(alike), maker, number, kind.value, kind.footprint, checked, references]
            )
        return text.getvalue()
