"""A section's state, and which faults disturb it."""

from firmware.evaluator import account
from firmware.evaluator.sections import section
from firmware.tables import codes
from firmware.tables.codes import CLEAR, DISTURBED, OCCUPIED

from rig import BACKWARD, CROSSING, ROW, Pair
from sections_rig import TURN, Yard, clear


def test_it_starts_disturbed_and_no_train_clears_it():
    """R14"""
    pair = Pair()
    assert (pair.cause(), pair.word(section.CAUSE_SUBJECTS)) == (codes.STARTING, 1)
    assert pair.faults() == {codes.STARTING: 1}
    pair.run(100).wheels(0, 2).wheels(1, 2).run(200)
    assert (pair.state(), pair.cause(), pair.driven()) == (DISTURBED, codes.STARTING, (0, 0))


def test_it_clears_after_the_delay_once_all_axles_have_left():
    """R04"""
    for delay_ms in (200, 505):
        pair = Pair(counting={"clear_delay_ms": delay_ms}).cleared().wheels(0, 3).wheels(1, 2)
        assert (pair.run(200).state(), pair.axles(), pair.driven()) == (OCCUPIED, 1, (0, 0))
        assert pair.wheel(1).until_clear() == (delay_ms + 9) // 10 + 1
        assert pair.run(1).driven() == (1, 1)


def test_the_delay_runs_after_a_reset_too():
    yard = Yard()
    yard.track.reset(0, codes.CONDITIONAL)
    assert (yard.run(50).states(), yard.run(1).states()) == ([OCCUPIED], [CLEAR])


def test_a_wheel_on_a_point_occupies_both_sides_at_once():
    """R05 R19"""
    pair = Pair(**ROW).cleared()
    assert pair.timed(1, (2, 0), judged=False).driven() == (4, 4)
    assert pair.run(300).states() == [OCCUPIED, OCCUPIED, CLEAR]


def test_a_wheel_that_comes_and_goes_within_a_cycle_occupies():
    """R05"""
    for patterns in ((1, 3, 1, 0), (2, 3, 2, 0)):
        assert Pair().cleared().wheel(0, patterns).driven() == (0, 0)


def test_a_blind_account_occupies_at_once_with_no_fault_to_tell_of_it():
    """R10"""
    yard = clear(**ROW)
    yard.grow(3, account.BLIND, 1)
    assert yard.run(1).states() == yard.wait().states() == [CLEAR, CLEAR, OCCUPIED]


def test_it_is_not_clear_before_it_has_read_the_accounts():
    yard = clear()
    yard.sections[0].words[section.STATE], yard.sections[0].words[section.UNREAD] = OCCUPIED, 1
    yard.sections[0].step(0)
    assert yard.states() == [OCCUPIED]


def test_each_section_has_its_turn_within_four_cycles():
    yard = clear(**ROW)
    for point in range(3):
        yard.axles(point, 6 - 2 * point, cycles=0)
    assert [yard.run(TURN).word(section.AXLES, 0)] + [
        yard.word(section.AXLES, n) for n in (1, 2)
    ] == [2] * 3


def test_a_section_counts_no_other_points_wheel_while_its_own_is_busy():
    pair = Pair(**ROW).cleared().wheels(0, 2).wheel(0, (1,)).wheel(3, BACKWARD)
    assert [pair.axles(index) for index in range(3)] == [2, 0, 1]


def test_a_fault_disturbs_the_sections_that_it_concerns():
    """R10"""
    for fault, subjects, disturbed in (
        (codes.POINT_NOISE, 2, [0, 1]),
        (codes.VETO, 2, [1]),
        (codes.RELAY_STUCK_UP, 1, [2]),
        (codes.RELAY_STUCK_UP, 2, [0, 1, 2]),
        (codes.LINK_SILENT, 1, [0, 1, 2]),
        (codes.KEY_STUCK, 1, []),
    ):
        yard = clear(outputs=["T3"], crossing=CROSSING, **ROW).fault(fault, subjects).wait()
        assert yard.states() == [DISTURBED if n in disturbed else CLEAR for n in range(3)], fault


def test_the_first_cause_stays_unless_it_was_only_the_other_channel():
    yard = clear().fault(codes.PEER_DISTURBED).fault(codes.POINT_NOISE, 2).blind(0)
    assert (yard.cause(), yard.word(section.CAUSE_SUBJECTS)) == (codes.POINT_NOISE, 2)
    assert (yard.reset().cause(), yard.word(section.CAUSE_SUBJECTS)) == (0, 0)
