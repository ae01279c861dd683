"""The spike filter and the counting points."""

from firmware import codes
from firmware.vital import counting
from rig import BACKWARD, FORWARD, ROW, Pair


def last_wheel(pair):
    return pair.units[0].counter.wheels[0]


def pulse(pair, point, lines, samples, first=50):
    pair.set(point, lines, first=first).set(point, 4, first=first + samples).run()
    return pair.set(point, 4).run()


def test_each_of_four_points_counts_by_direction():
    """R01 R03"""
    pair = Pair(**ROW)
    for point in range(4):
        pair.wheels(point, point + 2).wheels(point, point + 1, BACKWARD)
    assert [pair.totals(point) for point in range(4)] == [(2, 1), (3, 2), (4, 3), (5, 4)]


def test_phases_of_eight_samples_are_counted():
    """R02: 0.4 ms, which is 500 km/h."""
    pair = Pair().wheel(0, FORWARD * 5, apart=8)
    assert pair.totals(0) == (5, 0)
    assert last_wheel(pair) == counting.PASSED | 16 << 8


def test_rocking_counts_once_and_only_on_leaving():
    """R06"""
    pair = Pair().wheel(0, (1, 3, 1, 3, 2, 3, 2))
    assert pair.totals(0) == (0, 0)
    pair.wheel(0, (0,))
    assert pair.totals(0) == (1, 0)
    assert last_wheel(pair) == counting.PASSED | counting.LONGEST << 8


def test_a_wheel_that_turns_back_is_not_counted():
    """R06"""
    for patterns, move in (((1, 3, 2, 3, 1, 0), 1), ((2, 3, 2, 0), 5)):
        pair = Pair().wheel(1, patterns)
        assert pair.totals(1) == (0, 0)
        assert last_wheel(pair) & 0xFF == counting.TURNED | move


def test_the_lag_runs_across_cycles():
    for point in range(4):
        pair = Pair(**ROW).wheel(point, BACKWARD, apart=450)
        assert last_wheel(pair) == counting.PASSED | 4 | point | 900 << 8


def test_a_wheel_that_stood_for_seconds_has_the_longest_lag():
    pair = Pair().wheel(0, (1,)).run(400).wheel(0, (3, 2, 0))
    assert last_wheel(pair) == counting.PASSED | counting.LONGEST << 8


def test_three_samples_are_a_spike_and_four_a_pulse():
    """R20"""
    for lines in (5, 6, 7):
        assert pulse(Pair().cleared(), 0, lines, 3).state() == codes.CLEAR
        assert pulse(Pair().cleared(), 0, lines, 4).state() != codes.CLEAR


def test_a_gap_of_three_samples_does_not_end_a_wheel():
    """R20"""
    pair = Pair().wheel(0, (1, 3))
    pair.set(0, 4, first=50).set(0, 7, first=53).run().set(0, 7).wheel(0, (2, 0))
    assert pair.totals(0) == (1, 0)
    assert codes.POINT_PATTERN not in pair.faults()


def test_both_systems_at_once_disturb():
    """R20"""
    for patterns in ((3, 0), (1, 2, 0), (1, 3, 0), (3, 2, 0)):
        pair = Pair().cleared().wheel(1, patterns)
        assert pair.faults() == {codes.POINT_PATTERN: 2}
        assert pair.state() == codes.DISTURBED
        assert pair.totals(1) == (0, 0)


def test_not_ok_for_two_milliseconds_is_a_fault():
    """R09 R10"""
    for first in (50, 170):
        pair = Pair().cleared()
        pair.set(1, 0, first=first).set(1, 4, first=min(first + 39, 200)).run()
        pair.set(1, 0 if first == 170 else 4).set(1, 4, first=9).run()
        assert pair.faults() == {codes.POINT_LOOP: 2}
    assert pulse(Pair().cleared(), 1, 0, 37).state() == codes.CLEAR


def test_a_point_that_stays_not_ok_stays_a_fault():
    """R09"""
    pair = Pair().cleared().set(0, 0).run(400)
    assert pair.faults() == {codes.POINT_LOOP: 1}
    assert pair.set(0, 4).run(40).faults() == {}
    assert pair.state() == codes.DISTURBED


def test_noise_that_could_hide_a_wheel_is_a_fault():
    """R20"""
    for point, line, every, faults in (
        (0, 1, 2, {codes.POINT_NOISE: 1}),
        (3, 2, 2, {codes.POINT_NOISE: 8}),
        (3, 2, 3, {}),
    ):
        pair = Pair(**ROW).cleared()
        for index in range(0, 200, every):
            pair.boards[0].samples[index] |= line << 3 * point
        assert pair.run(3).faults() == faults


