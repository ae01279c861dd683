"""The Hungarian rules for a crossing's times and distances. Each figure carries its working."""

import math
from dataclasses import dataclass

from axlecount.crossing.design import SIDES, Design, Road

GAUGE_M = 4  # the width that a train needs
BRAKING_M = 3  # of a road vehicle at the clearing speed
CLEARING_M_S = 1.6
CLEARING_MARGIN_S = 10
BARRIER_SETBACK_M = 0.5  # from the road signal to the barrier
LEAST_PRE_FLASH_S = 12
CLOSING_S = 13
BARRIER_MARGIN_S = 5
LEAST_WARNING_S = 30

LEAST_ANGLE_DEG = 30
MOST_SPEED_KMH = 120


@dataclass(frozen=True)
class Figure:
    value: float
    unit: str
    working: str  # the formula with its numbers
    governed_by: str = ""  # where several rules compete

    def __str__(self) -> str:
        return f"{shown(self.value)} {self.unit}"


@dataclass(frozen=True)
class RoadFigures:
    road: Road
    danger_zone: Figure
    clearing_time: Figure
    pre_flash: Figure | None  # only barriers of the full width can shut a vehicle in


@dataclass(frozen=True)
class Figures:
    roads: tuple[RoadFigures, ...]
    pre_flash: Figure
    barrier_time: Figure
    warning_time: Figure
    strike_in: dict[str, Figure]
    actual_warning: dict[str, Figure]
    signal_delay: Figure | None


def work_out(design: Design) -> Figures:
    roads = tuple(_road(design, road) for road in design.roads)
    pre_flash = _largest(
        "s",
        [
            (LEAST_PRE_FLASH_S, f"the minimum of {LEAST_PRE_FLASH_S} s"),
            *(
                (each.pre_flash.value, f"the full-width barriers of {each.road.name}")
                for each in roads
                if each.pre_flash
            ),
        ],
    )
    barrier_time = Figure(
        pre_flash.value + CLOSING_S + BARRIER_MARGIN_S,
        "s",
        f"{shown(pre_flash.value)} + {CLOSING_S} + {BARRIER_MARGIN_S}",
    )
    warning = _warning_time(roads, barrier_time)
    strike_in = {side: _strike_in(design, side, warning.value) for side in SIDES}
    actual = {
        side: _actual_warning(design, design.moved_m.get(side, strike_in[side].value))
        for side in SIDES
    }
    delay = _signal_delay(design, warning.value)
    return Figures(roads, pre_flash, barrier_time, warning, strike_in, actual, delay)


def indicator_distance_m(design: Design, side: str) -> float:
    """How far out a train must strike in, for its driver to see the signal change; 0 if none."""
    if side not in design.indicator_m:
        return 0
    return settled(design.indicator_m[side] + 10 * design.line_speed_kmh / 3)


def restrictions(design: Design) -> list[str]:
    """Where decree 20/1984 (XII. 21.) KM forbids or restricts the crossing."""
    found = [
        f"{road.name} crosses at {shown(road.acute_deg)}°: "
        f"no new crossing is allowed at an angle under {LEAST_ANGLE_DEG}°."
        for road in design.roads
        if road.acute_deg < LEAST_ANGLE_DEG
    ]
    if design.line_speed_kmh > MOST_SPEED_KMH:
        found.append(
            f"The line speed is {shown(design.line_speed_kmh)} km/h: no new crossing is allowed "
            f"over {MOST_SPEED_KMH} km/h, and an existing one needs barriers and a railway "
            "signal that proves it or is interlocked with it."
        )
    return found


def settled(value: float) -> float:
    """Without the dust of binary fractions, which would turn an exact 38 s into 39 s."""
    return round(value, 9)


def shown(value: float) -> str:
    return f"{value:.2f}".rstrip("0").removesuffix(".")


def _road(design: Design, road: Road) -> RoadFigures:
    angle, degrees = math.radians(road.acute_deg), f"{shown(road.acute_deg)}°"
    across_m = GAUGE_M + design.track_spacing_m + road.safety_distance_m
    zone_m = settled(across_m / math.sin(angle) + road.width_m / 2 / math.tan(angle))
    zone = Figure(
        zone_m,
        "m",
        f"({GAUGE_M} + {shown(design.track_spacing_m)} + {shown(road.safety_distance_m)})"
        f" / sin {degrees} + ({shown(road.width_m)} / 2) / tan {degrees}",
    )
    way_m = zone_m + road.longest_vehicle_m + BRAKING_M
    rest = f"{shown(road.longest_vehicle_m)} + {BRAKING_M}) / {CLEARING_M_S}"
    clearing = Figure(
        settled(way_m / CLEARING_M_S + CLEARING_MARGIN_S),
        "s",
        f"({shown(zone_m)} + {rest} + {CLEARING_MARGIN_S}",
    )
    pre_flash = Figure(
        settled((way_m - BARRIER_SETBACK_M) / CLEARING_M_S),
        "s",
        f"({shown(zone_m)} − {BARRIER_SETBACK_M} + {rest}",
    )
    return RoadFigures(road, zone, clearing, pre_flash if road.full_width_barriers else None)


def _largest(unit: str, rules: list[tuple[float, str]]) -> Figure:
    """Rules that tie govern together."""
    most = max(settled(value) for value, _ in rules)
    values = ", ".join(shown(value) for value, _ in rules)
    governing = " and ".join(rule for value, rule in rules if settled(value) == most)
    return Figure(most, unit, f"max({values})" if len(rules) > 1 else "", governing)


def _warning_time(roads: tuple[RoadFigures, ...], barrier_time: Figure) -> Figure:
    most = _largest(
        "s",
        [
            (LEAST_WARNING_S, f"the minimum of {LEAST_WARNING_S} s"),
            *((r.clearing_time.value, f"the clearing time of {r.road.name}") for r in roads),
            (barrier_time.value, "the barrier time"),
        ],
    )
    return Figure(math.ceil(most.value), "s", f"{most.working}, rounded up", most.governed_by)


def _strike_in(design: Design, side: str, warning_s: float) -> Figure:
    speed = shown(design.line_speed_kmh)
    rules = [(warning_s * design.speed_m_s, "the warning time")]
    working = f"{shown(warning_s)} × {speed} / 3.6"
    if side in design.indicator_m:
        rules.append((indicator_distance_m(design, side), "the driver's indicator signal"))
        working = f"max({working}, {shown(design.indicator_m[side])} + 10 × {speed} / 3) = "
    most = _largest("m", rules)
    return Figure(most.value, "m", working + most.working, most.governed_by)


def _actual_warning(design: Design, distance_m: float) -> Figure:
    working = f"{shown(distance_m)} × 3.6 / {shown(design.line_speed_kmh)}"
    return Figure(round(distance_m / design.speed_m_s, 6), "s", working)


def _signal_delay(design: Design, warning_s: float) -> Figure | None:
    if not (signal := design.starting_signal):
        return None
    delay_s = settled(warning_s - signal.run_s - signal.start_delay_s)
    working = f"{shown(warning_s)} − ({shown(signal.run_s)} + {shown(signal.start_delay_s)})"
    if delay_s < 0:
        return Figure(0, "s", f"max(0, {working})", "the run from the signal, which is long enough")
    return Figure(delay_s, "s", working)
