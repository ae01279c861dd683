"""Carries constants across modules, as MicroPython's `const` does within one.

Every build needs this step: viper can compute with `codes.CLEAR` only once it is a number. A
constant is a name in capitals that the top of a module sets to a whole number, or to arithmetic on
other constants, or that a table sets to a byte string. Each use becomes its value. Nothing else
changes, and lines keep their numbers.
"""

import ast
import functools
import operator
import re
from collections import Counter
from collections.abc import Callable, Iterator

from axlecount.errors import CommandError
from axlecount.image import tables
from axlecount.image.source import Edit, dotted, edited, tree

Value = int | bytes
Values = dict[str, Value]  # by the name that a module uses: `CYCLE_US` or `codes.CLEAR`

_NAME = re.compile("_?[A-Z][A-Z0-9_]*")
_BINARY: dict[type[ast.operator], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.BitXor: operator.xor,
}
_UNARY: dict[type[ast.unaryop], Callable[[int], int]] = {
    ast.USub: operator.neg,
    ast.Invert: operator.invert,
}


def folded(modules: dict[str, str]) -> dict[str, str]:
    """Each source by its path, with numbers in place of the constants."""
    scopes = _Scopes(modules)
    return {
        path: _folded(path, source, tuple(scopes.of(dotted(path)).items()))
        for path, source in modules.items()
    }


class _Scopes:
    """The constants that each module sees, found in the order in which imports would run."""

    def __init__(self, modules: dict[str, str]) -> None:
        self._modules = {dotted(path): (path, source) for path, source in modules.items()}
        self._found: dict[str, Values] = {}

    def of(self, module: str) -> Values:
        if module not in self._modules:
            return {}
        if module not in self._found:
            values = self._found[module] = {}
            path, source = self._modules[module]
            for statement in tree(source).body:
                try:
                    values.update(dict(self._bound(statement, path, values)))
                except (ZeroDivisionError, ValueError) as error:
                    raise CommandError(f"{path}, line {statement.lineno}: {error}") from None
        return self._found[module]

    def _bound(self, statement: ast.stmt, path: str, known: Values) -> Iterator[tuple[str, Value]]:
        match statement:
            case ast.Assign(
                targets=[ast.Name(id=name)], value=ast.Constant(value=bytes() as column)
            ) if path.startswith(tables.FOLDER):
                yield name, column
            case ast.Assign(targets=targets, value=value):
                for target in targets:
                    yield from _assigned(target, value, known)
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                yield from _assigned(target, value, known)
            case ast.Import(names=aliases):
                for alias in aliases:
                    yield from self._members(alias.name, alias.asname or alias.name)
            case ast.ImportFrom(module=module, names=aliases, level=level):
                parents = path.split("/")[:-level] if level else []
                origin = ".".join(parents + ([module] if module else []))
                for alias in aliases:
                    local = alias.asname or alias.name
                    if alias.name in self.of(origin):
                        yield local, self.of(origin)[alias.name]
                    yield from self._members(f"{origin}.{alias.name}", local)

    def _members(self, module: str, local: str) -> Iterator[tuple[str, Value]]:
        return ((f"{local}.{name}", n) for name, n in self.of(module).items() if "." not in name)


def _assigned(target: ast.expr, value: ast.expr, known: Values) -> Iterator[tuple[str, Value]]:
    match target, value:
        case ast.Name(id=name), _ if _NAME.fullmatch(name):
            if (number := _value(value, known)) is not None:
                yield name, number
        case ast.Tuple(elts=names), ast.Tuple(elts=values) if len(names) == len(values):
            for each, its_value in zip(names, values, strict=True):
                yield from _assigned(each, its_value, known)


def _value(node: ast.expr, known: Values) -> int | None:
    match node:
        case ast.Constant(value=int() as value) if not isinstance(value, bool):
            return value
        case ast.Name() | ast.Attribute():
            number = known.get(_dotted_name(node))
            return number if isinstance(number, int) else None
        case ast.Call(func=ast.Name(id="const"), args=[inner]):
            return _value(inner, known)
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _UNARY:
            a = _value(operand, known)
            return None if a is None else _UNARY[type(sign)](a)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _BINARY:
            a, b = _value(left, known), _value(right, known)
            return None if a is None or b is None else _BINARY[type(op)](a, b)
    return None


def _dotted_name(node: ast.expr) -> str:
    if isinstance(node, ast.Attribute):
        return f"{_dotted_name(node.value)}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else "?"


@functools.lru_cache(maxsize=512)
def _folded(path: str, source: str, visible: tuple[tuple[str, Value], ...]) -> str:
    values = dict(visible)
    bindings = Counter[str]()
    edits: list[Edit] = []
    for node in ast.walk(tree(source)):
        match node:
            case ast.Name(ctx=ast.Load()) | ast.Attribute(ctx=ast.Load()):
                if (name := _dotted_name(node)) in values:
                    edits.append((node, f"({values[name]!r})"))
            case ast.Name(id=name) | ast.arg(arg=name):
                bindings[name] += 1
            case ast.alias():
                bindings[node.asname or node.name] += 1
            case ast.Attribute():  # its own module has set it once
                bindings[_dotted_name(node)] += 2
    for name, count in bindings.items():
        if count > 1 and name in values:
            raise CommandError(f"{path}: {name} is a constant, and is set again or hidden")
    _check_modules_not_hidden(path, source, values)
    return edited(source, edits)


def _check_modules_not_hidden(path: str, source: str, values: Values) -> None:
    """A function's own `board` may hide the module, as long as it reads no constant from it."""
    for function in ast.walk(tree(source)):
        if isinstance(function, ast.FunctionDef):
            nodes = list(ast.walk(function))
            own = {node.arg for node in nodes if isinstance(node, ast.arg)}
            own |= {n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Store}
            for name in (_dotted_name(node) for node in nodes if isinstance(node, ast.Attribute)):
                if name in values and name.partition(".")[0] in own:
                    raise CommandError(f"{path}: {name} is a constant, and its module is hidden")
