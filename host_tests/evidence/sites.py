"""The sites that the evidence runs on. The shortest clear delay gives a false clear most room,
and the shortest sections that are allowed keep the runs short."""

from dataclasses import replace

from axlecount.model.site import Crossing, Section, Site

_SETTINGS: dict[str, dict[str, object]] = {
    "counting": {"clear_delay_ms": 200},
    "reset": {"direct": True},
}
_POINTS = ("P1", "P2", "P3", "P4")
_ROW = tuple(Section(f"T{n}", (f"P{n}",), (f"P{n + 1}",)) for n in (1, 2, 3))


def _row(name: str, sections: int, spacing_m: float = 30) -> Site:
    points = _POINTS[: sections + 1]
    positions_m = {point: spacing_m * n for n, point in enumerate(points)}
    return Site(name, points, _ROW[:sections], chosen=_SETTINGS, positions_m=positions_m)


def _varied(site: Site, name: str, table: str, **settings: object) -> Site:
    chosen = site.chosen | {table: site.chosen.get(table, {}) | settings}
    return replace(site, name=name, chosen=chosen)


def crossing(spacing_m: float) -> Site:
    """Three sections in a row, each with its relays, and the crossing's output."""
    return replace(_row("Crossing", 3, spacing_m), crossing=Crossing(("T1", "T3"), "T2", 10))


PLAIN = _row("Plain line", 1)
TWO_SECTIONS = _row("Two sections", 2)
CROSSING = crossing(30)
DEAD_END = Site("Dead end", ("P1",), (Section("T1", ("P1",)),), chosen=_SETTINGS)
TURNOUT = Site(
    "Turnout",
    _POINTS[:3],
    (Section("T1", ("P1",), ("P2", "P3")),),
    chosen=_SETTINGS,
    positions_m={"P1": 0, "P2": 30, "P3": 32},
)
DIAMOND = Site("Diamond", _POINTS, (Section("T1", _POINTS[:2], _POINTS[2:]),), chosen=_SETTINGS)
FOUR_SECTIONS = replace(_row("Four sections", 3), sections=(*_ROW, Section("T4", ("P1",), ("P4",))))
SHORT_CROSSING = _varied(crossing(12), "Short crossing", "counting", longest_gap_m=10)
CORRECTING = _varied(PLAIN, "±1 correction", "counting", correction=True, correction_min_axles=4)
NEIGHBOURS = _varied(TWO_SECTIONS, "Reset from neighbours", "reset", from_neighbours=True)
SWEPT_LINE = _varied(PLAIN, "Swept line", "reset", key="preparatory")
SWEPT_TURNOUT = _varied(TURNOUT, "Swept turnout", "reset", key="preparatory")
WIDE_SENSOR = _varied(
    PLAIN,
    "Wider sensor",
    "sensor",
    system_spacing_mm=100,
    shortest_damping_mm=170,
    longest_damping_mm=280,
)
