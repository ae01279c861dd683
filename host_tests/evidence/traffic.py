"""Seeded traffic for the soak: dense trains, real trains and shunting, with spikes and bounce."""

import random
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from axlecount.bench.inputs import LINES
from axlecount.model.site import Site
from axlecount.track.motion import CLEARANCE_M, Driving, Movement, Run, Stop, through
from axlecount.track.route import Route, route_via
from axlecount.track.stock import TRAINS
from axlecount.track.train import Train
from host_tests.evidence import physics
from host_tests.evidence.edges import Edges, Numbers, bit_of, edges, in_order

_SPIKE_US = range(5, 101)
_SPIKE_EVERY_US = range(5000, 100_000)
_BOUNCE_SHARE = 0.05
_BOUNCE_US = range(5, 31)  # the first contact, and then the gap
_TURNING_SHARE = 0.02  # of the trains run against the one before, and must wait long for that
_DENSE_SHARE = 0.75
_SHUNTING_SHARE = 0.03
_REST_US = 350_000
_REST_AFTER_SHUNTING_US = 1_500_000  # the doubt of a wheel that turned is lifted after a second
_LEAD_US = 20_000


def movements(site: Site, start_s: float, chance: random.Random) -> Iterator[Movement]:
    """Without end. Each starts when the rest after the last is over."""
    points, before = site.points[:: chance.choice((1, -1))], list[Movement]()
    while True:
        turns = chance.random() < _TURNING_SHARE
        points = points[::-1] if turns else points
        moving = _movement(route_via(site, points), start_s, chance)
        if turns:
            moving = replace(moving, start_s=start_s + physics.delay_s(before, moving))
        yield moving
        before, start_s = (
            [moving],
            (int(edges(moving, site).times_us[-1]) + rest_us(moving) + _LEAD_US) / 1e6,
        )


def rest_us(moving: Movement) -> int:
    """From its last signal until all must be clear."""
    return _REST_AFTER_SHUNTING_US if len(moving.legs) > 1 else _REST_US


def _movement(route: Route, start_s: float, chance: random.Random) -> Movement:
    """It leaves the site at the far end. Most axles come in dense trains, which take least time."""
    draw = chance.random()
    if draw < _DENSE_SHARE:
        gaps = [
            chance.uniform(physics.LEAST_GAP_M, 1.1) for _ in range(chance.randrange(400, 2000))
        ]
        train = Train("dense", tuple(gaps), chance.uniform(300, 1000))
        return through(train, route, start_s, chance.uniform(200, 500))
    train = chance.choice(list(TRAINS.values()))
    if draw < 1 - _SHUNTING_SHARE:
        return through(train, route, start_s, chance.uniform(80, 350))
    train, legs = TRAINS["wagon"], list[Run | Stop]()
    for _ in range(chance.randrange(1, 3)):  # it halts with a wheel on or near an inner point
        near_m = chance.choice(route[1:-1]).position_m + chance.choice(train.offsets_m)
        legs += [Run(near_m + chance.uniform(-0.3, 0.3), 60), Stop(chance.random())]
    away = Run(route[-1].position_m + train.length_m + 100, 60)
    return Movement(train, route, start_s, -CLEARANCE_M, (*legs, away), Driving(1.3, 1.5))


def with_noise(moving: Movement, site: Site, chance: np.random.Generator) -> Edges:
    """Its edges, with some of them bouncing, and spikes on any line at any moment."""

    def drawn(among: range, count: int) -> Numbers:
        return chance.integers(among.start, among.stop, count)

    times_us, lines = edges(moving, site)
    bouncing = chance.choice(len(lines), int(_BOUNCE_SHARE * len(lines)), replace=False)
    gaps_us = times_us[bouncing] + drawn(_BOUNCE_US, len(bouncing))
    closed_us = gaps_us + drawn(_BOUNCE_US, len(bouncing))
    most = int(times_us[-1] - moving.start_us) // _SPIKE_EVERY_US.start
    spikes_us = moving.start_us + np.cumsum(drawn(_SPIKE_EVERY_US, most))
    spikes_us = spikes_us[spikes_us < times_us[-1]]
    ends_us = spikes_us + drawn(_SPIKE_US, len(spikes_us))
    every_line = [bit_of(site, f"{point}.{line}") for point in site.points for line in LINES]
    spiked = chance.choice(every_line, len(spikes_us))
    return in_order(
        np.concatenate([times_us, gaps_us, closed_us, spikes_us, ends_us]),
        np.concatenate([lines, lines[bouncing], lines[bouncing], spiked, spiked]),
    )
