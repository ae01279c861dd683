"""Small, single changes to a vital module, each of which a test should notice."""

import ast
import copy
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from axlecount.image.compile import SOURCES, source
from axlecount.image.source import Edit, edited

_NOT_VITAL = ("settings",)  # the host's tests hold these
_SERVICE = "service"  # no module in a folder of this name is vital
_COMPARISONS: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_OPERATORS: dict[type[ast.operator], type[ast.operator]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitAnd,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
}


class Mutant(NamedTuple):
    name: str  # with no line number, so that it outlasts other changes to the file
    path: str
    edits: tuple[Edit, ...]

    @property
    def text(self) -> str:
        return edited(source(self.path), list(self.edits))

    @property
    def changed(self) -> dict[str, str]:
        return {self.path: self.text}


def vital_modules(folders: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each one's name within its folder, such as `wheels.physics`, and its path."""
    for folder in folders:
        for file in sorted((SOURCES / folder).rglob("*.py")):
            within = file.relative_to(SOURCES / folder).with_suffix("").parts
            if _SERVICE not in within[:-1] and within[-1] not in _NOT_VITAL:
                yield ".".join(within), file.relative_to(SOURCES).as_posix()


def mutants(folders: Sequence[str]) -> list[Mutant]:
    """Of the vital modules in and below these folders, such as "firmware/base"."""
    found, uses = [], Counter[str]()
    for module, path in vital_modules(folders):
        for function in ast.walk(ast.parse(source(path))):
            if not isinstance(function, ast.FunctionDef):
                continue
            for node, new in _changes(function):
                old = re.sub(r"\bint\(([\w.]+)\)", r"\1", ast.unparse(node))
                name = f"{module}.{function.name}: {old} => {_label(node, new)}"
                uses[name] += 1
                name += f" #{uses[name]}" * (uses[name] > 1)
                text = "pass" if isinstance(new, ast.Pass) else ast.unparse(new)
                wrapped = f"({text})" if isinstance(node, ast.expr) else text
                found.append(Mutant(name, path, ((node, wrapped),)))
    return found


def _label(old: ast.AST, new: ast.AST) -> str:
    if isinstance(new, ast.Compare):
        return type(new.ops[0]).__name__
    same_kind = type(old) is type(new) and hasattr(new, "op")
    return type(new.op).__name__ if same_kind else ast.unparse(new)  # type: ignore[attr-defined]


def _changes(function: ast.FunctionDef) -> Iterator[tuple[ast.expr | ast.stmt, ast.AST]]:
    for node in (each for statement in function.body for each in ast.walk(statement)):
        if _is_effect(node):
            yield node, ast.Pass()  # type: ignore[misc]
        if isinstance(node, ast.If | ast.IfExp):
            yield from ((node.test, ast.Constant(value)) for value in (False, True))
        changed = copy.copy(node)
        if isinstance(changed, ast.Compare) and type(changed.ops[0]) in _COMPARISONS:
            changed.ops = [_COMPARISONS[type(changed.ops[0])](), *changed.ops[1:]]
        elif isinstance(changed, ast.BinOp | ast.AugAssign) and type(changed.op) in _OPERATORS:
            changed.op = _OPERATORS[type(changed.op)]()
        elif isinstance(changed, ast.BoolOp):
            changed.op = ast.Or() if isinstance(changed.op, ast.And) else ast.And()
        else:
            continue
        yield node, changed  # type: ignore[misc]


def _is_effect(node: ast.AST) -> bool:
    """A call or a store. Leaving out the store to a local would only be an error."""
    match node:
        case ast.Expr(value=ast.Call()) | ast.AugAssign():
            return True
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute(), *_]):
            return True
    return False
