"""A site as a board gets it: the settings with their defaults and ranges, and the safety rules.

The host tools import this module, so `axlecount check` and a starting channel refuse the same
sites. A site is a dict with the keys format, name, points, sections, outputs, crossing and one
for each table of SETTINGS. Each section is a dict of name, enter_forward and enter_backward,
and may have sweep_points.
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
LEAST_OVERLAP_MM = 20
RECLOSE_S = (120, range(10, 901))  # `reclose_s` of the crossing, beside `approaches` and `island`


def check(site: "dict[str, Any]") -> None:
    """Raises SiteError unless the evaluator can work safely with this site."""
    if site["format"] != FORMAT:
        raise SiteError(("format",), f"this release reads format {FORMAT}")
    _check_names(("points",), site["points"], MAX_POINTS)
    _check_names(("sections",), section_names(site), MAX_SECTIONS)
    for section in site["sections"]:
        _check_section(site, section)
    for point in site["points"]:
        _check_point(site, point)
    for table, settings in SETTINGS.items():
        for key, setting in settings.items():
            check_value((table, key), value(site, table, key), setting)
    _check_combinations(site)
    _check_sensor(site)
    if site["crossing"]:
        _check_crossing(site)
    if site["outputs"] is not None:
        _check_outputs(site)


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


def _check_names(path: "tuple[str, ...]", names: "list[str]", most: int) -> None:
    if not 1 <= len(names) <= most:
        raise SiteError(path, f"there must be 1 to {most}, not {len(names)}")
    for name in names:
        if names.count(name) > 1:
            raise SiteError(path, f"{name} is named twice")


def _check_section(site: "dict[str, Any]", section: "dict[str, Any]") -> None:
    path = ("sections", section["name"])
    if section["name"] == CROSSING:
        raise SiteError(path, "this name belongs to the level crossing's output")
    for side in ("enter_forward", "enter_backward"):
        for point in section[side]:
            if point not in site["points"]:
                raise SiteError(path + (side,), f"unknown point {point}")
            if section[side].count(point) > 1:
                raise SiteError(path + (side,), f"{point} is named twice")
    for point in section["enter_forward"]:
        if point in section["enter_backward"]:
            raise SiteError(path + ("enter_backward",), f"{point} is on both sides of the section")
    if not section["enter_forward"] and not section["enter_backward"]:
        raise SiteError(path, "it has no counting point, so it would never see a train")
    _check_sweep_points(section, points_of(site, section["name"]))
    reset = site["reset"]
    at_once = reset["conditional"] or reset["direct"]
    needs_sweep = reset["only_preparatory_after_power_up"] or not at_once
    if needs_sweep and len(points_of(site, section["name"])) == 1:
        raise SiteError(path, "no train can sweep a dead end, and only a sweep could clear it")
    no_way_out = value(site, "reset", "lift") == "none" or not reset["conditional"]
    dead_end = len(points_of(site, section["name"])) == 1
    if dead_end and no_way_out and value(site, "reset", "sweep_after_blind"):
        raise SiteError(path, "no train can sweep a dead end, and its restriction cannot be lifted")


def _check_sweep_points(section: "dict[str, Any]", points: "list[str]") -> None:
    if "sweep_points" not in section:
        return
    path = ("sections", section["name"], "sweep_points")
    _check_names(path, section["sweep_points"], MAX_POINTS)
    for point in section["sweep_points"]:
        if point not in points:
            raise SiteError(path, f"{point} is no point of this section")


def _check_point(site: "dict[str, Any]", point: str) -> None:
    if not any(point in points_of(site, name) for name in section_names(site)):
        raise SiteError(("points",), f"{point} bounds no section, so its axles would go uncounted")


def _check_combinations(site: "dict[str, Any]") -> None:
    reset = site["reset"]
    if not reset[reset["key"]]:
        raise SiteError(("reset", reset["key"]), "the key asks for this reset, which is turned off")
    if reset["only_preparatory_after_power_up"] and not reset["preparatory"]:
        raise SiteError(("reset", "preparatory"), "no reset would be left after power-up")
    if value(site, "reset", "sweep_after_blind") and not reset["preparatory"]:
        raise SiteError(("reset", "preparatory"), "no reset would be left after a blind point")
    if site["office"]["unit_a"] == site["office"]["unit_b"]:
        raise SiteError(("office", "unit_b"), "the channels need different unit numbers")


def _check_sensor(site: "dict[str, Any]") -> None:
    least_mm = value(site, "sensor", "system_spacing_mm") + LEAST_OVERLAP_MM
    shortest_mm = value(site, "sensor", "shortest_damping_mm")
    if shortest_mm < least_mm:
        cause = f"must be at least {least_mm}, or a wheel would hardly damp both systems at once"
        raise SiteError(("sensor", "shortest_damping_mm"), cause)
    if value(site, "sensor", "longest_damping_mm") < shortest_mm:
        cause = f"must be at least shortest_damping_mm, which is {shortest_mm}"
        raise SiteError(("sensor", "longest_damping_mm"), cause)


def _check_crossing(site: "dict[str, Any]") -> None:
    crossing = site["crossing"]
    path = (CROSSING, "approaches")
    names = section_names(site)
    check_value((CROSSING, "reclose_s"), crossing["reclose_s"], RECLOSE_S)
    if crossing["island"] not in names:
        raise SiteError((CROSSING, "island"), f"unknown section {crossing['island']}")
    if len(crossing["approaches"]) != 2:
        raise SiteError(path, "there must be two, one on each side of the island")
    _check_names(path, crossing["approaches"] + [crossing["island"]], 3)
    island = site["sections"][names.index(crossing["island"])]
    guarded = []
    for name in crossing["approaches"]:
        if name not in names:
            raise SiteError(path, f"unknown section {name}")
        approach = site["sections"][names.index(name)]
        shared = [p for p in approach["enter_backward"] if p in island["enter_forward"]]
        shared += [p for p in approach["enter_forward"] if p in island["enter_backward"]]
        if len(shared) != 1 or len(points_of(site, name)) != 2:
            raise SiteError(path, f"{name} needs one outer point and one that leads to the island")
        guarded += points_of(site, name)
    if len(set(guarded)) != 4 or len(points_of(site, island["name"])) != 2:
        raise SiteError(path, "approach, island and approach must lie in a row, on four points")


def _check_outputs(site: "dict[str, Any]") -> None:
    named = outputs(site, MAX_OUTPUTS)
    _check_names(("outputs",), named, MAX_OUTPUTS)
    for name in named:
        if name not in section_names(site) and not (name == CROSSING and site["crossing"]):
            raise SiteError(("outputs",), f"unknown section {name}")
