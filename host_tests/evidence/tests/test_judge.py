"""The judges and the twin builder, on made-up contacts. No firmware runs here."""

import random
from dataclasses import replace
from itertools import islice

import pytest

from axlecount.model.records import Output
from axlecount.track.motion import FOREVER_US, Driving, Movement, Run, Stop
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from axlecount.track.train import Train
from host_tests.evidence import judge, physics, reset_judge, shunting, soak, traffic
from host_tests.evidence.campaign.passages import PASSAGES
from host_tests.evidence.campaign.trial import vehicle_after
from host_tests.evidence.edges import bit_of, edges
from host_tests.evidence.judge import Truth
from host_tests.evidence.player import Played
from host_tests.evidence.sites import CROSSING, PLAIN, SWEPT_LINE, TWO_SECTIONS
from host_tests.evidence.timed import episodes, faults, remaining, runs
from host_tests.evidence.timed.twin import gives, is_possible, twin

RAILCAR = Train("railcar", (6.0,))
ALWAYS_CLEAR = [Output(0, "T1", 1, 0)]


def driven(site, *legs, start_s=4, way=1, train=RAILCAR):
    return Movement(train, route_via(site, site.points[::way]), start_s, -1, legs, Driving(1, 1))


def test_a_clear_may_last_60_ms_into_a_wheel_and_no_longer():
    train = driven(PLAIN, Run(20, 20))
    first_us = train.rows()[0].time_us
    in_time, late = ([*ALWAYS_CLEAR, Output(first_us + us, "T1", 0, 1)] for us in (60_000, 60_001))
    assert judge.wrong_side(Truth(PLAIN, [train]), in_time) is None
    assert "T1 says clear" in judge.wrong_side(Truth(PLAIN, [train]), late)
    assert "not antivalent" in judge.wrong_side(Truth(PLAIN, []), [Output(0, "T1", 1, 1)])


def test_the_road_must_close_again_behind_a_leaving_train_that_stays():
    train = driven(CROSSING, Run(75, 60))
    last_us = train.rows()[-1].time_us
    coming, staying = judge.danger(Truth(CROSSING, [train]), "crossing")
    assert (coming.end_us, staying) == (last_us, (last_us + 10_100_000, FOREVER_US))


def test_only_a_wheel_that_opposes_a_leaving_train_is_excused_at_a_failed_point():
    leaving, nose = driven(CROSSING, Run(75, 60)), driven(CROSSING, Run(2, 5), start_s=17, way=-1)
    times = [row.time_us for row in nose.rows()]
    starts = [
        judge.danger(Truth(CROSSING, trains, failed), "crossing")[-1].start_us
        for trains, failed in (([leaving, nose], ()), ([nose], ["P4"]), ([leaving, nose], ["P4"]))
    ]
    assert starts == [times[0], times[1], times[3]]


@pytest.mark.parametrize(
    ("halt_m", "section", "kind", "why"),
    [
        (20, "T1", "conditional", reset_judge.WENT_IN),
        (20, "T1", "direct", None),
        (33, "T1", "conditional", reset_judge.OVER_BOUNDARY),
        (30, "T2", "direct", reset_judge.RECENT),
        (63, "T2", "conditional", reset_judge.STILL_INSIDE),
        (63, "T2", "preparatory", None),
        (45, "T1", "conditional", None),
    ],
)
def test_which_resets_must_be_refused(halt_m, section, kind, why):
    truth = Truth(TWO_SECTIONS, [driven(TWO_SECTIONS, Run(halt_m, 40))])
    assert reset_judge.must_refuse(truth, section, kind, 60_000_000) == why


def twin_of(train, rows, clear_us):
    outputs = [Output(0, "T1", 0, 1), Output(clear_us, "T1", 1, 0)]
    (wrong,) = judge.false_clears(Truth(PLAIN, [train]), outputs, clear_us + 2_000_000)
    return twin(PLAIN, [(0, train.route)], rows, outputs, wrong)


