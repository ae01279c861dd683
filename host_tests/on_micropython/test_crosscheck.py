"""One channel's cross-check, against reports that the test writes."""

from firmware import codes
from firmware.vital import link
from firmware.vital.section import AXLES
from rig import ROW, Notes, Pair

TOTALS = 1
SECTIONS = 5


def clear_channel():
    unit, notes = Pair(**ROW).cleared().units[0], Notes()
    unit.cross_check._faults = notes
    return unit, unit.link.peer_report, notes


def compared(unit, cycles=1, state=link.UP):
    """Whether the peer's clear counts, for each section."""
    for _ in range(cycles):
        unit.cross_check.compare_totals(unit.counter.words, state)
        verdicts = [unit.cross_check.compare_section(index, 0, state) for index in range(3)]
    return verdicts


def test_nothing_of_the_peers_counts_while_the_link_is_down():
    """R10"""
    unit, _, _ = clear_channel()
    assert (compared(unit), compared(unit, state=link.DOWN)) == ([True] * 3, [False] * 3)
    assert unit.cross_check.compare_totals(unit.counter.words, link.DOWN) == 0


def test_unequal_totals_withhold_clear_and_then_become_the_norm():
    """R21"""
    unit, peer, notes = clear_channel()
    peer[TOTALS + 1] += 1
    assert (compared(unit, 20), list(notes)) == ([False, False, True], [])
    assert (compared(unit, 30), list(notes)) == ([True] * 3, [codes.COUNTS_DIFFER])


def test_a_new_peers_totals_are_the_norm_at_once():
    unit, peer, _ = clear_channel()
    peer[TOTALS] = 7
    assert compared(unit, state=link.JOINED) == compared(unit) == [True] * 3


def test_short_disagreements_do_not_add_up():
    unit, peer, notes = clear_channel()
    for word in (TOTALS, SECTIONS) * 3:
        peer[word] ^= 1
        compared(unit, 15)
        peer[word] ^= 1
        compared(unit)
    assert not notes


def test_a_different_verdict_is_a_fault_for_as_long_as_it_lasts():
    for index in range(3):
        unit, peer, notes = clear_channel()
        peer[SECTIONS + index] ^= 1
        compared(unit, 25)
        assert list(notes) == [codes.VERDICTS_DIFFER] * 5


def test_each_counted_axle_gives_the_peer_more_time():
    for index in range(3):
        unit, _, notes = clear_channel()
        section, request = unit.sections[index].words, unit.resets[index].words
        for cycle in range(80):
            section[AXLES] = 1 + min(cycle, 50) // 10
            unit.cross_check.report_section(index, section, request)
            compared(unit)
        assert len(notes) == 10


def test_a_peer_that_calls_itself_healthy_must_let_its_relay_fall():
    """R11"""
    for healthy, faults in ((1, {codes.RELAY_STUCK_UP: 2}), (0, {})):
        pair = Pair(**ROW).started()
        check = pair.units[1].cross_check
        report = check.report_health
        check.report_health = lambda a, b, c, report=report, healthy=healthy: report(healthy, 0, 2)
        assert (pair.run(45).faults(), pair.units[0].peer_healthy) == (faults, healthy)
