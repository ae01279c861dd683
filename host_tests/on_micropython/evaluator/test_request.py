"""A request for a reset, by key or from the office, on its way through both channels."""

from firmware.base import inputs, key
from firmware.board import KEY_PRESSED, SUPPLY_GOOD
from firmware.evaluator.sections import request, section
from firmware.tables import codes
from firmware.tables.codes import CONDITIONAL, DIRECT, PREPARATORY

from rig import BACKWARD, ROW, Pair
from sections_rig import DEAD_END


def started(**changes):
    return Pair(**changes).started()


def results(pair):
    return pair.result(0, 0), pair.result(0, 1)


def refused(pair, reason):
    return results(pair) == (reason, reason) and pair.run(100).state() != codes.CLEAR


def test_the_key_resets_every_section_on_release():
    """R12"""
    pair = started(**ROW)
    for board in pair.boards:
        board.contacts |= KEY_PRESSED
    assert pair.run(300).state() == codes.DISTURBED
    assert pair.key(1).run(55).driven() == (7, 7)
    assert pair.cause() == 0


def test_the_key_acts_from_half_a_second_to_six():
    for cycles, result in (
        (3, codes.NO_REQUEST),
        (4, codes.KEY_TOO_SHORT),
        (48, codes.KEY_TOO_SHORT),
        (49, codes.ACCEPTED),
        (601, codes.ACCEPTED),
        (602, codes.KEY_TOO_LONG),
    ):
        assert results(started().key(cycles).run()) == (result, result), cycles


def test_a_bouncing_key_is_one_press():
    pair = started()
    for pressed in (1, 0, 1, 0, 0, 0) * 9:
        pair.boards[0].contacts = pair.boards[1].contacts = SUPPLY_GOOD | KEY_PRESSED * pressed
        pair.run()
    assert pair.run(5).result() == codes.ACCEPTED
    assert pair.units[0].requests[0].words[request.REQUESTS] == 1


def test_a_stuck_key_is_a_fault_that_disturbs_nothing():
    pair = Pair().cleared()
    pair.boards[0].contacts |= KEY_PRESSED
    assert pair.run(700).faults() == {codes.KEY_STUCK: 1}
    assert pair.driven() == (1, 1)


def test_a_key_held_at_power_up_does_nothing():
    """R13"""
    assert refused(Pair().key(300), codes.OWN_FAULT)


def test_the_key_may_be_preparatory():
    assert started(reset={"key": "preparatory"}).key().state() == codes.AWAITING_SWEEP


def test_an_office_reset_concerns_one_section():
    """R12"""
    assert started(**ROW).request(CONDITIONAL, 1).run(60).driven() == (2, 2)


def test_a_clear_section_ignores_a_reset():
    pair = Pair().cleared().request(PREPARATORY)
    assert (pair.result(), pair.driven()) == (codes.ALREADY_CLEAR, (1, 1))


def test_a_fault_in_either_channel_refuses_and_the_request_is_forgotten():
    """R13"""
    pair = started()
    pair.boards[1].contacts = 0
    assert results(pair.run(3).request(CONDITIONAL)) == (codes.PEER_FAULT, codes.OWN_FAULT)
    pair.boards[1].contacts = SUPPLY_GOOD
    assert pair.run(400).state() == codes.DISTURBED
    assert pair.request(CONDITIONAL).result() == codes.ACCEPTED


def test_a_fault_since_the_request_began_refuses():
    """R13"""
    pair = started().set(0, 0).run().set(0, 4).run(100)
    assert refused(pair.request(CONDITIONAL, age=100), codes.OWN_FAULT)


def test_a_wheel_on_a_point_or_of_late_refuses():
    assert refused(started().wheel(0, (1, 3)).run(300).key(), codes.WHEEL_ON_POINT)
    for quiet, result in ((197, codes.RECENT_WHEEL), (198, codes.ACCEPTED)):
        pair = started().wheel(0).wheel(1).run(quiet)
        assert pair.request(CONDITIONAL).result() == result


def test_a_wheel_since_the_challenge_refuses():
    for age, result in ((302, codes.RECENT_WHEEL), (301, codes.ACCEPTED)):
        pair = started().run(200).wheel(0).wheel(1).run(300)
        assert pair.request(CONDITIONAL, age=age).result() == result


def test_the_office_cannot_ask_for_a_correction():
    for kind in (0, codes.CORRECTION, codes.FROM_NEIGHBOURS, 7):
        assert started().request(kind).result() == codes.NO_REQUEST


def test_one_channel_alone_cannot_reset():
    pair = started().key(channels=(0,))
    assert (pair.result(), pair.run(30).result()) == (codes.PENDING, codes.ONE_CHANNEL)
    pair.request(CONDITIONAL, channels=(1,)).run(197)
    assert (pair.result(0, 1), pair.run().result(0, 1)) == (codes.PENDING, codes.ONE_CHANNEL)
    assert pair.request(CONDITIONAL, channels=(0,)).run(300).state() == codes.DISTURBED


def test_the_channels_may_get_an_office_request_a_second_apart():
    pair = started().request(CONDITIONAL, channels=(0,)).run(100)
    assert pair.request(CONDITIONAL, channels=(1,)).run(60).driven() == (1, 1)


def test_different_requests_do_not_pair():
    pair = started().request(PREPARATORY, channels=(0,)).request(CONDITIONAL, channels=(1,))
    assert refused(pair.run(200), codes.ONE_CHANNEL)
    pair.request(CONDITIONAL, channels=(0,)).key(channels=(1,))
    assert refused(pair.run(200), codes.ONE_CHANNEL)


def test_a_wheel_while_waiting_for_the_other_channel_refuses():
    pair = started().request(CONDITIONAL, channels=(0,)).wheel(0, (1, 3, 1, 0))
    assert pair.result() == codes.WHEEL_ON_POINT


