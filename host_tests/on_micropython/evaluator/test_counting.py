"""One counting point: chatter, physics, and what each pattern counts and leaves in doubt."""

import micropython

from firmware.evaluator import account
from firmware.evaluator.wheels import counting, points
from firmware.tables import codes
from firmware.tables.codes import IMPOSSIBLE, LONE, PASSED, TOO_LONG, TURNED

from rig import BACKWARD, CREEPING, FORWARD, ROW, Pair
from sections_rig import layout

C = CREEPING
FOUR_DEAD_ENDS = layout(*(([point], []) for point in range(4)))


def judged(*phases, point=0, **changes):
    """Each visit's pattern, direction and doubt. A phase is a pattern and its samples."""
    pair, found = Pair(**dict(FOUR_DEAD_ENDS, **changes)).started(), []
    counter = pair.units[0].points.counters[point]
    counter._end_visit = Watch(counter, found).end_visit
    pair.timed(point, *(phases + ((0, 0),)))
    return found


class Watch:
    def __init__(self, counter, found):
        self.counter, self.real, self.found = counter, counter._end_visit, found

    def end_visit(self, left_at, way_out, blind):
        micropython.heap_unlock()
        before = list(self.counter.account)
        self.real(left_at, way_out, blind)
        grown = [new - old for new, old in zip(self.counter.account, before)]
        way = codes.FORWARD * grown[codes.FORWARD] + codes.BACKWARD * grown[codes.BACKWARD]
        self.found.append((self.counter.words[counting.PATTERN], way, grown[account.DOUBT]))
        micropython.heap_lock()


def pattern_of(*samples, **changes):
    """Of a forward wheel with these times in its three stretches."""
    return judged(*zip((1, 3, 2), samples), **changes)[0][0]


def last(pair, word, point=0):
    return pair.units[0].points.accounts[point][word]


def test_each_of_four_points_counts_by_direction():
    """R01 R03"""
    pair = Pair(**ROW)
    for point in range(4):
        pair.wheels(point, point + 2).wheels(point, point + 1, BACKWARD)
    assert [pair.totals(point) for point in range(4)] == [(2, 1), (3, 2), (4, 3), (5, 4)]


def test_phases_of_eight_samples_are_counted():
    """R02: 0.4 ms, which is 500 km/h."""
    pair = Pair().timed(0, *(((1, 8), (3, 8), (2, 8), (0, 74)) * 5))
    assert (pair.totals(0), last(pair, account.SPEED)) == ((5, 0), 540)


def test_the_speed_is_the_slower_of_way_in_and_way_out_across_cycles():
    for point, way_in, way_out in ((0, 450, 420), (3, 420, 450)):
        pair = Pair(**ROW).timed(point, (2, way_in), (3, 450), (1, way_out), (0, 0))
        assert last(pair, account.SPEED, point) == 9
        assert last(pair, account.WAY, point) == codes.BACKWARD


def test_a_wheel_that_stood_has_the_least_speed_and_one_that_rocked_has_none():
    stood = Pair().wheel(0, (1,)).run(700).wheel(0, (3, 2, 0), apart=C)
    rocked = Pair().wheel(0).wheel(0, (1, 3, 1, 3, 2, 0), apart=C)
    chattered = Pair().timed(0, (1, 900), (3, 900), (2, 40), (3, 900), (2, 900), (0, 0))
    lone = Pair().wheel(0).wheel(0, (1, 0))
    speeds = [last(pair, account.SPEED) for pair in (stood, rocked, chattered, lone)]
    assert (speeds, chattered.totals(0)) == ([1, 0, 4, 0], (1, 0))


def test_the_age_is_none_until_the_wheel_is_in_the_totals():
    """R05"""
    pair = Pair().run(7)
    assert (last(pair, account.AGE), last(pair, account.ON_POINT)) == (7, 0)
    pair.timed(0, (1, 40), (3, 40), (2, 40), (0, 0), judged=False)
    assert [last(pair, word) for word in (account.AGE, account.ON_POINT, 1)] == [0, 1, 0]
    assert [last(pair.run(), account.AGE), last(pair, account.ON_POINT), last(pair, 1)] == [0, 0, 1]
    assert last(pair.run(3), account.AGE) == 3