def dying_under_the_first_wheel(kmh):
    train = driven(PLAIN, Run(0.5, kmh), Run(5.5, 100))
    times = [row.time_us for row in train.rows()]
    dead = Hold((times[1] + times[2]) // 2, FOREVER_US, "P1.s2", 0)
    return train, list(held(train.rows(), [dead], PLAIN)), times[3] + 500_000


def test_a_system_that_dies_under_a_creeping_wheel_has_a_twin_that_backs_out():
    train, rows, clear_us = dying_under_the_first_wheel(1)
    (sound,) = twin_of(train, rows, clear_us)
    assert is_possible(sound) and sound.state_at(clear_us / 1e6)[0] < 0
    assert [row[1:] for row in sound.rows()] == [row[1:] for row in rows]
    assert gives([sound], rows, clear_us)
    assert not gives([sound], [rows[0]._replace(time_us=rows[0].time_us - 40), *rows[1:]], clear_us)


def test_no_train_could_turn_at_12_kmh_so_there_is_no_twin():
    assert twin_of(*dying_under_the_first_wheel(12)) is None


def test_sound_signals_of_a_train_inside_have_no_twin_that_is_clear():
    train = driven(PLAIN, Run(20, 20))
    assert twin_of(train, train.rows(), train.end_us) is None


def test_one_axle_alone_is_no_vehicle():
    through = driven(PLAIN, Run(100, 40), train=Train("axle", ()))
    inside = driven(PLAIN, Run(20, 20))
    assert twin_of(inside, through.rows(), through.end_us) is None


def test_a_jump_in_speed_is_not_possible():
    abrupt = Movement(RAILCAR, route_via(PLAIN, ["P1"]), 0, -1, (Run(5, 10), Stop(1)))
    assert not is_possible(abrupt) and is_possible(driven(PLAIN, Run(5, 10), Stop(1), Run(0, 9)))


def test_every_episode_is_physically_possible_and_every_fault_changes_a_signal():
    drawn = [runs.draw(number) for number in range(300)]
    assert {run.kind for run in drawn} == set(faults.KINDS)
    assert {run.episode.site.name for run in drawn} == {site.name for site in episodes.SITES}
    for run in drawn:
        assert all(map(is_possible, run.episode.movements))
        assert not physics.too_soon(physics.passes(run.episode.movements))
        is_sound = run.fault.rows == faults.sound_rows(run.episode.movements)
        assert is_sound == (run.kind == faults.SOUND)


def test_a_fault_that_changes_no_signal_is_no_run():
    large = episodes.Episode(PLAIN, "", (driven(PLAIN, Run(20, 20)),), ())
    assert faults.fault("misses small wheels", large, random.Random(0)) is None


def test_wheels_too_close_together_or_too_soon_against_the_last_are_not_possible():
    def too_soon(*movements):
        return physics.too_soon(physics.passes(movements))

    assert too_soon(driven(PLAIN, Run(20, 40), train=Train("short", (0.6,))))
    assert not too_soon(driven(PLAIN, Run(20, 40), train=Train("trolley", (0.7,))))
    out, back = driven(PLAIN, Run(200, 54)), driven(PLAIN, Run(200, 54), start_s=7, way=-1)
    delay_s = physics.delay_s([out], back)
    assert delay_s == pytest.approx(4 + 37 / 15 + 15 / 3 - 7 - 1 / 15)
    assert too_soon(out, replace(back, start_s=7 + delay_s - 0.01))
    assert not too_soon(out, replace(back, start_s=7 + delay_s))


def test_the_traffic_of_the_soak_the_campaign_and_the_shunting_is_possible():
    trains = list(islice(traffic.movements(soak.SITE, 0, random.Random(3)), 100))
    assert len({each.route[0].point for each in trains}) == 2
    traffics = [trains, *([shunting.shunt(number).movement] for number in range(50))]
    traffics += [[*p.movements, vehicle_after(p.movements, p.end_us)] for p in PASSAGES]
    assert not any(physics.too_soon(physics.passes(each)) for each in traffics)


def test_a_trains_edges_are_its_rows():
    for train in islice(traffic.movements(soak.SITE, 0, random.Random(2)), 8):
        rows = sorted((bit_of(soak.SITE, row.signal), row.time_us) for row in train.rows())
        times_us, lines = edges(train, soak.SITE)
        made = sorted(zip(lines.tolist(), times_us.tolist(), strict=True))
        assert all(a == b and abs(t - u) <= 1 for (a, t), (b, u) in zip(rows, made, strict=True))


def verdict_of(movements, holds=(), keys_s=(), hum=None, site=PLAIN, clear_s=30):
    """Of contacts that say clear from `clear_s` on."""
    holds = [*holds, *(hum.holds() if hum else ())]
    rows = list(held(faults.sound_rows(movements), holds, site))
    failed = () if hum else tuple(judge.point_of(hold.signal) for hold in holds)
    episode = episodes.Episode(site, "", tuple(movements), ((0, movements[0].route),))
    keys_us, end_us = tuple(10**6 * key_s for key_s in keys_s), 10**6 * (clear_s + 2)
    run = runs.Run(0, episode, "", faults.Fault("", rows, failed, (), hum), keys_us, end_us)
    outputs = [Output(0, "T1", 0, 1), Output(10**6 * clear_s, "T1", 1, 0)]
    return runs.verdict(run, Played(outputs, end_us, 0))[0]


def dead(signal, until_s=1000):
    return Hold(0, round(1e6 * until_s), signal, 0)


@pytest.mark.parametrize(
    ("halt_m", "signal", "keys_s", "verdict"),
    [
        (4, "P1.s2", [29], runs.TWIN),  # a wheel noses onto the outer system, and turns back
        (4, "P1.s2", [], runs.AVOIDABLE),
        (4, "P1.s1", [29], remaining.ONE_PULSE),  # no wheel from outside damps the inner alone
        (4, "P1.s1", [], runs.NO_TWIN),
        (20, "P1.s1", [29], runs.NO_TWIN),  # two pulses, and two axles inside
    ],
)
def test_what_the_key_may_forgive(halt_m, signal, keys_s, verdict):
    assert verdict_of([driven(PLAIN, Run(halt_m, 20))], [dead(signal)], keys_s) == verdict


def test_the_key_may_not_forgive_an_axle_that_was_counted():
    assert verdict_of([driven(PLAIN, Run(4, 20))], keys_s=[29]) == runs.NO_TWIN


@pytest.mark.parametrize(
    ("damped_us", "lag_us", "verdict"),
    [(10_000, 4000, remaining.IMITATED), (30_000, 15_000, runs.NO_TWIN)],
    ids=["wheels 0.9 m apart", "wheels 0.24 m apart"],
)
def test_hum_remains_only_if_it_imitates_possible_wheels(damped_us, lag_us, verdict):
    hum = faults.Hum("P2", 28_000_000, 2, 60_000, damped_us, lag_us)
    assert verdict_of([driven(PLAIN, Run(20, 20))], hum=hum) == verdict


def test_two_failed_systems_remain_only_if_one_wheel_met_both():
    train = driven(PLAIN, Run(20, 20))
    first_gone_us = train.rows()[3].time_us + 1000
    at_once = [dead("P1.s1"), dead("P1.s2", first_gone_us / 1e6)]
    in_turn = [Hold(first_gone_us, FOREVER_US, "P1.s1", 0), at_once[1]]
    assert verdict_of([train], at_once) == remaining.BOTH_SYSTEMS
    assert verdict_of([train], in_turn) == runs.NO_TWIN


def test_a_preparatory_key_with_a_vehicle_inside_remains_only_after_a_sweep():
    wagon = driven(SWEPT_LINE, Run(28, 40))
    stays = driven(SWEPT_LINE, Run(18, 40), start_s=20)
    pushed = replace(wagon, legs=(*wagon.legs, Stop(12), Run(100, 40)))
    swept = verdict_of([pushed, stays], [], [15], None, SWEPT_LINE, 40)
    assert swept == remaining.UNSEEN
    early = replace(wagon, legs=(*wagon.legs, Stop(6.8), Run(100, 40)))
    assert verdict_of([early, stays], [], [15], None, SWEPT_LINE, 40) == runs.NO_TWIN
    assert verdict_of([wagon, stays], [], [15], None, SWEPT_LINE, 40) == runs.NO_TWIN
