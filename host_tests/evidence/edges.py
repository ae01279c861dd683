"""A movement's signals as arrays, which are many times cheaper than rows for a long train."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from axlecount.bench.inputs import LINES
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.model.site import Site
from axlecount.track.motion import CLEARANCE_M, Movement

Numbers = NDArray[np.int64]


class Edges(NamedTuple):
    times_us: Numbers  # in order
    lines: Numbers  # the one that flips at each time, as its bit of a sample


def bit_of(site: Site, signal: str) -> int:
    point, _, line = signal.rpartition(".")
    return LINES[line] << LINES_PER_POINT * site.points.index(point)


def in_order(times_us: Numbers, lines: Numbers) -> Edges:
    order = np.argsort(times_us, kind="stable")
    return Edges(times_us[order], lines[order])


def edges(movement: Movement, site: Site) -> Edges:
    """Those of `movement.rows()`."""
    if not _runs_through(movement):
        rows = [(time_us, bit_of(site, signal)) for time_us, signal, _ in movement.rows()]
        return Edges(*np.array(rows, np.int64).reshape(-1, 2).T)
    (phase,), behind_m = movement.phases, np.array(movement.train.offsets_m)
    places_m, lines = [], []
    for place in movement.route:
        half_m = place.sensor.damped_m(movement.train.wheel_mm) / 2
        shift_m = place.sensor.spacing_m / (2 if place.forward else -2)
        for system, centre_m in (("s1", -shift_m), ("s2", shift_m)):
            places_m += [place.position_m + centre_m + behind_m + m for m in (-half_m, half_m)]
            lines += [bit_of(site, f"{place.point}.{system}")] * 2
    times_s = phase.start_s + (np.concatenate(places_m) - phase.from_m) / phase.speed_m_s
    return in_order(np.rint(1e6 * times_s).astype(np.int64), np.repeat(lines, len(behind_m)))


def _runs_through(movement: Movement) -> bool:
    """At one speed, over all the points, and with like wheels and no magnets."""
    (phase, *more), train, route = movement.phases, movement.train, movement.route
    return (
        not (more or phase.acceleration_m_s2 or train.mixed_wheels_mm or train.magnets_m)
        and phase.from_m <= route[0].position_m - CLEARANCE_M
        and phase.to_m >= route[-1].position_m + train.length_m + CLEARANCE_M
    )
