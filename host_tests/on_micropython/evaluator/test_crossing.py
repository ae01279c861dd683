"""The crossing's output. Points 0 and 3 are the outer ones, and the output is bit 3."""

from firmware.base import link
from firmware.evaluator import crosscheck
from firmware.tables import codes

from rig import BACKWARD, CREEPING, CROSSING, FORWARD, ROW, Pair

WAYS = (((0, 1, 2, 3), FORWARD, BACKWARD), ((3, 2, 1, 0), BACKWARD, FORWARD))


def started():
    return Pair(crossing=CROSSING, reset={"direct": True}, **ROW)


def is_open(pair):
    assert pair.driven()[0] >> 3 == pair.driven()[1] >> 3
    return bool(pair.driven()[0] >> 3)


def would_open(pair, channel):
    return pair.units[channel].base.link.report[crosscheck.ROAD_MAY_OPEN]


def told(pair, peer_opens, clear_in_both=7):
    """One step of A's crossing alone."""
    pair.units[0].base.link.peer_report[crosscheck.ROAD_MAY_OPEN] = peer_opens
    return pair.units[0].crossing.road_may_open(clear_in_both)


def passed(points, onward):
    """Two axles have crossed the road, and are in the far approach."""
    pair = started().cleared()
    for point in points[:3]:
        pair.wheels(point, 2, onward)
    assert is_open(pair.run(53))
    return pair


def test_a_damped_outer_point_behind_the_last_axle_closes_the_road():
    """R21: with that system stuck, the next train's first edge would seem to lead outward."""
    for points, onward, _ in WAYS:
        pair = passed(points, onward).wheels(points[3], 2, onward).run(4)
        assert is_open(pair)
        assert not is_open(pair.wheel(points[3], onward[:1]).run(2))


def test_it_is_closed_until_all_three_sections_are_reset():
    pair = started().run(210)
    for index in (2, 1, 0):
        assert not is_open(pair)
        pair.request(codes.CONDITIONAL, index).run(60)
    assert is_open(pair)


def test_it_closes_at_the_first_wheel_and_opens_behind_the_last():
    for points, onward, _ in WAYS:
        pair = started().cleared()
        assert not is_open(pair.timed(points[0], (onward[0], 0), judged=False))
        pair.wheel(points[0], onward[1:], apart=200).wheel(points[0], onward)
        for point in (points[1], points[2], points[1]):
            assert not is_open(pair.wheel(point, onward).run(100))
        assert is_open(pair.wheel(points[2], onward).run(53))
        for pattern in onward * 2:
            assert is_open(pair.wheel(points[3], (pattern,)))
        for _ in range(60):
            assert is_open(pair.run())


def test_a_following_or_opposing_wheel_closes_until_its_approach_is_clear():
    for points, onward, back in WAYS:
        assert not is_open(passed(points, onward).wheel(points[0], onward[:1]))
        pair = passed(points, onward).wheel(points[3], back[:1])
        assert not is_open(pair)
        pair.wheel(points[3], back[1:], apart=200).wheel(points[2], back).wheel(points[2], onward)
        assert not is_open(pair.run(100))


def test_a_train_that_backs_out_opens_once_it_has_gone():
    pair = started().cleared().wheels(0, 2).wheel(0, BACKWARD).run(100)
    assert not is_open(pair)
    assert is_open(pair.wheel(0, BACKWARD).run(53))


def test_it_closes_again_for_a_train_that_stays():
    for points, onward, _ in WAYS:
        pair = passed(points, onward).run(946)
        assert is_open(pair)
        assert not is_open(pair.run())
        assert not is_open(pair.wheel(points[3], onward).run(100))
        assert is_open(pair.wheel(points[3], onward).run(53))


def test_each_axle_that_leaves_gives_more_time():
    pair = passed(*WAYS[0][:2]).run(900).wheel(3)
    assert is_open(pair.run(990))
    assert not is_open(pair.run(20))


def test_a_wheel_toward_the_road_closes_even_if_it_turns_again():
    for points, onward, back in WAYS:
        pair = passed(points, onward).wheel(points[2], (back[0], 3, back[0], 0), apart=CREEPING)
        assert not is_open(pair.run(100))


