"""CSV as spreadsheets save it: any usual separator, a title, blank rows, local numbers."""

import csv
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import TextIO

from axlecount.errors import InputError
from axlecount.words import folded, quoted

SEPARATORS = ",;\t|"
# Not #VALUE!, #N/A or ####, which a spreadsheet leaves in place of a number.
_COMMENT = re.compile(r"```|#+ |#[a-z\d]|#$")
_PLAIN = re.compile(r"[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})(e[+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(
    r"([1-9]\d{0,2}([., '])\d{3}(?:\2\d{3}){0,8})(?:(?!\2)[.,](\d{1,30}))?", re.ASCII
)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def column_name(cell: str) -> str:
    """The same for `time_us`, `Time US` and `time (µs)`."""
    return "_".join(re.findall(r"[^\W_]+", folded(cell).replace("\u03bc", "u")))


def cells_by_line(
    stream: TextIO, path: Path, separator: str, lines_read: int
) -> Iterator[tuple[int, list[str]]]:
    """The rest of the stream's rows, each with its line number."""
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    line = lines_read
    try:
        for cells in reader:
            yield line + 1, cells
            line = lines_read + reader.line_num
    except csv.Error:
        raise InputError("a cell is too long; is a quote left open?", path, line + 1) from None


def is_filler(cells: list[str]) -> bool:
    """A blank row, a comment or a code fence."""
    text = "".join(cells).strip()
    return not text or bool(_COMMENT.match(text))


def number(cell: str, *, whole: bool = True) -> Decimal:
    """With a decimal point or comma, thousands marks or an exponent. Raises ValueError.

    In a column of fractions, which is not `whole`, a single mark is always the decimal sign.
    """
    text = folded(cell).replace("\u2212", "-")
    if not whole and _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if _AMBIGUOUS.fullmatch(text):
        raise ValueError(
            f"{text} is ambiguous: is {text[-4]!r} a decimal sign or a thousands mark?"
        )
    if grouped := _GROUPED.fullmatch(text):
        return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    raise ValueError(f"{quoted(cell.strip())} is not a number" if text else "the cell is empty")