def test_moderate_noise_on_several_points_is_no_fault():
    pair = Pair(**ROW).cleared()
    for index in range(200):
        pair.boards[0].samples[index] |= 1 << 3 * (index % 4)
    assert pair.run(3).faults() == {}


def test_the_lines_of_unused_points_are_ignored():
    pair = Pair().cleared().set(2, 3).set(3, 1).run(200)
    assert pair.faults() == {}
    assert pair.state() == codes.CLEAR


def test_a_site_may_limit_lone_pulses_in_a_row():
    pair = Pair(counting={"lone_pulse_limit": 3}).cleared()
    pair.wheels(1, 2, (2, 0)).wheel(1, (2, 3, 2, 0)).wheels(1, 2, (1, 0))
    assert pair.faults() == {}
    assert pair.wheel(1, (1, 0)).faults() == {codes.LONE_PULSES: 2}


def test_totals_wrap_below_the_small_integers_limit():
    pair = Pair()
    pair.units[0].counter.words[counting.POINTS + counting.FORWARD] = 2**30 - 1
    pair.units[0].state.seal()
    assert pair.wheel(0).totals(0) == (0, 0)


def timed(pair, point, *phases):
    """Each phase is a pattern and its samples."""
    at = 0
    for pattern, samples in phases + ((0, 0),):
        while at >= 200:
            pair.run().set(point, pair.lines[0] >> 3 * point & 7)
            at -= 200
        pair.set(point, pattern | 4, first=at)
        at += samples
    return pair.run().set(point, 4)


def test_a_glitch_across_an_edge_neither_hides_nor_invents_an_axle():
    """R20 R21: 400 µs on one system, at 60 km/h or while a wheel turns."""
    for phases in (
        ((1, 72), (3, 168), (2, 68), (3, 4), (1, 4)),
        ((2, 4), (3, 4), (1, 68), (3, 168), (2, 72)),
        ((1, 68), (0, 4), (2, 4), (3, 164), (2, 72)),
        ((1, 2000), (3, 2000), (1, 2000), (3, 4), (2, 4)),
        ((1, 4), (3, 4), (2, 2000)),
    ):
        pair = timed(Pair().cleared(), 0, *phases)
        assert (pair.faults(), pair.totals(0)) == ({codes.POINT_PATTERN: 1}, (0, 0)), phases


def test_only_a_wheel_faster_than_108_kmh_may_not_turn_or_linger():
    """R06"""
    for way_in, last, way_out, kind in (
        (40, 1, 40, counting.TURNED),
        (39, 1, 40, counting.UNDEFINED),
        (40, 1, 39, counting.UNDEFINED),
        (39, 2, 361, counting.PASSED),
        (39, 2, 362, counting.UNDEFINED),
        (40, 2, 2000, counting.PASSED),
    ):
        pair = timed(Pair(), 0, (1, way_in), (3, 50), (last, way_out))
        assert last_wheel(pair) & 0xFF == kind, (way_in, last, way_out)


def test_not_ok_counts_from_38_samples_at_each_point_whatever_the_others_do():
    """R09"""
    for point in range(4):
        for first, samples in ((50, 37), (50, 38), (163, 37), (162, 38)):
            pair = Pair(**ROW).cleared()
            for index in range(first, first + samples):
                pair.boards[0].samples[index] ^= 4 << 3 * point
            for index in range(first + 10, first + 20):
                pair.boards[0].samples[index - 3] |= 1 << 3 * (point ^ 1)
            if first > 100:  # the filter sees an edge three samples late
                for index in range(first - 3, first):
                    pair.boards[0].samples[index] ^= 4 << 3 * point
            assert pair.run().faults() == ({codes.POINT_LOOP: 1 << point} if samples > 37 else {})


def test_an_undefined_pattern_is_one_wheel_that_may_have_moved_either_way():
    for point in range(4):
        unit = Pair(**ROW).wheel(point, (3, 0)).units[0]
        assert (unit.wheels_found, unit.counter.wheels[0]) == (1, counting.UNDEFINED | point)
        assert unit.counter.words[counting.MOVED] == 0x11 << point


def test_each_lone_pulse_past_the_limit_is_a_fault():
    pair = Pair(counting={"lone_pulse_limit": 2}).cleared().wheels(1, 2, (1, 0))
    for _ in range(2):
        assert pair.run(40).faults() == {}
        assert pair.wheel(1, (1, 0)).faults() == {codes.LONE_PULSES: 2}


def test_eighty_wrong_samples_in_a_cycle_are_the_most():
    """R20"""
    for wrong, faults in ((80, {}), (81, {codes.POINT_NOISE: 1})):
        pair = Pair().cleared()
        for index in range(wrong):
            pair.boards[0].samples[2 * index] |= 1
        assert pair.run().faults() == faults
