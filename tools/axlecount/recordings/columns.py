"""Reads a table of samples as a stream: a row for each sample or change, a column for each probe.

Logic analysers and oscilloscopes all export one. They differ in its heading and its times.
"""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from axlecount.errors import InputError
from axlecount.files import table
from axlecount.files.trace import level
from axlecount.recordings import labels
from axlecount.recordings.clock import make_clock, stands_still
from axlecount.recordings.heading import Heading, Lines, cells_of, is_filler, read_heading
from axlecount.recordings.recording import Hints, Levels, Recording, Sample
from axlecount.recordings.threshold import ASK_THRESHOLD, VOLTS_PER_UNIT, Comparator
from axlecount.words import folded, quoted

PACKED_BITS = 16  # Saleae's widest analyser
_NO_DATA = ("x", "z", "nan", "")
_PACKED = {16: r"(0x)?[\da-f]{1,16}", 10: r"\d{1,20}", 2: r"(0b)?[01]{1,64}"}

Decoder = Callable[[str], int | None]  # a cell's level. Raises ValueError


def read_columns(stream: TextIO, path: Path, hints: Hints) -> Recording | None:
    """None unless the file holds such a table."""
    stream.seek(0)
    try:
        heading = read_heading(enumerate(stream, 1), timed=bool(hints.time_unit))
    except ValueError as error:
        raise InputError(str(error), path) from None
    if heading is None:
        return None
    try:
        reader = _Reader(stream, path, heading, hints)
    except ValueError as error:
        raise InputError(str(error), path, heading.first_line) from None
    return Recording(path, reader.probes, reader.samples, reader.comparators)


