"""TOML files with typed values, and errors that name the file, the line and the key.

    root = load(path, encoding).only("name", "roads")
    for road in root.tables("roads"):
        width_m = road.only("width_m").number("width_m", 0.5, 50)

A getter with no `default` requires its key. Keys match in any letter case.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from axlecount.errors import InputError
from axlecount.files.text import open_text
from axlecount.files.toml_text import KeyPath, key_lines, repaired
from axlecount.words import folded, has_controls, normal, quoted, suggestion

MAX_BYTES = 2**20
_MAX_KEY_PARTS = 400  # tomllib's time grows with the square of a dotted key's length


def load(path: Path | str, encoding: str | None = None, newest_format: int = 1) -> "Table":
    """The root table. Its optional `format` is checked here, and is not among its keys."""
    with open_text(path, encoding, MAX_BYTES) as stream:
        text = repaired(stream.read(), path)
    root = Table(_parse(text, path), Path(path), text)
    if not root.values:
        raise InputError("the file is empty", path)
    if (found := root.whole("format", 1, 10**6, default=1)) > newest_format:
        cause = f"this file has format {found}, and this release reads format {newest_format}"
        raise root.error(cause + ": install a newer axlecount", "format")
    return replace(root, values={k: v for k, v in root.values.items() if folded(k) != "format"})


@dataclass(frozen=True)
class Table:
    values: dict[str, Any]
    file: Path
    source: str
    path: KeyPath = ()

    def __post_init__(self) -> None:
        seen: dict[str, str] = {}
        for key in self.values:
            if has_controls(key):
                raise self.error("a key must not hold control characters", key)
            if (first := seen.setdefault(folded(key), key)) != key:
                raise self.error(f"given twice, as {quoted(first)} and {quoted(key)}", key)

    def __contains__(self, key: str) -> bool:
        return any(folded(each) == folded(key) for each in self.values)

    def __iter__(self) -> Iterator[str]:
        """The keys as the file spells them, for tables whose keys are names."""
        return map(normal, self.values)

    def error(self, cause: str, *keys: str | int) -> InputError:
        """An error to raise, about this table or what lies at `keys` inside it."""
        path = self.path + keys
        name = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{_shown(k)}" for k in path)[1:]
        wanted = tuple(folded(key) if isinstance(key, str) else key for key in path)
        lines = key_lines(self.source)
        while wanted and wanted not in lines:
            wanted = wanted[:-1]
        return InputError(f"{name}: {cause}" if name else cause, self.file, lines.get(wanted))

    def only(self, *keys: str, elsewhere: Mapping[str, str] | None = None) -> Self:
        """Refuses any other key. `elsewhere` says where a key belongs, as "in [reset]"."""
        known = set(map(folded, keys))
        homes = {"format": "at the top of the file", **(elsewhere or {})}
        for key in self:
            if folded(key) not in known:
                home = homes.get(folded(key))
                cause = f"this belongs {home}" if home else f"unknown key; {suggestion(key, keys)}"
                raise self.error(cause, key)
        return self

    def value(self, key: str, default: object = None) -> object:
        """The value as it stands, of any type."""
        for each, value in self.values.items():
            if folded(each) == folded(key):
                return value
        if default is None:
            raise self.error(f"{key} is missing")
        return default

    def text(self, key: str, default: str | None = None) -> str:
        """One line with something in it, normalised."""
        if default is not None and key not in self:
            return default
        return self._text(self.value(key), key)

    def choice(self, key: str, allowed: Iterable[str], default: str | None = None) -> str:
        """One of `allowed`, and spelt as there."""
        word, spellings = self.text(key, default), {folded(each): each for each in allowed}
        if folded(word) not in spellings:
            hint = suggestion(word, spellings.values())
            raise self.error(f"{quoted(word)} is unknown; {hint}", key)
        return spellings[folded(word)]

    def flag(self, key: str, default: bool | None = None) -> bool:
        value = self.value(key, default)
        if not isinstance(value, bool):
            raise self.error("must be true or false, without quotes", key)
        return value

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        """From `low` to `high`, both included."""
        if default is not None and key not in self:
            return default
        return self._number(self.value(key), low, high, key)

    def whole(self, key: str, low: int, high: int, default: int | None = None) -> int:
        value = self.number(key, low, high, default)
        if value != int(value):
            raise self.error(f"must be a whole number, not {value}", key)
        return int(value)

    def texts(self, key: str, default: tuple[str, ...] | None = None) -> tuple[str, ...]:
        items = self._list(key, default, '["first", "second"]')
        return tuple(self._text(item, key) for item in items)

    def numbers(self, key: str, low: float, high: float) -> tuple[float, ...]:
        items = self._list(key, None, "[1.8, 9.0]")
        return tuple(self._number(item, low, high, key) for item in items)

    def table(self, key: str) -> "Table":
        """Empty if the key is missing."""
        return self._table(self.value(key, {}), key)

    def tables(self, key: str) -> "list[Table]":
        """Each `[[key]]`; none if the key is missing."""
        items = self._list(key, (), f"[[{key}]], with double brackets")
        return [self._table(item, key, index) for index, item in enumerate(items)]

    def file_path(self, key: str) -> Path:
        """A path, taken from this file's folder if it is relative."""
        self.text(key)
        return self.file.parent / str(self.value(key))  # not normalised: file systems do not

    def _table(self, value: object, *keys: str | int) -> "Table":
        if not isinstance(value, dict):
            raise self.error("must be a table of keys and values", *keys)
        return replace(self, values=value, path=self.path + keys)

    def _list(self, key: str, default: tuple[str, ...] | None, example: str) -> list[object]:
        value = self.value(key, default)
        if not isinstance(value, list | tuple):
            raise self.error(f"must be a list, written like {example}", key)
        return list(value)

    def _text(self, value: object, key: str) -> str:
        if not isinstance(value, str):
            raise self.error("must be text in quotes", key)
        if has_controls(value):
            raise self.error(f"{quoted(value)} holds a control character", key)
        if not normal(value):
            raise self.error("must not be empty", key)
        return normal(value)

    def _number(self, value: object, low: float, high: float, key: str) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.error("must be a number, without quotes or a unit", key)
        if not low <= value <= high:
            raise self.error(f"must be from {low:.10g} to {high:.10g}", key)
        return float(value)


def _shown(key: str) -> str:
    return quoted(key) if has_controls(key) or not 0 < len(key) <= 60 else key


def _parse(text: str, path: Path | str) -> dict[str, Any]:
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if line.count(".") > _MAX_KEY_PARTS and "=" not in line[:_MAX_KEY_PARTS]:
            raise InputError("the line is too long", path, number)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", place)
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        line = lines[number - 1].strip()
        raise InputError(f"{cause} in {quoted(line)}{_hint(line)}", path, number) from None
    except (RecursionError, ValueError):
        raise InputError("a value is nested too deeply, or has too many digits", path) from None


def _hint(line: str) -> str:
    key, _, value = line.partition("=")
    if re.search("[\u201c\u201d\u201e\u2018\u2019]", line):
        return '; use straight quotes (")'
    if not key.isascii():
        return '; put a name with accents in quotes, like [sections."Külső"]'
    if ";" in line:
        return "; separate with commas, and start a comment with #"
    if "\\" in value:
        return "; write / for \\ in a path"
    if re.match(r"\s*\[?\s*[^\W\d]", value):
        return "; text needs quotes"
    return ""
