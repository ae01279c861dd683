"""A small seeded slice of each part of `make evidence`, and proof that its judges bite."""

from dataclasses import replace
from functools import partial

import pytest

from axlecount.bench.bench import Bench
from axlecount.track.scenario import Hold
from evidence import campaign, mutation, search, soak, traceability, trial
from evidence.faults import Fault
from evidence.mutants import mutants
from evidence.passages import PASSAGES, SITE


@pytest.mark.req("R21")
def test_one_fault_of_each_kind():
    report = campaign.run(each_kind=1, workers=1)
    assert report.failures == [] and len(report.lines) > 30
    assert len(campaign.plan(1)) >= 10_000


def held(*signals, value, until_us=2**40):
    return Fault(
        "limit", "", holds=lambda at_us: [Hold(at_us, until_us, s, value) for s in signals]
    )


WHEELS = [row.time_us for row in PASSAGES[1].movements[0].rows() if row.signal == "P1.s1"]


@pytest.mark.parametrize(
    "fault",
    [
        held("T2.welded", value=1),
        held("P1.s1", "P1.s2", value=0, until_us=WHEELS[-1] + 20_000),
        held("P1.s2", value=1, until_us=WHEELS[-1] + 20_000),
    ],
    ids=["both relays weld", "a sensor is blind and says ok", "a stuck system frees itself"],
)
def test_the_judge_sees_the_residual_risks_of_the_safety_page(fault):
    with Bench(SITE) as bench:
        assert (
            "says clear"
            in trial.run(bench, trial.Trial(PASSAGES[1], ((2_500_000, fault),), 0)).wrong_side
        )


def test_a_dead_outer_system_delays_closing_for_an_opposing_train_by_one_wheel():
    opposed = next(passage for passage in PASSAGES if passage.name == "is opposed from P4")
    dead = held("P1.s1", value=0)
    with Bench(SITE) as bench:
        strict, after_the_wheel = (
            trial.run(bench, trial.Trial(opposed, ((2_420_700, fault),), 364497)).wrong_side
            for fault in (dead, replace(dead, one_system="P1"))
        )
    assert "crossing says clear" in strict and after_the_wheel is None


@pytest.mark.req("R21")
@pytest.mark.parametrize("bounds", search.QUICK, ids=str)
def test_the_search_finds_nothing(bounds):
    result = search.explore(bounds)
    assert result.violation is None and result.states > 40 and result.clears


@pytest.mark.parametrize("bounds", search.PLANTED, ids=str)
def test_the_search_finds_what_is_planted(bounds):
    assert search.explore(bounds).violation


@pytest.mark.req("R22", "R20")
def test_a_short_soak():
    figures, fault = soak.soak(20_000, 1)
    assert fault is None and figures["axles"] >= 20_000


def test_a_soak_of_a_firmware_that_miscounts_fails(monkeypatch):
    path = "firmware/vital/spikes.py"
    unfiltered = search.source(path).replace("(lines | s[_FOUR]) & s[_ONE]", "now")
    monkeypatch.setattr(soak, "Bench", partial(Bench, changed={path: unfiltered}))
    assert soak.soak(20_000, 1)[1]


def test_each_explained_survivor_still_exists():
    assert set(mutation.reasons()) <= {mutant.name for mutant in mutants()}


def test_every_requirement_has_a_test(tmp_path):
    assert traceability.run().failures == []
    assert len(traceability.run(tmp_path).failures) == 23
