"""Works out the monitor's own copy of the site. The build runs this, and no board gets it.

So a fault in the counter's reading of the site, layout.py, cannot mislead the monitor too. Only the
settings' defaults and the order of the outputs come from settings.py.
"""

from ...base.settings import FURTHER_FORMAT
from ...board import CYCLE_US, LINES_PER_POINT, POINT_LINES, SAMPLE_US
from ...tables import codes
from .. import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LEAST_BRAKING_M_S2 = 2.5  # less than the counter assumes, so that a slower axle is fast


def copy_of(site: "dict[str, Any]", pairs: int) -> "dict[str, Any]":
    """Each section is the settings of its ledger, in the order of ledger.py."""
    shown = settings.outputs(site, pairs)
    sections = [
        [1 << index]
        + _lines(site, section)
        + _outputs(site, section, shown)
        + _rules(site, section)
        for index, section in enumerate(site["sections"])
    ]
    return {"format": FURTHER_FORMAT, "points": len(site["points"]), "sections": sections}


def _mask(site: "dict[str, Any]", points: "list[str]") -> int:
    return sum(POINT_LINES << LINES_PER_POINT * site["points"].index(name) for name in points)


def _points(section: "dict[str, Any]") -> "list[str]":
    return list(section["enter_forward"] + section["enter_backward"])


def _lines(site: "dict[str, Any]", section: "dict[str, Any]") -> "list[int]":
    swept = section.get("sweep_points", _points(section))
    return [_mask(site, each) for each in (_points(section), section["enter_forward"], swept)]


def _outputs(site: "dict[str, Any]", section: "dict[str, Any]", shown: "list[str]") -> "list[int]":
    name, crossing = section["name"], site["crossing"]
    own = 1 << shown.index(name) if name in shown else 0
    road = 1 << shown.index(settings.CROSSING) if crossing else 0
    if not crossing or name not in crossing["approaches"]:
        return [own | road if crossing and name == crossing["island"] else own, 0, 0, 0, 0]
    (island,) = (each for each in site["sections"] if each["name"] == crossing["island"])
    outer = ~_mask(site, _points(island))
    comes = [_mask(site, section[side]) & outer for side in ("enter_forward", "enter_backward")]
    return [own, road] + comes + [crossing["reclose_s"] * 1_000_000 // CYCLE_US]


def _rules(site: "dict[str, Any]", section: "dict[str, Any]") -> "list[int]":
    lift = settings.value(site, "reset", "lift")
    allowed = {
        codes.CONDITIONAL: site["reset"]["conditional"],
        codes.PREPARATORY: site["reset"]["preparatory"],
        codes.DIRECT: site["reset"]["direct"],
        codes.CORRECTION: site["counting"]["correction"],
        codes.LIFT: lift == "all" or (lift == "dead_ends" and len(_points(section)) == 1),
        codes.FROM_NEIGHBOURS: settings.value(site, "reset", "from_neighbours"),
    }
    gap_m = settings.value(site, "counting", "longest_gap_m")
    lengths = ("system_spacing_mm", "longest_damping_mm")
    visit_mm = sum(settings.value(site, "sensor", key) for key in lengths) * 4 // 3
    fast_m_s = (2 * _LEAST_BRAKING_M_S2 * gap_m) ** 0.5
    return [
        sum(1 << kind for kind in allowed if allowed[kind]),
        1000 * gap_m // visit_mm,
        int(1000 * visit_mm / fast_m_s / SAMPLE_US),
    ]
