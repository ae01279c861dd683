"""The firmware does what the checklist tells the tester to expect."""

from functools import partial

import pytest

from axlecount.bench.errands import office_reset
from axlecount.bench.glances import watched
from axlecount.model.records import Logged
from axlecount.model.signals import END, Row
from host_tests.sites import KEY, RESET
from host_tests.station.stations import site_text

ROW = {"T1": "P1>P2", "T2": "P2>P3"}
STEP_US = 3_500_000
_EDGES = {
    "over": [("s1", 1), ("s2", 1), ("s1", 0), ("s2", 0)],
    "touch": [("s1", 1), ("s1", 0)],
    "open": [("ok", 0), ("ok", 1)],
}


@pytest.fixture
def after(loaded):
    """From all clear, one step at a time. Gives the states, and what channel A has logged."""

    def play(steps, sections=ROW, **more):
        rows, errands, time_us = list(RESET), [], 1_000_000
        for step in steps.split(", "):
            if step == "two minutes":
                time_us += 120_000_000
                continue
            action, subject = step.split()
            time_us += STEP_US
            for n, (line, value) in enumerate(_EDGES.get(action, ())):
                rows.append(Row(time_us + 250_000 * n, f"{subject}.{line}", value))
            if action not in _EDGES:
                errands.append((time_us, partial(office_reset, KEY, subject, action)))
        rows.append(Row(end_us := time_us + 2 * STEP_US, END, 1))
        site = loaded(site_text(sections, **more)).sites[0]
        *records, summary = watched(site, rows, end_us, key=KEY, errands=errands)
        own = (r for r in records if isinstance(r, Logged) and r.time_us > STEP_US)
        details = [r.event.details for r in own if r.channel == "A"]
        said = [
            each[key] for each in details for key in ("result", "proof", "fault") if key in each
        ]
        return [summary.state(name) for name in sections], said

    return play


def test_a_touch(after):
    states, said = after("touch P2")
    assert states == ["clear", "clear"] and "neighbours" in said
    assert after("touch P1")[0][0] != "clear"
    assert after("touch P1, touch P1, conditional T1")[1][-1] == "last_lone_pulse"


@pytest.mark.parametrize(
    ("counting", "fault"),
    [({"touch_limit": 3}, "touches"), ({"lone_pulse_limit": 3}, "lone_pulses")],
)
def test_touch_after_touch(after, counting, fault):
    assert fault in after("touch P2, touch P2, touch P2", counting=counting)[1]


def test_a_reset_from_the_neighbours(after):
    states, said = after("over P2", reset={"from_neighbours": True})
    assert states == ["clear", "clear"] and said[0] == "below_zero"


@pytest.mark.parametrize(
    ("steps", "reset", "result"),
    [
        ("over P1, conditional T1", {}, "last_axle_in"),
        ("over P1, over P1, touch P2, conditional T2", {}, "train_beyond"),
        ("open P1, conditional T1", {"sweep_after_blind": True}, "after_blind"),
    ],
)
def test_the_refusals(after, steps, reset, result):
    assert after(steps, reset=reset)[1][-1] == result


def test_the_restriction_is_lifted_for_one_reset(after):
    steps = "over P1, lift SD, conditional SD, over P1, conditional SD"
    assert after(steps, {"SD": "P1>"})[1] == ["accepted", "accepted", "last_axle_in"]


def test_one_axle_is_no_sweep(after):
    steps = "open P1, preparatory T1, over P1, two minutes, over P2"
    assert after(steps, {"T1": "P1>P2"})[0] == ["awaiting_sweep"]


def test_the_plate_sweeps_if_it_takes_its_time(after):
    steps = "open P1, preparatory T1, over P1, over P1, {}over P2, over P2, two minutes"
    assert after(steps.format("two minutes, "), {"T1": "P1>P2"})[0] == ["clear"]
    assert "too_soon" in after(steps.format(""), {"T1": "P1>P2"})[1]
