"""Each pattern that brings doubt, and the causes that are named for it."""

import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

from axlecount.model.signals import END, Row
from axlecount.track.motion import Driving, Movement, Run, Stop, through
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from axlecount.track.sensor import Sensor
from axlecount.track.stock import TRAINS
from axlecount.why_occupied import causes
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.dampings import dampings
from axlecount.why_occupied.diagnosis import Scene
from host_tests.evidence.explanation import part
from host_tests.evidence.explanation.cases import KINDS, SITE, case
from host_tests.evidence.explanation.part import findings

ROUTE = route_via(SITE, SITE.points)
WAGON = TRAINS["wagon"]
ROWS = through(WAGON, ROUTE, 1, 100).rows()
WHEELS_US = [row.time_us for row in ROWS if row[1:] == ("P1.s1", 1)]
BRAKING = replace(WAGON, magnets_m=(0.9, 15.5))
FAINT = Sensor(shortest_m=0.04, longest_m=0.04)


def forced(signal, value, start_us, end_us, rows=ROWS):
    return list(held(rows, [Hold(start_us, end_us, signal, value)], SITE))


def faint_at(*points):
    route = tuple(p._replace(sensor=FAINT) if p.point in points else p for p in ROUTE)
    return through(TRAINS["trolley"], route, 1, 30).rows()


def dips(start_us):
    return [Row(start_us + 5000 * n + 900 * v, "P1.ok", v) for n in range(9) for v in (0, 1)]


def nosing(to_m, stop_s=1):
    return Movement(
        WAGON, ROUTE, 1, -0.5, (Run(to_m, 3), Stop(stop_s), Run(-0.5, 3)), Driving()
    ).rows()


def one_rough_axle():
    legs = (Run(0, 3), Stop(1), Run(-0.1, 3), Stop(1), Run(41, 20))
    return Movement(replace(WAGON, gaps_m=()), ROUTE, 1, -0.5, legs, Driving()).rows()


SMALL_FIRST = through(replace(WAGON, mixed_wheels_mm=(350, 350, 920, 920)), ROUTE, 1, 100).rows()
FIRST_BOGIE = (0, WHEELS_US[2] - 50_000)
# The signals, the reason, and the causes
CASES = {
    "magnets": (through(BRAKING, ROUTE, 1, 100).rows(), "long_pulse", [causes.MAGNET]),
    "small wheels": (faint_at("P1", "P2"), "lone_pulse", [causes.SMALL_WHEELS]),
    "a low sensor": (faint_at("P1"), "lone_pulse", [causes.SENSOR_LOW, causes.SMALL_WHEELS]),
    "metal that is taken away": (
        forced("P1.s1", 1, 500_000, 4_000_000),
        "point_unproved",
        [causes.METAL, causes.STUCK],
    ),
    "a failure for a while": (forced("P1.s2", 0, *FIRST_BOGIE), "lone_pulse", [causes.FAILED]),
    "a weak system": (
        forced("P1.s2", 0, *FIRST_BOGIE, SMALL_FIRST),
        "lone_pulse",
        [causes.WEAK, causes.FAILED],
    ),
    "a shovel": (
        forced("P1.s2", 1, 10**6, 2 * 10**6, []),
        "lone_pulse",
        [causes.METAL, causes.TURNED],
    ),
    "a wheel turns": (nosing(0), "point_unproved", [causes.TURNED, causes.METAL, causes.FAILED]),
    "it turns on the far system": (
        nosing(0.1),
        "point_unproved",
        [causes.TURNED, causes.METAL, causes.FAILED],
    ),
    "it waits there": (
        nosing(0.1, 4),
        "point_unproved",
        [causes.TURNED, causes.METAL, causes.STUCK],
    ),
    "one rough axle alone": (one_rough_axle(), "point_unproved", [causes.FAILED, causes.STUCK]),
    "wires that touch": (
        [Row(t, f"P1.{s}", v) for t, signal, v in ROWS if signal == "P1.s1" for s in ("s1", "s2")],
        "point_pattern",
        [causes.SHORTED, causes.INTERFERENCE],
    ),
    "chatter": (dips(10**6), "loop_chatter", [causes.LOOSE_CONTACT]),
    "chatter under a train": (
        sorted(ROWS + dips(WHEELS_US[1])),
        "loop_chatter",
        [causes.LOOSE_SENSOR, causes.LOOSE_CONTACT],
    ),
}


