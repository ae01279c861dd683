"""Finds each function's code in a precompiled module, so that a board can check it in memory.

The layout is that of MicroPython's `.mpy` format 6. Code objects come in the order of the `def`
and `class` statements, which is how they get their names.
"""

import ast
import io
from collections.abc import Iterator
from dataclasses import dataclass

_VERSION = 6
_BYTECODE, _VIPER = 0, 2
_STR, _BYTES, _TUPLE = 5, 6, 10  # constants below _STR have no data
_NESTED = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass(frozen=True)
class _Code:
    data: bytes
    children: list["_Code"]


def functions(source: str, compiled: bytes) -> dict[str, bytes]:
    """The code of each function and method, as `function` or `Class.method`."""
    stream = io.BytesIO(compiled)
    if stream.read(4)[:2] != bytes((ord("M"), _VERSION)):
        raise ValueError(f"not .mpy format {_VERSION}")
    names, constants = _number(stream), _number(stream)
    for _ in range(names):
        length = _number(stream)
        if not length & 1:
            stream.read(length // 2 + 1)
    for _ in range(constants):
        _skip_constant(stream)
    return dict(_named(ast.parse(source), _code(stream), ""))


def _named(scope: ast.AST, code: _Code, prefix: str) -> Iterator[tuple[str, bytes]]:
    for node, child in zip(_scopes(scope), code.children, strict=True):
        if isinstance(node, ast.ClassDef):
            yield from _named(node, child, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            yield prefix + node.name, child.data


def _scopes(parent: ast.AST) -> Iterator[ast.AST]:
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, (ast.FunctionDef, ast.ClassDef, *_NESTED)):
            yield node
        else:
            yield from _scopes(node)


def _number(stream: io.BytesIO) -> int:
    value = 0
    while (byte := stream.read(1)[0]) & 0x80:
        value = value << 7 | byte & 0x7F
    return value << 7 | byte


def _skip_constant(stream: io.BytesIO) -> None:
    kind = stream.read(1)[0]
    if kind == _TUPLE:
        for _ in range(_number(stream)):
            _skip_constant(stream)
    elif kind >= _STR:
        stream.read(_number(stream) + (kind in (_STR, _BYTES)))


def _code(stream: io.BytesIO) -> _Code:
    head = _number(stream)
    data = stream.read(head >> 3)
    if head & 3 == _VIPER:
        _number(stream)  # its flags
    elif head & 3 != _BYTECODE:
        raise ValueError("only bytecode and viper can be checked in memory")
    return _Code(data, [_code(stream) for _ in range(_number(stream) if head & 4 else 0)])
