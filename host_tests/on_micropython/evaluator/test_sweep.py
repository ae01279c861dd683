"""What counts as a sweep after a preparatory reset, and the least time to cross a section."""

from firmware.evaluator import account
from firmware.evaluator.sections import section, stretch, sweep
from firmware.tables import codes
from firmware.tables.codes import AWAITING_SWEEP, CLEAR, DISTURBED, OCCUPIED, PREPARATORY, TOO_SOON

from rig import ROW, Pair
from sections_rig import FAST, TURNOUT, TWO, Yard, clear


def waiting(index=0, **changes):
    return Yard(**changes).reset(PREPARATORY, index)


def unswept(yard):
    return yard.sections[0].sweep.words[sweep.UNSWEPT]


def test_a_train_must_run_from_one_point_to_another():
    """R12"""
    yard = Yard().axles(0, 3).reset(PREPARATORY)
    assert (yard.state_at_last(), yard.word(section.AXLES)) == (AWAITING_SWEEP, 0)
    assert yard.axles(0, 2).axles(0, -2).state_at_last() == AWAITING_SWEEP
    assert yard.axles(0, 2).axles(1, 1).state_at_last() == AWAITING_SWEEP
    assert yard.word(section.AXLES) == 1
    assert (yard.axles(1, 1).state_at_last(), yard.told) == (CLEAR, codes.BY_SWEEP)


def test_a_sweep_works_at_every_point_in_both_directions():
    for index in range(3):
        for points, axles in (((index, index + 1), 2), ((index + 1, index), -2)):
            yard = waiting(index, **ROW).train(points, axles)
            assert (yard.state_at_last(index), yard.proved) == (CLEAR, 1 << index)
    pair = Pair().started().request(PREPARATORY).wheels(0, 2).run(4).wheels(1, 2)
    assert (pair.run(200).driven(), pair.faults()) == ((1, 1), {})


def test_one_axle_is_no_sweep_however_often_it_comes():
    """R21: nor is a long train that draws up, and has one axle inside at a time."""
    assert waiting().train((0, 1), 1).wait().train((0, 1), 1).state_at_last() == AWAITING_SWEEP
    assert waiting().train((0, 1, 0, 1), 1).state_at_last() == AWAITING_SWEEP
    yard = waiting(**TURNOUT).axles(0, 3).axles(1, 2).axles(2, 1)
    assert unswept(yard.wait()) == 4
    assert unswept(yard.axles(2, -1).axles(1, -1).axles(0, -2).wait()) == 4


def test_it_waits_as_long_as_the_longest_gap_takes_at_the_last_axles_speed():
    """R21"""
    for gap_m, kmh, cycles in ((20, 15, 480), (30, 15, 720), (20, 0, 7200)):
        yard = waiting(counting={"longest_gap_m": gap_m}).axles(0, 2, 1).axles(1, 2, kmh)
        assert yard.aged(cycles).states() == [AWAITING_SWEEP]
        assert yard.aged(cycles + 1).states() == [OCCUPIED]


def test_a_wagon_that_is_pushed_out_ahead_disturbs_the_section():
    """R21"""
    yard = waiting(counting={"correction": True}).train((0, 1), 8, FAST).axles(1, 1, FAST).run()
    assert (yard.cause(), unswept(yard)) == (codes.BELOW_ZERO, 0)
    yard = clear(counting={"correction": True}).axles(0, 9, FAST).axles(1, 8, FAST)
    yard.track.reset(0, PREPARATORY)
    assert yard.aged(500).word(section.WISH) == 0


def test_every_leg_of_a_turnout_must_be_swept():
    """R12"""
    yard = waiting(**TURNOUT).train((0, 1), 2)
    assert (yard.state_at_last(), unswept(yard)) == (AWAITING_SWEEP, 4)
    assert yard.train((2, 0), -2).state_at_last() == CLEAR


def test_a_site_may_name_the_points_that_count():
    named = dict(TURNOUT, sections=[dict(TURNOUT["sections"][0], sweep_points=["P1", "P3"])])
    assert waiting(**named).train((0, 1), 2).state_at_last() == AWAITING_SWEEP
    assert waiting(**named).train((0, 2), 2).state_at_last() == CLEAR


def test_a_sweep_removes_what_came_before_it_and_no_doubt_of_its_own():
    """R21"""
    yard = clear().doubt(0, 3).axles(0, 5).reset(PREPARATORY)
    assert yard.train((0, 1), 2).state_at_last() == CLEAR
    assert waiting().doubt(0).train((0, 1), 2, FAST).state_at_last() == AWAITING_SWEEP


def test_axles_from_before_the_reset_are_no_sweep():
    """R12"""
    assert Yard().train((0, 1), 2).reset(PREPARATORY).state_at_last() == AWAITING_SWEEP
    assert waiting().axles(0, 2).reset(PREPARATORY).axles(1, 2).state_at_last() == DISTURBED


def test_another_reset_ends_the_wait():
    assert unswept(waiting().reset()) == 0


def test_a_sweep_overrules_the_supervisors_too():
    """R21"""
    yard = clear(**TWO).fault(codes.VETO, 1).reset(PREPARATORY).wait()
    yard.train((0, 1), 2).wait().doubt(1).axles(2, 2)
    assert yard.wait().states() == [OCCUPIED, OCCUPIED]


