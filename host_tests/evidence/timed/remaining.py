"""False clears that lie outside what the design assumes. They remain, and are counted by name.

Each class is decided from the movements, the fault and the key. None asks the firmware.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from axlecount.model.signals import Row
from axlecount.model.site import Section, Site
from axlecount.track.motion import FOREVER_US, Span, presence
from axlecount.track.sensor import sensor_of
from host_tests.evidence import physics
from host_tests.evidence.judge import FalseClear, Truth, during, point_of
from host_tests.evidence.timed.faults import Hum, pulses, sound_rows, wheels
from host_tests.evidence.timed.twin import one_wheel_gives

IMITATED = "interference on both systems imitated wheels, at a possible spacing"
BOTH_SYSTEMS = "both systems of a point failed under one wheel"
ONE_PULSE = "the key was turned with one axle inside, which had given a single pulse and no count"
UNSEEN = "a preparatory key was turned with a vehicle inside, and a sweep followed"
CLASSES = (IMITATED, BOTH_SYSTEMS, ONE_PULSE, UNSEEN)

_CHATTER_US = 10_000
_TOLERANCE = 1 / 3  # by which a sound sensor may be off the site's lengths


def class_of(
    truth: Truth, hum: Hum | None, keys_us: Sequence[int], wrong: FalseClear
) -> str | None:
    """Only what happened to the output's own sections counts, since they were last empty."""
    site = truth.site
    names = [wrong.output]
    if site.crossing and wrong.output not in site.section_names:
        names = [site.crossing.island, *site.crossing.approaches]
    found = (
        _class_in(truth, hum, keys_us, section, Span(start_us, wrong.start_us))
        for section in map(site.section, names)
        for start_us, end_us in presence(truth.movements, section)
        if start_us <= wrong.start_us <= end_us
    )
    return next(filter(None, found), None)


def _class_in(
    truth: Truth, hum: Hum | None, keys_us: Sequence[int], section: Section, held: Span
) -> str | None:
    hums_here = hum and hum.point in section.points and during([held], hum.start_us)
    if hum and hums_here and _imitates_wheels(truth, hum):
        return IMITATED
    if len(truth.failed) > 1 and any(_both_failed(truth, point, held) for point in section.points):
        return BOTH_SYSTEMS
    keyed = [Span(held.start_us, key_us) for key_us in keys_us if during([held], key_us)]
    if truth.site.setting("reset", "key") == "preparatory":
        swept = (_swept(truth, section, Span(key_us, held.end_us)) for _, key_us in keyed)
        return UNSEEN if any(swept) else None
    return ONE_PULSE if any(_one_pulse(truth, section, span) for span in keyed) else None


def _imitates_wheels(truth: Truth, hum: Hum) -> bool:
    """At some one speed its pulses are those of wheels, and none comes too soon after another."""
    sensor, lag_s, damped_s = sensor_of(truth.site), abs(hum.lag_us) / 1e6, hum.damped_us / 1e6
    slowest = (1 - _TOLERANCE) * max(sensor.spacing_m / lag_s, sensor.shortest_m / damped_s)
    fastest = (1 + _TOLERANCE) * min(sensor.spacing_m / lag_s, sensor.longest_m / damped_s)
    if hum.periods > 1:
        slowest = max(slowest, physics.LEAST_GAP_M / (hum.period_us / 1e6))
    first = physics.Pass(hum.start_us / 1e6, hum.point, slowest if hum.lag_us > 0 else -slowest)
    before = [each for each in physics.passes(truth.movements) if each.time_s < first.time_s]
    return lag_s < damped_s and slowest <= fastest and not physics.too_soon([*before, first])


