"""A rehearsal's journeys, trains and switches, on stand-ins that note what a bench is given."""

from collections import Counter
from itertools import combinations

import pytest

from axlecount import EXAMPLES
from axlecount.files.station import load_station
from axlecount.model.station_signals import own_signals
from axlecount.office.refusal import RefusedError
from axlecount.office.rehearsal.journeys import journeys
from axlecount.office.rehearsal.stage import Stage
from axlecount.office.rehearsal.switches import switches
from axlecount.office.rehearsal.traffic import TRAIN, Traffic
from axlecount.track.motion import FOREVER_US, presence
from host_tests.office.tracks import FIFTY, LOOP, ODD, station_of

EXAMPLE = load_station(EXAMPLES / "stations/passing-loop.toml")


class NotingBench:
    def __init__(self):
        self.now_us, self.given = 5_000_000, []

    def schedule(self, rows):
        self.given.append(rows)

    def rows(self):
        return [row for rows in self.given for row in rows]


def stage_of(station):
    benches = [NotingBench(), NotingBench()]
    return Stage(station, benches), benches


def named(station):
    return [" ".join(each.sections) + " back" * each.returns for each in journeys(station)]


def test_the_example_has_a_journey_over_each_track_and_into_the_siding():
    assert named(EXAMPLE) == [
        "LW W1 TR1 W2 AW X AE",
        "LW W1 TR2 W3 W2 AW X AE",
        "LW W1 TR2 W3 SD back",
        "AE X AW W2 TR1 W1 LW",
        "AE X AW W2 W3 TR2 W1 LW",
    ]


@pytest.mark.parametrize("name", ["reversed sensor", "sensors face each other", "balloon", "fifty"])
def test_journeys_reach_every_section_and_leave_it_empty(name, tmp_path):
    station = station_of(tmp_path, ODD.get(name, FIFTY))
    found = journeys(station)
    assert {name for each in found for name in each.sections} == set(station.section_names)
    for journey in found:
        train = Traffic(station).send(journey, 160, journey.sections[0], 0)
        for section in map(station.section, journey.sections):
            assert presence([train], section)[-1].end_us < FOREVER_US


def test_a_ring_with_no_way_in_has_no_journey(tmp_path):
    assert journeys(station_of(tmp_path, ODD["ring"])) == []


def test_trains_wait_so_that_none_meet_and_not_for_ever(tmp_path):
    station = station_of(tmp_path, LOOP)
    traffic, found = Traffic(station), journeys(station)
    trains = [
        traffic.send(found[n], kmh, "", 0) for n, kmh in ((0, 40), (0, 120), (3, 80), (1, 80))
    ]
    for section in station.sections:
        spans = [span for train in trains for span in presence([train], section)]
        assert all(a.end_us < b.start_us for a, b in combinations(sorted(spans), 2))
    with pytest.raises(RefusedError, match="train_under_way"):
        for _ in range(50):
            traffic.send(found[0], 40, "", 0)


def test_a_train_comes_against_the_last_no_sooner_than_physics_allows():
    traffic, found = Traffic(EXAMPLE), journeys(EXAMPLE)
    against = next(each for each in found if each.route[0].point == found[0].route[-1].point)
    first, second = (traffic.send(each, 80, "", 0) for each in (found[0], against))
    last = EXAMPLE.section(found[0].sections[-1])
    assert presence([second], last)[0].start_us - presence([first], last)[0].end_us > 3_400_000


def test_a_second_train_strikes_in_before_the_first_has_left_the_road():
    traffic, journey = Traffic(EXAMPLE), journeys(EXAMPLE)[3]
    first, second = (traffic.send(journey, 60, "", 0) for _ in range(2))
    assert second.start_us < presence([first], EXAMPLE.section("X"))[0].end_us


def test_a_system_that_dies_after_a_train_was_sent_misses_its_wheels():
    stage, benches = stage_of(EXAMPLE)
    benches[1].now_us -= 700_000
    stage.send_train(0, 80, "")
    stage.throw(stage.offer()["switches"].index({"kind": "dead_system", "subject": "P2"}), on=True)
    passed = [f"{p.point}.{s}" for p in journeys(EXAMPLE)[0].route for s in ("s1", "s2")]
    for bench in benches:
        damped = [row for row in bench.rows() if row.value]
        assert Counter(row.signal for row in damped) == {
            s: TRAIN.axles for s in passed if s != "P2.s2"
        }
        assert 0 < damped[0].time_us - bench.now_us < 500_000


def test_every_switch_is_a_signal_of_some_evaluator():
    known = {name for each in EXAMPLE.evaluators for name in own_signals(each)}
    found = list(switches(EXAMPLE))
    assert [each.signal for each in found if each.signal not in known] == []
    assert {"wire_break", "supply", "weld"} <= {each.kind for each in found}


@pytest.mark.parametrize("order", [(-1, 80), (5, 80), (0, 0), (0, 161)])
def test_a_journey_or_speed_that_is_not_offered_is_refused(order):
    with pytest.raises(RefusedError, match="bad_request"):
        stage_of(EXAMPLE)[0].send_train(*order, "")
