"""A site of any size, explained back to its engineer."""

from collections.abc import Iterator

from axlecount.model.site import PICO_PAIRS, Section
from axlecount.model.station import Layout, Station
from axlecount.paperwork.controller_text import described
from axlecount.paperwork.split_text import relay_pairs, split_explanation
from axlecount.paperwork.warnings import warnings
from axlecount.words import counted, listed

_LIFT = {"dead_ends": "in a dead end", "all": "in any section", "none": "nowhere"}


def explanation(station: Station) -> Iterator[str]:
    sole = station.sites[0]
    size = counted(len(station.points), "counting point"), counted(len(station.sections), "section")
    identity = f" Site id {sole.id:08x}." * (not station.is_split)
    yield f"{station.name}: {', '.join(size)}.{identity}"
    yield "\nCounting points. Forward means s1 before s2."
    for point in station.points:
        wired = "" if station.is_split else f" on input {sole.points.index(point) + 1}"
        place = f", at {station.positions_m[point]:.10g} m" if station.positions_m else ""
        yield f"  {point}{wired}{place}: a forward axle {forward_effect(station, point)}"
    yield "\nSections"
    for section in station.sections:
        yield f"  {section.name} lies {_bounds(section)}"
    if crossing := station.crossing:
        yield f"\nCrossing: island {crossing.island}, approaches {listed(crossing.approaches)}"
        yield f"  It closes again if a leaving train is still there after {crossing.reclose_s} s."
    for site in station.sites:
        yield from described(site.controller) if site.controller else ()
    if station.is_split:
        yield from split_explanation(station)
    else:
        yield f"\nRelay pairs. A Pico has {PICO_PAIRS}."
        yield from (f"  {line}" for line in relay_pairs(sole))
    yield "\nRules"
    yield from (f"  {rule}" for rule in (*_counting(station), *_resets(station), _bus(station)))
    for warning in warnings(station):
        yield f"\nWarning: {warning}"


def forward_effect(site: Layout, point: str) -> str:
    left = [section.name for section in site.sections if point in section.enter_backward]
    entered = [section.name for section in site.sections if point in section.enter_forward]
    ways = (("leaves", left), ("enters", entered))
    return " and ".join(f"{verb} {listed(names)}" for verb, names in ways if names)


def _bounds(section: Section) -> str:
    if len(section.points) == 1:
        return f"behind {section.points[0]}: a dead end"
    swept = f"; a sweep must cross {listed(section.sweep_points)}" if section.sweep_points else ""
    return f"between {listed(section.points)}{swept}"


def _counting(station: Station) -> Iterator[str]:
    rule = station.setting
    yield f"An empty section clears after {rule('counting', 'clear_delay_ms')} ms."
    yield f"Two axles of a train are at most {rule('counting', 'longest_gap_m')} m apart."
    yield (
        f"A sensor's systems are {rule('sensor', 'system_spacing_mm')} mm apart, and a wheel damps "
        f"each over {rule('sensor', 'shortest_damping_mm')} "
        f"to {rule('sensor', 'longest_damping_mm')} mm."
    )
    if rule("counting", "correction"):
        axles = rule("counting", "correction_min_axles")
        yield f"The ±1 correction is on, for trains of {axles} axles or more."
    else:
        yield "The ±1 correction is off."
    if limit := rule("counting", "lone_pulse_limit"):
        yield f"A point is faulty after {counted(limit, 'lone pulse')} in a row."
    touches = rule("counting", "touch_limit")
    yield f"A point is faulty after {touches} touch{'es' * (touches > 1)} with no axle between."


def _resets(station: Station) -> Iterator[str]:
    rule = station.setting
    kinds = [kind for kind in ("conditional", "preparatory", "direct") if rule("reset", kind)]
    yield f"Resets allowed: {listed(kinds)}. The key gives a {rule('reset', 'key')} one."
    if station.is_split:
        yield "Each evaluator has its own key, which resets its own sections."
    yield f"The restriction on a conditional reset may be lifted {_LIFT[rule('reset', 'lift')]}."
    for key, text in {
        "only_preparatory_after_power_up": "After power-up, only a preparatory reset works.",
        "sweep_after_blind": "After a point was blind or the power was off, a sweep is needed.",
        "from_neighbours": "A miscount between two sections is reset once both together are empty.",
        "second_operator": "A reset from the office needs a second operator.",
    }.items():
        if rule("reset", key):
            yield text


def _bus(station: Station) -> str:
    baud, parity = (station.setting("office", key) for key in ("baud", "parity"))
    units = "" if station.is_split else ", units {} and {}".format(*station.evaluators[0].units)
    return f"Office bus: {baud} baud, parity {parity}{units}."