class _Reader:
    def __init__(self, stream: TextIO, path: Path, heading: Heading, hints: Hints) -> None:
        self._stream, self._path, self._heading = stream, path, heading
        self._threshold = hints.threshold
        self.comparators: dict[int, Comparator] = {}
        self.probes: list[str] = []
        self._places: list[tuple[int, int]] = []  # of each probe: its column, and its bit in that
        for at, name in enumerate(heading.names):
            if heading.units[at] in labels.BASES:
                self.probes += [f"Channel {bit}" for bit in range(PACKED_BITS)]
                self._places += [(at, bit) for bit in range(PACKED_BITS)]
            elif at != heading.time_at:
                self.probes.append(name)
                self._places.append((at, 0))
        if self._places and not hints.threshold and all(self._is_volts(*p) for p in self._places):
            raise ValueError(f"the columns hold voltages, not levels; {ASK_THRESHOLD}")
        self._clock = make_clock(heading, hints, path)

    def samples(self, wanted: set[int]) -> Iterator[Sample]:
        """Most rows repeat the one before, and cost only a comparison."""
        decoders = self._decoders(wanted)
        separator, time_first = self._heading.separator, self._heading.time_at == 0
        index, repeats, latest_us, changed_at = -1, 0, 0, None
        levels: Levels = {}
        before, last = None, (0, "")
        for line, text in self._lines():
            rest = text.partition(separator)[2] if time_first else text
            if rest != before and is_filler(text):
                continue
            index, last = index + 1, (line, text)
            if rest == before:
                repeats += 1
                continue
            before = rest
            try:
                cells = self._cells(text)
                now = {probe: decode(cells[at]) for probe, at, decode in decoders}
                if now == levels:
                    continue
                latest_us, written = self._time(index, cells, latest_us)
                if written == changed_at:
                    raise ValueError("two changes at the same time: the times have been rounded")
            except ValueError as error:
                raise InputError(str(error), self._path, line) from None
            levels, changed_at = now, written
            yield Sample(latest_us, levels, line)
        self._check_whole(index + 1, repeats)
        try:
            yield Sample(self._time(index, self._cells(last[1]), latest_us)[0], {}, last[0])
        except ValueError as error:
            raise InputError(str(error), self._path, last[0]) from None

    def _lines(self) -> Lines:
        self._stream.seek(0)
        return islice(enumerate(self._stream, 1), self._heading.first_line - 1, None)

    def _cells(self, text: str) -> list[str]:
        cells, width = cells_of(text, self._heading.separator), len(self._heading.names)
        if len(cells) > width:
            raise ValueError("more cells than columns; does a number hold the separator?")
        if len(cells) < width and text.count(self._heading.separator) < width - 1:
            raise ValueError(f"{len(cells)} cells do not fit the columns; is the row cut short?")
        return cells + [""] * (width - len(cells))

    def _time(self, index: int, cells: list[str], latest_us: int) -> tuple[int, str]:
        """In µs, and as the file gives it."""
        at = self._heading.time_at
        cell = str(index) if at is None or stands_still(self._heading) else cells[at]
        if (time_us := self._clock(index, cell if at is None else cells[at])) < latest_us:
            raise ValueError("time goes back; the file must hold one capture, in time order")
        return time_us, cell

    def _check_whole(self, rows: int, repeats: int) -> None:
        """Where a row's number is its time, no row may have been left out."""
        changes = rows - repeats
        if self.comparators:
            return
        if stands_still(self._heading) and rows <= 20 * changes:
            cause = "all times are 0 and repeated rows seem left out; export it without dedup"
            raise InputError(cause, self._path)
        if self._heading.time_at is None and changes > 4 and repeats < 2:
            cause = "there are no times, and only changes seem listed; export it with times"
            raise InputError(cause, self._path)

    def _is_volts(self, at: int, _bit: int) -> bool:
        """As far as the heading and the first rows show."""
        unit = self._heading.units[at]
        cells = [row[at] for row in self._heading.rows if at < len(row)]
        fractions = any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells)
        return unit in VOLTS_PER_UNIT or (not unit and fractions)

    def _decoders(self, wanted: set[int]) -> list[tuple[int, int, Decoder]]:
        heading = self._heading
        columns = {self._places[probe][0] for probe in wanted}
        logic = self._logic_columns({at for at in columns if not heading.units[at]})
        decoders: list[tuple[int, int, Decoder]] = []
        for probe in sorted(wanted):
            at, bit = self._places[probe]
            unit, name = heading.units[at], quoted(heading.names[at])
            decode: Decoder
            if unit in labels.BASES:
                decode = partial(_bit, labels.BASES[unit], bit)
            elif at in logic or (unit not in VOLTS_PER_UNIT and not self._threshold):
                decode = _level
            elif not self._threshold:
                raise InputError(f"{name} holds voltages; {ASK_THRESHOLD}", self._path)
            elif unit and unit not in VOLTS_PER_UNIT:
                cause = f"{name} is in {quoted(unit)}, and --threshold is in volts"
                raise InputError(cause, self._path)
            else:
                comparator = self.comparators[probe] = Comparator(self._threshold)
                decode = partial(_compared, comparator, VOLTS_PER_UNIT.get(unit, 1.0))
            decoders.append((probe, at, decode))
        return decoders

    def _logic_columns(self, columns: set[int]) -> set[int]:
        """Beside analogue ones, those that hold nothing but 0 and 1 to the file's end."""
        for _, text in self._lines() if self._threshold else ():
            if not columns:
                break
            if not is_filler(text):
                cells = cells_of(text, self._heading.separator)
                columns = {at for at in columns if _is_level("".join(cells[at : at + 1]))}
        return columns


def _is_level(cell: str) -> bool:
    return cell.strip().lower() in ("0", "1", "true", "false", *_NO_DATA)


def _level(cell: str) -> int | None:
    try:
        return level(cell.strip())
    except ValueError as error:
        if folded(cell) in _NO_DATA:
            return None
        if (number := table.number(cell, whole=False)) in (0, 1):
            return int(number)
        raise ValueError(f"{error}; if these are voltages, {ASK_THRESHOLD}") from None


def _bit(base: int, bit: int, cell: str) -> int | None:
    text = folded(cell).replace(" ", "")
    if text in _NO_DATA:
        return None
    if not re.fullmatch(_PACKED[base], text, re.ASCII):
        raise ValueError(f"{quoted(cell.strip())} is not a number of base {base}")
    return int(text, base) >> bit & 1


def _compared(comparator: Comparator, volts_per_unit: float, cell: str) -> int | None:
    try:
        value = float(cell)
    except ValueError:
        text = folded(cell)
        if text in _NO_DATA:
            return None
        over_range = text.endswith("∞")  # as PicoScope marks it
        value = float(text.replace("∞", "inf") if over_range else table.number(cell, whole=False))
    return None if math.isnan(value) else comparator.take(value * volts_per_unit)
