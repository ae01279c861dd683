"""A section's books: the interval that follows from the accounts at its ends."""

from firmware.evaluator import account
from firmware.evaluator.layout import Layout
from firmware.evaluator.sections import section, stretch
from firmware.evaluator.sections.stretch import ANY_NUMBER
from firmware.tables import codes
from firmware.tables.codes import CLEAR, DISTURBED, OCCUPIED

from rig import ROW, site
from sections_rig import DEAD_END, TURNOUT, TWO, Yard, clear, layout


def test_it_may_hold_any_number_after_power_up_or_a_blind_end():
    """R14"""
    assert Yard().interval() == clear().blind(1).interval() == (-ANY_NUMBER, ANY_NUMBER)
    yard = clear(**ROW).blind(0).blind(3).blind(1).blind(2)
    assert [yard.book(stretch.BLIND, n) for n in range(3)] == [3, 6, 12]
    assert [Yard(**ROW).book(stretch.BLIND, n) for n in range(3)] == [3, 6, 12]


def test_axles_move_the_interval_and_doubt_widens_it():
    """R04 R21"""
    yard = clear().axles(0, 5).axles(1, 2).axles(0, -1).axles(1, -4)
    assert (yard.interval(), yard.word(section.AXLES)) == ((6, 6), 6)
    assert yard.doubt(1, 2).doubt(0).interval() == (3, 9)
    assert (yard.book(stretch.IN_DOUBT), yard.book(stretch.ENTERED)) == (3, 9)


def test_only_none_to_none_is_clear():
    """R04 R21"""
    assert clear().train((0, 1), 4).state_at_last() == CLEAR
    assert clear().axles(0, 4).axles(1, 3).state_at_last() == OCCUPIED
    assert clear().doubt(0).train((0, 1), 4).state_at_last() == OCCUPIED
    missed_at_entry = clear().doubt(0).axles(0, 3).axles(1, 4)
    assert (missed_at_entry.interval(), missed_at_entry.state_at_last()) == ((-2, 1), OCCUPIED)


def test_a_shared_point_hands_axles_over():
    """R19"""
    yard = clear(**ROW).axles(0, 3).axles(1, 2).axles(2, 1)
    assert [yard.interval(n) for n in range(3)] == [(1, 1)] * 3
    yard.axles(2, -1)
    assert [yard.word(section.AXLES, n) for n in range(3)] == [1, 2, 0]


def test_an_account_that_is_read_late_loses_nothing():
    yard = clear(**TURNOUT)
    for point, total, by in ((0, codes.FORWARD, 9), (0, codes.BACKWARD, 2), (2, codes.FORWARD, 3)):
        yard.grow(point, total, by)[account.AGE] = 0
    yard.grow(0, account.DOUBT, 2)
    assert yard.run().interval() == (2, 6)
    assert [end.words[stretch.NET] for end in yard.sections[0].books.ends] == [7, 0, 65_533]


def test_totals_may_wrap_round():
    """R07"""
    yard = Yard()
    for point in (0, 1):
        for total in range(account.TOTALS):
            yard.grow(point, total, account.TOTAL_MASK - 1)
    yard.run().cleared().axles(0, 5).axles(0, -2).doubt(1, 3)
    assert yard.interval() == (0, 6)


def test_it_holds_65535_axles_and_never_wraps():
    """R07"""
    yard = clear().axles(0, 65_535)
    assert (yard.interval(), yard.states()) == ((65_535, 65_535), [OCCUPIED])
    assert (yard.doubt(0).interval(), yard.states()) == ((65_534, ANY_NUMBER), [OCCUPIED])
    yard = clear().axles(0, 65_535).axles(0, 1).run()
    assert (yard.word(section.AXLES), yard.cause()) == (65_535, codes.OVERFLOW)
    assert (yard.axles(1, 65_535).interval()[1], yard.book(stretch.ENTERED)) == (ANY_NUMBER, 65_535)


def test_doubt_and_surplus_stop_at_any_number():
    yard = clear().doubt(0, 70_000).doubt(0)
    assert (yard.book(stretch.DOUBT), yard.axles(0, 2).interval()[1]) == (ANY_NUMBER, ANY_NUMBER)
    assert yard.states() == [OCCUPIED]
    assert clear().axles(1, 65_535).interval() == (-65_535, 0)
    yard = clear().axles(1, 65_535).axles(1, 9)
    assert (yard.book(stretch.SURPLUS), yard.interval()[1]) == (ANY_NUMBER, ANY_NUMBER)


def test_more_out_than_in_is_a_fault_of_that_section_unless_doubt_explains_it():
    yard = clear(**ROW).axles(3, 1).run()
    assert (yard.states(), yard.cause(2)) == ([CLEAR, CLEAR, DISTURBED], codes.BELOW_ZERO)
    assert (yard.word(section.CAUSE_SUBJECTS, 2), yard.faults.shown[codes.BELOW_ZERO]) == (4, 4)
    assert not yard.wait().faults.shown[codes.BELOW_ZERO]
    assert clear().doubt(0, 2).axles(1, 2).state_at_last() == OCCUPIED
    assert clear().doubt(0, 2).axles(1, 3).state_at_last() == DISTURBED


def test_a_surplus_waits_for_the_wheel_that_may_explain_it():
    yard = clear().stand(0).axles(1, 2).run(20)
    assert yard.states() == [OCCUPIED]
    assert yard.stand(0, 0).run().states() == [DISTURBED]


def test_a_blind_end_puts_axles_on_the_books_and_takes_none_off():
    """R12 R21: a loose plug can give a wheel's edges."""
    for point, way, axles in ((1, codes.FORWARD, 2), (0, codes.BACKWARD, 2), (0, codes.FORWARD, 4)):
        yard = clear().axles(0, 2)
        yard.grow(point, way, 2)
        assert (yard.blind(point).book(stretch.AXLES), yard.key()) == (axles, codes.AXLES_INSIDE)


def test_a_surplus_does_not_hide_the_next_train():
    """R21"""
    assert Yard().axles(1, 4).axles(0, 4).book(stretch.AXLES) == 4


def test_a_supervisor_section_is_any_set_that_adjoins_and_does_not_overlap():
    def supervised(*sections):
        plan = Layout(site(**layout(*sections)), 4)
        return [(each, plan.ends_of(each)) for each in plan.supervised()]

    assert supervised(([0], [1]), ([1], [2]), ([2], [3]), ([0], [3])) == [
        ([0, 1], [(0, 1), (2, 2)]),
        ([1, 2], [(1, 1), (3, 2)]),
        ([0, 1, 2], [(0, 1), (3, 2)]),
    ]
    assert supervised(([0], []), ([1], [])) == []
    assert supervised(([0], [1]), ([0, 1], [])) == []
    assert supervised(([0], [1]), ([1], [0])) == [([0, 1], [])]
    inner = [Layout(site(**each), 4).is_inner(n) for each in (TWO, DEAD_END) for n in (0, -1)]
    assert (inner, Layout(site(**TWO), 4).is_inner(1)) == ([False] * 4, True)