def test_a_disturbance_closes_and_a_reset_excuses_no_train():
    for point in range(4):
        assert not is_open(passed(*WAYS[0][:2]).set(point, 0).run())
    pair = passed(*WAYS[0][:2]).set(1, 0).run().set(1, 4).run(210)
    pair.request(codes.DIRECT, 0).request(codes.DIRECT, 1)
    assert (pair.run(60).state(1), is_open(pair)) == (codes.CLEAR, False)


def test_awaiting_a_sweep_is_closed():
    pair = passed(*WAYS[0][:2]).run(200).request(codes.PREPARATORY, 2)
    assert not is_open(pair.run(100))


def test_if_one_channel_closes_the_other_follows_without_a_fault():
    pair = passed(*WAYS[0][:2]).wheel(3, (1, 3), apart=CREEPING).run(25)
    pair.wheel(3, (1, 3), channels=(0,), apart=CREEPING)
    assert not is_open(pair)
    assert (pair.run(100).faults(), would_open(pair, 1)) == ({}, 0)


def test_a_lasting_disagreement_is_a_fault():
    pair = started().cleared()
    for _ in range(40):
        assert not told(pair, 0)
    assert pair.faults() == {}
    told(pair, 0)
    assert pair.faults() == {codes.VERDICTS_DIFFER: 7}


def test_a_welded_crossing_relay_disturbs_all_three_sections():
    """R11"""
    pair = started().cleared()
    pair.boards[0].stuck_up = 8
    pair.wheel(0).run(12)
    assert [pair.state(index) for index in range(3)] == [codes.DISTURBED] * 3


def test_a_vehicle_astride_the_island_keeps_it_closed():
    pair = passed(*WAYS[0][:2]).run(3).wheel(2, BACKWARD).wheel(1, BACKWARD).run(60)
    pair.wheel(2, BACKWARD).run(3).wheel(2).run(100)
    assert (pair.state(1), is_open(pair)) == (codes.CLEAR, False)


def test_neither_channel_would_open_with_a_wheel_in_the_island():
    pair = passed(*WAYS[0][:2]).wheel(2, BACKWARD).wheel(2, BACKWARD).wheel(2)
    assert would_open(pair, 0) == 0


def test_a_train_that_has_gone_does_not_hold_the_road_for_the_next():
    for points, onward, back in WAYS:
        pair = passed(points, onward).wheels(points[3], 2, onward).run(60)
        for point in (points[3], points[2], points[1]):
            pair.wheels(point, 2, back)
        assert is_open(pair.run(53))


def test_short_disagreements_do_not_add_up():
    pair = started().cleared()
    for peer_open in ([0] * 30 + [1]) * 2:
        told(pair, peer_open)
    assert pair.faults() == {}


def test_an_opposing_wheel_closes_over_a_dead_system_once_it_has_crossed():
    for points, onward, _ in WAYS:
        for alive in (1, 2):
            assert not is_open(passed(points, onward).wheel(points[3], (alive, 0)))


def test_it_needs_the_peers_word_on_a_live_link_and_the_island_clear_in_both():
    pair = started().cleared()
    assert [told(pair, 1), told(pair, 1, 5), told(pair, 1, 2)] == [1, 0, 1]
    pair.units[0].base.link.words[link.STATE] = link.DOWN
    assert [told(pair, 1) for _ in range(50)] == [0] * 50
    assert pair.faults() == {}


def test_metal_taken_off_the_outer_point_behind_a_train_does_not_open_the_road():
    """R21"""
    phases = [(1, 5000)] + [(3, 700), (1, 6000)] * 4 + [(0, 0)]
    assert not is_open(started().cleared().timed(0, *phases).run(2000))


def test_the_approaches_may_be_named_in_either_order():
    pair = Pair(crossing=dict(CROSSING, approaches=["T3", "T1"]), **ROW).cleared()
    assert not is_open(pair.wheels(0, 2).wheels(1, 2).run(60))
    assert is_open(pair.wheels(2, 2).run(60))
