"""Rules of the firmware's source that no linter knows."""

import ast
from pathlib import Path

ROOT = Path(__file__).parent.parent


def imported(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            origin = ".".join([*start, *filter(None, [node.module])])
            yield from (f"{origin}.{alias.name}" for alias in node.names)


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
