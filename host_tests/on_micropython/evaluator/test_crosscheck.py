"""One channel's cross-check, against reports that the test writes."""

from firmware.base import link
from firmware.evaluator import account
from firmware.evaluator.sections import section
from firmware.tables import codes

from rig import ROW, Notes, Pair

FORWARD, BACKWARD, SPEED, AXLES, STATE = 1, 5, 9, 13, 17  # in a report


def clear_channel():
    unit, notes = Pair(**ROW).cleared().units[0], Notes()
    unit.cross_check._faults = notes
    return unit, unit.base.link.peer_report, notes


def compared(unit, cycles=1, state=link.UP):
    """The mask of sections that both channels find clear."""
    unit.base.link.words[link.STATE] = state
    for _ in range(cycles):
        unit.cross_check.compare_accounts()
        unit.cross_check.compare_sections()
        clear = unit.cross_check.report_sections()
    return clear


def test_nothing_of_the_peers_counts_while_the_link_is_down():
    """R10"""
    unit, peer, notes = clear_channel()
    assert (compared(unit), compared(unit, state=link.DOWN)) == (7, 0)
    peer[FORWARD] = peer[AXLES] = 5
    assert (compared(unit, 30, link.DOWN), list(notes)) == (0, [])


def test_unequal_totals_withhold_clear_and_then_become_the_norm():
    """R21"""
    for word, clear in ((FORWARD + 1, 4), (BACKWARD + 3, 3)):
        unit, peer, notes = clear_channel()
        peer[word] += 1
        assert (compared(unit, 20), list(notes)) == (clear, [])
        assert (compared(unit), list(notes)) == (clear, [codes.COUNTS_DIFFER])
        assert (compared(unit, 30), list(notes)) == (7, [codes.COUNTS_DIFFER])


def test_a_new_peers_totals_are_the_norm_at_once():
    unit, peer, _ = clear_channel()
    peer[FORWARD], peer[BACKWARD + 2] = 7, 9
    assert compared(unit, state=link.JOINED) == compared(unit) == 7


def test_short_disagreements_do_not_add_up():
    unit, peer, notes = clear_channel()
    for word in (FORWARD, AXLES) * 3:
        peer[word] ^= 1
        compared(unit, 20)
        peer[word] ^= 1
        compared(unit)
    assert not notes


def test_a_different_count_or_state_is_a_fault_for_as_long_as_it_lasts():
    for word in (AXLES, AXLES + 1, AXLES + 2, STATE, STATE + 2):
        unit, peer, notes = clear_channel()
        peer[word] ^= 2
        compared(unit, 25)
        assert list(notes) == [codes.VERDICTS_DIFFER] * 5


def test_each_counted_axle_gives_the_peer_more_time():
    for index in range(3):
        unit, _, notes = clear_channel()
        for cycle in range(80):
            unit.sections[index].words[section.AXLES] = 1 + min(cycle, 50) // 10
            compared(unit)
        assert len(notes) == 9


def test_a_peer_that_calls_itself_healthy_must_let_its_relay_fall():
    """R11"""
    for healthy, faults in ((1, {codes.RELAY_STUCK_UP: 2}), (0, {})):
        pair = Pair(**ROW).started()
        sender = pair.units[1].base.link
        send = sender.send
        sender.send = lambda a, b, send=send, healthy=healthy: send(healthy, 2)
        assert pair.run(45).faults() == faults
        assert pair.units[0].base.link.words[link.PEER_HEALTHY] == healthy


def test_the_peers_speed_counts_only_if_it_is_lower_and_of_the_same_wheel():
    for speed, totals, state, kept in (
        (14, 0, link.UP, 14),
        (16, 0, link.UP, 15),
        (14, 1, link.UP, 15),
        (14, 0, link.DOWN, 15),
    ):
        unit, peer, _ = clear_channel()
        unit.points.accounts[1][account.SPEED] = 15
        peer[SPEED + 1], peer[FORWARD + 1] = speed, totals
        compared(unit, state=state)
        assert (unit.points.accounts[1][account.SPEED], unit.base.link.report[SPEED + 1]) == (
            kept,
        ) * 2


def test_a_verdict_that_differs_disturbs_its_own_section():
    unit = Pair(**ROW).cleared().units[0]
    unit.base.link.peer_report[STATE + 2] = codes.OCCUPIED
    compared(unit, 25)
    assert unit.base.faults.shown[codes.VERDICTS_DIFFER] == 4
