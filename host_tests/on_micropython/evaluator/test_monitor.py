"""The monitor: alone, and then behind a counter that is made to err."""

from firmware.base import inputs
from firmware.evaluator.monitor import quadrature
from firmware.evaluator.sections import stretch
from firmware.tables import codes
from firmware.tables.codes import (
    BY_FAST_TRAIN,
    BY_SUPERVISOR,
    BY_SWEEP,
    CONDITIONAL,
    CORRECTION,
    DIRECT,
    FROM_NEIGHBOURS,
    LIFT,
    PREPARATORY,
)

from fake_board import IDLE, UNDER_TEST
from monitor_rig import LONE, Alone
from rig import BACKWARD, CROSSING, FORWARD, Pair

ROAD = 8
SLOWLY = 700  # samples between edges
ONE = {
    "points": ["P1", "P2"],
    "sections": [{"name": "T1", "enter_forward": ["P1"], "enter_backward": ["P2"]}],
}
DEAD_END = {
    "points": ["P1"],
    "sections": [{"name": "T1", "enter_forward": ["P1"], "enter_backward": []}],
}


def clear(**changes):
    return Alone(**changes).cleared()


def believes(alone, kind, index=0):
    return not alone.run(200).reset(kind, index).barred() & 1 << index


def proves(alone, proof, sections=1, cycles=300):
    return not alone.run(cycles).proof(proof, sections).barred() & sections


def test_each_section_is_barred_from_power_up_until_its_reset():
    alone = Alone()
    assert alone.run(20).barred() == 7
    assert alone.reset(CONDITIONAL, 1).run(20).barred() == 5
    assert alone.cleared().barred() == 0
    assert alone.run().permitted == 0


def test_outputs_are_those_that_the_site_names():
    assert clear(outputs=["T3", "T1"]).wheel(0).barred() == 2
    assert clear(outputs=["T3", "T1"]).wheel(3, BACKWARD).barred() == 1


def test_axles_are_booked_by_direction_at_every_point():
    """R04"""
    alone = clear()
    for point, axles in enumerate(([1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0])):
        assert (alone.wheel(point).axles(), alone.barred()) == (axles, 1 << point & 7)
    for point, axles in ((3, [0, 0, 1]), (2, [0, 1, 0]), (1, [1, 0, 0]), (0, [0, 0, 0])):
        assert alone.wheel(point, BACKWARD).axles() == axles


