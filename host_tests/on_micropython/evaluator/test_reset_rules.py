"""What a section has against a reset: it removes doubt, never knowledge."""

from firmware.evaluator import account
from firmware.evaluator.sections import section, stretch
from firmware.tables import codes
from firmware.tables.codes import (
    ACCEPTED,
    AXLES_INSIDE,
    CONDITIONAL,
    DIRECT,
    LIFT,
    MAY_STAND_ASTRIDE,
    NOT_ALLOWED,
    POINT_MAY_BE_DEAD,
    PREPARATORY,
    TRAIN_BEYOND,
    VEHICLE_IN_DOUBT,
)

from rig import ROW
from sections_rig import DEAD_END, FAST, SLOW, TURNOUT, TWO, Yard, clear


def test_the_key_clears_what_the_books_know_nothing_of():
    """R12"""
    for yard in (Yard(), Yard().axles(1, 4), clear().blind(0), clear().fault(codes.LINK_SILENT)):
        assert yard.reset().state_at_last() == codes.CLEAR


def test_the_key_clears_one_axle_of_doubt_and_no_more():
    """R12 R21"""
    assert clear().doubt(0).key() == Yard().doubt(1).key() == ACCEPTED
    assert clear().doubt(0).axles(0, 3).axles(1, 4).key() == ACCEPTED
    for yard in (clear().doubt(0, 2), clear().doubt(0).doubt(1), clear().doubt(0, 2).blind(0)):
        assert yard.key() == VEHICLE_IN_DOUBT


def test_axles_that_went_in_and_did_not_come_out_refuse_it():
    """R12 R21: whichever way the last one went, and whatever has failed since."""

    def wagon_left():
        return clear().axles(0, 6, FAST).axles(0, -2, FAST)

    for yard in (wagon_left(), wagon_left().blind(0), wagon_left().fault(codes.LINK_SILENT)):
        assert yard.key() == AXLES_INSIDE
    assert Yard().axles(1, 4).axles(0, 4).key() == AXLES_INSIDE


def test_a_count_that_is_one_off_yields_only_if_nothing_can_stand_astride():
    """R12 R21"""
    for axles_out, refusal in ((3, AXLES_INSIDE), (5, MAY_STAND_ASTRIDE)):
        for kmh, answer in ((FAST, ACCEPTED), (SLOW, refusal)):
            assert clear().axles(0, 4, FAST).axles(1, axles_out, kmh).key() == answer
    for yard in (Yard(), clear().doubt(0)):
        assert yard.axles(0, 4, FAST).axles(1, 3, FAST).key() == AXLES_INSIDE
    assert clear().axles(0, 1, FAST).key() == AXLES_INSIDE
    assert Yard().axles(1, 1).key() == MAY_STAND_ASTRIDE


def test_after_a_vehicle_from_nowhere_every_other_point_must_count_again():
    """R12 R21"""
    yard = clear(**TURNOUT).axles(0, -2)
    assert yard.key() == yard.blind(0).train((0, 1), 2).key() == POINT_MAY_BE_DEAD
    assert yard.train((2, 0), -2).key() == ACCEPTED
    assert clear().train((0, 1), 2).axles(1, 1).axles(1, 1).key() == POINT_MAY_BE_DEAD
    assert clear(**DEAD_END).axles(0, -2).key() == ACCEPTED


def test_a_neighbours_axles_that_may_have_crossed_a_point_in_doubt_refuse_it():
    """R12 R21"""
    for yard in (clear(**TWO).axles(0, 2).blind(1), clear(**TWO).axles(0, 2).doubt(1)):
        assert yard.key(1) == TRAIN_BEYOND
    assert clear(**TWO).doubt(0, 2).blind(1).key(1) == TRAIN_BEYOND
    assert clear(**TWO).doubt(0).blind(1).key(1) == ACCEPTED
    assert clear(**TWO).axles(0, 2).blind(2).key(1) == ACCEPTED


def test_they_may_have_crossed_a_whole_row_of_such_points():
    """R21"""
    for first, axles, index, near, far in ((0, 2, 2, 2, 1), (3, -2, 0, 1, 2)):
        for spoil in (Yard.blind, Yard.doubt):
            assert (
                spoil(clear(**ROW).axles(first, axles), far).blind(near).key(index) == TRAIN_BEYOND
            )
        assert Yard.doubt(clear(**ROW).axles(first, axles), near).blind(3 - first).key(index) == 0


def test_a_train_that_may_stand_over_the_boundary_refuses_it():
    """R12"""
    yard = Yard(**TWO).axles(1, 2)
    assert (yard.key(), yard.axles(2, 2).key()) == (TRAIN_BEYOND, ACCEPTED)
    assert clear(**TWO).fault(codes.LINK_SILENT).train((0, 1), 2).key() == ACCEPTED


def test_a_preparatory_reset_removes_no_knowledge():
    """R21"""
    yard = clear(**TWO).axles(0, 2).blind(1).reset(PREPARATORY)
    assert (yard.key(0), yard.key(1)) == (AXLES_INSIDE, VEHICLE_IN_DOUBT)
    assert clear().doubt(0, 2).reset(PREPARATORY).key() == VEHICLE_IN_DOUBT


