"""Keeps the tables and pictures of the manual's circuit pages as the code makes them."""

import re
from pathlib import Path

from circuits.pictures.layouts import pictures
from circuits.simulation.report import Table


def with_table(page: str, table: Table) -> str:
    """A table stands after a comment that bears its name."""
    mark = f"<!-- {table.name} -->\n"
    if mark not in page:
        raise ValueError(f"the page has no line {mark.strip()}")
    return re.sub(rf"{re.escape(mark)}(\|.*\n)*", lambda _: f"{mark}{table.markdown()}\n", page)


def rewrite(docs: Path, tables: list[Table]) -> None:
    path = docs / "reference/circuit.md"
    page = path.read_text(encoding="utf-8")
    for table in tables:
        page = with_table(page, table)
    path.write_text(page, encoding="utf-8")
    for name, picture in pictures().items():
        (docs / "pictures" / name).write_text(picture, encoding="utf-8")
