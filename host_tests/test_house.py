"""Imports run one way, and guarded memory is laid out by name."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EVALUATOR = "firmware/evaluator"


def layers(*names):
    return tuple(f"firmware.evaluator.{name}" for name in names)


def imported(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            origin = ".".join([*start, *filter(None, [node.module])])
            yield from (f"{origin}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("firmware/base", ("firmware.evaluator", "firmware.controller")),
        ("firmware/evaluator", ("firmware.controller",)),
        ("firmware/controller", ("firmware.evaluator",)),
        (f"{EVALUATOR}/wheels", layers("sections", "monitor", "service")),
        (f"{EVALUATOR}/sections", layers("wheels", "monitor", "service")),
        (f"{EVALUATOR}/monitor", layers("wheels", "sections", "service", "account", "layout")),
        ("firmware", ("boards", "axlecount", "machine", "rp2")),
        ("evidence", ("host_tests",)),
        ("rigging", ("host_tests", "evidence")),
        ("benchmarks", ("host_tests",)),
    ],
)
def test_a_folder_does_not_import(folder, forbidden):
    found = [(p.name, name) for p in (ROOT / folder).rglob("*.py") for name in imported(p)]
    assert found
    assert [each for each in found if each[1].startswith(forbidden)] == []


def test_firmware_imports_no_name_out_of_a_table():
    """On a Pico the tables are empty."""
    paths = [*(ROOT / "firmware").rglob("*.py"), *(ROOT / "boards/pico").rglob("*.py")]
    found = {name for path in paths if "tables" not in path.parts for name in imported(path)}
    of_tables = {name.removeprefix("firmware.tables.") for name in found if ".tables" in name}
    assert of_tables == {"codes", "registers", "controller_registers"}


def test_no_init_file_has_a_statement_that_a_board_would_miss():
    paths = [*(ROOT / "firmware").rglob("__init__.py"), *(ROOT / "boards").rglob("__init__.py")]
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in paths]
    assert {(len(tree.body), bool(ast.get_docstring(tree))) for tree in trees} == {(1, True)}


def test_no_record_has_a_bare_number_for_its_size():
    sizes = [
        (path.name, node.args[0])
        for path in (ROOT / "firmware").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("record") and node.args
    ]
    assert len(sizes) > 40
    assert [name for name, size in sizes if isinstance(size, ast.Constant)] == []