def test_axles_that_a_reset_overrules_may_be_beyond_a_point_that_was_unsure():
    """R12 R21"""
    for kind in (DIRECT, PREPARATORY):
        for spoil in (Yard.blind, Yard.doubt):
            yard = spoil(clear(reset={"direct": True}, **TWO).axles(0, 2), 1).reset(kind)
            assert yard.key(1) == VEHICLE_IN_DOUBT
    yard = clear(reset={"direct": True, "lift": "all"}, **ROW).axles(0, 2).blind(2).blind(0)
    assert yard.reset(DIRECT).key(1) == ACCEPTED
    yard = clear(reset={"lift": "all"}, **TWO).axles(0, 2).blind(1)
    assert yard.reset(LIFT).book(stretch.DOUBT, 1) == 0
    assert yard.reset(PREPARATORY).book(stretch.DOUBT) == 0
    assert Yard(**TWO).reset().key(1) == ACCEPTED


def test_a_direct_reset_needs_the_sites_leave_and_clears_anyway():
    """R12"""
    assert Yard().answer(DIRECT) == NOT_ALLOWED
    yard = Yard(reset={"direct": True}).axles(0, 4).doubt(1, 2).reset(DIRECT)
    assert (yard.word(section.AXLES), yard.state_at_last()) == (0, codes.CLEAR)


def test_a_site_may_turn_a_kind_off_and_a_clear_section_needs_none():
    assert Yard(reset={"preparatory": False}).answer(PREPARATORY) == NOT_ALLOWED
    assert clear().answer(PREPARATORY) == codes.ALREADY_CLEAR
    assert Yard().answer(codes.CORRECTION) == Yard().answer(codes.FROM_NEIGHBOURS) == NOT_ALLOWED


def test_a_wheel_on_a_point_or_of_late_refuses_any_kind():
    assert Yard().stand(1).answer(PREPARATORY) == codes.WHEEL_ON_POINT
    for quiet, age, answer in ((199, 0, 6), (200, 0, 0), (300, 300, 6), (301, 300, 0)):
        assert Yard().train((0, 1), 2).aged(quiet).answer(CONDITIONAL, 0, age) == answer


def test_news_that_it_has_not_read_refuses():
    yard = Yard()
    yard.grow(0, account.BLIND, 1)
    yard.sections[0].step(1)
    assert yard.answer() == codes.RECENT_WHEEL


def test_a_site_may_demand_a_sweep_after_power_up():
    """R14"""
    yard = Yard(reset={"only_preparatory_after_power_up": True, "direct": True})
    assert yard.answer() == yard.answer(DIRECT) == codes.AFTER_POWER_UP
    assert yard.reset(PREPARATORY).train((0, 1), 2).wait().blind(0).key() == ACCEPTED


def test_a_site_may_demand_a_sweep_after_a_blind_point_or_lost_power():
    """R14"""
    yard = Yard(reset={"sweep_after_blind": True, "direct": True})
    for _ in range(2):
        assert yard.key() == yard.reset(PREPARATORY).answer(DIRECT) == codes.AFTER_BLIND
        assert yard.train((0, 1), 2).wait().doubt(0).key() == ACCEPTED
        yard.reset().wait().blind(1)
    proved = clear(reset={"sweep_after_blind": True, "lift": "all"}, **TWO).blind(1)
    assert (proved.key(), proved.interval()) == (codes.AFTER_BLIND, (0, 0))
    assert proved.reset(LIFT).key() == ACCEPTED


def lifted(**changes):
    return clear(**dict(DEAD_END, **changes)).axles(0, 3).reset(LIFT)


def test_the_restriction_of_a_dead_end_is_lifted_for_one_conditional_reset():
    """R12"""
    yard = lifted()
    assert (yard.state_at_last(), yard.word(section.AXLES)) == (codes.OCCUPIED, 3)
    assert (yard.reset().word(section.LIFTED), yard.state_at_last()) == (0, codes.CLEAR)
    strict = {"sweep_after_blind": True, "direct": True}
    assert lifted(reset=strict).blind(0).reset(LIFT).answer(DIRECT) == codes.AFTER_BLIND


def test_a_lifting_ends_with_a_wheel_a_blind_point_a_clear_or_five_minutes():
    yard = lifted()
    assert yard.word(section.LIFTED) == 7499
    yard.sections[0].words[section.LIFTED] = 2
    assert (yard.run().answer(), yard.run().answer(), yard.key()) == (0, AXLES_INSIDE, AXLES_INSIDE)
    assert lifted().axles(0, 1).key() == lifted().blind(0).key() == AXLES_INSIDE
    yard = Yard(**DEAD_END).reset()
    yard.track.reset(0, LIFT)
    assert yard.wait().fault(codes.LINK_SILENT).word(section.LIFTED) == 0


def test_the_site_says_where_the_restriction_may_be_lifted():
    assert Yard().answer(LIFT) == codes.NO_DEAD_END
    assert Yard(reset={"lift": "all"}).answer(LIFT) == ACCEPTED
    for rules in ({"lift": "none"}, {"conditional": False}):
        assert Yard(reset=rules, **DEAD_END).answer(LIFT) == NOT_ALLOWED
