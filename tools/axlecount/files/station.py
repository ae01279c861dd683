"""A site file of any size."""

from pathlib import Path

from axlecount.errors import InputError
from axlecount.files import pins, toml
from axlecount.files.names import spelt
from axlecount.files.site import site_fields
from axlecount.files.toml import Table
from axlecount.firmware.evaluator import settings
from axlecount.model.site import Site
from axlecount.model.station import MAX_POINTS, MAX_SECTIONS, Evaluator, Plan, Station
from axlecount.split.sites import split_station
from axlecount.words import counted

_MAX_ROW = 50
_MAX_END_LETTERS = 40


def load_station(path: Path | str, encoding: str | None = None) -> Station:
    """A file that fits one evaluator, and pins nothing, is that evaluator's site as it stands."""
    root = toml.load(path, encoding)
    _check_size(root)
    fields = site_fields(root)
    points, sections = fields["points"], fields["sections"]
    plan = _plan(root.table("plan"), points, tuple(section.name for section in sections))
    pinned = pins.read_pins(root, points, sections)
    try:
        if pinned or len(points) > settings.MAX_POINTS or len(sections) > settings.MAX_SECTIONS:
            return split_station(fields, pinned, plan)
        return Station.of(Site(**fields), plan)
    except settings.SiteError as error:
        keys, cause = error.args
        raise root.error(cause, *keys) from None


def chosen(station: Station, name: str | None, path: Path | str) -> tuple[Evaluator, ...]:
    """The evaluator of this name, or else all."""
    try:
        return station.evaluators if name is None else (station.evaluator(name),)
    except ValueError as error:
        raise InputError(str(error), path) from None


def load_evaluator(path: Path | str, encoding: str | None = None, name: str | None = None) -> Site:
    """For a command that works on one evaluator. Only a split station needs the name."""
    first, *others = chosen(load_station(path, encoding), name, path)
    if others:
        cause = f"this station has {counted(len(others) + 1, 'evaluator')}; choose one"
        raise InputError(f"{cause}, as in --evaluator {first.name}", path)
    return first.site


def load_crossing_site(path: Path | str, encoding: str | None = None) -> Site:
    """The evaluator that has the crossing, or else the first."""
    return max(load_station(path, encoding).sites, key=lambda site: bool(site.crossing))


def _check_size(root: Table) -> None:
    for key, most in (("points", MAX_POINTS), ("sections", MAX_SECTIONS)):
        given = root.value(key, ())
        if isinstance(given, list | dict) and len(given) > most:
            cause = f"a file may have {most:,}, not {len(given):,}; give each station its own file"
            raise root.error(cause, key)


def _plan(table: Table, points: tuple[str, ...], sections: tuple[str, ...]) -> Plan:
    table.only("rows", "mirror", "ends")
    rows, ends = table.table("rows").only(*sections), table.table("ends").only(*points)
    for point in ends:
        if len(ends.text(point)) > _MAX_END_LETTERS:
            raise ends.error(f"longer than {_MAX_END_LETTERS} letters", point)
    return Plan(
        rows={name: rows.whole(name, -_MAX_ROW, _MAX_ROW) for name in spelt(rows, sections)},
        mirror=table.flag("mirror", False),
        ends={point: ends.text(point) for point in spelt(ends, points)},
    )
