"""Self-diagnosis, all of it in the basic state."""

import uctypes

from firmware.base import faults, inputs, key, link, self_test
from firmware.base.code_check import CodeCheck, code_of
from firmware.base.memory import Memory
from firmware.board import KEY_PRESSED, SUPPLY_GOOD
from firmware.evaluator.wheels import known_answer
from firmware.tables import codes

from fake_board import UNDER_TEST, FakeBoard
from rig import CROSSING, ROW, Notes, Pair, evaluator


def fatal_within(pair, cycles):
    for _ in range(cycles):
        try:
            pair.run()
        except AssertionError as failure:
            return failure.args[0]
    return None


def contacts(up, peer_up, healthy=1):
    own, peer = Memory(4).record(4), Memory(4).record(4)
    own[inputs.RELAYS_UP], peer[link.PEER_RELAYS_UP], peer[link.PEER_HEALTHY] = up, peer_up, healthy
    return own, peer


def test_a_sound_evaluator_finds_nothing_across_the_clocks_wrap():
    pair = Pair(**ROW).cleared()
    assert pair.run(1500).driven() == (7, 7)
    assert pair.units[0].base.self_test.at_start() == 0
    assert max(pair.units[0].base.state.words) < 2**30


def test_a_supply_dip_holds_until_a_reset():
    """R10 R14"""
    pair = Pair(**ROW).cleared()
    pair.boards[0].contacts = 0
    assert (pair.run().driven(), pair.faults()) == ((0, 0), {codes.SUPPLY: 1})
    pair.boards[0].contacts = SUPPLY_GOOD
    assert pair.run(15).faults() == {codes.SUPPLY: 1}
    assert (pair.run(17).faults(), pair.run(100).driven()) == ({}, (0, 0))


def test_a_point_fault_spares_the_other_sections():
    """R10"""
    assert Pair(**ROW).cleared().set(2, 0).run().driven() == (1, 1)


