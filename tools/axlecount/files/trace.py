"""The trace: CSV of `time_us,signal,value`, read as a stream."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TextIO

from axlecount.errors import InputError
from axlecount.files import table
from axlecount.files.text import notice
from axlecount.model.signals import END, Row, signals, start_values
from axlecount.model.site import BENCH_PAIRS
from axlecount.model.station import Layout
from axlecount.words import folded, quoted, suggestion

COLUMNS = ("time_us", "signal", "value")
MAX_TIME_US = 7 * 24 * 3600 * 10**6
MAX_TITLE_LINES = 50
_FORMULA_STARTS = ("=", "+", "-", "@")
_LEVELS = {"0": 0, "1": 1, "false": 0, "true": 1}
# A spreadsheet saves a number of twelve digits or more like this, and drops all but six.
_ROUNDED_OFF = re.compile(r"\d[.,]\d{1,5}E\+1\d")


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]


class SignalNames:
    """Finds a site's signals in any letter case."""

    def __init__(self, site: Layout, pairs: int = BENCH_PAIRS) -> None:
        self._known = {folded(name): name for name in signals(site, pairs)}
        self._plain = list(start_values(site, pairs))
        self._no_relay = [folded(s) for s in site.section_names if s not in site.outputs(pairs)]

    def find(self, name: str) -> str:
        """The signal as `signals` spells it. Raises ValueError."""
        key = re.sub(r" ?: ?", ":", folded(name))
        for spelling in (key, key.removeprefix("'")):
            if spelling in self._known:
                return self._known[spelling]
        if key.rpartition(":")[2].removesuffix(".welded") in self._no_relay and "." in key:
            raise ValueError(f"{quoted(name)}: that section has no relay pair on this board")
        nearest = self._known.values() if ":" in key else self._plain
        raise ValueError(f"unknown signal {quoted(name)}; {suggestion(name, nearest)}")


def find_header(stream: TextIO) -> Header | None:
    """Reads up to the line that names the three columns."""
    for line, text in enumerate(islice(stream, MAX_TITLE_LINES + 1), 1):
        for separator in table.SEPARATORS:
            names = [table.column_name(cell) for cell in table.split(text, separator)]
            if set(COLUMNS) <= set(names):
                return Header(line, separator, names)
    return None


def read_trace(stream: TextIO, path: Path, site: Layout, pairs: int = BENCH_PAIRS) -> Iterator[Row]:
    """The rows from the stream's start to `end`, which is yielded if the file has one."""
    names = SignalNames(site, pairs)
    header = _checked_header(stream, path)
    time_at, signal_at, value_at = map(header.names.index, COLUMNS)
    known = signals(site, pairs)
    spellings = {name: name for name in known} | {_as_text(name): name for name in known}
    lines = table.cells_by_line(stream, path, header.separator, header.line)
    latest_us = 0
    for line, cells in lines:
        try:
            if len(cells) != len(header.names) or not cells[time_at].isdecimal():
                if table.is_filler(cells) or _repeats(cells, header):
                    continue
                cells = _fitted(cells, len(header.names))
            time_us = _time(cells[time_at], latest_us)
            name = cells[signal_at]
            if name not in spellings and folded(name) == END:
                yield Row(time_us, END, 1)
                break
            row = Row(time_us, spellings.get(name) or names.find(name), level(cells[value_at]))
        except ValueError as error:
            raise InputError(str(error), path, line) from None
        latest_us = time_us
        yield row
    if late := next((line for line, cells in lines if not table.is_filler(cells)), None):
        notice(f"{path}:{late}: this row and any later ones come after `end`, and are not played")


def write_trace(stream: TextIO, rows: Iterable[Row]) -> None:
    stream.write(",".join(COLUMNS) + "\n")
    stream.writelines(f"{time_us},{_as_text(name)},{value}\n" for time_us, name, value in rows)


@lru_cache(maxsize=4096)
def _as_text(signal: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{signal}" if folded(signal).lstrip("'").startswith(_FORMULA_STARTS) else signal


def level(cell: str) -> int:
    """0 or 1. Raises ValueError."""
    if cell in _LEVELS:
        return _LEVELS[cell]
    if (word := re.sub(r"[.,]0+$", "", folded(cell))) in _LEVELS and not cell.endswith("000"):
        return _LEVELS[word]
    raise ValueError(f"the value must be 0 or 1, not {quoted(cell)}")


def _checked_header(stream: TextIO, path: Path) -> Header:
    stream.seek(0)
    header = find_header(stream)
    stream.seek(0)
    above = list(islice(stream, header.line if header else MAX_TITLE_LINES))
    if header is None:
        raise _no_header(above, path)
    for line, text in enumerate(above, 1):
        cells = table.split(text.strip(), header.separator)
        if len(cells) >= len(COLUMNS) and sum(cell.isdecimal() for cell in cells) >= 2:
            raise InputError("a row of data stands above the header", path, line)
    for name in COLUMNS:
        if header.names.count(name) > 1:
            raise InputError(f"the column {name} is there twice", path, header.line)
    return header


def _no_header(lines: list[str], path: Path) -> InputError:
    filled = [(line, text) for line, text in enumerate(lines, 1) if text.strip()]
    if not filled:
        return InputError("the file is empty", path)
    line, text = max(filled, key=lambda each: sum(name in folded(each[1]) for name in COLUMNS))
    cause = f"expected the header {','.join(COLUMNS)}, and found {quoted(text.strip())}"
    return InputError(cause, path, line)


def _repeats(cells: list[str], header: Header) -> bool:
    """The header again, as in files joined end to end, or a row that gives its unit."""
    names = [table.column_name(cell) for cell in cells]
    return names == header.names or "".join(names) in ("us", "us0_1")


def _fitted(cells: list[str], width: int) -> list[str]:
    if "".join(cells[width:]).strip():
        raise ValueError("more cells than the header has; does a number hold the separator?")
    if len(cells) < 2:
        raise ValueError("expected a time, a signal and a value, separated as in the header")
    return cells + [""] * (width - len(cells))


def _time(cell: str, latest_us: int) -> int:
    try:
        time_us = int(cell) if cell.isdecimal() and len(cell) < 20 else round(table.number(cell))
    except ValueError as error:
        raise ValueError(f"time_us: {error}") from None
    if not 0 <= time_us <= MAX_TIME_US:
        raise ValueError("time_us counts from power-up, and must be from 0 to 7 days")
    if time_us >= 10**11 and _ROUNDED_OFF.fullmatch(cell.strip()):
        raise ValueError(f"time_us: a spreadsheet has cut {cell.strip()} to six digits")
    if time_us < latest_us:
        raise ValueError(f"time_us goes back from {latest_us} to {time_us}; sort the rows by time")
    return time_us
