"""What narrows an interval: a supervisor section, a fast train and the ±1 correction."""

from firmware.evaluator.sections import request, section, stretch
from firmware.tables import codes
from firmware.tables.codes import CLEAR, CORRECTION, DISTURBED, FROM_NEIGHBOURS, OCCUPIED

from rig import CREEPING, ROW, Pair
from sections_rig import FAST, SLOW, TURNOUT, TWO, clear

CORRECTING = {"counting": {"correction": True}}
ASKED = {"from_neighbours": True}


def test_a_supervisor_forgives_a_shovel_after_a_second():
    for point in (1, 2):
        yard = clear(**ROW).doubt(point, 5)
        assert (yard.aged(99).interval(1), yard.told) == ((-5, 5), 0)
        assert (yard.aged(100).interval(1), yard.told) == ((0, 0), codes.BY_SUPERVISOR)
        assert yard.proved & 3 << point - 1 == 3 << point - 1
        logged = [yard.word(w, 1) for w in (section.PROOFS, section.PROOF, section.PROVED_POINTS)]
        assert logged == [1, codes.BY_SUPERVISOR, 1 << point]
        assert (yard.run(30).states()[1], yard.run(30).states()) == (OCCUPIED, [CLEAR] * 3)


def test_a_shovel_needs_no_reset_however_it_falls():
    for patterns in ((1, 0), (3, 0), (2, 3, 2, 0), (1, 0, 1, 0, 2, 0)):
        pair = Pair(**ROW).cleared().wheel(1, patterns, apart=300)
        assert (pair.run(165).driven(), pair.faults()) == ((7, 7), {})


def test_three_sections_forgive_doubt_at_two_inner_points_together():
    yard = clear(**ROW).doubt(1).doubt(2)
    assert (yard.wait().states(), yard.proved) == ([CLEAR] * 3, 7)


def test_only_a_section_with_doubt_logs_the_proof():
    yard = clear(**TWO).blind(1).wait()
    assert (yard.interval(0), yard.word(section.PROOFS)) == ((0, 0), 0)


def test_axles_that_an_inner_point_missed_are_made_good_once_the_train_has_gone():
    yard = clear(**TWO).axles(0, 4).doubt(1, 2).axles(1, 2).wait()
    assert yard.states() == [OCCUPIED, OCCUPIED]
    assert (yard.axles(2, 4).wait().states(), yard.word(section.AXLES)) == ([CLEAR, CLEAR], 0)


def test_doubt_or_blindness_at_an_outer_point_spoils_a_supervisor():
    """R21"""
    assert clear(**ROW).doubt(0).doubt(1).wait().states() == [OCCUPIED, OCCUPIED, CLEAR]
    assert clear(**TWO).blind(0).doubt(1).wait().states() == [DISTURBED, OCCUPIED]


def test_a_supervisor_waits_for_a_wheel_on_an_inner_point():
    assert clear(**TWO).doubt(1).stand(1).wait().interval() == (-1, 1)


def test_a_supervisor_ends_no_disturbance_but_lets_the_key_through():
    yard = clear(**TWO).axles(0, 2).blind(1)
    assert yard.key(0) == codes.AXLES_INSIDE
    assert (yard.axles(2, 2).wait().states(), yard.key(0), yard.key(1)) == ([DISTURBED] * 2, 0, 0)


def test_a_reset_next_door_spoils_a_supervisor_until_all_its_sections_are_empty():
    """R21: two axles went into T2 unseen, and someone resets T1, which is indeed empty."""
    for kind in (codes.DIRECT, codes.PREPARATORY):
        yard = clear(reset={"direct": True}, **ROW).axles(0, 2).doubt(1, 2).reset(kind)
        assert yard.axles(0, -2).wait().states()[1] == OCCUPIED
    yard = clear(reset={"direct": True}, **ROW).doubt(0).reset(codes.DIRECT).wait()
    assert yard.doubt(1).wait().states() == [CLEAR] * 3


