"""Edits of a module's source that keep its line numbers, so that a traceback stays true."""

import ast
import functools
import re
from collections.abc import Iterable

Edit = tuple[ast.expr | ast.stmt, str]  # a node, and one line of text in its place

tree = functools.lru_cache(maxsize=512)(ast.parse)


def dotted(path: str) -> str:
    return path.removesuffix(".py").replace("/", ".")


def constant_set(statement: ast.stmt) -> str | None:
    """The public name in capitals that a statement sets."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)]) if re.fullmatch("[A-Z][A-Z0-9_]*", name):
            return name
    return None


def edited(source: str, edits: Iterable[Edit]) -> str:
    lines = source.encode().split(b"\n")  # a node's columns count bytes
    for node, text in sorted(edits, key=lambda edit: (-edit[0].lineno, -edit[0].col_offset)):
        first, last = node.lineno - 1, (node.end_lineno or node.lineno) - 1
        before, after = lines[first][: node.col_offset], lines[last][node.end_col_offset :]
        lines[first : last + 1] = [before + text.encode() + after] + [b""] * (last - first)
    return b"\n".join(lines).decode()
