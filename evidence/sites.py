"""The sites that the evidence runs on. The shortest clear delay gives a false clear most room."""

from axlecount.model.site import Crossing, Section, Site

_SETTINGS: dict[str, dict[str, int]] = {
    "counting": {"clear_delay_ms": 200},
    "reset": {"direct": True},
}
_POINTS = ("P1", "P2", "P3", "P4")
_ROW = tuple(Section(f"T{n}", (f"P{n}",), (f"P{n + 1}",)) for n in (1, 2, 3))

PLAIN = Site("Plain line", _POINTS[:2], _ROW[:1], chosen=_SETTINGS)


def crossing(spacing_m: float) -> Site:
    """Three sections in a row, each with its relays, and the crossing's output."""
    return Site(
        "Crossing",
        _POINTS,
        _ROW,
        crossing=Crossing(("T1", "T3"), "T2", reclose_s=10),
        chosen=_SETTINGS,
        positions_m={point: spacing_m * n for n, point in enumerate(_POINTS)},
    )
