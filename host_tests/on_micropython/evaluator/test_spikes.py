"""The spike filter, and the watch on each point's ok line."""

from firmware.evaluator.wheels import spikes
from firmware.tables import codes

from rig import ROW, Pair


def pulse(pair, point, lines, samples, first=50):
    pair.set(point, lines, first=first).set(point, 4, first=first + samples).run()
    return pair.set(point, 4).run()


def flipped(pair, line, indices):
    for index in indices:
        pair.boards[0].samples[index] ^= 1 << line
    return pair


def test_three_samples_are_a_spike_and_four_a_pulse():
    """R20"""
    for lines in (5, 6, 7):
        assert pulse(Pair().cleared(), 0, lines, 3).state() == codes.CLEAR
        assert pulse(Pair().cleared(), 0, lines, 4).state() != codes.CLEAR


def test_a_pulse_is_seen_across_the_end_of_a_cycle():
    for first in (197, 198, 199):
        pair = Pair().cleared().set(0, 5, first=first).run().set(0, 5).set(0, 4, first=first - 196)
        assert pair.run().state() == codes.OCCUPIED


def test_a_gap_of_three_samples_is_no_edge():
    """R20"""
    pair = Pair().wheel(0, (1,))
    words = flipped(pair, 0, range(50, 53)).run().units[0].points.filter.words
    assert (words[spikes.EDGES], words[spikes.SPIKED]) == (1, 1)


def test_not_ok_counts_from_38_samples_at_each_point_whatever_the_others_do():
    """R09 R10"""
    for point in range(4):
        for first, samples in ((50, 37), (50, 38), (160, 40), (159, 41)):
            pair = flipped(Pair(**ROW).cleared(), 3 * point + 2, range(first, first + samples))
            flipped(pair, 3 * (point ^ 1), range(first + 10, first + 20))
            long_enough = samples - 3 * (first > 100) > 37  # the filter sees an edge 3 samples late
            assert pair.run().faults() == ({codes.POINT_LOOP: 1 << point} if long_enough else {})


def test_a_dip_is_measured_across_the_end_of_a_cycle():
    for samples, faults in ((7, {}), (8, {codes.POINT_LOOP: 2})):
        pair = Pair().cleared().set(1, 0, first=170).run().set(1, 0).set(1, 4, first=samples)
        assert pair.run().faults() == faults


def test_a_point_that_stays_not_ok_stays_a_fault():
    """R09"""
    pair = Pair().cleared().set(0, 0).run(400)
    assert pair.faults() == {codes.POINT_LOOP: 1}
    assert pair.set(0, 4).run(40).faults() == {}
    assert pair.state() == codes.DISTURBED


def test_two_short_dips_in_a_second_are_a_fault():
    """R09 R10"""
    for point in range(4):
        for wait, faults in ((97, {codes.LOOP_CHATTER: 1 << point}), (98, {})):
            pair = pulse(Pair(**ROW).cleared(), point, 0, 6).run(wait)
            assert pulse(pair, point, 0, 36).faults() == faults


def test_dips_at_two_points_are_not_chatter():
    pair = pulse(pulse(Pair().cleared(), 0, 0, 30), 1, 0, 30)
    assert (pair.faults(), pair.state()) == ({}, codes.CLEAR)


def test_an_ok_line_full_of_spikes_is_a_fault():
    """R09"""
    for count, faults in ((20, {}), (21, {codes.LOOP_CHATTER: 4})):
        assert flipped(Pair(**ROW).cleared(), 8, range(0, 4 * count, 4)).run().faults() == faults


def test_noise_that_could_hide_a_wheel_is_a_fault():
    """R20"""
    for line, count, faults in (
        (0, 70, {}),
        (0, 71, {codes.POINT_NOISE: 1}),
        (10, 71, {codes.POINT_NOISE: 8}),
    ):
        assert flipped(Pair(**ROW).cleared(), line, range(0, 2 * count, 2)).run().faults() == faults


def test_moderate_noise_on_several_points_is_no_fault():
    pair = Pair(**ROW).cleared()
    for point in range(4):
        flipped(pair, 3 * point, range(point, 200, 4))
    assert (pair.run(3).faults(), pair.units[0].points.filter.words[spikes.SPIKED]) == ({}, 15)


def test_the_lines_of_unused_points_are_ignored():
    pair = Pair().cleared().set(2, 3).set(3, 1).run(200)
    assert (pair.faults(), pair.state()) == ({}, codes.CLEAR)
