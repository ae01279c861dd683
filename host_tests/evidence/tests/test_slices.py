"""A small seeded slice of each part of `make evidence`, and proof that its judges bite."""

import random
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from axlecount.bench.bench import Bench
from axlecount.model.signals import Row
from axlecount.track.lead_in import after_reset
from axlecount.track.scenario import Hold
from host_tests.evidence import __main__ as command
from host_tests.evidence import (
    mutation,
    refusals,
    release2,
    shunting,
    sites,
    soak,
    store,
    traceability,
    traffic,
)
from host_tests.evidence.campaign import part as campaign
from host_tests.evidence.campaign import trial
from host_tests.evidence.campaign.fault import Fault
from host_tests.evidence.campaign.passages import PASSAGES, SITE
from host_tests.evidence.campaign.saved_bench import SavedBench
from host_tests.evidence.edges import bit_of
from host_tests.evidence.mutants import mutants
from host_tests.evidence.planted import Planted
from host_tests.evidence.player import Player
from host_tests.evidence.report import Report
from host_tests.evidence.search import part as search
from host_tests.evidence.search.explore import _has_twin, explore
from host_tests.evidence.soak_bench import SoakBench
from host_tests.evidence.timed import part as timed
from host_tests.evidence.timed import runs
from host_tests.evidence.work import resuming, spread
from host_tests.rigging import units


@pytest.mark.req("R21")
def test_timed_faults_of_each_kind_and_on_each_site():
    report = timed.run(range(38), workers=1)
    assert report.failures == [] and "0 avoidable" in report.lines[0] and timed.RUNS >= 5000


@pytest.mark.parametrize("number", [150, 170, 147], ids=["hum", "the key", "a train that draws up"])
def test_the_timed_faults_find_the_false_clears_of_release_2(number):
    run = runs.draw(number)
    if not (old := release2.firmware_for([site := run.episode.site])):
        pytest.skip("git's history lacks release 2")
    with Player(site, old[site.name]) as player:
        assert runs.verdict(run, player.play(run.rows, run.end_us))[0] == runs.NO_TWIN


def test_a_run_does_not_depend_on_the_runs_before_it():
    first, second = runs.draw(30), runs.draw(40)
    with Player(first.episode.site) as player:
        plays = [player.play(run.rows, run.end_us) for run in (first, second, first)]
    assert plays[0] == plays[2] != plays[1]


def test_resets_that_must_be_refused_are():
    assert refusals.run(range(len(refusals.CASES)), workers=1).failures == []


def test_a_reset_with_counted_axles_inside_is_noticed():
    lenient = Planted("", "evaluator/sections/reset_rules", "return codes.AXLES_INSIDE", "return 0")
    assert "were counted in" in refusals.outcomes([3], lenient.changed)[0].failure


def test_shunting_says_so_when_release_2_is_not_at_hand():
    report = shunting.run([0, 4, 6, 9], workers=1, commit="0" * 40)
    assert report.failures == [] and "Release 2 is skipped" in report.lines[-1]
    assert "| all | 4 | skipped | 250 | 0 |" in report.lines


def test_release_2_gets_the_same_movements():
    if not (old := release2.firmware_for(shunting.SITES)):
        pytest.skip("git's history lacks release 2")
    (outcome,) = shunting.outcomes([6], old)
    assert outcome.turned and outcome.needs_reset and not outcome.needs_more


def test_shunting_fails_if_it_needs_more_resets_than_release_2(monkeypatch):
    monkeypatch.setattr(shunting, "RELEASE_2_RESETS", 0)
    (failure,) = shunting.run([6], workers=1, commit="0" * 40).failures
    assert "only 0 with release 2" in failure


@pytest.mark.req("R21")
def test_one_fault_of_each_kind():
    report = campaign.run(each_kind=0, workers=1)
    assert report.failures == [] and len(report.lines) > 35


def held(*signals, value, until_us=2**40):
    return Fault(
        "limit", "", holds=lambda at_us: [Hold(at_us, until_us, s, value) for s in signals]
    )


@pytest.mark.parametrize(
    "fault",
    [held("T2.welded", value=1), held("P1.s1", "P1.s2", value=0)],
    ids=["both relays weld", "a sensor is blind and says ok"],
)
def test_the_judge_sees_the_residual_risks_of_the_safety_page(fault):
    with Bench(SITE, key=refusals.KEY, one_process=True) as bench:
        planted = trial.Trial(PASSAGES[1], ((2_700_000, fault),), 0)
        outcome = trial.run(bench, planted, trial.power_up(bench, 0))
    assert "says clear" in outcome.wrong_side


@pytest.mark.parametrize("one_process", [True, False])
def test_a_saved_bench_forgets_what_was_done_to_it(one_process):
    def passage(bench):
        return list(bench.run(PASSAGES[0].rows)), bench.summary()

    with SavedBench(SITE, one_process=one_process) as bench:
        trial.power_up(bench, 1)
        bench.save()
        fresh = passage(bench)
        bench.run_in("A", "channel.base.application.decide = None")
        bench.restart("B")
        assert bench.restore() and passage(bench) == fresh


@pytest.mark.req("R21")
@pytest.mark.parametrize("bounds", search.QUICK, ids=str)
def test_the_search_finds_nothing(bounds):
    result = explore(bounds)
    assert result.violation is None and result.states > 20 and result.clears


@pytest.mark.parametrize("bounds", search.PLANTED, ids=str)
def test_the_search_finds_what_is_planted(bounds):
    assert explore(bounds).violation