def test_so_does_a_reset_of_the_second_section():
    """R21"""
    yard = clear(reset={"direct": True}, **TWO).axles(2, -2).doubt(1).reset(codes.DIRECT, 1)
    assert yard.axles(2, 2).wait().states()[0] == OCCUPIED


def test_the_count_of_single_axles_begins_anew_with_each_train():
    yard = clear().train((0, 1), 1).wait().train((0, 1), 1).wait()
    assert yard.axles(0, 1, 0).axles(1, 1).wait().book(stretch.DOUBT) == 1


def test_a_reset_further_off_or_a_lifted_restriction_does_not():
    yard = clear(reset={"lift": "all"}, **ROW).doubt(3).axles(0, 2).doubt(1).reset(index=2)
    assert yard.reset(codes.LIFT).axles(0, -2).wait().states() == [CLEAR] * 3


def test_no_supervisor_proves_anything_before_its_sections_were_empty_together():
    """R14"""
    yard = clear(**TWO)
    yard.track.supervisors[0].books.lose_count()
    yard.stand(0).doubt(1).stand(0, 0)
    assert yard.wait().states() == [OCCUPIED, OCCUPIED]


def miscounted(missed=1, **changes):
    """Axles are missed between T1 and T2 with no sign of it, and the train has gone."""
    yard = clear(**dict(ROW, **changes)).axles(0, 4).axles(1, 4 - missed)
    return yard.train((2, 3), 4).wait()


def wishes(yard):
    return [each.words[section.WISH] for each in yard.sections]


def test_a_miscount_with_no_doubt_needs_a_reset_unless_the_site_asks():
    yard = miscounted()
    assert (yard.states(), wishes(yard), yard.told) == ([OCCUPIED, DISTURBED, CLEAR], [0] * 3, 0)
    yard = miscounted(reset=ASKED)
    assert (wishes(yard), yard.interval()) == ([FROM_NEIGHBOURS] * 2 + [0], (1, 1))
    assert yard.aged(494).answer(FROM_NEIGHBOURS, 1) == codes.RECENT_WHEEL
    assert yard.aged(495).answer(FROM_NEIGHBOURS, 1) == codes.ACCEPTED
    assert wishes(yard.axles(0, 1)) == [0, FROM_NEIGHBOURS, 0]


def test_no_reset_from_the_neighbours_of_a_whole_vehicle_or_over_three_sections():
    """R21: the entry may be dead, and the vehicle in the second section."""
    assert wishes(miscounted(2, reset=ASKED)) == [0] * 3
    yard = clear(reset=ASKED, **ROW).axles(0, 4).train((1, 2), 3).axles(3, 4)
    assert wishes(yard.wait()) == [0] * 3


def test_the_neighbours_may_reset_after_a_blind_point_between_them():
    assert wishes(clear(reset=ASKED, **TWO).axles(0, 2).blind(1).axles(2, 2).wait()) == [6, 6]
    assert wishes(clear(reset=ASKED, **TWO).doubt(1).wait()) == [0, 0]
    assert wishes(clear(reset=ASKED, **TWO).blind(1).wait().fault(codes.SUPPLY)) == [0, 0]


def test_a_supervisor_does_not_overrule_a_count_that_its_doubt_cannot_explain():
    """R21"""
    for yard, index, least in (
        (clear(**TWO).axles(0, 4).doubt(1).axles(1, 2).axles(2, 4), 0, 1),
        (clear(**ROW).doubt(2, 3).axles(0, 4).axles(1, 2).axles(2, 2).axles(3, 4), 0, 2),
        (clear(**ROW).doubt(2, 3).axles(1, 2), 0, -2),
    ):
        assert (yard.wait().interval(index)[0], yard.told) == (least, 0)


def test_both_channels_reset_from_the_neighbours():
    pair = Pair(reset=ASKED, **ROW).cleared().wheels(0, 4).wheels(1, 3).wheels(2, 4).wheels(3, 4)
    assert pair.run(490).states() == [OCCUPIED, DISTURBED, CLEAR]
    assert (pair.run(70).driven(), pair.result(1), pair.faults()) == ((7, 7), codes.ACCEPTED, {})