def test_wheels_at_500_kmh_and_on_four_points_at_once_are_all_booked():
    alone = clear()
    for number, pattern in enumerate(FORWARD * 4):
        for point in range(4 - number // 4):
            alone.set(point, pattern | 4, 8 * number + point)
    assert alone.run(7).axles() == [1, 1, 1]


def test_a_damped_point_bars_both_its_sections_until_it_has_been_idle_for_two_cycles():
    """R05"""
    for system in (1, 2):
        assert clear().set(2, system | 4, 194).barred() == 6
    alone = clear().wheel(0).wheel(1).wheel(2).wheel(3, then=0)
    assert (alone.barred(), alone.barred()) == (4, 0)


def test_a_wheel_that_rocks_is_one_axle():
    """R06"""
    alone = clear().wheel(0, (1, 3, 1, 3, 2, 3, 1, 3, 2, 0), SLOWLY)
    assert (alone.axles(), alone.wheel(1, apart=SLOWLY).barred()) == ([1, 0, 0], 2)


def test_two_edges_in_one_sample_lose_no_axle():
    assert clear().wheel(0, (1, 2, 0)).wheel(3, (3, 1, 0)).axles() == [1, 0, 1]
    assert clear().wheel(0, (3, 0)).axles() == [0, 0, 0]


def test_a_line_changes_once_it_is_six_samples_ahead_wherever_a_cycle_ends():
    for first in range(192, 201):
        for levels in ("11111", "111111", "1110111", "11101111", "1111100111", "11111000001"):
            alone = clear()
            for at, level in enumerate(levels + "0", first):
                alone.run(at == 200).set(0, 4 | int(level), at % 200)
            assert alone.barred() == (levels in ("111111", "11101111", "1111100111")), levels
    for gap, doubt in ((5, 0), (6, 1)):
        alone = clear().set(0, 5).set(0, 4, 50).set(0, 5, 50 + gap).set(0, 4, 150).run()
        assert alone.monitor.quadrature.points[2] == 200 + 5 + doubt * (50 + gap)


def test_test_pulses_and_unused_lines_are_left_out():
    alone = clear(**ONE).set(2, 3).set(3, 1)
    for at in range(20):
        alone.samples[at] = UNDER_TEST
    assert alone.barred() == alone.run(5).barred() == alone.monitor.quadrature.words[1] == 0
    alone.samples[199] = IDLE | 1
    alone.words[inputs.SAMPLES] = 0
    assert alone.barred() == 0


def test_withholding_is_a_veto_in_its_fifth_cycle():
    alone = clear().wheel(0).wheel(3, BACKWARD)
    for wanted, cycles in ((7, 4), (2, 1), (7, 4)):
        alone.wanted = wanted
        assert (alone.run(cycles).permitted, alone.faults.shown[codes.VETO]) == (2, 0)
    assert alone.run().faults.shown[codes.VETO] == 5


def test_a_dispute_that_has_ended_does_not_count_toward_the_next():
    alone = clear(**DEAD_END)
    for _ in range(3):
        alone.wanted = 0
        alone.wheel(0).wanted = 1
        assert alone.wheel(0, BACKWARD).permitted == 1
    assert not alone.faults.shown[codes.VETO]


def test_two_dips_of_ok_within_900_ms_blind_a_point_and_one_does_not():
    def dip(alone):
        return alone.set(3, 0, 180).run().set(3, 4, 10).run()

    for cycles, barred in ((0, 4), (87, 4), (88, 0)):
        alone = dip(clear())
        assert (alone.barred(), alone.monitor.quadrature.words[quadrature.BLIND]) == (0, 0)
        assert dip(alone.run(cycles - 1)).barred() == barred


def test_no_reset_is_believed_within_190_cycles_of_a_wheel_at_its_own_points():
    for point, cycles, barred in ((0, 186, 1), (0, 187, 0), (1, 186, 1), (2, 0, 0)):
        alone = Alone(reset={"direct": True}).wheel(point).run(cycles)
        assert alone.reset(DIRECT).barred() & 1 == barred


def test_the_road_is_barred_until_the_train_has_left_the_island():
    for points, way, back in (((0, 1, 2, 3), FORWARD, BACKWARD), ((3, 2, 1, 0), BACKWARD, FORWARD)):
        alone = clear(crossing=CROSSING)
        for _ in range(2):
            assert [alone.wheel(point, way).barred() & ROAD for point in points] == [8, 8, 0, 0]
            points, way, back = tuple(reversed(points)), back, way
        for point in points[:1] + points[:2] + points[1:3]:
            alone.wheel(point, way)
        assert not alone.wheel(points[2], way).wheel(points[3], way[:3]).barred() & ROAD
        assert not alone.wheel(points[3], (0,)).barred() & ROAD
        assert alone.wheel(points[3], back[:1]).barred() & ROAD


def test_the_road_is_barred_by_an_approach_that_is_unknown_blind_or_still():
    alone = Alone(crossing=CROSSING).reset(CONDITIONAL, 1).reset(CONDITIONAL, 2).run(200)
    assert alone.wheel(0, BACKWARD).barred() == ROAD | 1
    assert clear(crossing=CROSSING).wheel(0, BACKWARD).set(0, 0).run(3).barred() == ROAD | 1
    assert clear(crossing=CROSSING).set(0, 6).barred() == ROAD | 1
    leaving = clear(crossing=CROSSING).wheel(3, BACKWARD).wheel(2, BACKWARD).wheel(1, BACKWARD)
    assert (leaving.barred(), leaving.wheel(0, (2, 0)).barred()) == (1, ROAD | 1)
    assert clear(crossing=CROSSING).wheel(3, (1, 0)).barred() == ROAD | 4
    alone = clear(crossing=CROSSING).wheel(0).wheel(1).wheel(2).set(0, 0).run(3)
    assert (alone.barred(), alone.set(0, 4).run(200).reset(CONDITIONAL).barred()) == (13, 4)
    alone = clear(crossing=CROSSING).wheel(0).wheel(1).wheel(2).run(996)
    assert (alone.barred(), alone.barred()) == (4, 4 | ROAD)
    alone.wanted = 3
    assert alone.run().permitted == 3


def test_a_balance_below_zero_is_barred_and_hides_no_later_train():
    """R21"""
    alone = clear(**ONE).wheel(1).wheel(1)
    assert (alone.barred(), alone.wheel(0).wheel(0).barred()) == (1, 1)
    assert (believes(alone, CONDITIONAL), believes(alone.wheel(1), CONDITIONAL)) == (False, True)
    crossing_out_first = clear(**ONE).wheel(0, (1, 3, 2), then=0).wheel(1).wheel(0, (0,))
    assert crossing_out_first.barred() == 0


def test_a_fast_train_is_believed_to_remove_one_visit_in_doubt_after_a_gap():
    def behind(apart, cycles=300, **changes):
        alone = clear(**dict(ONE, **changes)).wheel(0, LONE).wheel(0).wheel(1, apart=apart)
        return proves(alone, BY_FAST_TRAIN, cycles=cycles)

    assert [behind(apart) for apart in (230, 231)] == [True, False]
    assert [behind(100, cycles) for cycles in (81, 82)] == [False, True]
    assert [behind(n, counting={"longest_gap_m": 45}) for n in (153, 154)] == [True, False]
    wide = {"system_spacing_mm": 100, "shortest_damping_mm": 170, "longest_damping_mm": 275}
    assert [behind(apart, sensor=wide) for apart in (333, 334)] == [True, False]


def test_no_fast_train_is_believed_to_remove_more():
    """R21"""
    for alone in (
        clear(**ONE).wheel(0).wheel(1).wheel(0, LONE),
        clear(**ONE).wheel(0, LONE).wheel(0).wheel(0).wheel(1),
        clear(**ONE).wheel(0, LONE).wheel(1).wheel(0),
        clear(**ONE).wheel(0, LONE).wheel(1, LONE).wheel(0).wheel(1),
        Alone(**ONE).wheel(0).wheel(1),
    ):
        assert not proves(alone, BY_FAST_TRAIN)


def test_doubt_of_a_vehicle_does_not_yield_to_the_key():
    for point in (0, 1):
        for visits, is_a_vehicle in (
            ((LONE,), False),
            ((LONE, LONE), True),
            (((1, 3, 1, 3, 1, 0),), True),
            (((2, 3, 2, 3, 2, 0),), True),
            (((1, 3, 2, 3, 1, 0),), False),
            (((2, 3, 1, 3, 2, 0),), False),
        ):
            alone = clear(**ONE)
            for patterns in visits:
                alone.wheel(point, patterns, SLOWLY)
            assert (alone.barred(), believes(alone, CONDITIONAL)) == (1, not is_a_vehicle)
    assert believes(clear(**ONE).wheel(0, (1, 3, 1, 3, 1, 0), 200), CONDITIONAL)


def test_a_rocking_wheel_leaves_nothing_for_the_next_visit():
    alone = clear(**ONE).wheel(0, (1, 3, 1, 3, 2, 0), SLOWLY).wheel(0, (1, 3, 1, 0), SLOWLY)
    assert believes(alone.wheel(1), CONDITIONAL)


def test_a_blind_point_or_a_supply_fault_needs_a_reset():
    """R10 R14"""
    alone = clear().set(3, 0).run(2).set(3, 4).wheel(3, BACKWARD).wheel(3)
    assert (alone.run(60).barred(), believes(alone, CONDITIONAL, 2)) == (4, True)
    alone.faults.note(codes.SUPPLY, 1)
    assert alone.run(60).barred() == 7
    alone.run(200).cleared().faults.note(codes.LINK_SILENT, 1)
    assert alone.run(60).barred() == 0


def test_it_keeps_its_books_through_any_fault():
    """R21"""
    for alone in (clear().wheel(0).wheel(0), clear().wheel(0, LONE).wheel(0, LONE)):
        for fault in (codes.LINK_SILENT, codes.SUPPLY, codes.VETO):
            alone.faults.note(fault, 1)
            assert not believes(alone, CONDITIONAL)
        assert not believes(alone.set(0, 0).run(3).set(0, 4), CONDITIONAL)
        assert not believes(alone.reset(PREPARATORY), CONDITIONAL)


def test_the_key_is_not_believed_while_a_vehicle_is_booked_beyond_a_blind_point():
    """R21"""

    def beside(axles, blind, at=0):
        alone = clear().set(blind, 0).run(3).set(blind, 4).run(100)
        for _ in range(axles):
            alone.wheel(at, BACKWARD if at else FORWARD)
        return believes(alone, CONDITIONAL, 1)

    assert [beside(2, 1), beside(2, 2, 3)] == [False, False]
    assert [beside(1, 1), beside(2, 2), beside(2, 1, 3)] == [True] * 3


def test_a_conditional_reset_is_believed_unless_axles_and_doubt_make_a_vehicle():
    """R21"""
    for kind, changes in ((CONDITIONAL, {}), (FROM_NEIGHBOURS, {"from_neighbours": True})):
        assert believes(clear(reset=changes).wheel(0), kind)
        assert not believes(clear(reset=changes).wheel(0).wheel(0, LONE), kind)
        wagon_left = clear(reset=changes).wheel(0).wheel(0).wheel(0).wheel(0, BACKWARD)
        assert not believes(wagon_left, kind)


def test_no_reset_is_believed_that_the_site_does_not_allow():
    for kind in (DIRECT, CORRECTION, FROM_NEIGHBOURS, LIFT):
        assert not believes(clear().wheel(0), kind)
    assert not believes(Alone(reset={"conditional": False}), CONDITIONAL)
    assert clear(reset={"preparatory": False}).run(200).reset(PREPARATORY).barred() == 0
    assert believes(clear(reset={"direct": True}).wheel(0, LONE).wheel(0, LONE).wheel(0), DIRECT)


def test_a_supervisor_is_believed_if_its_ledgers_add_up_to_none():
    for point, sections in ((1, 3), (2, 6)):
        alone = clear().wheel(point, LONE).wheel(point, LONE)
        assert (alone.run(200).barred(), proves(alone, BY_SUPERVISOR, sections)) == (sections, True)
    alone = clear().wheel(0).wheel(1, LONE).wheel(2, LONE)
    assert (proves(alone, BY_SUPERVISOR, 7), proves(alone.wheel(3), BY_SUPERVISOR, 7)) == (0, 1)
    assert clear().wheel(3, BACKWARD).wheel(1, LONE).proof(BY_SUPERVISOR, 3).barred() == 4
    assert proves(clear().set(1, 0).run(3).set(1, 4), BY_SUPERVISOR, 3)


def test_no_supervisor_is_believed_past_an_outer_point_in_doubt_a_wheel_or_a_blind_section():
    """R21"""
    for alone, sections in (
        (clear().wheel(0, LONE).wheel(1, LONE), 3),
        (clear().wheel(3, LONE).wheel(2, LONE), 6),
        (clear().wheel(1, LONE).set(0, 5), 3),
        (clear().wheel(1, LONE).set(2, 5), 3),
        (Alone().reset(CONDITIONAL).reset(CONDITIONAL, 2).wheel(1, LONE), 3),
    ):
        alone.run(6).proof(BY_SUPERVISOR, sections)
        assert alone.monitor.ledgers[1].words[3]


def test_a_lifted_restriction_serves_one_reset_and_ends_with_a_wheel_or_a_blind_point():
    def lifted(**changes):
        return clear(**changes).wheel(0).wheel(0).run(200).reset(LIFT)

    assert lifted(**DEAD_END).barred() == 1
    alone = lifted(**DEAD_END)
    assert (believes(alone, CONDITIONAL), alone.monitor.ledgers[0].words[7]) == (True, 0)
    assert believes(lifted(reset={"lift": "all"}).wheel(3).set(3, 0).run(3), CONDITIONAL)
    assert not believes(lifted(**DEAD_END).wheel(0), CONDITIONAL)
    assert not believes(lifted(**DEAD_END).set(0, 0).run(3).set(0, 4), CONDITIONAL)
    assert not believes(lifted(), CONDITIONAL)
    assert not believes(lifted(reset={"lift": "none"}, **DEAD_END), CONDITIONAL)


def test_a_correction_is_believed_of_one_axle_behind_a_fast_train_with_no_doubt():
    """R08"""

    def two_in():
        return clear(counting={"correction": True}).wheel(0).wheel(0)

    assert believes(two_in().wheel(1), CORRECTION)
    assert believes(two_in().wheel(1).wheel(1).wheel(1), CORRECTION)
    assert not believes(two_in().wheel(0).wheel(1), CORRECTION)
    assert not believes(two_in().wheel(1).wheel(1).wheel(1).wheel(1), CORRECTION)
    assert not believes(two_in().wheel(1, apart=SLOWLY), CORRECTION)
    assert not believes(two_in().wheel(0, LONE).wheel(1), CORRECTION)
    assert not believes(Alone(counting={"correction": True}).wheel(0).wheel(1), CORRECTION)


def test_a_sweep_must_cross_every_sweep_point_balance_and_wait_for_a_gap():
    def waiting(**changes):
        return Alone(**dict(ONE, **changes)).wheel(0).run(200).reset(PREPARATORY)

    assert clear().run().reset(PREPARATORY).barred() == 1
    assert [proves(waiting().wheel(0).wheel(1), BY_SWEEP, 1, n) for n in (13, 14)] == [0, 1]
    slow = [proves(waiting().wheel(0).wheel(1, apart=SLOWLY), BY_SWEEP, 1, n) for n in (193, 194)]
    assert slow == [False, True]
    named = [dict(ONE["sections"][0], sweep_points=["P1"])]
    assert proves(waiting(sections=named).wheel(0).wheel(0, BACKWARD), BY_SWEEP)
    for alone in (
        waiting().wheel(0).wheel(0, BACKWARD),
        waiting().wheel(0).wheel(1).wheel(1),
        waiting().wheel(0, LONE).wheel(0).wheel(1),
        waiting().set(0, 0).run(3).set(0, 4).wheel(0).wheel(1),
        Alone(**ONE).wheel(0).wheel(1),
    ):
        assert not proves(alone, BY_SWEEP)


def test_a_counter_that_loses_a_wagon_in_both_channels_is_vetoed_until_the_wagon_has_gone():
    """R21"""
    pair = Pair().cleared().wheels(0, 2).run(5)
    pair.poke(lambda unit: unit.sections[0].books, stretch.AXLES, 0)
    for _ in range(70):
        assert pair.run().driven() == (0, 0)
    assert (pair.state(), pair.cause(), pair.faults()) == (codes.DISTURBED, 35, {codes.VETO: 1})
    assert pair.run(200).key().run(60).driven() == (0, 0)
    assert pair.wheels(1, 2).run(5).wheels(0, 2).wheels(1, 2).run(200).key().run(60).driven() == (
        1,
        1,
    )


def test_an_axle_may_leave_before_the_first_reset():
    assert Alone().wheel(1, BACKWARD).axles() == [1, -1, 0]


def test_a_full_charge_lasts_into_the_next_cycle():
    for gap, quarters in ((5, 1), (6, 0)):
        alone = clear().set(0, 5).run().set(0, 4).set(0, 5, gap)
        alone.words[inputs.SAMPLES] = gap
        assert alone.run().monitor.quadrature.points[0] == quadrature.ZERO + quarters


def test_another_points_edges_do_not_lengthen_a_visit():
    alone = clear().set(0, 5).set(0, 7, 20).set(0, 6, 40).set(0, 4, 60).set(3, 5, 150)
    assert alone.run(4).monitor.quadrature.words[quadrature.SAMPLES] == 60


def test_the_quiet_of_each_point_stops_counting():
    points = Alone().run(3).monitor.quadrature.points
    assert [points[1 + 6 * point] for point in range(4)] == [2**17] * 4
