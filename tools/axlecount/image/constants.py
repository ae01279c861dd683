"""Carries whole-number constants across modules, as MicroPython's `const` does within one.

On the RP2040 each look-up of `codes.CLEAR` costs time and about 40 bytes of machine code. So the
build puts the number in its place. A constant is a name in capitals that the top of a module sets
to a whole number. Lines keep their numbers, and the sources mean the same without this step.
"""

import ast
import functools
import operator
from collections import Counter
from collections.abc import Callable

from axlecount.errors import CommandError
from axlecount.image.source import Edit, constant_set, dotted, edited, tree

Values = dict[str, int]  # by the name that a module uses: `CYCLE_US` or `codes.CLEAR`

_OPERATORS: dict[type[ast.operator], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Mult: operator.mul,
    ast.LShift: operator.lshift,
}


def inlined(modules: dict[str, str]) -> dict[str, str]:
    """Each source by its path, with numbers in place of the constants."""
    defined = {dotted(path): _defined(source) for path, source in modules.items()}
    return {
        path: _inlined(source, tuple(_visible(path, source, defined).items()))
        for path, source in modules.items()
    }


def _defined(source: str) -> Values:
    values: Values = {}
    for statement in tree(source).body:
        if isinstance(statement, ast.Assign) and (name := constant_set(statement)):
            value = _value(statement.value, values)
            if value is not None:
                values[name] = value
    return values


def _value(node: ast.expr, values: Values) -> int | None:
    match node:
        case ast.Constant(value=value) if type(value) is int:
            return value
        case ast.Name(id=name):
            return values.get(name)
        case ast.Call(func=ast.Name(id="const"), args=[inner]):
            return _value(inner, values)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            a, b = _value(left, values), _value(right, values)
            return None if a is None or b is None else _OPERATORS[type(op)](a, b)
    return None


def _visible(path: str, source: str, defined: dict[str, Values]) -> Values:
    values = dict(defined[dotted(path)])
    for statement in tree(source).body:
        if not isinstance(statement, ast.ImportFrom):
            continue
        parents = path.split("/")[: -statement.level] if statement.level else []
        origin = ".".join(parents + ([statement.module] if statement.module else []))
        for alias in statement.names:
            local = alias.asname or alias.name
            if alias.name in defined.get(origin, {}):
                values[local] = defined[origin][alias.name]
            for name, value in defined.get(f"{origin}.{alias.name}", {}).items():
                values[f"{local}.{name}"] = value
    return values


@functools.lru_cache(maxsize=512)
def _inlined(source: str, visible: tuple[tuple[str, int], ...]) -> str:
    values = dict(visible)
    edits: list[Edit] = []
    if rebound := [
        name for name, count in _bindings(source).items() if name in values and count > 1
    ]:
        raise CommandError(f"{rebound[0]} is a constant, and is set again or hidden")
    for node in ast.walk(tree(source)):
        match node:
            case ast.Name(id=name, ctx=ast.Load()) if name in values:
                edits.append((node, str(values[name])))
            case ast.Attribute(value=ast.Name(id=owner), attr=name) if f"{owner}.{name}" in values:
                edits.append((node, str(values[f"{owner}.{name}"])))
            case ast.ImportFrom() if any(alias.name in values for alias in node.names):
                kept = [alias for alias in node.names if alias.name not in values]
                rest = ast.ImportFrom(node.module, kept, node.level)
                edits.append((node, ast.unparse(rest) if kept else "pass"))
    return edited(source, edits)


def _bindings(source: str) -> Counter[str]:
    found = Counter[str]()
    for node in ast.walk(tree(source)):
        match node:
            case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
                found[name] += 1
            case ast.alias():
                found[node.asname or node.name] += 1
            case ast.Attribute(ctx=ast.Store()):  # its own module has set it once
                found[ast.unparse(node)] += 2
    return found