def test_rocking_counts_once_and_only_on_leaving():
    """R06"""
    pair = Pair().wheel(0, (1, 3, 1, 3, 2, 3, 2), apart=C).run(25)
    assert pair.totals(0) == (0, 0)
    assert (pair.wheel(0, (0,)).totals(0), last(pair, account.DOUBT)) == ((1, 0), 0)


def test_what_is_no_axle_is_doubt_of_one_for_each_pulse_of_the_busier_system():
    """R06 R21"""
    for patterns, wheel in (
        ((1,), (LONE, 0, 1)),
        ((2,), (LONE, 0, 1)),
        ((1, 3, 1), (TURNED, 0, 1)),
        ((2, 3, 2, 3, 2), (TURNED, 0, 2)),
        ((1, 3, 2, 3, 1), (TURNED, 0, 1)),
        ((2, 3, 1, 3, 2), (TURNED, 0, 1)),
        ((1, 3, 2, 3, 2, 3, 1), (TURNED, 0, 3)),
        ((1, 3, 1, 3, 2, 3, 1), (TURNED, 0, 2)),
        ((1, 3, 1, 3, 1, 3, 1), (TURNED, 0, 3)),
        ((3,), (IMPOSSIBLE, 0, 1)),
        ((1, 2), (IMPOSSIBLE, 0, 2)),
        ((1, 3), (IMPOSSIBLE, 0, 2)),
        ((3, 2, 3, 2), (IMPOSSIBLE, 0, 2)),
    ):
        assert judged(*((pattern, C) for pattern in patterns), point=2) == [wheel], patterns


def test_wheels_that_roll_over_a_stuck_system_are_doubt_though_the_last_one_passes():
    """R21"""
    for pulse, doubt in ((3999, 2), (4000, 0)):
        for stuck, other, direction in ((1, 2, codes.FORWARD), (2, 1, codes.BACKWARD)):
            phases = ((stuck, C), (3, pulse)) * 2 + ((stuck, C), (3, C), (other, C))
            assert judged(*phases) == [(PASSED, direction, doubt)]


def test_a_passing_wheels_own_brief_pulse_hides_nothing():
    phases = ((1, C), (3, 3000), (1, C), (3, 1900), (2, 1900))
    assert judged(*phases) == [(PASSED, codes.FORWARD, 1)]


def test_a_turn_that_no_train_could_make_is_impossible():
    """R20 R21"""
    for phases, pattern in (
        (((1, 700), (3, 4 * C), (1, C)), IMPOSSIBLE),
        (((1, 740), (3, 4 * C), (1, C)), TURNED),
        (((1, 1440), (3, 5900), (1, C)), IMPOSSIBLE),  # it must stop before it can come back
        (((1, 1440), (3, 6000), (1, C)), TURNED),
        (((1, C), (3, C), (1, 700)), IMPOSSIBLE),
        (((1, 2000), (3, 300), (1, 2000)), IMPOSSIBLE),  # it turned in 15 ms
        (((1, 3200), (3, 300), (1, 3200)), TURNED),
        (((1, 1000), (3, 100), (1, 1000)), IMPOSSIBLE),
        (((1, 2000), (3, 100), (1, 2000)), TURNED),
        (((1, C), (3, C), (1, C), (3, 300), (2, 300)), IMPOSSIBLE),
    ):
        assert judged(*phases)[0][0] == pattern, phases


def test_the_speeds_on_either_side_of_the_overlap_must_meet():
    """R20 R21: a wheel that has just turned cannot leave at 4 km/h, nor turn just after that."""
    for overlap, pattern in ((2350, TOO_LONG), (2450, PASSED)):
        assert judged((1, C), (3, C), (1, 3 * C), (3, overlap), (2, 720))[0][0] == pattern, overlap
    for overlap, pattern in ((2350, IMPOSSIBLE), (2450, PASSED)):
        assert judged((1, 720), (3, overlap), (2, 3 * C), (3, C), (2, C))[0][0] == pattern, overlap