def _both_failed(truth: Truth, point: str, held: Span) -> bool:
    """Whether s1 and s2 were each wrong at some time while one wheel was on the point."""
    sound = sound_rows(tuple(truth.movements))
    differences = sorted(set(sound) ^ set(truth.rows))
    wrong = [pulses(differences, f"{point}.{system}") for system in ("s1", "s2")]
    on_point = (
        Span(edges[0].time_us, FOREVER_US if _is_open(edges) else edges[-1].time_us)
        for edges in _patterns(sound, point)
    )
    return any(
        all(any(_overlap(wheel, span) for span in spans) for spans in wrong)
        for wheel in on_point
        if _overlap(wheel, held)
    )


def _overlap(a: Span, b: Span) -> bool:
    return a.start_us < b.end_us and b.start_us < a.end_us


def _one_pulse(truth: Truth, section: Section, until_key: Span) -> bool:
    """Just one axle is inside. Those that the signals show balance, and one pulse is left over.

    A wheel is what the nominal sensor could give, or else any four edges in a wheel's order.
    """
    visits = [
        (point, edges)
        for point in section.points
        for edges in _patterns(_without_chatter(truth.rows), point)
        if _overlap(Span(edges[0].time_us, edges[-1].time_us + 1), until_key)
    ]

    def reading(by_order: bool) -> tuple[int, int]:
        count, odd = 0, 0
        for point, edges in visits:
            crossed = edges[0].signal != edges[-1].signal
            if crossed and ((by_order and len(edges) == 4) or one_wheel_gives(truth.site, edges)):
                count += _inward(section, point, edges[0].signal.endswith("s1"))
            else:
                odd += max(len(pulses(edges, row.signal)) for row in edges)
        return count, odd

    is_one = _axles_inside(truth, section, until_key.end_us) == 1
    return is_one and (0, 1) in map(reading, (False, True))


def _without_chatter(rows: Iterable[Row]) -> list[Row]:
    """A sound system may drop out for under 10 ms, with no other edge of its point between."""
    kept: list[Row] = []
    for row in rows:
        last = next((n for n in reversed(kept) if point_of(n.signal) == point_of(row.signal)), None)
        ends_a_gap = last and last.signal == row.signal and row.value
        if last and ends_a_gap and row.time_us - last.time_us < _CHATTER_US:
            kept.remove(last)
        else:
            kept.append(row)
    return kept


def _axles_inside(truth: Truth, section: Section, time_us: int) -> int:
    return sum(during(presence([wheel], section), time_us) for wheel in wheels(truth.movements))


def _swept(truth: Truth, section: Section, since_key: Span) -> bool:
    """Every point has been crossed, by two axles or more going in and as many going out, and each
    that went out can have been one of those that went in."""
    crossed = [
        each
        for each in physics.passes(truth.movements)
        if each.point in section.points and during([since_key], round(1e6 * each.time_s))
    ]
    went_in = [each for each in crossed if _inward(section, each.point, each.speed_m_s > 0) > 0]
    went_out = [each for each in crossed if each not in went_in]
    return (
        {each.point for each in crossed} == set(section.points)
        and len(went_in) == len(went_out) >= 2
        and all(map(partial(_could_run, truth.site), went_in, went_out))
    )


def _could_run(site: Site, first: physics.Pass, second: physics.Pass) -> bool:
    way_m = abs(site.positions_m[second.point] - site.positions_m[first.point])
    seconds, speed_m_s = second.time_s - first.time_s, (1 + _TOLERANCE) * abs(first.speed_m_s)
    return seconds > 0 and (speed_m_s + physics.MOST_M_S2 * seconds / 2) * seconds >= way_m


def _inward(section: Section, point: str, forward: bool) -> int:
    return 1 if (point in section.enter_forward) == forward else -1


def _patterns(rows: Iterable[Row], point: str) -> Iterator[list[Row]]:
    """The point's edges, from each idle time to the next."""
    edges: list[Row] = []
    for row in rows:
        if point_of(row.signal) == point:
            edges.append(row)
            if not _is_open(edges):
                yield edges
                edges = []
    yield from [edges] * bool(edges)


def _is_open(edges: list[Row]) -> bool:
    return 2 * sum(edge.value for edge in edges) != len(edges)
