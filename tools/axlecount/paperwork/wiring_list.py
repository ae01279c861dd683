"""The wiring list: a row for each input and each relay pair, as CSV for a spreadsheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator

from axlecount.model.controller import OWN as CONTROLLER
from axlecount.model.station import Evaluator, Station

COLUMNS = (
    *("evaluator", "point", "input", "also_on", "output", "relay_pair"),
    *("bus", "unit_a", "unit_b"),
)
_MONTH = "(jan|feb|m[aá]r|[aá]pr|m[aá][yj]|j[uú][nl]|aug|sz?ep|o[ck]t|nov|dec)[a-zá]*"
# What a spreadsheet would run, or turn into a date, a truth value or another number
_NOT_LEFT_ALONE = re.compile(
    rf"[=+\-@'#].*|true|false|(?!e|[1-9]\d{{0,8}}$)(?=.*\d)([\d\W]|e|[ap]m|{_MONTH})+",
    re.IGNORECASE,
)

_Row = dict[str, str | int]


def wiring_list(station: Station) -> bytes:
    """It begins with a byte-order mark, so that Excel reads it as UTF-8."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    for each in station.evaluators:
        for row in _rows(station, each):
            writer.writerow({key: _cell(value) for key, value in row.items()})
    return text.getvalue().encode("utf-8-sig")


def _rows(station: Station, evaluator: Evaluator) -> Iterator[_Row]:
    site, pairs = evaluator.site, evaluator.relay_pairs
    own = _address(evaluator.name, evaluator.bus, evaluator.units)
    for number, point in enumerate(site.points, 1):
        others = " ".join(each.name for each in station.readers(point) if each is not evaluator)
        yield own | {"point": point, "input": number, "also_on": others}
    for name in dict.fromkeys(pairs + site.section_names):
        yield own | {
            "output": name,
            "relay_pair": pairs.index(name) + 1 if name in pairs else "none",
        }
    if site.controller:
        yield _address(CONTROLLER, evaluator.bus, site.controller.units)


def _address(name: str, bus: int, units: tuple[int, int]) -> _Row:
    return {"evaluator": name, "bus": bus, "unit_a": units[0], "unit_b": units[1]}


def _cell(value: str | int) -> str | int:
    if isinstance(value, str):
        return "'" * bool(_NOT_LEFT_ALONE.fullmatch(unicodedata.normalize("NFKC", value))) + value
    return value