def test_a_pulse_too_long_for_the_speed_is_no_axle():
    """R20: a brake magnet."""
    assert [pattern_of(100, overlap, 100) for overlap in (478, 479)] == [PASSED, TOO_LONG]
    assert [pattern_of(lag, 60_000, lag) for lag in (718, 719)] == [TOO_LONG, PASSED]
    assert pattern_of(C, C, 100) == TOO_LONG


def test_a_pause_that_only_the_tolerance_allows_may_be_a_slow_magnet():
    """R20"""
    for way_in, overlap, way_out, doubt in (
        (1191, 7000, 1500, 1),
        (1500, 7000, 1191, 1),
        (1192, 7000, 1192, 0),
        (1191, 6999, 1191, 0),
    ):
        assert judged((1, way_in), (3, overlap), (2, way_out)) == [(PASSED, codes.FORWARD, doubt)]


def test_an_impossible_pattern_that_is_too_slow_for_a_surge_may_hide_a_vehicle():
    """R21"""
    for alone, doubt in ((199, 1), (200, 2)):
        assert judged((1, alone), (3, 20), (2, 200)) == [(IMPOSSIBLE, 0, doubt)]
        assert judged((2, alone), (3, C), (1, 200)) == [(TOO_LONG, 0, doubt)]


def test_an_overlap_too_short_for_the_speed_is_no_axle():
    assert [pattern_of(200, overlap, 200) for overlap in (72, 73)] == [IMPOSSIBLE, PASSED]


def test_the_limits_follow_the_sites_sensor():
    wide = {"system_spacing_mm": 100, "shortest_damping_mm": 300, "longest_damping_mm": 350}
    assert pattern_of(100, 530, 100, sensor={"longest_damping_mm": 250}) == PASSED
    assert [pattern_of(200, n, 200, sensor=wide) for n in (130, 150)] == [IMPOSSIBLE, PASSED]


def test_a_surge_with_a_wheels_edges_is_too_fast_for_one():
    """R20"""
    assert [pattern_of(4, 8, way_out) for way_out in (3, 4)] == [IMPOSSIBLE, PASSED]


def test_chatter_at_a_creeping_wheels_edges_costs_nothing():
    phases = []
    for before, after in ((0, 1), (1, 3), (3, 2), (2, 0)):
        phases += [(after, 40), (before, 10), (after, 199), (before, 199), (after, 2000)]
    assert judged(*phases) == [(PASSED, codes.FORWARD, 0)]


def test_a_gap_under_a_creeping_wheel_costs_nothing():
    phases = ((1, 2000), (0, 60), (1, 100), (3, 3000), (2, 199), (3, 30), (2, 2000))
    assert judged(*phases) == [(PASSED, codes.FORWARD, 0)]


def test_ten_milliseconds_are_no_chatter():
    assert judged((1, C), (0, 199), (1, C)) == [(LONE, 0, 1)]
    assert judged((1, C), (0, 200), (1, C)) == [(LONE, 0, 1)] * 2
    assert judged((1, 40), (0, 200), (1, C)) == [(LONE, 0, 1)] * 2


def test_a_blip_is_a_wheel_unless_a_creeping_one_follows_on_its_system():
    """R21"""
    wheel = ((1, 100), (3, 100), (2, 100))
    assert judged((1, 40), (0, 10), *wheel) == [(LONE, 0, 1), (PASSED, codes.FORWARD, 0)]
    assert judged((2, 40), (0, 10), (1, C)) == [(LONE, 0, 1)] * 2
    assert judged(*(((2, 20), (0, 80)) * 40)) == [(LONE, 0, 32), (LONE, 0, 8)]
    assert judged((1, C), *(((3, 40), (1, 400)) * 3)) == [(TURNED, 0, 3)]
    assert judged((1, C), (3, 40), (1, 400), (3, C), (2, C)) == [(PASSED, codes.FORWARD, 1)]


def test_gaps_in_an_impossible_pattern_may_lie_between_wheels():
    """R21: one system sticks under the first of three wheels at 500 km/h."""
    phases = ((1, 9), (3, 9), (2, 80), (3, 18), (2, 80), (3, 18), (2, 9))
    assert judged(*phases)[0][2] >= 3
    for wheels, pattern in ((3, IMPOSSIBLE), (50, TURNED)):  # or it dies under the first
        phases = ((1, 9), (3, 8), (1, 12)) + ((0, 72), (1, 29)) * (wheels - 1)
        assert judged(*phases) == [(pattern, 0, wheels)]


