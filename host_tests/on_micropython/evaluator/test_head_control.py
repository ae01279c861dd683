"""When a point is blind, and what a visit that could not be counted costs beyond its doubt."""

from firmware.evaluator import account
from firmware.tables import codes

from rig import BACKWARD, CREEPING, ROW, Pair

TURN = (1, 3, 1, 0)
MAGNET = ((1, 40), (3, 600), (2, 40), (0, 0))


def doubt(pair, point=0):
    return pair.units[0].points.accounts[point][account.DOUBT]


def test_a_point_is_blind_while_a_fault_shows_that_could_hide_a_wheel():
    """R10 R14"""
    whole = (codes.STARTING, codes.SUPPLY, codes.INPUT_TEST, codes.SAMPLER, codes.CYCLE_LATE)
    own = (codes.POINT_LOOP, codes.LOOP_CHATTER, codes.POINT_NOISE, codes.INPUT_STAGE)
    for fault in range(1, codes.TOO_SOON + 1):
        unit = Pair(**ROW).started().units[0]
        before = [each[account.BLIND] for each in unit.points.accounts]
        unit.base.faults.note(fault, 5)
        unit.points.read(unit.base.inputs.samples, 0)
        grown = [each[account.BLIND] - old for each, old in zip(unit.points.accounts, before)]
        is_own = fault in own or fault == codes.COUNTS_DIFFER
        assert grown == ([1] * 4 if fault in whole else [1, 0, 1, 0] if is_own else [0] * 4), fault


def test_a_pattern_that_no_wheel_makes_is_a_fault_at_an_outer_point():
    """R20"""
    pair = Pair(**ROW).cleared().wheel(3, (3, 0))
    assert (pair.faults(), doubt(pair, 3)) == ({codes.POINT_PATTERN: 8}, 1)
    assert Pair(**ROW).cleared().timed(0, *MAGNET).faults() == {codes.LONG_PULSE: 1}
    assert Pair().cleared().wheel(0, TURN, apart=CREEPING).wheel(1, (1, 0)).faults() == {}


def test_between_two_sections_it_is_doubt_of_a_vehicle_and_no_fault():
    """R20"""
    pair = Pair(**ROW).cleared().wheel(1, (3, 0)).timed(2, *MAGNET)
    assert (pair.faults(), doubt(pair, 1), doubt(pair, 2)) == ({}, 2, 2)
    assert doubt(Pair(**ROW).cleared().wheel(1, (1, 0)), 1) == 1
    assert doubt(Pair(**ROW).cleared().wheel(1, (3, 1, 3, 1, 3, 0), apart=CREEPING), 1) == 3


def test_a_wheel_that_stood_on_a_blind_point_may_take_its_vehicle_in():
    """R14 R21"""
    pair = Pair().set(0, 6).run(100).wheel(0, (0,))
    assert (doubt(pair), pair.run(210).key().result()) == (2, codes.VEHICLE_IN_DOUBT)
    assert doubt(pair.wheel(0, (2, 0))) == 3
    assert doubt(Pair().wheel(0).run(100).wheel(0, (2, 0))) == 1


def test_a_cable_that_is_cut_and_joined_costs_one_axle_of_doubt():
    for point in (0, 1):
        pair = Pair(**ROW).cleared().set(point, 3).run(100).set(point, 4).run(3)
        assert (doubt(pair, point), pair.faults()) == (1, {codes.POINT_LOOP: 1 << point})


def test_too_many_touches_with_no_axle_are_a_fault():
    pair = Pair(counting={"touch_limit": 3}, **ROW).cleared().wheels(1, 2, (1, 0))
    assert pair.wheels(2, 2, (1, 0)).faults() == {}
    for _ in range(2):
        assert pair.wheel(1, (2, 0)).faults() == {codes.TOUCHES: 2}
        assert pair.run(40).faults() == {}


def test_an_axle_either_way_starts_the_touches_afresh():
    pair = Pair(counting={"touch_limit": 3}).cleared().wheels(0, 2, (1, 0))
    for patterns in ((1, 3, 2, 0), BACKWARD):
        assert pair.wheel(0, patterns).wheels(0, 2, (1, 0)).faults() == {}
    pair.wheel(0).wheel(0, BACKWARD).wheels(0, 2, (1, 0))
    assert (pair.faults(), pair.wheel(0, (1, 0)).faults()) == ({}, {codes.TOUCHES: 1})


def test_a_site_may_limit_lone_pulses_in_a_row():
    pair = Pair(counting={"lone_pulse_limit": 3, "touch_limit": 99}, **ROW).cleared()
    pair.wheels(1, 2, (2, 0)).wheel(1, TURN, apart=CREEPING).wheels(1, 2, (1, 0))
    pair.wheel(1, BACKWARD).wheel(1, (1, 0, 1, 0)).wheel(1, (3, 0))
    for _ in range(2):
        assert codes.LONE_PULSES not in pair.run(40).faults()
        assert pair.wheel(1, (1, 0)).faults() == {codes.LONE_PULSES: 2}


def test_a_wheel_that_turns_shows_that_both_systems_work():
    pair = Pair(counting={"lone_pulse_limit": 3, "touch_limit": 99}, **ROW).cleared()
    assert pair.wheels(1, 2, (2, 0)).faults() == {}
    assert pair.wheel(1, TURN, apart=CREEPING).wheels(1, 2, (1, 0)).faults() == {}