def test_a_second_request_does_not_replace_the_first():
    pair = started().request(PREPARATORY, channels=(0,)).request(CONDITIONAL, channels=(0,))
    assert pair.result() == codes.BUSY
    assert pair.request(PREPARATORY, channels=(1,)).state() == codes.AWAITING_SWEEP


def test_a_channel_whose_peer_does_not_follow_is_disturbed_again():
    pair = started().request(CONDITIONAL, channels=(1,))
    pair.units[0].requests[0].hand_in(CONDITIONAL, 0)
    pair.cycle(0)
    pair.wheel(0, (1, 3, 1, 0), channels=(1,))
    assert results(pair) == (codes.ACCEPTED, codes.WHEEL_ON_POINT)
    assert pair.run(10).state() == codes.DISTURBED


def test_each_press_is_reported_whole_in_the_fourth_cycle_after_it():
    base = Pair().units[0].base

    def step(pressed):
        base.inputs.words[inputs.KEY_PRESSED] = pressed
        base.key.step()
        return base.key.words[key.RELEASED_AFTER]

    for _ in range(2):
        assert [step(pressed) for pressed in [1] * 9 + [0] * 5][9:] == [0, 0, 0, 9, 0]


def test_a_kind_that_is_off_says_so_even_during_a_fault():
    assert refused(started().set(0, 0).run().request(DIRECT), codes.NOT_ALLOWED)


def test_a_busy_refusal_is_not_overwritten_in_its_cycle():
    pair = started().request(CONDITIONAL, channels=(0,)).set(0, 0)
    pair.units[0].requests[0].hand_in(CONDITIONAL, 0)
    assert (pair.run().result(), pair.run().result()) == (codes.BUSY, codes.OWN_FAULT)


def test_a_backward_wheel_within_one_cycle_is_a_recent_wheel():
    assert started().wheel(1, BACKWARD).request(CONDITIONAL).result() == codes.RECENT_WHEEL


def stuck_in_dead_end(**changes):
    return Pair(**dict(DEAD_END, **changes)).cleared().wheels(0, 3).run(210)


def test_the_restriction_of_a_dead_end_is_lifted_for_one_reset():
    """R12"""
    pair = stuck_in_dead_end()
    assert refused(pair.key(), codes.AXLES_INSIDE)
    assert results(pair.request(codes.LIFT)) == (codes.ACCEPTED, codes.ACCEPTED)
    assert (pair.run(100).state(), pair.axles()) == (codes.OCCUPIED, 3)
    assert (pair.request(CONDITIONAL).run(10).word(section.LIFTED), pair.axles()) == (0, 0)
    assert pair.run(60).driven() == (1, 1)


def test_a_lifting_needs_self_diagnosis_and_both_channels():
    """R13"""
    assert refused(stuck_in_dead_end().set(0, 0).run().request(codes.LIFT), codes.OWN_FAULT)
    pair = stuck_in_dead_end().request(codes.LIFT, channels=(0,)).run(210)
    assert (pair.result(), pair.word(section.LIFTED)) == (codes.ONE_CHANNEL, 0)


def test_the_common_key_leaves_a_section_with_a_counted_wagon_as_it_is():
    """R12 R21"""
    pair = Pair(**ROW).cleared().wheels(0, 6).wheels(0, 2, BACKWARD).set(3, 0).run().set(3, 4)
    assert (pair.run(210).key().run(60).driven(), pair.axles()) == ((6, 6), 4)
    assert results(pair) == (codes.AXLES_INSIDE, codes.AXLES_INSIDE)


def test_a_cut_link_erases_no_wagon():
    """R12 R21"""
    pair = Pair().cleared().wheels(0, 6).wheels(0, 2, BACKWARD)
    pair.hears = [False, False]
    pair.run(50).hears = [True, True]
    assert refused(pair.run(200).key(), codes.AXLES_INSIDE)


def test_each_wish_of_a_section_is_asked_for_once():
    pair = started()
    words = pair.units[0].requests[0].words
    for requests in (1, 2):
        pair.units[0].sections[0].words[section.WISH] = codes.CORRECTION
        pair.units[0].base.state.seal()
        pair.run(600)
        assert (words[request.REQUESTS], words[request.OUTCOMES]) == (requests, requests)
        assert pair.result() == codes.ONE_CHANNEL
        pair.poke(lambda unit: unit.sections[0], section.WISH, 0).run()


def test_requests_are_judged_in_turn_and_offered_only_then():
    pair, seen = started(**ROW), []
    for index in range(3):
        for unit in pair.units:
            unit.requests[index].hand_in(CONDITIONAL, 0)
    assert not any(each.words[request.OFFER] for each in pair.run().units[0].requests)
    for _ in range(6):
        pair.run()
        offers = [n for n in range(3) if pair.units[0].requests[n].words[request.OFFER]]
        seen.append((offers, [n for n in range(3) if pair.word(section.STATE, n)]))
    every = [0, 1, 2]
    assert seen[:3] == [([0], []), ([0, 1], []), (every, [])]
    assert seen[3:] == [(every, [0]), (every, [0, 1]), (every, every)]
    pair = started(**ROW).request(CONDITIONAL, 1).request(CONDITIONAL, 0)
    assert pair.states() == [codes.OCCUPIED, codes.OCCUPIED, codes.DISTURBED]


def test_no_request_is_judged_in_a_cycle_with_the_known_answer():
    for wait in range(16):
        pair = started().run(wait)
        for unit in pair.units:
            unit.requests[0].hand_in(CONDITIONAL, 0)
        offered = pair.run(2).units[0].requests[0].words[request.OFFER] > 0
        assert offered != pair.units[0].base.self_test.took_long()
