"""A plan as a calculation sheet, as JSON, and as a site file."""

from typing import Any

import tomli_w

from axlecount.crossing import chainage
from axlecount.crossing import plan as planning
from axlecount.crossing.design import FROM_END, FROM_START, SIDES, in_words
from axlecount.crossing.plan import Plan
from axlecount.crossing.rules import Figure, shown

_INDENT = " " * 22


def sheet(plan: Plan) -> list[str]:
    design = plan.design
    head = (
        f"{design.name} at {chainage.written(design.chainage_m)} ({shown(design.chainage_m)} m), "
        f"line speed V = {shown(design.line_speed_kmh)} km/h"
    )
    warnings = [f"Warning: {text}" for text in planning.warnings(plan)]
    parts = [[head], *_roads(plan), _times(plan), *_sides(plan), _points(plan), warnings]
    return [line for part in parts if part for line in ("", *part)][1:]


def document(plan: Plan) -> dict[str, Any]:
    figures = plan.figures
    return {
        "name": plan.design.name,
        "chainage_m": plan.design.chainage_m,
        "roads": [
            {
                "name": each.road.name,
                "danger_zone_m": each.danger_zone.value,
                "clearing_time_s": each.clearing_time.value,
            }
            for each in figures.roads
        ],
        "pre_flash_s": figures.pre_flash.value,
        "barrier_time_s": figures.barrier_time.value,
        "warning_time_s": figures.warning_time.value,
        "strike_in_m": {side: figures.strike_in[side].value for side in SIDES},
        "actual_warning_s": {side: figures.actual_warning[side].value for side in SIDES},
        "signal_delay_s": figures.signal_delay.value if figures.signal_delay else None,
        "governed_by": {
            "pre_flash": figures.pre_flash.governed_by,
            "warning_time": figures.warning_time.governed_by,
            "strike_in": {side: figures.strike_in[side].governed_by for side in SIDES},
        },
        "positions_m": plan.site.positions_m,
        "reclose_s": plan.reclose_s,
        "warnings": planning.warnings(plan),
    }


def site_file(plan: Plan) -> str:
    site = plan.site
    assert site.crossing
    comments = [
        "Written by `axlecount crossing plan`. Mount every sensor with s1 toward the start of the",
        "line. After a change, prove this file: axlecount crossing verify CROSSING --site SITE",
        *(f"Warning: {text}" for text in planning.warnings(plan)),
    ]
    values = {
        "name": site.name,
        "points": site.points,
        "outputs": site.outputs(),
        "sections": {
            each.name: {"enter_forward": each.enter_forward, "enter_backward": each.enter_backward}
            for each in site.sections
        },
        "crossing": vars(site.crossing),
        "positions_m": site.positions_m,
    }
    # tomli_w gives each item of a list its own line. No string here holds a line break.
    body = tomli_w.dumps(values, indent=0).replace("[\n", "[").replace(",\n]", "]")
    return "".join(f"# {line}\n" for line in comments) + "\n" + body.replace(",\n", ", ")


def _step(name: str, formula: str, figure: Figure) -> list[str]:
    result = f"{figure.working} = {figure}" if figure.working else str(figure)
    lines = [f"  {name:<20}{formula}", f"{_INDENT}= {result}"]
    return lines + ([f"{_INDENT}governed by {figure.governed_by}"] if figure.governed_by else [])


def _roads(plan: Plan) -> list[list[str]]:
    parts = []
    for each in plan.figures.roads:
        road = each.road
        angle = f"α = {shown(road.acute_deg)}°"
        if road.angle_deg > 90:
            angle = f"α = 180° − {shown(road.angle_deg)}° = {shown(road.acute_deg)}°"
        barriers = "full-width" if road.full_width_barriers else "half"
        zone = "(4 m + track spacing + safety distance) / sin α + (width / 2) / tan α"
        lines = [
            f"{road.name} at {chainage.written(road.chainage_m)}: {angle}, {barriers} barriers",
            *_step("Danger zone", zone, each.danger_zone),
            *_step("Clearing time", "(zone + vehicle + 3 m) / 1.6 m/s + 10 s", each.clearing_time),
        ]
        if each.pre_flash:
            formula = "(zone − 0.5 m + vehicle + 3 m) / 1.6 m/s"
            lines += _step("Pre-flash needed", formula, each.pre_flash)
        parts.append(lines)
    return parts


