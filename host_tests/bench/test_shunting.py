"""Random shunting, held against where the wheels truly are."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from axlecount.bench.bench import Bench
from axlecount.track.motion import Driving, Movement, Run, Stop
from axlecount.track.route import route_via
from axlecount.track.train import Train
from host_tests.evidence import judge, sites
from host_tests.sites import RESET

SITE = sites.crossing(8)


@pytest.fixture(scope="module")
def bench():
    with Bench(SITE, one_process=True) as running:
        yield running


@st.composite
def shunts(draw):
    """Most turns come with a wheel on or near an inner point. It ends with a whole run through."""
    gaps = draw(st.lists(st.integers(7, 25).map(lambda n: n / 10), min_size=1, max_size=3))
    train = Train("shunt", tuple(gaps), draw(st.integers(300, 1000)))
    route = route_via(SITE, SITE.points[:: draw(st.sampled_from((1, -1)))])
    legs = []
    for _ in range(draw(st.integers(1, 2))):
        near_m = draw(st.sampled_from(route[1:-1])).position_m + draw(
            st.sampled_from(train.offsets_m)
        )
        legs += [Run(near_m + draw(st.sampled_from((-0.3, 0.3))), draw(st.integers(40, 100)))]
        for centimetres in draw(st.lists(st.integers(-30, 30), max_size=3)):
            legs += [
                Run(near_m + centimetres / 100 + 0.0037, 5),
                Stop(draw(st.sampled_from((0, 0.3)))),
            ]
    legs += [Run(route[-1].position_m + train.length_m + 100, 60)]
    return Movement(train, route, 3.2, -1, tuple(legs), Driving(2.5, 2.5))


@pytest.mark.req("R04", "R05", "R06", "R21")
@settings(max_examples=12)
@given(shunt=shunts(), seed=st.integers(0, 1000))
def test_never_clear_with_a_wheel_inside_and_clear_again_afterwards(bench, shunt, seed):
    bench.power_up(seed)
    records = list(bench.run(RESET + shunt.rows(), shunt.rows()[-1].time_us + 1_500_000))
    assert judge.wrong_side(judge.Truth(SITE, [shunt]), records) is None
    assert bench.relays.up == [15, 15]
    for point in SITE.points:
        forward, backward = bench.summary().totals(point)
        assert abs(forward - backward) == shunt.train.axles
