"""The `[evaluators.NAME]` tables, by which a site file fixes any part of its split."""

from collections.abc import Sequence

from axlecount.files.names import spelt
from axlecount.files.toml import Table
from axlecount.firmware.evaluator import settings
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.controller import OWN as CONTROLLER
from axlecount.model.site import Section
from axlecount.split.pin import TABLE, UNITS, Pin
from axlecount.words import folded, quoted, suggestion

MAX_NAME_BYTES = 16
MAX_BUS = 1000
_KEYS = ("sections", "points", "outputs", "units", "bus", "closed")


def read_pins(root: Table, points: Sequence[str], sections: Sequence[Section]) -> list[Pin]:
    tables = root.table(TABLE)
    bounds = {section.name: section.points for section in sections}
    holders: dict[str, str] = {}
    pins = []
    for name in tables:
        _check_name(tables, name)
        table = tables.table(name).only(*_KEYS)
        own = _names(table, "sections", list(bounds))
        if not own:
            raise table.error("name at least one section, or delete this table", "sections")
        for section in own:
            if holders.setdefault(section, name) != name:
                raise table.error(f"{section} is pinned to {holders[section]} too", "sections")
        inputs = _names(table, "points", points)
        for point in inputs:
            if not any(point in bounds[section] for section in own):
                cause = f"{point} bounds none of the sections pinned here; take it off this list"
                raise table.error(cause, "points")
        bus = table.whole("bus", 1, MAX_BUS) if "bus" in table else None
        outputs = _names(table, "outputs", [*own, settings.CROSSING])
        pins.append(
            Pin(name, own, inputs, outputs, _units(table), bus, table.flag("closed", False))
        )
    return pins


def _check_name(tables: Table, name: str) -> None:
    """It names a folder, and stands before a signal as a channel does."""
    plain = name[:1].isalnum() and all(letter.isalnum() or letter in "-_" for letter in name)
    if not plain or len(name.encode()) > MAX_NAME_BYTES:
        cause = f"a name is 1 to {MAX_NAME_BYTES} bytes of letters and digits, with - or _ between"
        raise tables.error(cause, name)
    if folded(name) in map(folded, (*CHANNELS, CONTROLLER)):
        cause = "this name belongs to a channel or to the controller; choose another, such as E1"
        raise tables.error(cause, name)


def _names(table: Table, key: str, known: Sequence[str]) -> tuple[str, ...]:
    names = spelt(table.texts(key, ()), known)
    for at, name in enumerate(names):
        if name not in known:
            raise table.error(f"{quoted(name)} is unknown; {suggestion(name, known)}", key)
        if name in names[:at]:
            raise table.error(f"{name} is named twice", key)
    return names


def _units(table: Table) -> tuple[int, int] | None:
    if "units" not in table:
        return None
    units = table.numbers("units", UNITS[0], UNITS[-1])
    if len(units) != 2 or units[0] == units[1] or any(unit % 1 for unit in units):
        raise table.error("give two different whole numbers, for channels A and B", "units")
    return int(units[0]), int(units[1])
