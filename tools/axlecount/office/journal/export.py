"""The journal as CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from axlecount.office.journal.queries import Entry

_COLUMNS = {
    "events": ("id", "time", "evaluator", "channel", "boot", "sequence", "kind", "details"),
    "attempts": (
        *("id", "time", "evaluator", "section", "kind"),
        *("operator", "second_operator", "reason", "result"),
    ),
}
_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20'")
_CHUNK_CHARACTERS = 65_536


def as_csv(book: str, entries: Iterable[Entry]) -> Iterator[str]:
    """It begins with a byte-order mark, so that Excel reads it as UTF-8."""
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_COLUMNS[book])
    for entry in entries:
        moment = datetime.fromtimestamp(entry["time_ms"] / 1000, UTC)
        cells = {**entry, "time": moment.isoformat(timespec="milliseconds")}
        writer.writerow(_cell(cells[column]) for column in _COLUMNS[book])
        if text.tell() > _CHUNK_CHARACTERS:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, dict):
        flat = {k: " ".join(map(str, v)) if isinstance(v, list) else v for k, v in value.items()}
        value = ", ".join(f"{k}: {'-' if v in (None, '') else v}" for k, v in flat.items())
    if not isinstance(value, str):
        return value
    # A spreadsheet that separates with semicolons would start a new cell after each.
    return ";".join(
        f"'{part}" if part.lstrip(' \t"').startswith(_FORMULA_STARTS) else part
        for part in value.split(";")
    )
