"""The way that the train of test mode takes through a site, and its signals."""

from firmware.board import BOTH_SYSTEMS, CYCLE_US, LINES_PER_POINT, S1, S2
from firmware.evaluator.settings import HARDEST_MM_S2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_AXLES = 4
_ZONE_CYCLES = 2  # 11 km/h with the default sensor
_GAP_CYCLES = 30
_WAIT_CYCLES = 150  # before each point, so that the display can be followed
_ASSUMED_M = 30  # where the site gives no positions


def signals(site: "dict[str, Any]", positions_m: "list[int]") -> "list[tuple[int, int]]":
    """The damped lines of a sample, each with the cycles for which they last."""
    found, before = [], route(site)[0][0]
    for point, forward in route(site):
        way_m = abs(positions_m[point] - positions_m[before]) if positions_m else _ASSUMED_M
        found.append((0, _WAIT_CYCLES + (_running_cycles(way_m) if point != before else 0)))
        zones = (S1, BOTH_SYSTEMS, S2) if forward else (S2, BOTH_SYSTEMS, S1)
        wheel = [(zone << LINES_PER_POINT * point, _ZONE_CYCLES) for zone in zones]
        found += (wheel + [(0, _GAP_CYCLES)]) * _AXLES
        before = point
    return found


def _running_cycles(way_m: int) -> int:
    """The least in which a train can run so far from rest to rest."""
    return int((4000 * way_m / HARDEST_MM_S2) ** 0.5 * 1_000_000 / CYCLE_US)


def route(site: "dict[str, Any]") -> "list[tuple[int, bool]]":
    """Each move is a point's number and whether the train passes it forward.

    The train runs on over points that it has not yet passed, and backs out where there is none.
    """
    moves: list[tuple[int, bool]] = []
    _run_on(site, [0] * len(site["sections"]), moves)
    return moves


def _run_on(site: "dict[str, Any]", inside: "list[int]", moves: "list[tuple[int, bool]]") -> None:
    for point, name in enumerate(site["points"]):
        for forward in (True, False):
            after = [
                trains + (1 if forward else -1) * _enters(section, name)
                for trains, section in zip(inside, site["sections"])
            ]
            if (
                (point, True) not in moves
                and (point, False) not in moves
                and all(trains in (0, 1) for trains in after)
            ):
                moves.append((point, forward))
                _run_on(site, after, moves)
                moves.append((point, not forward))


def _enters(section: "dict[str, Any]", point: str) -> int:
    """What a forward axle at the point adds to the section."""
    return (point in section["enter_forward"]) - (point in section["enter_backward"])
