"""The [controller] table of a site file."""

from typing import Any

from axlecount.files.names import check_names, spelt
from axlecount.files.toml import Table
from axlecount.firmware.base.settings import OFFICE, SiteError
from axlecount.firmware.controller import settings
from axlecount.model.controller import OWN, Controller
from axlecount.model.site import Crossing
from axlecount.words import suggestion

KEYS = ("signals", "barriers", "holding", *settings.NUMBERS, *settings.CHOICES, *settings.UNITS)


def read_controller(root: Table, site: dict[str, Any]) -> Controller:
    """`site` holds the other arguments of the `Site`."""
    table = root.table(OWN).only(*KEYS)
    if not site["crossing"]:
        raise root.error("a controller needs a [crossing] to tell it of the trains", OWN)
    sections = [section.name for section in site["sections"]]
    owner = {settings.PROTECTED: "the controller's output"}
    check_names(root, [(name, ("sections", name)) for name in sections], owner)
    names = {"signals": table.texts("signals"), "barriers": table.texts("barriers", ())}
    places = [(name, (key,)) for key, each in names.items() for name in each]
    check_names(table, places, {OWN: "the controller itself"})
    held_by = _holding_sections(table, sections, site["crossing"])
    office = {key: default for key, (default, _) in OFFICE.items()}
    office |= site["chosen"].get("office", {})
    try:
        controller = Controller(
            name=site["name"],
            signals=names["signals"],
            barriers=names["barriers"],
            chosen=_chosen(table),
            holding=bool(held_by) or (held_by is None and table.flag("holding", False)),
            holding_sections=held_by or (),
            baud=office["baud"],
            parity=office["parity"],
        )
    except SiteError as error:
        keys, cause = error.args
        raise table.error(cause, *keys) from None
    for key in settings.UNITS:
        if (unit := controller.setting(key)) in (office["unit_a"], office["unit_b"]):
            raise table.error(f"unit {unit} is the evaluator's; choose another", key)
    return controller


def _chosen(table: Table) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    for key, (_, least, most) in settings.NUMBERS.items():
        if key in table:
            number = table.number(key, least, most)
            chosen[key] = int(number) if number.is_integer() else number
    chosen |= {k: table.choice(k, words) for k, words in settings.CHOICES.items() if k in table}
    return chosen | {k: table.whole(k, 1, settings.LAST_UNIT) for k in settings.UNITS if k in table}


def _holding_sections(
    table: Table, sections: list[str], crossing: Crossing
) -> tuple[str, ...] | None:
    """None unless `holding` is a list."""
    if not isinstance(table.value("holding", False), list):
        return None
    named = spelt(table.texts("holding"), sections)
    for name in named:
        if name not in sections:
            raise table.error(f"unknown section {name}; {suggestion(name, sections)}", "holding")
        if name in (*crossing.approaches, crossing.island):
            raise table.error(f"{name} is part of the crossing; name one further out", "holding")
    return named
