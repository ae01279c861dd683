"""Needless resets: sound shunting movements after which an empty section does not clear.

A movement needs a reset if a section is not clear 12 s after its last wheel. The mix is assumed,
and has far more halts on a point than a real yard. No more may need one than with release 2.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.motion import CLEARANCE_M, Driving, Movement, Run, Stop
from axlecount.track.route import route_via
from axlecount.track.train import Train
from host_tests.evidence import judge, release2, sites
from host_tests.evidence.player import START_US, Firmware, Player, firmware_for
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import batches, spread

MOVEMENTS = 500
RELEASE_2_RESETS = 57  # of those movements; the limit where its firmware is not at hand
SITES = (sites.PLAIN, sites.TWO_SECTIONS, sites.TURNOUT, sites.DEAD_END)

ANYWHERE = "halts and turns anywhere"
INNER = "halts and turns with a wheel within 0.3 m of an inner point"
OUTER = "the same at an outer point"
ROCKS = "a wheel rocks on a point, then passes"
CHATTERS = "a wheel creeps over a point, and each edge chatters for up to 4 ms"
# Of ten movements. The mix is assumed, and has far more halts on a point than a real yard.
_MIX = (*[ANYWHERE] * 4, INNER, INNER, OUTER, OUTER, ROCKS, CHATTERS)

_GAPS_M = ((6.0,), (4.0,), (2.2, 2.2), (1.8, 5.0, 1.8))
_PATIENCE_US = 12_000_000  # for all to be clear after the last wheel
_KEY_US = 600_000
_CHATTER_US = range(300, 2000)
_CREEPING_US = 30_000  # between two edges
_BATCH = 50


class Shunt(NamedTuple):
    site: Site
    style: str
    movement: Movement
    rows: list[Row]


class Outcome(NamedTuple):
    number: int
    style: str
    turned: bool  # a wheel turned or rocked on an outer point
    needs_reset: bool
    needs_more: bool  # than the key
    wrong: str | None


def shunt(number: int) -> Shunt:
    """It comes from outside and leaves the site empty."""
    chance, style = random.Random(f"shunt {number}"), _MIX[number % len(_MIX)]
    site = sites.TWO_SECTIONS if style == INNER else chance.choice(SITES)
    points = ("P1", chance.choice(("P2", "P3"))) if site is sites.TURNOUT else site.points
    route = route_via(site, points[:: chance.choice((1, -1))])
    train = Train("shunt", chance.choice(_GAPS_M), chance.uniform(300, 1000))
    kmh, far_m = chance.uniform(15, 30), route[-1].position_m
    place = {INNER: route[len(route) // 2], OUTER: chance.choice((route[0], route[-1]))}
    on_point_m = place.get(style, chance.choice(route)).position_m + chance.choice(train.offsets_m)
    legs: list[Run | Stop] = []
    if style == ANYWHERE:
        first_m = chance.uniform(1, (far_m or 25) + train.length_m)
        halts = [first_m, first_m + chance.uniform(-8, 8)][: chance.randint(1, 2)]
    elif style == ROCKS:
        halts = [on_point_m + chance.uniform(-0.15, 0.15) for _ in range(chance.randint(3, 6))]
    elif style == CHATTERS:
        halts = []
        legs += [Run(on_point_m - 0.3, kmh), Run(on_point_m + 0.3, chance.uniform(0.5, 3))]
    else:
        halts = [on_point_m + chance.uniform(-0.3, 0.3) for _ in range(chance.randint(1, 2))]
    for halt_m in halts:
        legs += [Run(halt_m, kmh), Stop(chance.random() * (style != ROCKS))]
    passes = style in (ROCKS, CHATTERS)
    if passes and not far_m:
        legs += [Run(train.length_m + 2, kmh)]
    onward = far_m and (passes or chance.random() < 0.5)
    legs += [Run(far_m + train.length_m + 50 if onward else -50, kmh)]
    driving = Driving(chance.uniform(0.5, 1.3), chance.uniform(0.7, 1.5))
    start_s = START_US / 1e6 + chance.uniform(0.1, 0.2)
    movement = Movement(train, route, start_s, -CLEARANCE_M, tuple(legs), driving)
    rows = movement.rows()
    return Shunt(site, style, movement, chattering(rows, chance) if style == CHATTERS else rows)


def chattering(rows: list[Row], chance: random.Random) -> list[Row]:
    """An edge of a creeping wheel is undone, and made again."""
    extra = []
    for row, following in pairwise(rows):
        if _CREEPING_US < following.time_us - row.time_us < 20 * _CREEPING_US:
            undone_us = row.time_us + chance.choice(_CHATTER_US)
            redone_us = undone_us + chance.choice(_CHATTER_US)
            extra += [Row(undone_us, row.signal, 1 - row.value), row._replace(time_us=redone_us)]
    return sorted(rows + extra)


def outcomes(numbers: Iterable[int], firmware: dict[str, Firmware]) -> Iterator[Outcome]:
    """`firmware` is by the name of each of SITES."""
    with ExitStack() as stack:
        players = {s.name: stack.enter_context(Player(s, firmware[s.name])) for s in SITES}
        for number in numbers:
            site, style, movement, rows = shunt(number)
            last_us = rows[-1].time_us if rows else START_US
            key_us = last_us + _PATIENCE_US
            key = [Row(key_us, "reset_key", 1), Row(key_us + _KEY_US, "reset_key", 0)]
            end_us = key_us + 2 * _KEY_US
            played = players[site.name].play(rows + key, end_us, last_us + 100_000)
            wrong = judge.wrong_side(judge.Truth(site, [movement]), played.outputs)
            needs = (played.end_us >= key_us, played.end_us >= end_us)
            yield Outcome(number, style, _turns_on_outer_point(movement), *needs, wrong)


def _turns_on_outer_point(movement: Movement) -> bool:
    moving = [phase for phase in movement.phases if phase.to_m != phase.from_m]
    turns = [b for a, b in pairwise(moving) if (a.to_m > a.from_m) != (b.to_m > b.from_m)]
    ends = (movement.route[0], movement.route[-1])
    on_them = [span for place in ends for span in movement.spans_between(place, place)]
    return any(judge.during(on_them, round(1e6 * phase.start_s)) for phase in turns)


def _batch(firmware: dict[str, Firmware], numbers: Sequence[int]) -> list[Outcome]:
    return list(outcomes(numbers, firmware))


def _all(
    numbers: Sequence[int], firmware: dict[str, Firmware], what: str, workers: int | None
) -> list[Outcome]:
    done = spread(partial(_batch, firmware), batches(numbers, _BATCH), what, workers)
    return [outcome for batch in done for outcome in batch]


def _row(name: str, chosen: set[int], before: list[Outcome], now: list[Outcome]) -> list[object]:
    def per_thousand(results: list[Outcome], more: bool = False) -> str:
        own = [o.needs_more if more else o.needs_reset for o in results if o.number in chosen]
        return f"{1000 * sum(own) / len(own):.0f}" if own else "skipped"

    return [name, len(chosen), per_thousand(before), per_thousand(now), per_thousand(now, True)]


def run(
    numbers: Sequence[int] = range(MOVEMENTS),
    workers: int | None = None,
    commit: str = release2.COMMIT,
) -> Report:
    now = _all(numbers, {site.name: firmware_for(site) for site in SITES}, "shunting", workers)
    old = release2.firmware_for(SITES, commit)
    before = _all(numbers, old, "shunting, release 2", workers) if old else []
    groups = {style: {o.number for o in now if o.style == style} for style in _MIX} | {
        "all in which a wheel turned on an outer point": {o.number for o in now if o.turned},
        "all others": {o.number for o in now if not o.turned},
        "all": set(numbers),
    }
    rows = [_row(name, chosen, before, now) for name, chosen in groups.items() if chosen]
    heads = (
        *("Sound movement", "Movements", "Resets per 1,000, release 2", "Resets per 1,000, now"),
        "Of those now, beyond the key",
    )
    skipped = [] if old else ["", f"Release 2 is skipped: git's history lacks commit {commit}."]
    failures = [f"WRONG SIDE: {o.wrong}, in shunt {o.number}" for o in now if o.wrong]
    failures += [
        f"shunt {each.number} needs a reset, and must not: {each.style}"
        for each in now
        if each.needs_reset and each.style in (INNER, CHATTERS)
    ]
    resets = sum(each.needs_reset for each in now)
    limit = sum(each.needs_reset for each in before) if old else RELEASE_2_RESETS
    if resets > limit:
        failures.append(f"{resets} movements need a reset, and only {limit} with release 2")
    return Report("Needless resets (simulated)", table(heads, rows) + skipped, failures)