def test_a_fast_train_removes_one_axle_of_doubt_once_it_could_have_stopped():
    yard = clear().doubt(0).train((0, 1), 2, FAST)
    assert (yard.aged(360).interval(), yard.aged(361).interval()) == ((-1, 1), (0, 0))
    assert (yard.told, yard.proved, yard.word(section.PROOF)) == (codes.BY_FAST_TRAIN, 1, 2)
    assert yard.state_at_last() == CLEAR
    pair = Pair().cleared().wheel(0, (1, 0)).wheels(0, 2, apart=108).wheels(1, 2, apart=108)
    assert (pair.run(420).driven(), pair.faults()) == ((1, 1), {})


def test_a_longer_gap_needs_a_faster_train_and_a_longer_wait():
    def after(kmh, cycles):
        yard = clear(counting={"longest_gap_m": 34}).doubt(0).train((0, 1), 2, kmh)
        return yard.aged(cycles).interval()[1]

    assert (after(51, 9000), after(52, 470), after(52, 471)) == (1, 1, 0)


def test_a_fast_train_removes_no_more_than_one_axle_of_doubt():
    """R21: one at each end is a wagon."""
    for yard in (clear().doubt(0, 2), clear().doubt(0).doubt(1), clear().doubt(0).axles(0, 1)):
        assert yard.train((0, 1), 4, FAST).state_at_last() == OCCUPIED
    assert clear().doubt(0).axles(0, 3, FAST).axles(1, 4, FAST).state_at_last() == OCCUPIED


def test_the_last_wheel_must_have_been_fast_at_every_end_that_had_one():
    """R21"""
    for entry, way_out in ((SLOW, FAST), (FAST, SLOW)):
        assert clear().doubt(0).axles(0, 2, entry).axles(1, 2, way_out).state_at_last() == OCCUPIED
    assert clear().axles(0, 2, FAST).doubt(0).axles(1, 2, FAST).state_at_last() == OCCUPIED
    assert clear(**TURNOUT).doubt(2).train((0, 1), 2, FAST).state_at_last() == OCCUPIED
    assert clear(**TURNOUT).doubt(0).train((0, 1), 2, FAST).state_at_last() == CLEAR


def test_a_fast_train_removes_no_doubt_of_a_disturbed_section():
    yard = clear().doubt(0).fault(codes.POINT_PATTERN).train((0, 1), 2, FAST)
    assert yard.wait().interval() == (-1, 1)


def test_one_axle_through_a_section_is_no_vehicle_unless_it_is_a_clean_test_wheel():
    """R21"""
    for yard, in_doubt in (
        (clear().axles(0, 1, 0).axles(1, 1), 1),
        (clear().axles(1, -1).axles(0, -1, 0), 2),
        (clear().axles(0, 2).axles(0, -1).axles(1, 1), 1),
        (clear().train((0, 1), 1), 0),
        (clear().axles(0, 1, 0).axles(0, -1), 0),
        (clear().axles(0, 1, 0).axles(0, 1).axles(1, 2), 0),
        (clear().axles(0, 1, 0).axles(1, -2).axles(1, 2), 0),
    ):
        assert (yard.wait().book(stretch.IN_DOUBT), yard.book(stretch.DOUBT)) == (
            in_doubt,
            bool(in_doubt),
        )
    rocked = Pair().cleared().wheel(0, (1, 3, 1, 3, 2, 0), apart=CREEPING).wheel(1, apart=120)
    assert (rocked.until_clear(200), rocked.book(stretch.DOUBT)) == (None, 1)


def off_by(axles_in, axles_out, kmh_in=FAST, kmh_out=FAST, yard=None):
    return (yard or clear(**CORRECTING)).axles(0, axles_in, kmh_in).axles(1, axles_out, kmh_out)


def is_corrected(yard):
    return yard.aged(500).answer(CORRECTION) == codes.ACCEPTED