def test_a_glitch_across_an_edge_neither_hides_nor_invents_an_axle():
    """R20 R21: 400 µs on one system, at 60 km/h or while a wheel turns."""
    for phases in (
        ((1, 72), (3, 168), (2, 68), (3, 4), (1, 4)),
        ((2, 4), (3, 4), (1, 68), (3, 168), (2, 72)),
        ((1, 68), (0, 4), (2, 4), (3, 164), (2, 72)),
        ((1, 2000), (3, 2000), (1, 2000), (3, 4), (2, 4)),
        ((1, 4), (3, 4), (2, 2000)),
    ):
        wheels = judged(*phases)
        assert not any(wheel[1] for wheel in wheels), phases
        assert sum(wheel[2] for wheel in wheels) > 0


def test_each_edge_says_which_way_it_moved():
    pair = Pair()
    for pattern, moved in ((1, 1), (3, 1), (2, 1), (0, 1), (2, 2), (3, 2), (1, 2), (0, 2), (3, 3)):
        assert last(pair.wheel(0, (pattern,)), account.WAY) == moved
    assert last(Pair().wheel(0, (2, 0)), account.WAY) == codes.EITHER_WAY
    assert last(Pair().wheel(0).run(9), account.WAY) == codes.FORWARD
    assert last(Pair().wheel(0).run(9).set(0, 6, first=100).run(), account.WAY) == 0
    assert last(Pair().wheel(0, (1,)).run(9), account.WAY) == codes.FORWARD


def test_totals_wrap_below_the_small_integers_limit():
    pair = Pair()
    for unit in pair.units:
        for total in range(account.TOTALS):
            unit.points.accounts[0][total] = 2**30 - 1
    pair.wheel(0).wheel(0, BACKWARD).wheel(0, (1, 0))
    assert (pair.totals(0), last(pair, account.DOUBT)) == ((0, 0), 0)
    assert last(pair, account.BLIND) < 9


def pair_of_wheels(gap, second=FORWARD, samples=100):
    phases = [(pattern, samples) for pattern in FORWARD[:3] + (0,) + second[:3]]
    phases[3] = (0, gap)
    return judged(*phases)


def test_two_axles_are_never_a_quarter_of_a_metre_apart():
    """R20 R21: as two periods of hum at 50 Hz make them."""
    assert pair_of_wheels(100) == [(PASSED, codes.FORWARD, 0), (IMPOSSIBLE, 0, 3)]
    assert [pair_of_wheels(gap)[1][0] for gap in (495, 496)] == [IMPOSSIBLE, PASSED]
    assert [pair_of_wheels(gap, samples=8)[1][0] for gap in (28, 29)] == [IMPOSSIBLE, PASSED]
    assert [visit[1] for visit in judged(*(((1, 99), (3, 99), (2, 99), (0, 99)) * 3))] == [1, 0, 0]


def test_a_gap_of_50_ms_or_more_allows_for_the_largest_wheels():
    assert [pair_of_wheels(gap, samples=215)[1][0] for gap in (997, 998)] == [IMPOSSIBLE, PASSED]
    assert [pair_of_wheels(gap, samples=300)[1][0] for gap in (1288, 1289)] == [IMPOSSIBLE, PASSED]


def test_the_gap_must_suit_the_speed_before_it_and_the_speed_after():
    for first, second in ((100, 20), (20, 100)):
        phases = [(1, first), (3, first), (2, first), (0, 200), (1, second), (3, second)]
        assert judged(*phases, (2, second))[1] == (IMPOSSIBLE, 0, 3)


def test_a_vehicle_that_ran_in_at_20_kmh_does_not_run_out_at_that_a_second_later():
    """R21"""
    for gap, second in ((48_000, (IMPOSSIBLE, 0, 3)), (49_000, (PASSED, codes.BACKWARD, 0))):
        assert pair_of_wheels(gap, BACKWARD, 216)[1] == second