def _times(plan: Plan) -> list[str]:
    figures = plan.figures
    lines = [
        "Times",
        *_step("Pre-flash", "12 s, or more if full-width barriers need it", figures.pre_flash),
        *_step("Barrier time", "pre-flash + closing + margin", figures.barrier_time),
        *_step("Warning time", "max(30 s, clearing times, barrier time)", figures.warning_time),
    ]
    if figures.signal_delay:
        formula = "warning time − (run from the signal + starting delay)"
        lines += _step("Signal delay", formula, figures.signal_delay)
    return lines


def _sides(plan: Plan) -> list[list[str]]:
    parts = []
    for side in SIDES:
        formula = "warning time × V / 3.6"
        if side in plan.design.indicator_m:
            formula = f"max({formula}, indicator signal + 10 × V / 3)"
        distance = "the file's strike_in" if side in plan.design.moved_m else "strike-in distance"
        parts.append(
            [
                f"Trains {in_words(side)} of the line",
                *_step("Strike-in distance", formula, plan.figures.strike_in[side]),
                *_step(
                    "Actual warning", f"{distance} × 3.6 / V", plan.figures.actual_warning[side]
                ),
                *_placing(plan, side),
            ]
        )
    return parts


def _placing(plan: Plan, side: str) -> list[str]:
    design, figures = plan.design, plan.figures
    name, placed_m = f"{plan.strike_in_point(side)} lies at", plan.placed_m(side)
    if side in design.moved_m:
        return [f"  {name:<20}{shown(placed_m)} m, as the file's strike_in says"]
    timed_m, rule_m = planning.timed_m(design, figures, side), figures.strike_in[side].value
    working = (
        f"max({shown(rule_m)}, ({shown(figures.warning_time.value)} + {planning.REACTION_S}) × "
        f"{shown(design.line_speed_kmh)} / 3.6 + {shown(planning.road_edge_m(design, side))}), "
        "rounded up"
    )
    reason = "the strike-in distance" if rule_m >= timed_m else "the reaction and the road's edge"
    if placed_m >= max(timed_m, rule_m) + 1:
        working, reason = "", f"the shortest approach, {planning.LEAST_SECTION_M} m"
    formula = "max(strike-in distance, (warning time + reaction) × V / 3.6 + road's edge)"
    return _step(name, formula, Figure(placed_m, "m", working, reason))


def _points(plan: Plan) -> list[str]:
    at = [plan.site.positions_m[point] for point in plan.points]
    lengths = [f"{name} {shown(at[n + 1] - at[n])} m" for n, name in enumerate(plan.sections)]
    reason = "as the file says"
    if not plan.design.reclose_s:
        slowest = shown(plan.design.line_speed_kmh / planning.SLOWEST_SHARE)
        reason = f"for a train at {slowest} km/h to run the longer approach"
    return [
        "Counting points, each with s1 toward the start of the line",
        "  " + "".join(f"{point:<24}" for point in plan.points).rstrip(),
        "  |" + "|".join(f" {length} ".center(23, "-") for length in lengths) + "|",
        "  " + "".join(f"{chainage.written(position):<24}" for position in at).rstrip(),
        "   " + " ".join(f"{role:^23}" for role in ("approach", "island", "approach")).rstrip(),
        f"  The island reaches {_beyond(plan, FROM_START)} m and {_beyond(plan, FROM_END)} m "
        "beyond the roads.",
        f"  Re-closing time {plan.reclose_s} s, {reason}.",
    ]


def _beyond(plan: Plan, side: str) -> str:
    reach_m = plan.distance_m(side, plan.island_point(side))
    return f"{reach_m - planning.road_edge_m(plan.design, side):.1f}"