def test_and_so_does_a_sweep_of_the_second_section():
    """R21"""
    yard = clear(**TWO).fault(codes.VETO, 2).reset(PREPARATORY, 1).wait()
    yard.train((2, 1), -2).wait().doubt(1).axles(0, -2)
    assert yard.wait().states() == [OCCUPIED, OCCUPIED]


def test_each_run_of_a_sweep_must_hold_a_vehicle():
    yard = waiting(**TURNOUT).train((0, 1), 2).wait().train((0, 2, 0, 2), 1)
    assert yard.state_at_last() == AWAITING_SWEEP


def crossed(cycles, kmh_in, kmh_out, yard):
    """An axle enters, and one leaves at the next point so many cycles later."""
    return yard.axles(0, 2, kmh_in, cycles).axles(1, 2, kmh_out).run().cause()


def test_no_axle_crosses_a_section_sooner_than_its_length_allows():
    """R20 R21: with 30 m where the site gives no positions."""
    for positions, kmh_in, kmh_out, least in (
        ([], 100, 1, 68),
        ([], 1, 100, 68),
        ([], 0, 0, 576),
        ([700, 100], 160, 160, 896),
    ):
        for cycles, cause in ((least - 4, TOO_SOON), (least, 0)):
            yard = clear(positions=positions)
            assert crossed(cycles, kmh_in, kmh_out, yard) == cause, (positions, cycles)


def test_after_an_axle_that_left_too_soon_no_key_and_no_supervisor_clears():
    """R21"""
    yard = clear(positions=[], **TWO).train((1, 0), -2)
    assert yard.cause() == TOO_SOON
    yard = clear(positions=[], **TWO).axles(1, 2).axles(2, 2).axles(0, 2).wait()
    assert (yard.cause(1), yard.word(section.CAUSE_SUBJECTS, 1)) == (TOO_SOON, 2)
    yard = clear(positions=[0, 0, 60], **TWO).train((0, 1, 2), 2)
    assert (yard.cause(1), yard.key(1), yard.book(stretch.DOUBT, 1)) == (TOO_SOON, 20, 2)


def test_a_sweep_must_take_long_enough():
    """R12 R21: two axles enter, and two others leave."""
    assert crossed(130, 15, 15, waiting(positions=[])) == TOO_SOON
    yard = clear(positions=[]).axles(0, 2)
    yard.track.reset(0, PREPARATORY)
    yard.grow(0, codes.FORWARD, 2)
    yard.sections[0].sweep.run.take()
    assert yard.axles(1, 2).cause() == 0


def test_a_train_that_draws_up_at_a_walk_is_no_sweep():
    """R12 R21: it gets no credit for a speed that no point has measured."""
    for length_m, least in ((45, 2832), (500, 3844)):
        for cycles, cause in ((least - 4, TOO_SOON), (least, 0)):
            assert crossed(cycles, 3, 3, waiting(positions=[0, length_m])) == cause, cycles
    assert crossed(1000, 3, 3, clear(positions=[0, 45])) == 0


def test_both_channels_wait_for_the_lower_of_their_speeds():
    for slower in (0, 1):
        pair = Pair().started().request(PREPARATORY).wheels(0, 2).run(4).wheels(1, 2).run(4)
        pair.units[slower].points.accounts[1][account.SPEED] = 14
        pair.units[slower].base.state.seal()
        assert pair.run(480).states() == [AWAITING_SWEEP]
        assert (pair.run(100).driven(), pair.faults()) == ((1, 1), {})


def test_the_time_runs_from_the_end_at_which_the_first_axle_came_in():
    def turnout():
        return clear(positions=[0, 500, 500], **TURNOUT)

    assert turnout().axles(1, -2).axles(2, 2).cause() == 0
    assert turnout().axles(0, 2).axles(0, -1).axles(2, 1).cause() == TOO_SOON
    assert turnout().axles(2, -2).axles(0, -2).cause() == TOO_SOON
    assert turnout().axles(0, 2).axles(0, -2).wait().axles(0, 2).axles(1, 2).cause() == TOO_SOON


def test_nothing_is_timed_with_doubt_two_entries_or_after_the_first_axle_out():
    def turnout():
        return clear(positions=[0, 500, 20], **TURNOUT)

    assert turnout().axles(0, 2).doubt(0).axles(1, 2).cause() == 0
    assert turnout().axles(0, 2).axles(2, -2).axles(1, 2).cause() == 0
    assert turnout().axles(0, 4, 100, 50).axles(2, 2).axles(1, 2).cause() == 0
    yard = turnout().axles(0, 2)
    yard.grow(2, 3, 1)
    assert yard.axles(1, 2).cause() == 0


def test_the_timing_ends_after_a_hundred_seconds():
    for cycles, cause in ((9992, TOO_SOON), (9996, 0)):
        assert crossed(cycles, 1, 1, clear(positions=[0, 9000])) == cause


def test_the_timer_stands_while_nothing_is_timed():
    yard = clear().axles(0, 2).doubt(0)
    before = bytes(yard.sections[0].running_time.words)
    assert bytes(yard.wait().sections[0].running_time.words) == before
