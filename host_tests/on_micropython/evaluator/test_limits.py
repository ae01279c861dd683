"""Years of running and the densest input overflow nothing."""

from array import array

from firmware.base import faults
from firmware.base.memory import Memory
from firmware.board import MAX_SAMPLES
from firmware.evaluator import account
from firmware.evaluator.settings import SiteError
from firmware.evaluator.wheels import counting, points, spikes

from fake_board import IDLE
from rig import ROW, Pair

LINK_AGE = 8  # a private word of the link


def test_the_age_of_a_silent_link_stops():
    pair = Pair().cleared()
    pair.hears = [False, False]
    assert pair.run(50).units[0].base.link.words[LINK_AGE] == 8


def test_an_overrun_in_the_first_cycle_makes_no_word_negative():
    pair = Pair()
    pair.boards[0].count = -1
    assert max(pair.run().units[0].base.state.words) < 2**30


def test_the_filter_has_room_for_an_edge_in_every_sample():
    """The twelve lines take turns, and the cycle's end is one edge more."""
    spike_filter = Pair(**ROW).units[0].points.filter
    lines = (sum((at + line) // 4 % 2 << line for line in range(12)) for at in range(MAX_SAMPLES))
    samples = array("H", lines)
    for _ in range(2):
        spike_filter.step(samples, MAX_SAMPLES)
    edges = spike_filter.words[spikes.EDGES]
    assert edges == MAX_SAMPLES + 1 == len(spike_filter.edge_lines) == len(spike_filter.edge_ago)
    assert min(map(len, points.Room().edges)) > MAX_SAMPLES


def test_guarded_memory_hands_out_no_more_than_it_has():
    memory = Memory(4)
    assert len(memory.record(3)) + len(memory.record(1)) == 4
    try:
        memory.record(1)
    except MemoryError:
        return
    raise AssertionError("it went past its end")


def test_a_board_refuses_an_unsafe_site_by_itself():
    try:
        Pair(counting={"clear_delay_ms": 0})
    except SiteError as error:
        assert error.args[0] == ("counting", "clear_delay_ms")
    else:
        raise AssertionError("it started")


def test_nothing_is_kept_outside_the_guarded_words():
    pair = Pair(**ROW)
    pair.boards[0].stuck_up = 7
    state = pair.run(5).units[0].base.state
    assert not any(state.words[state.used :])


def test_the_timers_of_a_standing_wheel_stop():
    pair = Pair().wheel(1, (1,)).run(700)
    words = pair.units[0].points.counters[1].chatter.words
    before = bytes(words)
    pair.run(9)
    assert bytes(words) == before


def test_long_times_stop_counting():
    pair = Pair().cleared()
    for unit in pair.units:
        unit.points.accounts[0][account.AGE] = account.OLDEST - 1
    pair.poke(lambda unit: unit.base.faults, faults.HEALTHY, 65_534).run(3)
    assert pair.units[0].points.accounts[0][account.AGE] == account.OLDEST
    assert pair.units[0].base.faults.words[faults.HEALTHY] == 65_535


def test_a_wheel_that_rocks_for_hours_overflows_nothing():
    pair = Pair().wheel(0, (1,))
    words = pair.units[0].points.counters[0].words
    for word in range(13, len(words)):
        words[word] = 0x3FFE
    pair.timed(0, *(((3, 300), (1, 300), (3, 20), (1, 300), (0, 20), (1, 300)) * 3))
    assert (words[13], words[14], words[21], words[23]) == (0x3FFF,) * 4
    assert (words[17], words[18]) == (0x3FFE, 0x3FFE)
    pair.poke(lambda unit: unit.points.counters[0], counting.DOUBTS, 0xFFFF).wheel(0, (0,))
    assert words[counting.DOUBTS] == 0


def test_the_pulses_of_a_visit_stop_counting():
    for system, other in ((1, 2), (2, 1)):
        pair = Pair().wheel(0, (other,))
        words = pair.units[0].points.counters[0].words
        words[19 + system] = 0x3FFE
        pair.timed(0, *(((3, 300), (other, 300)) * 3))
        assert words[19 + system] == 0x3FFF


def test_the_longest_cycle_has_room_for_the_densest_patterns():
    """Viper checks no index, so each array must hold what the filter can let through."""
    for period, patterns in (
        (4, (1, 0)),
        (4, (3, 0)),
        (2, (1, 3, 2, 0)),
        (4, (1, 2)),
        (4, (1, 0, 2, 0)),
    ):
        seen = Pair(**ROW).units[0].points
        lines = [patterns[at // period % len(patterns)] for at in range(MAX_SAMPLES)]
        samples = array("H", (IDLE | 0o1111 * pattern for pattern in lines))
        for _ in range(3):
            seen.read(samples, MAX_SAMPLES)
            point = seen.counters[3]
            assert 0 < seen.filter.words[spikes.EDGES] <= len(seen.filter.edge_lines)
            assert point.chatter.words[7] <= len(point.chatter.steps)