def test_the_search_has_a_twin_for_a_wheel_that_backs_out_and_none_for_one_that_stays():
    def rows(*edges):
        return tuple(Row(40_000_000 * (n + 1), f"P1.s{s}", int(n < 2)) for n, s in enumerate(edges))

    assert _has_twin(sites.PLAIN, rows(1, 2, 2, 1), 1)
    assert not _has_twin(sites.PLAIN, rows(1, 2, 1, 2), 1)


@pytest.mark.req("R22", "R20")
def test_a_short_soak():
    figures, fault = soak.soak(30_000, 2)
    assert fault is None and figures["axles"] >= 30_000 and figures["trains"] > 4


def test_a_soak_fails_if_an_axle_is_not_counted(monkeypatch):
    with_noise = traffic.with_noise

    def one_axle_short(moving, *others):
        train = replace(moving.train, gaps_m=moving.train.gaps_m[:-1])
        return with_noise(replace(moving, train=train), *others)

    monkeypatch.setattr(traffic, "with_noise", one_axle_short)
    assert soak.soak(100_000, 1)[1]


def test_the_soaks_bench_samples_as_any_bench_does():
    moving = next(traffic.movements(soak.SITE, 3.5, random.Random(4)))
    flips = traffic.with_noise(moving, soak.SITE, np.random.default_rng(0))
    names = [f"{point}.{line}" for point in soak.SITE.points for line in ("s1", "s2", "ok")]
    signals = {bit_of(soak.SITE, name): name for name in names}
    levels, rows = {name: int(name.endswith("ok")) for name in names}, []
    for time_us, line in zip(flips.times_us.tolist(), flips.lines.tolist(), strict=True):
        levels[signals[line]] ^= 1
        rows.append(Row(time_us, signals[line], levels[signals[line]]))
    results = []
    for kind, played in ((Bench, rows), (SoakBench, [])):
        with kind(soak.SITE, one_process=True) as bench:
            records = list(bench.run(after_reset((), 0), 3_400_000))
            if not played:
                bench.load(flips)
            records += bench.run(played, rows[-1].time_us + 2_000_000)
            results.append((records, bench.summary()))
    assert results[0] == results[1] and len(rows) > 10_000


def test_each_explained_survivor_still_exists():
    assert set(mutation.reasons()) <= {each.name for each in mutants(mutation.EVALUATOR.folders)}


def test_a_mutant_that_no_test_notices_fails_the_part(tmp_path):
    (tmp_path / "none.toml").write_text("")
    one_test = replace(units.EVALUATOR, only=units.EVALUATOR.tests()[0])
    subject = replace(mutation.EVALUATOR, suite=one_test, reasons=tmp_path / "none.toml")
    only = r"^cycle\.cycle: (fatal => False|self\.state\.seal)"
    report = mutation.run(subject, only=only, workers=1)
    assert report.failures == ["survives with no stated reason: cycle.cycle: fatal => False"]


def test_mutants_are_named_by_their_folders_and_leave_out_the_service():
    found = mutants(["firmware"])
    assert len({each.name for each in found}) == len(found)
    assert "base.cycle.cycle: fatal => False" in {each.name for each in found}
    assert not any("/service/" in each.path for each in found)


def test_every_requirement_has_a_test(tmp_path):
    assert traceability.run().failures == []
    assert len(traceability.run(tmp_path).failures) == len(traceability.requirements()) > 20


def test_a_part_that_breaks_fails_and_the_others_still_run(monkeypatch, capsys):
    parts = {"broken": lambda: 1 / 0, "sound": lambda: Report("Sound")}
    monkeypatch.setattr(command, "PARTS", parts)
    assert command.main([]) == 1 and command.main(["sound"]) == 0
    printed = capsys.readouterr().out
    assert "ZeroDivisionError" in printed and "| sound | 0 |" in printed and "It took" in printed


def squares_but(broken, number):
    if broken.exists() and number == 2:
        raise KeyboardInterrupt
    return number**2


def test_work_resumes_until_a_source_a_test_or_its_arguments_change(tmp_path):
    code, tests, kept, broken = (tmp_path / name for name in ("code", "tests", "kept", "broken"))

    def reused(marker=broken):
        with resuming(store.Store(kept, (code,), store.sources_hash([code]))) as work:
            assert spread(partial(squares_but, marker), range(4), "", 1, [tests]) == [0, 1, 4, 9]
        return work.reused

    broken.touch()
    with pytest.raises(KeyboardInterrupt):
        reused()
    broken.unlink()
    assert [reused(), reused()] == [2, 4]
    next(kept.glob("*/*")).write_bytes(b"\x80")
    assert [reused(), reused(tmp_path / "other")] == [3, 0]
    for folder in (code, tests):
        (folder / "within").mkdir(parents=True)
        (folder / "within" / "new.py").touch()
        assert [reused(), reused()] == [0, 4]


def test_nothing_is_kept_from_sources_that_were_edited_meanwhile(tmp_path):
    earlier = store.Store(tmp_path, (tmp_path,), store.sources_hash([tmp_path]))
    earlier.keep("before", 1)
    (tmp_path / "new.py").touch()
    earlier.keep("after", 2)
    assert (earlier.load("before"), earlier.load("after")) == ([1], [])
    with resuming(earlier), pytest.raises(RuntimeError, match="a source has changed"):
        spread(abs, [1], "", 1)
