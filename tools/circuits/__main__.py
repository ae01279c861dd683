"""Writes the netlists and bills of materials, simulates the board, and prints the results.

The exit status is 1 if a limit is missed, and 2 if the simulation could not be made.
"""

import argparse
import importlib.util
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

_NO_NGSPICE = """ngspice is not installed. Install it, and run this again:
  Debian, Ubuntu:  sudo apt-get install ngspice
  macOS:           brew install ngspice"""
_NO_SKIDL = "SKiDL is not installed. Run `make circuits`, or: pip install '.[circuits]'"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m circuits", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/circuits"), metavar="FOLDER")
    parser.add_argument("--docs", type=Path, metavar="FOLDER", help="update the manual there")
    options = parser.parse_args(arguments)
    if not shutil.which("ngspice"):
        return _give_up(_NO_NGSPICE)
    if not importlib.util.find_spec("skidl"):
        return _give_up(_NO_SKIDL)
    if options.docs and not (options.docs / "reference/circuit.md").is_file():
        return _give_up(f"{options.docs} has no reference/circuit.md")

    from circuits.simulation.spice import SpiceError

    try:
        return _run(options.out, options.docs)
    except (OSError, SpiceError) as error:
        return _give_up(str(error))


def _give_up(reason: str) -> int:
    print(reason, file=sys.stderr)
    return 2


def _run(out: Path, docs: Path | None) -> int:
    from axlecount.boards.reference import designs
    from circuits import manual
    from circuits.simulation import report
    from circuits.simulation.spice import Simulator

    simulator = Simulator(out / "decks", os.cpu_count() or 1)
    print("The reference board has never been built. Every figure below is simulated.\n")
    for board in (designs.evaluator(), designs.neighbour(), designs.controller()):
        (out / f"{board.name}.net").write_text(board.kicad, encoding="utf-8")
        (out / f"{board.name}.csv").write_text(board.bill_of_materials(), encoding="utf-8")
        print(f"{out / board.name}.net and .csv: {len(board.components)} parts", flush=True)
    tables = []
    for table in report.tables(simulator):
        tables.append(table)
        print("\n" + table.aligned(), flush=True)
    missed = [line for table in tables for line in table.missed]
    print("", *(f"MISSED {line}" for line in missed), sep="\n")
    print(f"{len(missed) or 'No'} limits missed. The decks are in {simulator.folder}.")
    if docs:
        manual.rewrite(docs, tables)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
