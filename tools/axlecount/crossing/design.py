"""The crossing file: what an engineer knows of a site before any calculation."""

from dataclasses import dataclass, field
from pathlib import Path

from axlecount.crossing import chainage
from axlecount.crossing.language import say
from axlecount.files import toml
from axlecount.files.toml import Table
from axlecount.firmware.evaluator import settings
from axlecount.model.site import MAX_SITE_NAME_BYTES

FROM_START = "from_start"  # a train from the start of the line runs toward higher chainage
FROM_END = "from_end"
SIDES = (FROM_START, FROM_END)

MAX_ROADS = 8
MAX_ROAD_OFFSET_M = 200
MAX_DISTANCE_M = 10_000
SIGNAL_OFFSET_M = 1.1
USABLE_PERCENT = 80

_TOP = (
    "name",
    "chainage",
    "line_speed_kmh",
    "track_spacing_m",
    "indicator_signals",
    "starting_signal",
    "strike_in",
    "reclose_s",
    "new_crossing",
    "barriers",
    "trains_per_hour",
    "least_open_s",
    "battery",
)
_FACTS = ("paved", "main_road", "buses", "full_sight_free", "reduced_sight_free")
_ROAD = (
    "name",
    "chainage",
    "width_m",
    "angle_deg",
    "safety_distance_m",
    "longest_vehicle_m",
    "full_width_barriers",
    "repeater_signals",
    "signal_safety_distance_m",
    "signal_offset_m",
    "traffic_island",
    "vehicles_per_hour",
    *_FACTS,
)
_HOMES = dict.fromkeys(_ROAD, "under [[roads]]") | dict.fromkeys(
    _TOP, "at the top of the file, above the first [[roads]]"
)


@dataclass(frozen=True)
class Road:
    name: str
    chainage_m: float
    width_m: float
    angle_deg: float  # as given: acute or obtuse
    safety_distance_m: float
    longest_vehicle_m: float
    full_width_barriers: bool = False
    repeater_signals: bool = False
    signal_safety_distance_m: float | None = None  # if less than the danger zone's
    signal_offset_m: float = SIGNAL_OFFSET_M  # from the road's edge
    traffic_island: bool = False
    # For the choice of protection. None: the file does not say.
    vehicles_per_hour: float | None = None
    paved: bool | None = None
    main_road: bool | None = None
    buses: bool | None = None
    full_sight_free: bool | None = None
    reduced_sight_free: bool | None = None

    @property
    def signal_clearance_m(self) -> float:
        own_m = self.signal_safety_distance_m
        return self.safety_distance_m if own_m is None else own_m

    @property
    def acute_deg(self) -> float:
        return min(self.angle_deg, 180 - self.angle_deg)


@dataclass(frozen=True)
class StartingSignal:
    run_s: float
    start_delay_s: float


@dataclass(frozen=True)
class Battery:
    load_a: float
    hours: float | None
    usable_percent: float


@dataclass(frozen=True)
class Design:
    """Distances are by side, and measured from `chainage_m`."""

    name: str
    chainage_m: float
    line_speed_kmh: float
    roads: tuple[Road, ...]
    track_spacing_m: float = 0
    indicator_m: dict[str, float] = field(default_factory=dict)
    starting_signal: StartingSignal | None = None
    moved_m: dict[str, float] = field(default_factory=dict)  # strike-in points that the file fixes
    reclose_s: int | None = None
    new_crossing: bool | None = None
    barriers: bool = True
    trains_per_hour: float | None = None
    least_open_s: float | None = None
    battery: Battery | None = None

    @property
    def has_rail_signal(self) -> bool:
        """Every train is told if the crossing is not protected."""
        return bool(self.starting_signal) or len(self.indicator_m) == len(SIDES)

    @property
    def speed_m_s(self) -> float:
        return self.line_speed_kmh / 3.6

    def position_m(self, side: str, distance_m: float) -> float:
        """The chainage that lies so far out on that side."""
        return self.chainage_m + (-distance_m if side == FROM_START else distance_m)

    def distance_m(self, side: str, position_m: float) -> float:
        """How far out on that side a chainage lies."""
        return (self.chainage_m - position_m) * (1 if side == FROM_START else -1)


def in_words(side: str) -> str:
    return say("from the start") if side == FROM_START else say("from the end")


