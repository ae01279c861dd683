"""Writes the manual's tables of codes, registers and benchmarks. `make manual` runs it.

A page asks for one with a line such as `<!-- table: faults -->`, and the table follows that line.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from types import ModuleType

from axlecount.firmware.tables import codes, controller_registers, registers
from axlecount.firmware.tables.rows import ALL_BITS, Block, Register, Value, listed
from host_tests.benchmarks.figures import recorded

DOCS = Path(__file__).parent.parent / "docs"

_MOST_NAMES_LISTED = 8
_OF_THE_REQUEST = (*range(codes.OWN_FAULT), *range(codes.ONE_CHANNEL, codes.NO_REQUEST))


def _table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (heads, ["---"] * len(heads), *rows)
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _faults(*runs_in: int) -> str:
    rows = (
        (
            *(fault.code, f"`{fault.name}`", codes.SEVERITY_NAMES[fault.severity]),
            codes.SUBJECT_NAMES[fault.of] if fault.of else "",
            *(fault.cause.en, fault.unit.en, fault.remedy.en),
        )
        for fault in codes.faults_in(runs_in[0])
        if fault.runs_in == runs_in
    )
    return _table(("Code", "Name", "Severity", "Of a", "Cause", "Unit", "Remedy"), rows)


def _results() -> str:
    rows = (
        (row.code, f"`{row.name}`", row.cause.en, row.remedy.en if row.remedy else "")
        for row in codes.RESULTS.values()
    )
    return _table(("Code", "Name", "Meaning", "Remedy"), rows)


def _refusals(language: str, *heads: str) -> str:
    """Those that concern the track, or a fault. Refusals with one remedy share a row."""
    by_remedy: dict[str, list[str]] = {}
    for row in codes.RESULTS.values():
        if row.remedy and row.code not in _OF_THE_REQUEST:
            by_remedy.setdefault(getattr(row.remedy, language), []).append(
                getattr(row.cause, language)
            )
    return _table(heads, (("; ".join(causes), remedy) for remedy, causes in by_remedy.items()))


def _value(value: Value) -> str:
    said = [value.meaning] * bool(value.meaning)
    if value.bits != ALL_BITS:
        said.append(f"bits {value.bits[0]} to {value.bits[-1]}")
    if value.names and len(value.names) <= _MOST_NAMES_LISTED:
        said.append(listed(value.names))
    said += ["a mask"] * (value.set_of is not None)
    return f"`{value.key}`" + f" ({': '.join(said)})" * bool(said)


def _events() -> str:
    words = ("subject", "first", "second")
    rows = (
        (
            row.code,
            f"`{row.name}`",
            *("; ".join(_value(each) for each in row.values if each.word == n) for n in words),
        )
        for row in codes.EVENTS.values()
    )
    return _table(("Kind", "Event", *map(str.capitalize, words)), rows)


def _registers(module: ModuleType, head: str, *blocks: Block) -> str:
    rows = (
        (f"{at} to {at + at.size - 1}" if at.size > 1 else at, f"`{name}`", at.holds)
        for name, at in vars(module).items()
        if isinstance(at, Register) and at.block in blocks
    )
    return _table((head, "Name", "Holds"), rows)


def _figures(benchmark: str) -> str:
    figures = recorded()[benchmark].figures
    return _table(
        ("", "Measured", "Target"), ((f.name, f.amount(f.value), f.distance()) for f in figures)
    )


_own, _controllers = partial(_registers, registers), partial(_registers, controller_registers)
TABLES: dict[str, Callable[[], str]] = {
    "faults of the base": partial(_faults, codes.EVALUATOR, codes.CONTROLLER),
    "faults of the evaluator": partial(_faults, codes.EVALUATOR),
    "faults of the controller": partial(_faults, codes.CONTROLLER),
    "results": _results,
    "refusals in English": partial(_refusals, "en", "Reason", "What to do"),
    "refusals in Hungarian": partial(_refusals, "hu", "Ok", "Teendő"),
    "events": _events,
    "header": partial(_own, "Address", registers.HEADER),
    "status": partial(_own, "Address", registers.STATUS),
    "section": partial(_own, "In a section", registers.SECTION),
    "point": partial(_own, "In a point", registers.POINT),
    "detail header": partial(_own, "From 256", registers.DETAIL_HEADER),
    "detail": partial(_own, "From 256", registers.DETAILS),
    "section detail": partial(_own, "In a section", registers.SECTION_DETAIL),
    "point detail": partial(_own, "In a point", registers.POINT_DETAIL),
    "event": partial(_own, "In an event", registers.EVENT),
    "holding": partial(_own, "Address", registers.HOLDING),
    "controller status": partial(_controllers, "Address", controller_registers.STATUS),
    "controller detail": partial(_controllers, "From 256", controller_registers.DETAILS),
    **{f"benchmark {name}": partial(_figures, name) for name in recorded()},
}
ASKED_FOR = re.compile(r"(<!-- table: (.*) -->\n)(?:\|.*\n)*")


def with_tables(page: str) -> str:
    return ASKED_FOR.sub(lambda found: found[1] + TABLES[found[2]](), page)


if __name__ == "__main__":
    for path in DOCS.rglob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
