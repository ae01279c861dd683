"""The site file."""

from pathlib import Path
from typing import Any

from axlecount.files import controller, toml
from axlecount.files.names import check_names, spelt
from axlecount.files.toml import Table
from axlecount.firmware.evaluator import settings
from axlecount.model.site import MAX_SITE_NAME_BYTES, Crossing, Section, Site
from axlecount.words import folded, normal

__all__ = ["load_site", "site_fields", "spelt"]

MAX_POSITION_M = 10_000_000

_TOP = ("name", "points", "outputs")
_TABLES = (
    "sections",
    "crossing",
    "controller",
    "positions_m",
    "plan",
    "evaluators",
    *settings.SETTINGS,
)
_SIDES = ("enter_forward", "enter_backward")
_SECTION = (*_SIDES, "sweep_points")
_CROSSING = ("approaches", "island", "reclose_s")
_HOMES = (
    dict.fromkeys(_TOP, "at the top of the file, above the first [table]")
    | dict.fromkeys(_SECTION, "under a section's header, such as [sections.T1]")
    | dict.fromkeys(_CROSSING, "in [crossing]")
    | dict.fromkeys(controller.KEYS, "in [controller]")
    | {key: f"in [{table}]" for table, keys in settings.SETTINGS.items() for key in keys}
)


def load_site(path: Path | str, encoding: str | None = None) -> Site:
    """A file that is one evaluator's. `files.station.load_station` reads one of any size."""
    root = toml.load(path, encoding)
    fields = site_fields(root)
    for key, most in (("points", settings.MAX_POINTS), ("sections", settings.MAX_SECTIONS)):
        if len(fields[key]) > most:
            raise root.error(f"an evaluator has at most {most}, not {len(fields[key])}", key)
    if "evaluators" in root:
        raise root.error("a site of one evaluator is needed here, with no pins", "evaluators")
    try:
        return Site(**fields)
    except settings.SiteError as error:
        keys, cause = error.args
        raise root.error(cause, *keys) from None


def site_fields(root: Table) -> dict[str, Any]:
    """The arguments of a `Site`, which has not judged them yet."""
    root.only(*_TOP, *_TABLES, elsewhere=_HOMES)
    name = root.text("name")
    if len(name.encode()) > MAX_SITE_NAME_BYTES:
        raise root.error(f"longer than {MAX_SITE_NAME_BYTES} bytes of UTF-8", "name")
    points = root.texts("points")
    sections = root.table("sections")
    places = [(name, ("points",)) for name in points] + [(n, ("sections", n)) for n in sections]
    check_names(root, places, {settings.CROSSING: "the level crossing's output"})
    outputs = spelt(root.texts("outputs", ()), [*sections, settings.CROSSING])
    fields: dict[str, Any] = {
        "name": name,
        "points": points,
        "sections": tuple(_section(sections, each, points) for each in sections),
        "named_outputs": outputs if "outputs" in root else None,
        "crossing": _crossing(root.table("crossing"), sections) if "crossing" in root else None,
        "chosen": {t: _chosen(root.table(t), t) for t in settings.SETTINGS if t in root},
        "positions_m": _positions(root.table("positions_m"), points),
    }
    _check_stated_gap(root, fields)
    if "controller" in root:
        fields["controller"] = controller.read_controller(root, fields)
    return fields


def _check_stated_gap(root: Table, fields: dict[str, Any]) -> None:
    """A site that names its longest gap must hold it. With the default, `check` only warns."""
    gap_m, at = fields["chosen"].get("counting", {}).get("longest_gap_m"), fields["positions_m"]
    for section in fields["sections"] if isinstance(gap_m, int) and at else ():
        if len(set(section.points)) > 1 and set(section.points) <= set(at):
            length_m, low, high = section.shortest_way(at)
            if length_m <= gap_m:
                cause = f"{section.name} has only {length_m:g} m from {low} to {high}, "
                cause += "so such a vehicle would bridge it unseen"
                raise root.error(cause, "counting", "longest_gap_m")


def _section(sections: Table, name: str, points: tuple[str, ...]) -> Section:
    table = sections.table(name).only(*_SECTION, elsewhere=_HOMES)
    forward, backward = (spelt(table.texts(side, ()), points) for side in _SIDES)
    swept = spelt(table.texts("sweep_points"), points) if "sweep_points" in table else None
    return Section(name, forward, backward, swept)


def _crossing(table: Table, sections: Table) -> Crossing:
    table.only(*_CROSSING, elsewhere=_HOMES)
    default, allowed = settings.RECLOSE_S
    return Crossing(
        approaches=spelt(table.texts("approaches"), sections),
        island=spelt([table.text("island")], sections)[0],
        reclose_s=table.whole("reclose_s", allowed[0], allowed[-1], default),
    )


def _chosen(table: Table, name: str) -> dict[str, Any]:
    """Only the spelling is put right here; the firmware's own rules judge the values."""
    table.only(*settings.SETTINGS[name], elsewhere=_HOMES)
    chosen: dict[str, Any] = {}
    for key in map(folded, table):
        default, value = settings.SETTINGS[name][key][0], table.value(key)
        if isinstance(default, bool):
            value = table.flag(key)
        elif isinstance(default, int) and isinstance(value, str):
            raise table.error("must be a number, without quotes or a unit", key)
        elif isinstance(value, float) and value.is_integer():
            value = int(value)
        chosen[key] = normal(value).lower() if isinstance(value, str) else value
    return chosen


def _positions(table: Table, points: tuple[str, ...]) -> dict[str, float]:
    if not table.only(*points, elsewhere=_HOMES).values:
        return {}
    return {point: table.number(point, -MAX_POSITION_M, MAX_POSITION_M) for point in points}
