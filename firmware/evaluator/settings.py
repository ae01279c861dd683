"""A site as a board gets it: the settings with their defaults and ranges.

The host tools import this module, and add the rules of site_rules.py. A site is a dict with the
keys format, name, points, sections, outputs, crossing and one for each table of SETTINGS. Each
section is a dict of name, enter_forward and enter_backward, and may have sweep_points.
"""

from ..base.settings import OFFICE, check_value
from ..base.settings import SiteError as SiteError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1  # of site.json on a board
MAX_POINTS = 4
MAX_SECTIONS = 4
MAX_OUTPUTS = 4
CROSSING = "crossing"  # the name of the crossing's output
TURN_CYCLES = MAX_SECTIONS  # from one review of a section to the next
HARDEST_MM_S2 = 3000  # no train gains or loses speed faster

_FLAG = (False, True)

# table: {key: (default, allowed values)}
SETTINGS: "dict[str, dict[str, tuple[Any, Any]]]" = {
    "counting": {
        "clear_delay_ms": (500, range(200, 10_001)),
        "lone_pulse_limit": (0, range(256)),  # 0: no limit
        "correction": (False, _FLAG),
        "correction_min_axles": (8, range(4, 1025)),
        "touch_limit": (10, range(1, 256)),
        "longest_gap_m": (20, range(10, 101)),  # between two axles of a train
    },
    "sensor": {
        "system_spacing_mm": (60, range(30, 201)),
        "shortest_damping_mm": (120, range(50, 351)),  # of one system, by the smallest wheel
        "longest_damping_mm": (200, range(50, 351)),
    },
    "reset": {
        "conditional": (True, _FLAG),
        "preparatory": (True, _FLAG),
        "direct": (False, _FLAG),
        "key": ("conditional", ("conditional", "preparatory")),
        "only_preparatory_after_power_up": (False, _FLAG),
        "second_operator": (False, _FLAG),
        "from_neighbours": (False, _FLAG),
        "sweep_after_blind": (False, _FLAG),
        "lift": ("dead_ends", ("dead_ends", "all", "none")),
    },
    "office": OFFICE,
}
# site.json names these only where they differ from the default, so that adding one changes no id.
OPTIONAL = (
    "touch_limit",
    "longest_gap_m",
    "system_spacing_mm",
    "shortest_damping_mm",
    "longest_damping_mm",
    "from_neighbours",
    "sweep_after_blind",
    "lift",
)
RECLOSE_S = (120, range(10, 901))  # `reclose_s` of the crossing, beside `approaches` and `island`


def check_ranges(site: "dict[str, Any]") -> None:
    """Raises SiteError unless each number fits. A starting channel asks this for itself."""
    if site["format"] != FORMAT:
        raise SiteError(("format",), f"this release reads format {FORMAT}")
    for key, most in (("points", MAX_POINTS), ("sections", MAX_SECTIONS)):
        if not 1 <= len(site[key]) <= most:
            raise SiteError((key,), f"there must be 1 to {most}, not {len(site[key])}")
    for table, settings in SETTINGS.items():
        for key, setting in settings.items():
            check_value((table, key), value(site, table, key), setting)
    if site["crossing"]:
        check_value((CROSSING, "reclose_s"), site["crossing"]["reclose_s"], RECLOSE_S)


def value(site: "dict[str, Any]", table: str, key: str) -> "Any":  # noqa: ANN401
    if key in OPTIONAL:
        return site.get(table, {}).get(key, SETTINGS[table][key][0])
    return site[table][key]


def section_names(site: "dict[str, Any]") -> "list[str]":
    return [section["name"] for section in site["sections"]]


def points_of(site: "dict[str, Any]", name: str) -> "list[str]":
    section = site["sections"][section_names(site).index(name)]
    return list(section["enter_forward"] + section["enter_backward"])


def outputs(site: "dict[str, Any]", pairs: int) -> "list[str]":
    """What each relay pair of a board shows. A crossing always has one."""
    crossing = [CROSSING] if site["crossing"] else []
    if site["outputs"] is None:
        return section_names(site)[: pairs - len(crossing)] + crossing
    named = list(site["outputs"])
    if CROSSING not in named:
        named += crossing
    if len(named) > pairs:
        raise SiteError(("outputs",), f"{len(named)} outputs, but there are {pairs} relay pairs")
    return named