@pytest.mark.req("R16", "R20")
@pytest.mark.parametrize("name", CASES)
def test_each_pattern_gets_its_causes_and_two_get_a_test(name):
    rows, reason, wanted = CASES[name]
    chief = findings(SITE, rows)[0]
    assert (chief.reason, chief.point, list(chief.causes)) == (reason, "P1", wanted)
    assert bool(chief.test) == (len(wanted) > 1) and causes.LOOK in chief.remedy


def test_magnets_do_not_hide_the_bogie_that_stays_inside():
    movement = Movement(BRAKING, ROUTE, 1, -1, (Run(50, 60),), Driving(braking_m_s2=2.5), 2.5)
    magnets, inside = findings(SITE, movement.rows())
    assert (magnets.point, magnets.causes) == ("P2", (causes.MAGNET,))
    assert "1.0 m long" in magnets.pattern and "2 axles stands" in inside.likely_cause


def test_magnets_that_were_counted_at_a_creep_are_named():
    short = replace(WAGON, gaps_m=(1.8,), magnets_m=(0.9,))
    legs = (Run(39.5, 40), Run(42.5, 1))
    chief = findings(SITE, Movement(short, ROUTE, 1, -1, legs, Driving(), 3).rows())[0]
    assert (chief.reason, chief.point, chief.causes) == ("below_zero", "P2", (causes.MAGNET,))


def test_a_long_train_over_a_dead_system_is_still_a_lone_pulse():
    rows = [r for r in through(TRAINS["type-2"], ROUTE, 1, 200).rows() if r.signal != "P1.s1"]
    chief = findings(SITE, rows)[0]
    assert chief.reason == "lone_pulse" and chief.likely_cause.startswith("s1 is dead")


def test_any_signals_get_an_answer_with_its_test():
    chance, seen = random.Random(5), set()
    for _ in range(1500):
        rows, time_us = [], 0
        for _ in range(chance.randrange(1, 14)):
            time_us += chance.choice((0, 1, 120, 3000, 9000, 60_000, 900_000))
            rows.append(Row(time_us, f"P1.s{chance.choice('12')}", chance.randrange(2)))
        own = list(dampings([*rows, Row(time_us + chance.choice((0, 10**6)), END, 1)], ["P1"], "A"))
        for at in range(len(own)):
            found = Scene(own, at, [], Sensor()).diagnosis().told(Finding("", None, 0, "", "", ""))
            assert bool(found.test) == (len(found.causes) > 1)
            seen.update(found.causes)
    assert len(seen) >= 10


def test_the_manual_lists_every_cause():
    page = (Path(__file__).parents[2] / "docs/maintainer/replay.md").read_text("utf-8")
    listed = re.findall(r"^\| `(\w+)` \|", page.partition("### Causes")[2], re.MULTILINE)
    names = [v for k, v in vars(causes).items() if k.isupper() and re.fullmatch(r"\w+", str(v))]
    assert sorted(listed) == sorted(names)


def test_the_score_counts_a_wrong_cause_and_a_wrong_point(monkeypatch):
    job = ("a loop chatters", 0)
    planted = case(*job)
    right = Finding("", planted.point, 0, "", "", "", (causes.METAL, planted.cause))
    wrong = (replace(right, point="P9"), replace(right, causes=(causes.METAL,)))
    scores = []
    for finding in (right, *wrong):
        monkeypatch.setattr(part, "findings", lambda *_, finding=finding: (finding,))
        scores.append(part.score(job)[:2])
    assert scores == [(False, True), (False, False), (False, False)]
    assert part.run([0], workers=1).failures and all(case(kind, 0).rows for kind in KINDS)