def test_the_input_test_finds_each_deaf_line_within_a_second():
    """R15"""
    for line in range(12):
        pair = Pair(**ROW).cleared()
        pair.boards[0].pulse ^= 1 << line
        assert pair.run(100).faults() == {codes.INPUT_STAGE: 1 << line // 3}
    pair.boards[0].pulse = UNDER_TEST
    assert pair.run(140).faults() == {}


def test_a_test_pulse_must_last_one_to_three_samples():
    """R15"""
    for samples, shown in (
        (0, {codes.INPUT_TEST: 1}),
        (1, {}),
        (3, {}),
        (4, {codes.INPUT_TEST: 1}),
    ):
        pair = Pair().cleared()
        pair.boards[0].pulse_samples = samples
        assert pair.run(150).faults() == shown


def test_a_test_line_that_comes_unasked_is_a_fault_at_once():
    """R21: it would blind the counting."""
    for wait in range(32, 40):
        pair = Pair().cleared().run(wait)
        for index in range(4):
            pair.boards[0].samples[index] = UNDER_TEST
        assert pair.run().driven() == (0, 0)


def test_a_welded_relay_is_found_when_it_should_fall():
    """R11"""
    pair = Pair(**ROW).cleared()
    pair.boards[0].stuck_up = 2
    assert pair.run(100).wheel(1, (1,)).run(7).faults() == {}
    assert pair.run().faults() == {codes.RELAY_STUCK_UP: 2}
    assert [pair.run(2).state(index) for index in range(2)] == [codes.OCCUPIED, codes.DISTURBED]
    assert pair.run(100).faults(1) == {}


def test_a_relay_that_does_not_hold_is_found():
    """R11"""
    pair = Pair(**ROW).cleared()
    pair.boards[1].stuck_down = 4
    assert pair.run(8).faults(1) == {}
    assert (pair.run().faults(1), pair.run(2).driven()) == ({codes.RELAY_STUCK_DOWN: 4}, (3, 3))


def test_the_peers_relay_is_watched_too():
    """R11"""
    pair = Pair(**ROW).run(50)
    relays = pair.units[0].base.relays
    for _ in range(50):
        relays.step(0, *contacts(0, 2, healthy=0))
    for _ in range(40):
        relays.step(0, *contacts(0, 2))
    assert pair.faults() == {}
    relays.step(0, *contacts(0, 2))
    assert pair.faults() == {codes.RELAY_STUCK_UP: 2}


def test_outputs_follow_the_sites_order():
    pair = Pair(outputs=["T3", "T1"], **ROW).cleared()
    assert (pair.driven(), pair.wheel(0, (1,)).driven()) == ((3, 3), (1, 1))


def test_test_mode_evaluates_but_never_drives():
    """R17"""
    pair = Pair()
    pair.boards = [FakeBoard(1, True), FakeBoard(2, True)]
    pair.units = [evaluator(pair.boards[n], pair.site, n) for n in (0, 1)]
    assert pair.cleared().run(100).driven() == (0, 0)


def test_a_late_cycle_and_lost_samples_are_faults():
    """R15"""
    for cycle_us, count, fault in (
        (20_001, 200, codes.CYCLE_LATE),
        (10_000, -1, codes.SAMPLER),
        (10_000, 0, codes.SAMPLER),
        (15_001, 200, codes.CLOCK),
        (4_999, 200, codes.CLOCK),
    ):
        pair = Pair().cleared()
        pair.boards[0].cycle_us, pair.boards[0].count = cycle_us, count
        assert (pair.run().faults(), pair.driven()) == ({fault: 1}, (0, 0))


def test_a_clock_that_drifts_from_the_sampler_stays_a_fault():
    """R15"""
    for cycle_us, sound in ((10_015, True), (9_985, True), (10_020, False), (9_980, False)):
        pair = Pair().cleared()
        pair.boards[0].cycle_us = cycle_us
        pair.run(600)
        for _ in range(60):
            assert pair.run(10).faults() == ({} if sound else {codes.CLOCK: 1})
    pair.boards[0].cycle_us = 10_000
    assert pair.run(350).faults() == {}


def test_a_clock_that_drifts_from_the_peers_is_a_fault_in_both():
    """R15"""
    for every, shown in ((60, {}), (35, {codes.CLOCK: 1})):
        pair = Pair().cleared()
        for _ in range(20):
            pair.run(every).cycle(0)
        assert pair.faults(0) == pair.faults(1) == shown


def test_any_flipped_word_of_state_or_settings_is_fatal():
    """R15 R21"""
    unit = Pair(**ROW).cleared().units[0].base
    for memory, fault in ((unit.state, codes.MEMORY), (unit.fixed, codes.CONFIGURATION)):
        for words in (memory.words, memory.inverse):
            for index in range(memory.used):
                words[index] ^= 1 << index % 32
                assert unit.cycle() == fault
                words[index] ^= 1 << index % 32


def test_a_flipped_bit_of_code_is_fatal_within_ten_seconds():
    """R15: in functions that no cycle calls, so that only the checksum can tell."""
    for module, name, offset in (
        ("firmware.evaluator.sections.request", "Request.hand_in", 10),
        ("firmware.evaluator.monitor.ledger", "Ledger.hear_of_reset", 150),
        ("firmware.base.memory", "Memory.index_of", 0),
    ):
        pair, starting = Pair().cleared(), Pair().units[0].base
        starting.self_test._code = CodeCheck("code.txt")
        code = uctypes.bytearray_at(code_of(module, name), offset + 1)
        code[offset] ^= 1
        found = fatal_within(pair, 1000), starting.self_test.at_start()
        code[offset] ^= 1
        assert found == (codes.CODE, codes.CODE)


def test_a_test_pulse_comes_each_second_and_may_be_two_cycles_late():
    for cycle, samples, fault_at in ((1, 3, None), (3, 3, None), (4, 1, 3), (1, 4, 1), (0, 1, 0)):
        pair = Pair()
        board = pair.boards[0]
        board.pulse_input_test, board.pulse_samples = lambda: None, samples
        shown = []
        for now in range(6):
            board.pulsing = now == cycle
            shown.append(codes.INPUT_TEST in pair.run().faults())
        assert (shown.index(True) if any(shown) else None) == fault_at
    pair = Pair().run(1000)
    assert (pair.boards[0].pulses, pair.run().boards[0].pulses) == (10, 11)


def test_slow_relays_do_not_add_up_to_a_fault():
    unit, notes = Pair(crossing=CROSSING, **ROW).units[0].base, Notes()
    unit.relays._faults = notes
    for _ in range(8):
        for up in (15,) * 7 + (0,):
            unit.relays.step(0, *contacts(up, up))
    assert not notes
    for _ in range(41):
        unit.relays.step(0, *contacts(0, 8))
    assert list(notes) == [codes.RELAY_STUCK_UP]


def test_each_cell_of_both_copies_is_tested_at_start_and_within_a_minute():
    """R15"""
    unit, real = Pair(**ROW).units[0].base, self_test.cell_works
    last = 2 * unit.state.used - 1
    try:
        for copy, bad in ((unit.state.words, last), (unit.state.inverse, 1)):

            def works(cells, cell, copy=copy, bad=bad):
                assert cell <= last
                return cells is not copy or cell != bad

            self_test.cell_works = works
            found = set()
            for _ in range(2048):
                found.add(unit.self_test.step())
                unit.state.seal()
            assert (unit.self_test.at_start(), found) == (codes.MEMORY, {0, codes.MEMORY})
    finally:
        self_test.cell_works = real


def test_both_halves_of_a_checksum_count():
    for half in (1, 2):
        check = CodeCheck("code.txt")
        check._figures[half] ^= 1
        assert not check.all_passes()


def test_code_that_is_not_loaded_is_not_checked():
    with open("code.txt") as whole, open("more.txt", "w") as more:
        more.write(whole.read() + "firmware.absent function 1 2 3\n")
    assert CodeCheck("more.txt").all_passes()


def test_a_wrong_known_answer_is_fatal_within_a_second():
    """R15"""
    wheels = known_answer._WHEELS
    try:
        for index, (patterns, pattern, gains) in enumerate(wheels):
            wrong = [(patterns, pattern + 1, gains)]
            wrong += [(patterns, pattern, gains[:n] + (9,) + gains[n + 1 :]) for n in range(3)]
            pair = Pair().cleared()
            known_answer._WHEELS = wheels[:index] + (wrong[index % 4],) + wheels[index + 1 :]
            assert fatal_within(pair, 80) == codes.KNOWN_ANSWER
        known_answer._WHEELS = (wrong[1],) * 2
        assert Pair().units[0].base.self_test.at_start() == codes.KNOWN_ANSWER
    finally:
        known_answer._WHEELS = wheels
    unit = Pair().units[0]
    unit._known_answer._points.loops.step = lambda filtered: None
    assert not unit.known_answer()


def test_a_skipped_step_is_fatal_before_any_drive():
    """R15"""
    for step in (
        "base.self_test.step",
        "base.faults.step",
        "base.inputs.read",
        "base.inputs.test.step",
        "base.clocks.step",
        "base.clocks.compare_with_peer",
        "base.key.step",
        "base.link.receive",
        "base.link.send",
        "base.relays.step",
        "points.read",
        "points.filter.step",
        "points.loops.step",
        "track.step",
        "cross_check.compare_accounts",
        "requests.1.step",
        "cross_check.compare_sections",
        "disturbances.step",
        "sections.2.step",
        "cross_check.report_sections",
        "crossing.road_may_open",
        "monitor.permit",
        "monitor.quadrature.read",
    ):
        pair = Pair(crossing=CROSSING, **ROW).cleared()
        pair.boards[0].driven = 0
        owner, names = pair.units[0], step.split(".")
        for name in names[:-1]:
            owner = owner[int(name)] if name.isdigit() else getattr(owner, name)
        setattr(owner, names[-1], lambda a=0, b=0, c=0: 0)
        assert fatal_within(pair, 1) == codes.PROGRAM_FLOW, step
        assert pair.boards[0].driven == 0


def test_a_fault_shows_for_one_to_two_hold_times_and_is_taken_once():
    for wait in (0, 5, 15):
        found = faults.Faults(8, Memory(40))
        for _ in range(wait):
            found.step()
        for fault, subjects in ((7, 1), (1, 2), (7, 4)):
            found.note(fault, subjects)
        assert [found.next_untaken(), found.take(1), found.next_untaken()] == [1, 2, 7]
        assert [found.take(7), found.next_untaken(), found.words[faults.UNTAKEN]] == [5, 0, 0]
        for _ in range(31 - wait):
            found.step()
        assert (found.shown[7], found.words[faults.HEALTHY]) == (5, 0)
        found.step()
        assert (found.shown[7], found.words[faults.HEALTHY]) == (0, 1)


def test_a_defect_that_only_shows_leaves_the_channel_healthy():
    found = faults.Faults(8, Memory(40))
    found.show(3, 1)
    found.show(3, 2)
    found.step()
    assert (found.shown[3], found.words[faults.HEALTHY], found.next_untaken()) == (3, 1, 0)


def test_a_fault_code_past_the_table_halts_the_channel_and_is_not_lost():
    """R21"""
    found = faults.Faults(8, Memory(40))
    for tell in (found.note, found.show):
        try:
            tell(8, 1)
        except IndexError:
            continue
        raise AssertionError("it wrote past its table")


def test_guarded_memory_is_sealed_in_whole_turns_and_no_further():
    assert [len(Memory(size).words) for size in (4, 5, 7, 8)] == [4, 8, 8, 8]
    memory = Memory(8)
    memory.record(4)
    memory.seal()
    assert list(memory.inverse)[3:5] == [0xFFFF_FFFF, 0]


def test_a_relay_that_the_site_has_not_is_never_driven():
    relays = Pair().units[0].base.relays
    assert relays.step(7, *contacts(0, 0)) == 1


def test_a_test_pulse_that_nobody_asked_for_answers_for_no_input():
    pair = Pair().cleared()
    test = pair.run(50).units[0].base.inputs.test
    before = list(test.words)
    test._take(UNDER_TEST)
    assert sum(old != new for old, new in zip(before, test.words)) == 1


def test_the_count_of_a_held_key_stops():
    pair = Pair()
    pair.boards[0].contacts |= KEY_PRESSED
    assert pair.run(610).units[0].base.key.words[2] == key.LONGEST + 1
