"""Which tests show each requirement. A test names its requirements in a `req` mark, or, if it
runs on MicroPython, in its docstring."""

import ast
import re
from collections import defaultdict
from pathlib import Path

from host_tests.evidence.report import Report, table
from host_tests.rigging import units

ROOT = Path(__file__).parents[2]
_ID = re.compile(r"\b[RC]\d\d\b")


def requirements() -> list[str]:
    text = (ROOT / "docs/engineer/requirements.md").read_text(encoding="utf-8")
    return re.findall(r"^\| ([RC]\d\d) \|", text, re.MULTILINE)


def tests_by_requirement(folder: Path) -> dict[str, list[str]]:
    """The emulator's tests do not count, since they skip without an image."""
    found = defaultdict(list)
    for path in sorted(folder.rglob("test_*.py")):
        if path.parent.name == "emulated":
            continue
        tests = units.tests_in(path) if units.FOLDER in path.parents else _marked(path)
        for name, ids in tests.items():
            for each in ids:
                found[each].append(f"{path.stem}.{name}")
    return found


def _marked(path: Path) -> dict[str, list[str]]:
    return {
        node.name: [
            each
            for mark in map(ast.unparse, node.decorator_list)
            if mark.startswith("pytest.mark.req(")
            for each in _ID.findall(mark)
        ]
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    }


def run(folder: Path = ROOT / "host_tests") -> Report:
    wanted, found = requirements(), tests_by_requirement(folder)
    rows = [(each, len(found[each]), "".join(found[each][:1])) for each in wanted]
    failures = [f"{each} has no test" for each in wanted if not found[each]]
    failures += [
        f"{found[each][0]} names {each}, which is unknown" for each in found if each not in wanted
    ]
    return Report("Traceability", table(("Requirement", "Tests", "One of them"), rows), failures)