def test_wheels_more_than_three_seconds_apart_are_not_compared():
    assert [pair_of_wheels(gap, BACKWARD, 20)[1][1] for gap in (65_534, 65_535)] == [0, 2]
    assert pair_of_wheels(90_000, BACKWARD, 20)[1][1] == codes.BACKWARD


def test_gaps_in_both_systems_of_a_fast_wheel_may_be_hum():
    """R20 R21: two periods of 150 Hz."""

    def doubt(lag, gaps):
        phases = ((2, lag),) + ((3, 32), (1, 50), (3, 9), (2, 50))[: 2 * gaps] + ((3, 60), (1, lag))
        return judged(*phases)

    assert doubt(199, 2) == [(PASSED, codes.BACKWARD, 1)]
    assert doubt(200, 2) == doubt(199, 1) == [(PASSED, codes.BACKWARD, 0)]


def test_a_wheel_that_came_while_the_point_was_blind_is_blind_too():
    """R21"""
    pair = Pair().wheel(0, (1,)).run(60)
    before = last(pair, account.BLIND)
    assert last(pair.wheel(0, (3, 2, 0), apart=C), account.BLIND) == before + 1
    assert last(pair.wheel(0), account.BLIND) == before + 1


def test_a_slow_visit_is_held_against_the_one_before_it_and_the_one_after():
    """R21: a system sticks under a wheel that turns, and comes free just before an edge."""
    for (near, far), way in (((1, 2), codes.FORWARD), ((2, 1), codes.BACKWARD)):
        wheel = ((near, C), (3, C), (far, C))
        for pulse, more, second in ((4000, 2, (IMPOSSIBLE, 0, 3)), (3999, 0, (PASSED, way, 0))):
            assert judged(*wheel, (0, 300), (near, pulse))[1] == (LONE, 0, 1 + more)
            assert judged((far, pulse), (0, 300), *wheel) == [(LONE, 0, 1), second]


def test_a_wheel_is_not_held_against_a_visit_that_was_none():
    """One missed axle, or a magnet between a bogie's axles, costs no more than itself."""
    wheel = ((1, 100), (3, 100), (2, 100))
    assert judged((1, 300), (0, 3000), *wheel) == [(LONE, 0, 1), (PASSED, codes.FORWARD, 0)]
    magnet = ((0, 300), (1, 100), (3, 1600), (2, 100), (0, 300))
    assert [visit[0] for visit in judged(*(wheel + magnet + wheel))] == [PASSED, TOO_LONG, PASSED]


def test_only_the_brief_ones_among_a_passing_wheels_extra_pulses_are_doubt():
    for stuck, other, direction in ((1, 2, codes.FORWARD), (2, 1, codes.BACKWARD)):
        phases = ((stuck, C), (3, 3000), (stuck, C), (3, C), (stuck, C), (3, C), (other, C))
        assert judged(*phases) == [(PASSED, direction, 1)]
        phases = ((stuck, C), (3, 3000), (stuck, C), (3, 1900), (other, 1900))
        assert judged(*phases) == [(PASSED, direction, 1)]


def test_blips_under_a_pulse_are_a_turn_only_if_that_is_slow():
    for rest, pattern in ((1959, IMPOSSIBLE), (1960, TURNED)):
        assert judged((1, 2000), (3, 40), (1, rest))[0][0] == pattern


def test_the_gap_after_a_fast_wheel_may_be_of_any_length():
    assert pair_of_wheels(65_000, samples=20) == [(PASSED, codes.FORWARD, 0)] * 2


def test_the_office_learns_of_damped_points_and_of_each_visit_with_doubt():
    pair = Pair(**ROW).started()
    seen = pair.units[0].points
    for patterns, damped in (((1,), 4), ((3, 1, 3, 2), 4), ((0,), 0)):
        pair.wheel(2, patterns, apart=C).run(25)
        assert seen.words[points.DAMPED] == damped
    assert seen.counters[2].words[counting.DOUBTS] == 0
    for system in (2, 1):
        pair.wheel(2, (system, 0), apart=C)
        assert seen.counters[2].words[counting.DOUBT_LEFT_AT] == system
