"""Trains and their signals."""

from itertools import pairwise

import pytest

from axlecount.bench.bench import play
from axlecount.track.motion import presence, through
from axlecount.track.route import RouteError, route_via
from axlecount.track.stock import TRAINS
from axlecount.track.train import Train
from host_tests.sites import CROSSING, PLAIN, RESET, logged


def test_the_shortest_phase_at_500_kmh_is_what_the_design_assumes():
    rows = through(Train("axle", (), 300), route_via(PLAIN, ["P1"]), 0, 500).rows()
    assert [row[1:] for row in rows] == [("P1.s1", 1), ("P1.s2", 1), ("P1.s1", 0), ("P1.s2", 0)]
    assert [b.time_us - a.time_us for a, b in pairwise(rows)] == [432] * 3


def test_presence_runs_from_the_first_edge_to_the_last():
    train = through(TRAINS["wagon"], route_via(PLAIN, ["P2", "P1"]), 1, 72)
    rows = train.rows()
    assert presence([train], PLAIN.section("T1")) == [(rows[0].time_us, rows[-1].time_us)]
    assert rows[0].signal == "P2.s2"


def test_a_route_must_follow_the_sections():
    with pytest.raises(RouteError, match="from P1 to P3"):
        route_via(CROSSING, ["P1", "P3"])


@pytest.mark.req("R02", "R03")
@pytest.mark.parametrize(
    ("name", "axles", "kmh"),
    [("type-1", 54, 200), ("type-3", 60, 250), ("type-5", 96, 80), ("hslm-a10", 36, 350)],
)
def test_a_real_train_is_counted_with_its_speed(name, axles, kmh):
    train = through(TRAINS[name], route_via(PLAIN, ["P1"]), 4, kmh)
    (passage,) = logged(play(PLAIN, RESET + train.rows()), "passage")
    assert (passage["axles"], passage["speed_kmh"]) == (axles, pytest.approx(kmh, rel=0.02))