def test_the_correction_is_off_by_default():
    """R08"""
    assert not is_corrected(off_by(9, 8, yard=clear()))
    assert off_by(8, 9, yard=clear()).run().cause() == codes.BELOW_ZERO


def test_one_axle_either_way_is_corrected_after_five_quiet_seconds():
    """R08"""
    for axles_out in (7, 9):
        assert off_by(8, axles_out).aged(499).answer(CORRECTION) == codes.RECENT_WHEEL
        pair = Pair(**CORRECTING).cleared().wheels(0, 8, apart=100).wheels(1, axles_out, apart=100)
        assert 550 <= pair.until_clear() <= 555
        words = pair.run(10).units[0].requests[0].words
        assert (pair.driven(), pair.faults(), words[request.REQUESTS]) == ((1, 1), {}, 2)
        assert words[request.LAST_OFFER] == CORRECTION | codes.BY_EVALUATOR << 8


def test_no_correction_of_two_axles_a_short_train_or_a_slow_one():
    """R08 R21"""
    for counts in ((10, 8), (7, 6), (9, 8, SLOW), (9, 8, FAST, SLOW)):
        assert not is_corrected(off_by(*counts))
    for counts in ((8, 10), (7, 8)):
        assert off_by(*counts).run().cause() == codes.BELOW_ZERO
    assert not is_corrected(off_by(5, 4, yard=off_by(5, 5).wait()))


def test_no_correction_of_the_next_trains_first_axle():
    """R08 R21"""
    assert not is_corrected(off_by(8, 8).axles(0, 1, FAST))


def test_no_correction_after_doubt_a_blind_end_or_a_wheel_that_was_not_clean():
    """R08"""
    blind = clear(**CORRECTING)
    blind.grow(0, 3, 1)
    for yard in (clear(**CORRECTING).doubt(0), clear(**CORRECTING).axles(0, 1, 0), blind):
        assert not is_corrected(off_by(8, 7 + yard.book(stretch.AXLES), yard=yard))


def test_never_two_corrections_in_a_row():
    """R08"""

    def corrected():
        return off_by(9, 8).aged(500).reset(CORRECTION).wait()

    assert not is_corrected(off_by(9, 8, yard=corrected()))
    assert is_corrected(off_by(9, 8, yard=off_by(2, 2, yard=corrected()).wait()))
    assert is_corrected(off_by(9, 8, yard=corrected().blind(0).reset().wait()))


def test_a_surplus_that_is_not_corrected_is_a_fault_after_all():
    yard = off_by(8, 9)
    assert (yard.aged(660).states(), yard.aged(661).states()) == ([OCCUPIED], [DISTURBED])


def test_the_correction_waits_for_the_longest_gap():
    """R08"""
    yard = off_by(8, 9, 99, 99, clear(counting={"correction": True, "longest_gap_m": 100}))
    assert not is_corrected(yard)
    assert yard.aged(810).answer(CORRECTION) == codes.ACCEPTED


def test_no_correction_while_any_part_is_faulty():
    """R08"""
    pair = Pair(**dict(ROW, **CORRECTING)).cleared().wheels(0, 9, apart=100).wheels(1, 8, apart=100)
    assert pair.set(3, 0).run(600).state() == OCCUPIED
    assert pair.set(3, 4).until_clear(100)


def test_later_doubt_does_not_explain_a_vehicle_that_came_from_nowhere():
    """R12 R21: the inner point is dead, or the first one."""
    for points, refusal in (((0, 2), codes.POINT_MAY_BE_DEAD), ((1,), codes.AXLES_INSIDE)):
        assert clear(**TWO).train(points, 2).wait().blind(1).key(1) == refusal
    assert clear(**TWO).axles(1, 2).wait().doubt(1, 2).wait().states() == [DISTURBED, OCCUPIED]
    assert clear(**TWO).doubt(1).train((0, 2), 2).doubt(1).wait().interval(1) == (0, 0)
