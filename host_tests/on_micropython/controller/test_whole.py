from firmware.controller import lines, wiring
from firmware.controller.parts import ControllerParts
from firmware.tables import codes
from firmware.tables import controller_registers as registers
from firmware.tables import registers as header

from controller_rig import BOTH, NO_DEMAND, TRAIN, Pair, site

OPEN = wiring.WHITE | wiring.SOUND


def logged(pair, kind):
    log = pair.channels[0].log
    entries = [log.entries[at * header.EVENT_SIZE :] for at in range(log.next)]
    return [each[header.EVENT_FIRST] for each in entries if each[header.EVENT_KIND] == kind]


def shown(pair):
    block = pair.registers()
    return {code: each for code, each in enumerate(block[registers.FAULTS :]) if each}


def test_it_opens_by_itself_and_passes_its_input_test():
    pair = Pair()
    pair.run(120)
    block = pair.registers()
    assert (pair.acting, shown(pair)) == (OPEN, {})
    assert block[header.FLAGS] & header.FLAG_CONTROLLER
    assert (block[header.DRIVEN], block[header.RELAYS_UP]) == (OPEN, OPEN)
    assert list(block[registers.STATE : registers.FAULTS]) == (
        [codes.OPEN, codes.NOT_PROTECTED, 0, 0, 1, 0, 0, BOTH, BOTH, 0, 0, 0]
    )


def test_the_holding_input_shows_in_its_register():
    pair = Pair()
    pair.channels[0].application.logic.lines.words[lines.HOLD] = 1  # this site has none
    assert pair.registers()[registers.HOLDING] == 1


def test_a_passage_shows_in_the_registers_and_the_log():
    pair = Pair()
    pair.set_lines(TRAIN)
    pair.run(1200)
    assert pair.acting == wiring.PROTECTED | wiring.SOUND
    pair.run(10)
    assert list(pair.registers()[registers.STATE : registers.FAULTS]) == (
        [codes.CLOSED, codes.PROTECTED, codes.BY_TRAIN, 0, 1, BOTH, BOTH, 0, 0, BOTH, 1, 0]
    )
    pair.set_lines(NO_DEMAND)
    pair.run(20)
    states = [codes.OPENING, codes.OPEN, codes.PRE_FLASH, codes.CLOSED, codes.OPENING, codes.OPEN]
    assert (pair.acting, logged(pair, codes.EVENT_ROAD)) == (OPEN, states)
    assert logged(pair, codes.EVENT_DEMAND) == [codes.BY_TRAIN, 0]
    assert logged(pair, codes.EVENT_INDICATOR) == [codes.PROTECTED, codes.NOT_PROTECTED]


def test_one_sample_in_three_is_outvoted_and_two_are_not():
    for spikes in ((0,), (100,), (199,), (0, 100), (100, 199), (0, 199)):
        pair = Pair()
        for index in spikes:
            pair.boards[0].samples[index] = TRAIN
        pair.run(2)
        demands = pair.registers()[registers.DEMANDS]
        assert (pair.acting == OPEN) == (demands == 0) == (len(spikes) == 1)


def test_a_cycle_with_no_samples_demands_closing():
    pair = Pair()
    pair.boards[0].count = -1
    pair.run(1)
    assert pair.registers()[registers.DEMANDS] & codes.BY_TRAIN


def test_a_spoilt_pattern_stops_both_channels_until_a_whole_press_of_the_key():
    pair = Pair()
    pair.expanders[0].bytes[wiring.PROOF] ^= 1
    pair.run(2)
    assert [each.driven for each in pair.boards] == [0, 0]
    assert shown(pair) == {codes.EXPANDER: 1, codes.AWAITING_KEY: 1}
    pair.expanders[0].bytes[wiring.PROOF] ^= 1
    pair.press_key(48)
    assert (pair.acting, logged(pair, codes.EVENT_KEY)) == (0, [])
    pair.press_key(49)
    assert (pair.acting, logged(pair, codes.EVENT_KEY)) == (OPEN, [0])


def test_a_demand_that_one_channel_sees_closes_and_is_a_failure():
    pair = Pair()
    pair.set_lines(NO_DEMAND & ~wiring.ROUTE_LINE, (1,))
    pair.run(110)
    assert (pair.acting, shown(pair)) == (0, {codes.DEMANDS_DIFFER: codes.BY_ROUTE})


def test_a_wrong_known_answer_halts_the_channel_which_then_shows_only_that():
    pair = Pair()
    pair.set_lines(TRAIN)
    pair.run(5)
    pair.registers()
    pair.channels[0].application._known_answer.passes = lambda: False
    pair.run(70)
    block = pair.registers()
    assert (pair.boards[0].driven, pair.boards[1].driven) == (0, 0)
    assert shown(pair) == {codes.KNOWN_ANSWER: 1}
    assert list(block[header.DRIVEN : registers.CLOSINGS + 1]) == [0] * 21 + [1]


def test_an_unsafe_site_or_too_few_relays_are_refused():
    for chosen, pairs in (({"pre_flash_s": 11}, 6), ({}, 5)):
        try:
            ControllerParts(None).needs(site(**chosen), pairs)
        except Exception:
            continue
        raise AssertionError(chosen)
    assert ControllerParts(None).needs(site(), 6).input_lines == [1, 2, 4, 8, 16, 32, 64, 128]
