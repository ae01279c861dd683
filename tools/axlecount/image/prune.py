"""Leaves out of a Pico's build the names that nothing reads, since each takes heap and time.

These are constants that constants.py has put in place, and imports that only annotations use.
"""

import ast
import copy
from collections.abc import Iterator

from axlecount.image.source import Edit, constant_set, edited, tree

_COMPILER_ONLY = ("const", "micropython.viper")


def pruned(modules: dict[str, str]) -> dict[str, str]:
    modules = {path: edited(text, _type_checking(text)) for path, text in modules.items()}
    read = {name for source in modules.values() for name in _names_read(tree(source))}
    modules = {path: edited(text, _unread_constants(text, read)) for path, text in modules.items()}
    return {path: edited(text, _unread_imports(text)) for path, text in modules.items()}


def _names_read(node: ast.AST) -> Iterator[str]:
    for each in ast.walk(node):
        match each:
            case (
                ast.Name(id=name, ctx=ast.Load()) | ast.Attribute(attr=name) | ast.alias(name=name)
            ):
                yield name


def _unread_constants(source: str, read: set[str]) -> Iterator[Edit]:
    for statement in tree(source).body:
        name = constant_set(statement)
        calls = {ast.unparse(n.func) for n in ast.walk(statement) if isinstance(n, ast.Call)}
        if name and name not in read and calls <= {"const"}:
            yield statement, "pass"


def _type_checking(source: str) -> Iterator[Edit]:
    for statement in tree(source).body:
        match statement:
            case ast.If(test=ast.Name(id="TYPE_CHECKING"), orelse=[]):
                yield statement, "pass"


def _unread_imports(source: str) -> Iterator[Edit]:
    used = set(_names_run(tree(source)))
    for statement in tree(source).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            rest = copy.copy(statement)
            rest.names = kept = [each for each in rest.names if (each.asname or each.name) in used]
            yield statement, ast.unparse(rest) if kept else "pass"


def _names_run(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name | ast.Attribute) and ast.unparse(node) in _COMPILER_ONLY:
        return
    if isinstance(node, ast.Name):
        yield node.id
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _names_run(child)
