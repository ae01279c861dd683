"""The scenario file."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from axlecount.errors import InputError
from axlecount.files import road_expectations, toml
from axlecount.files.site import spelt
from axlecount.files.station import load_station
from axlecount.files.text import notice
from axlecount.files.toml import Table
from axlecount.files.trace import MAX_TIME_US, SignalNames
from axlecount.firmware.evaluator import settings
from axlecount.firmware.tables import codes
from axlecount.model.signals import TAIL_US, start_values
from axlecount.model.station import Layout, Station
from axlecount.track.motion import CLEARANCE_M, FOREVER_US, Driving, Movement, Run, Stop, through
from axlecount.track.route import RouteError, route_via
from axlecount.track.scenario import Expectation, Hold, OfficeReset, Scenario
from axlecount.track.station_scenario import StationScenario, own_holds, own_movements
from axlecount.track.stock import TRAINS
from axlecount.track.train import MAX_WHEEL_MM, MIN_GAP_M, MIN_WHEEL_MM, Train
from axlecount.words import suggestion

MAX_S = MAX_TIME_US / 1e6
MAX_AXLES = 100_000  # of one train; a section holds 65,535
MAX_COUNTS = 500_000  # axles over points, in the whole scenario
MAX_ENTRIES = 2000  # of each kind
MAX_M = 1e6
SPEEDS_KMH = (0.01, 1000)
RATES_M_S2 = (0.01, 10)
MAGNET_LENGTHS_M = (0.1, 1.6)
CORRECTION_US = 5_000_000  # the longest that the evaluator waits before it corrects a count

_LISTS = ("trains", "faults", "resets", "expect")
_DRIVING = ("acceleration_m_s2", "braking_m_s2", "start_kmh")
_MAGNETS = ("magnets_m", "magnet_length_m", "magnets_down_s")
_TOP = dict.fromkeys(("name", "site", "end_s"), "at the top of the file, above the first [[table]]")
_WORDS = {
    "state": codes.STATE_NAMES,
    "contacts": ("clear", "occupied"),
    "cause": ("none", *(fault.name for fault in codes.faults_in(codes.EVALUATOR))),
    "reset": tuple(codes.RESULT_NAMES.values()),
    "crossing": ("open", "closed"),
}


def load_scenario(path: Path, encoding: str | None = None) -> Scenario:
    """On a site of one evaluator."""
    first, *others = load_station_scenario(path, encoding).parts.values()
    if others:
        raise InputError("a site of one evaluator is needed here", path)
    return first


def load_station_scenario(path: Path, encoding: str | None = None) -> StationScenario:
    root = toml.load(path, encoding)
    if "sections" in root:
        raise root.error('this is a site file; a scenario names its site with site = "FILE"')
    root.only(*_TOP, *_LISTS)
    if not root.file_path("site").is_file():
        raise root.error(f"there is no file {root.file_path('site')}", "site")
    station = load_station(root.file_path("site"), encoding)
    site = station.layout
    trains, faults, resets, expects = (_entries(root, key) for key in _LISTS)
    movements = [_movement(table, site) for table in trains]
    if sum(map(_counts, movements)) > MAX_COUNTS:
        raise root.error(f"more than {MAX_COUNTS:,} axles pass points; use a trace", "trains")
    for table, movement in zip(trains, movements, strict=True):
        _name_long_gap(table, movement.train, site)
    orders = [_reset(table, station) for table in resets]
    names = SignalNames(site)
    holds = [_fault(table, site, names) for table in faults]
    holds += [order for order in orders if isinstance(order, Hold)]
    end_us = _end_us(root, site, movements, holds)
    name = root.text("name", site.name)
    resets_due = sorted(order for order in orders if isinstance(order, OfficeReset))
    controller = next((each.controller for each in station.sites if each.controller), None)
    expected: list[Expectation] = []
    at_road: list[Expectation] = []
    for table in expects:
        time_us = _us(table, "at_s") if "at_s" in table else end_us
        if any(key in table for key in road_expectations.KEYS):
            at_road += road_expectations.expected(table, controller, time_us)
        else:
            expected += _expect(table, site, time_us)
    parts = {}
    for evaluator in station.evaluators:
        own = evaluator.site
        subjects = {*own.points, *own.section_names, *own.outputs()}
        parts[evaluator.name] = Scenario(
            name=name,
            site=own,
            movements=own_movements(movements, evaluator),
            holds=own_holds(holds, evaluator),
            office_resets=tuple(each for each in resets_due if each.section in subjects),
            expectations=tuple(each for each in expected if each.subject in subjects)
            + tuple(at_road if own.controller else ()),
            end_us=end_us,
        )
    return StationScenario(name, station, parts)


def _entries(root: Table, key: str) -> list[Table]:
    if len(tables := root.tables(key)) > MAX_ENTRIES:
        raise root.error(f"at most {MAX_ENTRIES:,} entries", key)
    return tables


def _us(table: Table, key: str) -> int:
    return round(table.number(key, 0, MAX_S) * 1e6)


def _end_us(root: Table, site: Layout, movements: list[Movement], holds: list[Hold]) -> int:
    """As the file says, or else late enough for the last event to have had its effect."""
    timed = [table for key in _LISTS for table in root.tables(key) if "at_s" in table]
    if "end_s" in root:
        end_us = _us(root, "end_s")
        if late := next((table for table in timed if _us(table, "at_s") > end_us), None):
            raise late.error("this is after end_s, so it would never happen", "at_s")
        return end_us
    times = [_us(table, "at_s") for table in timed] + [
        movement.end_us + _passage_us(movement) for movement in movements
    ]
    times += [hold.end_us for hold in holds if hold.end_us < FOREVER_US]
    waits_us: int = 1000 * site.setting("counting", "clear_delay_ms")
    waits_us += CORRECTION_US * site.setting("counting", "correction")
    return int(max(times, default=0) + waits_us + TAIL_US)


def _passage_us(movement: Movement) -> int:
    """A passage is logged when no axle has come for 30 m, or for a minute."""
    speeds = [leg.speed_kmh for leg in movement.legs if isinstance(leg, Run)]
    return round(min(30 * 3.6 / speeds[-1], 60) * 1e6) if speeds else 0


def _train(table: Table) -> Train:
    if ("type" in table) == ("gaps_m" in table):
        raise table.error(f"give either gaps_m or a type: {', '.join(TRAINS)}")
    if "type" in table:
        train = TRAINS[table.choice("type", TRAINS)]
        if "repeat" in table:
            raise table.error("this goes with gaps_m, not with a type", "repeat")
    else:
        gaps = table.numbers("gaps_m", MIN_GAP_M, 100)
        repeat = table.whole("repeat", 1, MAX_AXLES, default=1)
        if len(gaps) * repeat >= MAX_AXLES:
            raise table.error(f"a train has at most {MAX_AXLES:,} axles", "gaps_m")
        train = Train("train", gaps * repeat)
    if stray := next((key for key in _MAGNETS if key in table and "magnets_m" not in table), None):
        raise table.error("this goes with magnets_m", stray)
    return replace(
        train,
        wheel_mm=table.number("wheel_mm", MIN_WHEEL_MM, MAX_WHEEL_MM, train.wheel_mm),
        magnets_m=table.numbers("magnets_m", 0, train.length_m) if "magnets_m" in table else (),
        magnet_length_m=table.number("magnet_length_m", *MAGNET_LENGTHS_M, train.magnet_length_m),
    )


def _name_long_gap(table: Table, train: Train, site: Layout) -> None:
    """Such a train still runs, since that shows what it does."""
    most_m = site.setting("counting", "longest_gap_m")
    if (gap_m := max(train.gaps_m, default=0)) > most_m:
        axle = train.gaps_m.index(gap_m) + 1
        cause = (
            f"the gap of {gap_m:g} m between axles {axle} and {axle + 1} is more than this site "
            f"can take: its longest_gap_m is {most_m}. A section may show clear under this vehicle"
        )
        notice(f"warning: {table.error(cause, 'gaps_m' if 'gaps_m' in table else 'type')}")


def _driving(table: Table, speed_kmh: float) -> Driving | None:
    if not any(key in table for key in _DRIVING):
        return None
    usual = Driving()
    return Driving(
        table.number("acceleration_m_s2", *RATES_M_S2, usual.acceleration_m_s2),
        table.number("braking_m_s2", *RATES_M_S2, usual.braking_m_s2),
        table.number("start_kmh", 0, speed_kmh, usual.start_kmh),
    )


def _movement(table: Table, site: Layout) -> Movement:
    keys = ("at_s", "type", "gaps_m", "repeat", "wheel_mm", "via", "speed_kmh", "start_m", "moves")
    table.only(*keys, *_DRIVING, *_MAGNETS, elsewhere=_TOP)
    train, via = _train(table), spelt(table.texts("via"), site.points)
    if unknown := next((point for point in via if point not in site.points), None):
        raise table.error(f"unknown point {unknown}; {suggestion(unknown, site.points)}", "via")
    try:
        route = route_via(site, via)
    except RouteError as error:
        raise table.error(str(error), "via") from None
    speed_kmh = table.number("speed_kmh", *SPEEDS_KMH)
    movement = replace(
        through(train, route, table.number("at_s", 0, MAX_S), speed_kmh),
        start_m=table.number("start_m", -MAX_M, -CLEARANCE_M, default=-CLEARANCE_M),
        driving=_driving(table, speed_kmh),
        magnets_down_s=table.number("magnets_down_s", 0, MAX_S, 0),
    )
    if "moves" in table:
        legs = tuple(_leg(move, speed_kmh) for move in _entries(table, "moves"))
        movement = replace(movement, legs=legs)
    elif movement.driving:  # it brakes only once it is past the last point
        past_m = route[-1].position_m + train.length_m + CLEARANCE_M
        run = Run(past_m + movement.driving.braking_m(speed_kmh), speed_kmh)
        movement = replace(movement, legs=(run,))
    if movement.end_us > MAX_TIME_US:
        raise table.error("this train would still be moving after 7 days")
    return movement


def _leg(move: Table, speed_kmh: float) -> Run | Stop:
    if "stop_s" in move:
        return Stop(move.only("stop_s").number("stop_s", 0, MAX_S))
    move.only("to_m", "speed_kmh", "stop_s")
    return Run(move.number("to_m", -MAX_M, MAX_M), move.number("speed_kmh", *SPEEDS_KMH, speed_kmh))


def _counts(movement: Movement) -> float:
    """At most this many axles pass a point."""

    ways_m = (abs(to_m - from_m) for (_, from_m), (_, to_m) in pairwise(movement.path()))
    metal = movement.train.axles + len(movement.train.magnets_m)
    return len(movement.route) * sum(min(metal, m / MIN_GAP_M) for m in ways_m)


def _fault(table: Table, site: Layout, names: SignalNames) -> Hold:
    table.only("at_s", "until_s", "signal", "value", elsewhere=_TOP)
    try:
        signal = names.find(table.text("signal"))
    except ValueError as error:
        raise table.error(str(error), "signal") from None
    # A system can fail either way, so there the file must say which.
    healthy = start_values(site)[signal.rpartition(":")[2]]
    value = table.whole("value", 0, 1, None if signal.endswith((".s1", ".s2")) else 1 - healthy)
    start_us = _us(table, "at_s")
    end_us = _us(table, "until_s") if "until_s" in table else FOREVER_US
    if end_us <= start_us:
        raise table.error("must be later than at_s", "until_s")
    return Hold(start_us, end_us, signal, value)


def _reset(table: Table, site: Station) -> Hold | OfficeReset:
    by_key, by_office = ("held_s", "evaluator"), ("section", "kind")
    at_us = _us(table.only("at_s", "by", *by_key, *by_office, elsewhere=_TOP), "at_s")
    if table.choice("by", ("key", "office"), default="key") == "key":
        homes = dict.fromkeys(by_office, 'to a reset with by = "office"')
        table.only("at_s", "by", *by_key, elsewhere=homes)
        signal = "reset_key"
        if "evaluator" in table:
            signal = f"{table.choice('evaluator', (e.name for e in site.evaluators))}:{signal}"
        return Hold(at_us, at_us + round(table.number("held_s", 0.001, MAX_S, 1) * 1e6), signal, 1)
    table.only("at_s", "by", *by_office, elsewhere=dict.fromkeys(by_key, "to a reset by key"))
    kind = table.choice("kind", ("conditional", "preparatory", "direct"))
    return OfficeReset(at_us, table.choice("section", site.section_names), kind)


def _expect(table: Table, site: Layout, time_us: int) -> list[Expectation]:
    about: tuple[str, ...]
    quantities: tuple[str, ...]
    if "point" in table:
        about, subject = ("point",), table.choice("point", site.points)
        quantities = ("forward", "backward")
    elif "crossing" in table:
        about, subject, quantities = (), settings.CROSSING, ("crossing",)
        if not site.crossing:
            raise table.error("the site has no crossing", "crossing")
    else:
        about, subject = ("section",), table.choice("section", site.section_names)
        quantities = ("state", "axles", "contacts", "cause", "reset")
        if "contacts" in table and subject not in site.outputs():
            raise table.error(f"{subject} has no relay pair", "contacts")
    table.only("at_s", *about, *quantities, elsewhere=_TOP)
    given = [key for key in quantities if key in table]
    if not given:
        raise table.error(f"nothing is expected; give one of {', '.join(quantities)}")
    return [Expectation(time_us, subject, key, _wanted(table, key)) for key in given]


def _wanted(table: Table, key: str) -> str | int:
    return table.choice(key, _WORDS[key]) if key in _WORDS else table.whole(key, 0, 2**30)