def load_design(path: Path | str, encoding: str | None = None) -> Design:
    root = toml.load(path, encoding)
    if "sections" in root:
        raise root.error("this is a site file; a crossing file gives line speed and [[roads]]")
    root.only(*_TOP, "roads", elsewhere=_HOMES)
    name = root.text("name")
    if len(name.encode()) > MAX_SITE_NAME_BYTES:
        raise root.error(f"longer than {MAX_SITE_NAME_BYTES} bytes of UTF-8", "name")
    chainage_m = _chainage(root)
    roads = root.tables("roads")
    if not 1 <= len(roads) <= MAX_ROADS:
        raise root.error(f"there must be 1 to {MAX_ROADS} [[roads]], not {len(roads)}", "roads")
    reclose = settings.RECLOSE_S[1]
    barriers = root.flag("barriers", default=True)
    return Design(
        name=name,
        chainage_m=chainage_m,
        line_speed_kmh=root.number("line_speed_kmh", 5, 250),
        roads=tuple(_road(table, chainage_m, barriers) for table in roads),
        track_spacing_m=root.number("track_spacing_m", 0, 100, default=0),
        indicator_m=_by_side(root, "indicator_signals"),
        starting_signal=_starting_signal(root),
        moved_m=_by_side(root, "strike_in"),
        reclose_s=root.whole("reclose_s", reclose[0], reclose[-1]) if "reclose_s" in root else None,
        new_crossing=_fact(root, "new_crossing"),
        barriers=barriers,
        trains_per_hour=_count(root, "trains_per_hour", 0, 120),
        least_open_s=_count(root, "least_open_s", 1, 250),
        battery=_battery(root),
    )


def _fact(table: Table, key: str) -> bool | None:
    return table.flag(key) if key in table else None


def _count(table: Table, key: str, low: float, high: float) -> float | None:
    return table.number(key, low, high) if key in table else None


def _battery(root: Table) -> Battery | None:
    if "battery" not in root:
        return None
    table = root.table("battery").only("load_a", "hours", "usable_percent", elsewhere=_HOMES)
    return Battery(
        load_a=table.number("load_a", 0.1, 500),
        hours=_count(table, "hours", 1, 240),
        usable_percent=table.number("usable_percent", 10, 100, default=USABLE_PERCENT),
    )


def _chainage(table: Table) -> float:
    if not isinstance(table.value("chainage"), str):
        raise table.error('must be text in quotes, such as "17+43" for 1,743 m', "chainage")
    try:
        return chainage.parse(table.text("chainage"))
    except ValueError as error:
        raise table.error(str(error), "chainage") from None


def _road(table: Table, crossing_m: float, barriers: bool) -> Road:
    table.only(*_ROAD, elsewhere=_HOMES)
    chainage_m = _chainage(table) if "chainage" in table else crossing_m
    if abs(chainage_m - crossing_m) > MAX_ROAD_OFFSET_M:
        cause = f"more than {MAX_ROAD_OFFSET_M} m from the crossing's own; plan it separately"
        raise table.error(cause, "chainage")
    if table.flag("full_width_barriers", default=False) and not barriers:
        raise table.error("the file says barriers = false", "full_width_barriers")
    facts = {key: _fact(table, key) for key in _FACTS}
    if facts["full_sight_free"] and facts["reduced_sight_free"] is False:
        raise table.error("this triangle lies inside the full one, which is free", _FACTS[-1])
    safety_m = table.number("safety_distance_m", 0, 50)
    return Road(
        name=table.text("name"),
        chainage_m=chainage_m,
        width_m=table.number("width_m", 0.5, 100),
        angle_deg=table.number("angle_deg", 5, 175),
        safety_distance_m=safety_m,
        longest_vehicle_m=table.number("longest_vehicle_m", 0.5, 100),
        full_width_barriers=table.flag("full_width_barriers", default=False),
        repeater_signals=table.flag("repeater_signals", default=False),
        signal_safety_distance_m=_count(table, "signal_safety_distance_m", 0, safety_m),
        signal_offset_m=table.number("signal_offset_m", 0.3, 10, default=SIGNAL_OFFSET_M),
        traffic_island=table.flag("traffic_island", default=False),
        vehicles_per_hour=_count(table, "vehicles_per_hour", 0, 20_000),
        **facts,
    )


def _by_side(root: Table, key: str) -> dict[str, float]:
    keys = {side: f"{side}_m" for side in SIDES}
    table = root.table(key).only(*keys.values(), elsewhere=_HOMES)
    if key in root and not table.values:
        raise table.error("give from_start_m, from_end_m or both")
    return {side: table.number(k, 1, MAX_DISTANCE_M) for side, k in keys.items() if k in table}


def _starting_signal(root: Table) -> StartingSignal | None:
    if "starting_signal" not in root:
        return None
    table = root.table("starting_signal").only("run_s", "start_delay_s", elsewhere=_HOMES)
    return StartingSignal(table.number("run_s", 0, 600), table.number("start_delay_s", 0, 600))
