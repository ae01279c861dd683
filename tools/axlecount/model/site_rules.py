"""What makes an evaluator's site safe to build. A board gets no site that has not passed.

The site is the dict of the firmware's settings.py.
"""

from typing import Any

from axlecount.firmware.evaluator.settings import (
    CROSSING,
    MAX_OUTPUTS,
    MAX_POINTS,
    MAX_SECTIONS,
    SiteError,
    check_ranges,
    outputs,
    points_of,
    section_names,
    value,
)

LEAST_OVERLAP_MM = 20


def check(site: dict[str, Any]) -> None:
    """Raises SiteError unless the evaluator can work safely with this site."""
    _check_names(("points",), site["points"], MAX_POINTS)
    _check_names(("sections",), section_names(site), MAX_SECTIONS)
    for section in site["sections"]:
        _check_section(site, section)
    for point in site["points"]:
        _check_point(site, point)
    check_ranges(site)
    _check_combinations(site)
    _check_sensor(site)
    if site["crossing"]:
        _check_crossing(site)
    if site["outputs"] is not None:
        _check_outputs(site)


def _check_names(path: tuple[str, ...], names: list[str], most: int) -> None:
    if not 1 <= len(names) <= most:
        raise SiteError(path, f"there must be 1 to {most}, not {len(names)}")
    for name in names:
        if names.count(name) > 1:
            raise SiteError(path, f"{name} is named twice")


def _check_section(site: dict[str, Any], section: dict[str, Any]) -> None:
    path = ("sections", section["name"])
    if section["name"] == CROSSING:
        raise SiteError(path, "this name belongs to the level crossing's output")
    for side in ("enter_forward", "enter_backward"):
        for point in section[side]:
            if point not in site["points"]:
                raise SiteError((*path, side), f"unknown point {point}")
            if section[side].count(point) > 1:
                raise SiteError((*path, side), f"{point} is named twice")
    for point in section["enter_forward"]:
        if point in section["enter_backward"]:
            raise SiteError((*path, "enter_backward"), f"{point} is on both sides of the section")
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


def _check_sweep_points(section: dict[str, Any], points: list[str]) -> None:
    if "sweep_points" not in section:
        return
    path = ("sections", section["name"], "sweep_points")
    _check_names(path, section["sweep_points"], MAX_POINTS)
    for point in section["sweep_points"]:
        if point not in points:
            raise SiteError(path, f"{point} is no point of this section")


def _check_point(site: dict[str, Any], point: str) -> None:
    if not any(point in points_of(site, name) for name in section_names(site)):
        raise SiteError(("points",), f"{point} bounds no section, so its axles would go uncounted")


def _check_combinations(site: dict[str, Any]) -> None:
    reset = site["reset"]
    if not reset[reset["key"]]:
        raise SiteError(("reset", reset["key"]), "the key asks for this reset, which is turned off")
    if reset["only_preparatory_after_power_up"] and not reset["preparatory"]:
        raise SiteError(("reset", "preparatory"), "no reset would be left after power-up")
    if value(site, "reset", "sweep_after_blind") and not reset["preparatory"]:
        raise SiteError(("reset", "preparatory"), "no reset would be left after a blind point")
    if site["office"]["unit_a"] == site["office"]["unit_b"]:
        raise SiteError(("office", "unit_b"), "the channels need different unit numbers")


def _check_sensor(site: dict[str, Any]) -> None:
    least_mm = value(site, "sensor", "system_spacing_mm") + LEAST_OVERLAP_MM
    shortest_mm = value(site, "sensor", "shortest_damping_mm")
    if shortest_mm < least_mm:
        cause = f"must be at least {least_mm}, or a wheel would hardly damp both systems at once"
        raise SiteError(("sensor", "shortest_damping_mm"), cause)
    if value(site, "sensor", "longest_damping_mm") < shortest_mm:
        cause = f"must be at least shortest_damping_mm, which is {shortest_mm}"
        raise SiteError(("sensor", "longest_damping_mm"), cause)


def _check_crossing(site: dict[str, Any]) -> None:
    crossing = site["crossing"]
    path = (CROSSING, "approaches")
    names = section_names(site)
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


def _check_outputs(site: dict[str, Any]) -> None:
    named = outputs(site, MAX_OUTPUTS)
    _check_names(("outputs",), named, MAX_OUTPUTS)
    for name in named:
        if name not in section_names(site) and not (name == CROSSING and site["crossing"]):
            raise SiteError(("outputs",), f"unknown section {name}")
