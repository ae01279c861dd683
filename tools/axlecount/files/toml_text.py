"""What tomllib does not do: forgive how people type, and say on which line a key stands.

Every repair keeps the line numbers, and none touches a string or a comment.
"""

import re
import tomllib
from collections import Counter
from contextlib import suppress
from pathlib import Path

from axlecount.errors import InputError
from axlecount.words import folded

KeyPath = tuple[str | int, ...]

_MAX_TITLE_LINES = 5
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^\\]|\\.)*?(?:"{3,5}|\Z)|\'\'\'.*?(?:'{3,5}|\Z)'''
    r"""|"(?:[^"\\\n]|\\[^\n])*"?|'[^'\n]*'?|#[^\n]*""",
    re.DOTALL,
)
# A setting that has lost its "=" must be refused, never skipped as a title.
_NO_TITLE = re.compile(r"""=|^\s*\[|^\s*[a-z_.]+[\s:]+(["'\[{]|(true|false|[\d.,]+)\s*$)""")
_HEADER_WORD = re.compile(r"^[ \t]*\[\[?[ \t]*[A-Za-z_]+", re.MULTILINE)
_ODD_SPACE = re.compile("[\u00a0\u2007\u202f\ufeff]")
_FLAG = re.compile(r"=[ \t]*(True|TRUE|False|FALSE)\b")
_COMMA_NUMBER = re.compile(r"(=[ \t]*[+-]?)(\d+),(\d+)(?=[ \t]*(?:[,}#]|$))", re.MULTILINE)
_NUMBER_LIST = re.compile(r"\[[\d\s.,;+#-]*\]")
_TIGHT_COMMA = re.compile(r"\d,\d")


def repaired(text: str, path: Path | str) -> str:
    """Without title and code fence; with plain spaces, decimal points and lower-case headers."""
    text = _without_title(text)
    mask = _masked(text)
    letters = list(text)
    for space in _ODD_SPACE.finditer(mask):
        letters[space.start()] = " "
    mask = _ODD_SPACE.sub(" ", mask)
    for word in (*_HEADER_WORD.finditer(mask), *_FLAG.finditer(mask)):
        letters[word.start() : word.end()] = word[0].lower()
    for number in _COMMA_NUMBER.finditer(mask):
        whole, part = number[2], number[3]
        if len(part) == 3 and len(whole) <= 3 and whole != "0":
            cause = f"{whole},{part} is ambiguous: write {whole}{part} or {whole}.{part}"
            raise InputError(cause, path, _line(mask, number.start()))
        letters[number.end(2)] = "."
    for numbers in _NUMBER_LIST.finditer(mask):
        if ";" in numbers[0]:
            for at in range(*numbers.span()):
                letters[at] = {",": ".", ";": ","}.get(mask[at], letters[at])
        elif _TIGHT_COMMA.search(numbers[0]) and re.search(r",\s+\d", numbers[0]):
            cause = "is a comma here a decimal sign or a separator? Write the list like [1.8, 9.0]"
            raise InputError(cause, path, _line(mask, numbers.start()))
    return "".join(letters)


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line of each table and key of a valid document, by its folded path."""
    lines: dict[KeyPath, int] = {}
    entries: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    depth = 0
    pairs = zip(text.split("\n"), _masked(text).split("\n"), strict=True)
    for number, (line, mask) in enumerate(pairs, 1):
        found: KeyPath = ()
        if depth == 0 and mask.lstrip().startswith("["):
            *parents, last = _keys(line) or ("",)
            table = ()
            for parent in parents:
                table += (parent,)
                table += (entries[table] - 1,) if table in entries else ()
            table += (last,)
            if mask.lstrip().startswith("[["):
                entries[table] += 1
                table += (entries[table] - 1,)
            found = table
        elif depth == 0 and "=" in mask:
            found = table + _keys(line[: mask.index("=")] + "=0")
        for length in range(1, len(found) + 1):
            lines.setdefault(found[:length], number)
        depth += sum(map(mask.count, "[{")) - sum(map(mask.count, "]}"))
    return lines


def _keys(statement: str) -> tuple[str, ...]:
    keys: list[str] = []
    with suppress(tomllib.TOMLDecodeError):
        inner: object = tomllib.loads(statement)
        while isinstance(inner, dict) and inner:
            key, inner = next(iter(inner.items()))
            keys.append(folded(key))
    return tuple(keys)


def _masked(text: str) -> str:
    """The same length and lines, with strings and comments blotted out."""
    return _STRING_OR_COMMENT.sub(
        lambda found: re.sub(r"[^\n]", "#" if found[0][0] == "#" else '"', found[0]), text
    )


def _without_title(text: str) -> str:
    lines = text.split("\n")
    filled = [at for at, line in enumerate(lines) if line.strip() and line.strip()[0] != "#"]
    if filled and lines[filled[-1]].strip() == "```":
        lines[filled.pop()] = ""
    for at in filled[:-1][:_MAX_TITLE_LINES]:
        if _NO_TITLE.search(lines[at]):
            break
        lines[at] = ""
    return "\n".join(lines)


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
