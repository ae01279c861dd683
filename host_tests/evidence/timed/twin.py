"""The sound twin of a false clear: a possible movement that gives the same signals through sound
sensors, and for which the clear is right. No evaluator can tell the two apart.

The signals are read as wheels, the wheels are grouped into vehicles, and a motion is solved for.
None of that is trusted: a twin counts only once the track model has made the signals from it.

Its vehicles have two axles or more, 24 in all at most, and wheels that the site's sensor settings
allow. It makes the signals from the first until 60 ms before the false clear ends.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, pairwise, product

from axlecount.model.records import Output
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.motion import Movement
from axlecount.track.route import Route, route_via
from host_tests.evidence import judge
from host_tests.evidence.judge import FalseClear, Truth, point_of
from host_tests.evidence.physics import MOST_M_S2
from host_tests.evidence.timed.kinematics import Axle, solve

SAME_WITHIN_US = 25  # half a sample
_APPEARS_US = 200_000  # before its first signal
_MOST_AXLES = 24  # of a twin, so that its programme stays small
_MOST_TRIED = 6  # groupings of one way's axles


def twin(
    site: Site,
    ways: Sequence[tuple[int, Route]],
    rows: Sequence[Row],
    outputs: Sequence[Output],
    wrong: FalseClear,
) -> list[Movement] | None:
    """It holds from the start of the run until the evaluator must have ended the false clear."""
    until_us = max(wrong.start_us + 1, wrong.end_us - judge.REACTION_US)
    while any(abs(row.time_us - until_us) <= SAME_WITHIN_US for row in rows):
        until_us += SAME_WITHIN_US
    signals = [
        row for row in rows if row.time_us <= until_us and row.signal.endswith((".s1", ".s2"))
    ]
    movements: list[Movement] = []
    for (_, route), own in zip(ways, _shared_out(ways, signals), strict=True):
        for vehicles in islice(_explanations(route, own, until_us), _MOST_TRIED):
            if all(map(is_possible, vehicles)) and gives(vehicles, own, until_us):
                movements += vehicles
                break
        else:
            return None
    return None if judge.false_clears(Truth(site, movements), outputs, until_us) else movements


def one_wheel_gives(site: Site, edges: Sequence[Row]) -> bool:
    """Whether some motion of one wheel over a sound point makes these edges."""
    route = route_via(site, [point_of(edges[0].signal)])
    axles = _axles(route, edges) or []
    since_us, until_us = edges[0].time_us - _APPEARS_US, edges[-1].time_us + SAME_WITHIN_US
    return len(axles) == 1 and solve(route, [axles], since_us, until_us) is not None


def turns_on_a_point(movements: Sequence[Movement]) -> bool:
    """Whether a wheel leaves a point on the side from which it came."""
    for movement in movements:
        for place in movement.route:
            for span in movement.spans_between(place, place):
                before_m, after_m = (movement.state_at(time_us / 1e6)[0] for time_us in span)
                if (
                    span.end_us < movement.end_us
                    and abs(after_m - before_m) < place.sensor.spacing_m
                ):
                    return True
    return False


def is_possible(movement: Movement) -> bool:
    """Two axles or more, no jump in place or speed, and no more than 3 m/s²."""
    phases = movement.phases
    ends_s = [phase.start_s + phase.seconds for phase in phases]
    return (
        movement.train.axles >= 2
        and all(abs(phase.acceleration_m_s2) <= MOST_M_S2 for phase in phases)
        and all(abs(p.place_at(s) - p.to_m) < 1e-6 for p, s in zip(phases, ends_s, strict=True))
        and all(
            abs(a.speed_at(b.start_s) - b.speed_m_s) < 1e-6 and abs(a.to_m - b.from_m) < 1e-6
            for a, b in pairwise(phases)
        )
    )


def gives(movements: Sequence[Movement], signals: Sequence[Row], until_us: int) -> bool:
    """Whether sound sensors make these very signals of the movements."""
    made = [row for each in movements for row in each.rows() if row.time_us <= until_us]
    ours, theirs = (sorted(rows, key=lambda r: (r.signal, r.time_us)) for rows in (made, signals))
    return len(ours) == len(theirs) and all(
        a[1:] == b[1:] and abs(a.time_us - b.time_us) <= SAME_WITHIN_US
        for a, b in zip(ours, theirs, strict=True)
    )


def _shared_out(ways: Sequence[tuple[int, Route]], rows: Sequence[Row]) -> list[list[Row]]:
    """Each row goes to the way over its point that was set last."""
    shares: list[list[Row]] = [[] for _ in ways]
    for row in rows:
        over = [n for n, way in enumerate(ways) if point_of(row.signal) in _points(way[1])]
        shares[max((n for n in over if ways[n][0] <= row.time_us), default=over[0])].append(row)
    return shares


def _points(route: Route) -> list[str]:
    return [place.point for place in route]


def _axles(route: Route, rows: Sequence[Row]) -> list[Axle] | None:
    """From the front, up the axis. None if the signals are not those of wheels that came from
    outside. A place is 4n before point n, then 4n + 1 to 4n + 3 on it."""
    axles: list[Axle] = []
    places: list[int] = []
    for time_us, signal, value in rows:
        n = _points(route).index(point_of(signal))
        is_lower = signal.endswith(".s1") == route[n].forward
        # The four thresholds of a point, from below: lower on, upper on, lower off, upper off.
        up_from = 4 * n + (0 if value else 2) + (not is_lower)
        down_from = 4 * n + (3 if value else 1) + (not is_lower)
        on_point = [at for at, place in enumerate(places) if 4 * n < place < 4 * n + 4]
        place = places[on_point[0]] if on_point else 4 * n + 4 * (not is_lower)
        if place not in (up_from, down_from):
            return None
        step = 1 if place == up_from else -1
        if place not in places:
            if place not in (0, 4 * len(route)):
                return None
            at = len(places) if step > 0 else 0
            axles.insert(at, Axle(place, ()))
            places.insert(at, place)
        there = [at for at, each in enumerate(places) if each == place]
        at = there[0] if step > 0 else there[-1]
        places[at] += step
        axles[at] = axles[at]._replace(steps=(*axles[at].steps, (time_us, step)))
    return axles


def _explanations(route: Route, rows: Sequence[Row], until_us: int) -> Iterator[list[Movement]]:
    """One rigid train first; then vehicles of two or three axles, some not yet at any point."""
    seen = _axles(route, rows)
    if not seen or len(seen) > _MOST_AXLES:
        yield from [[]] * (seen == [])
        return
    since_us = rows[0].time_us - _APPEARS_US

    @cache
    def moves(vehicle: tuple[Axle, ...]) -> bool:
        return solve(route, [vehicle], since_us, until_us) is not None

    def groupings(axles: tuple[Axle, ...]) -> Iterator[list[tuple[Axle, ...]]]:
        for size in dict.fromkeys((len(axles), 2, 3)):
            if 2 <= size <= len(axles) != size + 1 and moves(axles[:size]):
                rests = groupings(axles[size:]) if axles[size:] else [[]]
                yield from ([axles[:size], *rest] for rest in rests)

    ahead, behind = (Axle(4 * len(route), ()),), (Axle(0, ()),)
    for front, rear in product(((), ahead) if len(route) > 1 else ((),), ((), behind)):
        for vehicles in groupings((*front, *seen, *rear)):
            if movements := solve(route, vehicles, since_us, until_us):
                yield movements
