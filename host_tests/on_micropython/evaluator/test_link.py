"""The link's defences, and the cross-check of the two reports."""

import binascii
import struct

from firmware.base import buffers, crc, link
from firmware.evaluator.sections import stretch
from firmware.tables import codes

from fake_board import FakeBoard
from rig import ROW, Pair, evaluator

FRAME_BYTES = 88


def feed(pair, data):
    """One cycle in which A hears this in place of B's frame."""
    pair.hears[0] = False
    pair.boards[0].heard = data
    pair.run()
    pair.hears[0] = True


def reworded(frame, word, change):
    words = list(struct.unpack("<21I", frame))
    words[word] = change(words[word])
    body = struct.pack("<21I", *words)
    return body + struct.pack("<I", binascii.crc32(body))


def cycles_to_drop(pair, tamper):
    for cycles in range(1, 30):
        feed(pair, tamper(bytes(pair.boards[1].sent)))
        if pair.driven() == (0, 0):
            return cycles
    return None


def test_the_crc_is_crc32():
    data, value = bytes(range(256)) * 2, bytearray(4)
    crc.extend(value, data, 3, 100)
    crc.extend(value, data, 100, 500)
    assert struct.unpack("<I", value)[0] == binascii.crc32(data[3:500])


def test_silence_in_one_direction_disturbs_both():
    """R10"""
    pair = Pair().cleared()
    assert cycles_to_drop(pair, lambda frame: b"") == 7
    assert (pair.cause(0, 0), pair.cause(0, 1)) == (codes.LINK_SILENT, codes.LINK_SILENT)
    assert (pair.run(100).faults(), pair.state()) == ({}, codes.DISTURBED)
    assert pair.key().run(60).driven() == (1, 1)


def test_a_few_bad_frames_are_tolerated():
    pair = Pair().cleared()
    for garbage in (b"", b"\x7e\x96\xc3" * 50, bytes(pair.boards[1].sent)[:-1], bytes(160)):
        feed(pair, garbage)
        feed(pair, garbage)
        assert pair.run(3).driven() == (1, 1)


def test_frames_may_come_in_pieces():
    pair = Pair().cleared()
    rest = b""
    for cut in range(FRAME_BYTES):
        frame = bytes(pair.boards[1].sent)
        feed(pair, rest + frame[:cut])
        rest = frame[cut:]
    assert pair.driven() == (1, 1)


def test_any_corrupted_byte_voids_a_frame():
    """R10"""
    for at in (0, 1, 2, 3, 30, 75, 76, 79):

        def corrupt(frame, at=at):
            return frame[:at] + bytes((frame[at] ^ 1,)) + frame[at + 1 :]

        pair = Pair().cleared()
        assert cycles_to_drop(pair, corrupt) == 7
        assert pair.faults() == {codes.LINK_SILENT: 1}


def test_a_repeated_frame_is_silence():
    pair = Pair().cleared()
    old = bytes(pair.boards[1].sent)
    assert cycles_to_drop(pair, lambda frame: old) == 8


def test_an_older_frame_does_not_undo_a_newer_one():
    pair = Pair().cleared()
    old = bytes(pair.boards[1].sent)
    pair.wheel(0, (1,), channels=(1,))
    assert pair.driven() == (0, 0)
    feed(pair, old)
    assert pair.driven() == (0, 0)


def test_a_frame_for_another_boot_or_from_the_future_is_silence():
    for word, change in ((4, lambda boot: boot ^ 4), (6, lambda echo: echo + 2)):
        pair = Pair().cleared()
        assert cycles_to_drop(pair, lambda frame, w=word, c=change: reworded(frame, w, c)) == 7


def test_a_wrong_peer_is_named():
    for channel, ids, test_mode, fault in (
        (0, (7, 9), False, codes.WRONG_PEER),
        (1, (7, 9), True, codes.WRONG_PEER),
        (1, (8, 9), False, codes.OTHER_FIRMWARE),
        (1, (7, 8), False, codes.OTHER_SITE),
    ):
        pair = Pair()
        pair.boards[1] = FakeBoard(2, test_mode)
        pair.units[1] = evaluator(pair.boards[1], pair.site, channel, *ids)
        assert pair.run(250).key().faults() == {fault: 1, codes.LINK_SILENT: 1}
        assert pair.result() == codes.OWN_FAULT


def test_a_channel_that_restarts_cannot_rejoin_as_clear():
    """R14"""
    pair = Pair().cleared().wheels(0, 3).wheels(1, 3).run(60)
    pair.boards[1] = FakeBoard(3)
    pair.units[1] = evaluator(pair.boards[1], pair.site, 1)
    assert pair.run(2).cause() == codes.PEER_RESTARTED
    assert pair.run(10).faults() == {codes.PEER_RESTARTED: 1}
    assert pair.run(30).faults() == {}
    assert pair.run(200).state() == codes.DISTURBED
    assert pair.key().run(60).wheel(0).wheel(1).run(60).driven() == (1, 1)


def test_a_peer_may_take_a_second_to_start():
    pair = Pair()
    pair.hears = [False, False]
    assert pair.run(100).faults() == {codes.STARTING: 1}
    assert codes.LINK_SILENT in pair.run().faults()


def test_an_axle_that_one_channel_missed_disturbs_both():
    for point, patterns in ((2, (2, 3, 1, 0)), (3, (1, 3, 2, 0))):
        pair = Pair(**ROW).cleared().wheels(3, 2, (2, 3, 1, 0)).wheel(point, patterns, (0,))
        assert pair.run(19).faults() == {}
        assert pair.run(2).faults() == {codes.COUNTS_DIFFER: 1 << point}
        assert (pair.run().state(2), pair.state(0)) == (codes.DISTURBED, codes.CLEAR)


def test_equal_balances_with_unequal_totals_never_clear():
    """R21"""
    pair = Pair(counting={"clear_delay_ms": 200}).cleared()
    pair.wheel(0, channels=(0,)).wheel(1, channels=(0,))
    for _ in range(100):
        assert pair.run().driven() == (0, 0)
    assert pair.run(200).key().run(60).driven() == (1, 1)


def test_one_channel_may_see_a_wheel_a_little_later():
    pair = Pair().cleared()
    for point in (0, 1):
        pair.wheel(point, channels=(0,)).run(14).wheel(point, channels=(1,)).run(3)
    assert pair.run(70).driven() == (1, 1)


def test_a_long_train_is_no_lasting_disagreement():
    pair = Pair().cleared().wheel(0, channels=(0,)).wheels(0, 50).wheel(0, channels=(1,))
    assert pair.run(30).state() == codes.OCCUPIED


def test_different_verdicts_drop_both_relays_and_then_disturb():
    pair = Pair(**ROW).cleared().wheel(3, (1,), channels=(0,))
    assert pair.driven() == (3, 3)
    assert pair.run(14).faults() == {}
    assert pair.run(10).state(2) == codes.DISTURBED
    assert codes.VERDICTS_DIFFER in (pair.cause(2, 0), pair.cause(2, 1))


def test_different_counts_in_a_section_disturb():
    pair = Pair().cleared().wheels(0, 2)
    pair.units[0].sections[0].books.words[stretch.AXLES] = 258
    pair.units[0].base.state.seal()
    assert pair.run(30).state() == codes.DISTURBED


def test_the_peers_disturbance_is_taken_over_without_a_fault():
    pair = Pair(**ROW).cleared().set(3, 0, channels=(1,)).run(2)
    assert (pair.cause(2), pair.faults(), pair.driven()) == (codes.PEER_DISTURBED, {}, (3, 3))
    assert pair.set(3, 0).run().cause(2) == codes.POINT_LOOP


def test_a_second_frame_of_the_same_number_is_dropped():
    pair = Pair().cleared()
    frame = bytes(pair.boards[1].sent)
    feed(pair, frame + reworded(frame, 16, lambda verdict: 0))
    assert pair.driven() == (1, 1)


def test_the_link_is_down_from_the_first_frame_of_a_new_boot():
    pair = Pair().cleared()
    frame = reworded(bytes(pair.boards[1].sent), 3, lambda boot: boot + 1)
    feed(pair, reworded(frame, 4, lambda heard: 0))
    assert pair.faults() == {codes.PEER_RESTARTED: 1, codes.LINK_SILENT: 1}


def test_an_echo_may_be_seven_cycles_old():
    for older, cycles in ((6, None), (7, 7)):
        pair = Pair().cleared()

        def late(frame, older=older):
            return reworded(frame, 6, lambda echo: echo - older)

        assert cycles_to_drop(pair, late) == cycles


def test_the_sequence_number_wraps_without_a_gap():
    pair = Pair()
    for unit in pair.units:
        unit.base.link.words[5] = 2**30 - 100
        unit.base.state.seal()
    assert pair.run(200).key().run(60).driven() == (1, 1)
    assert pair.units[0].base.link.words[5] < 300


def test_each_sync_byte_counts_even_with_a_good_checksum():
    for bit in (0, 8, 16):
        pair = Pair().cleared()

        def unsynced(frame, bit=bit):
            return reworded(frame, 0, lambda word: word ^ 1 << bit)

        assert (cycles_to_drop(pair, unsynced), pair.faults()) == (7, {codes.LINK_SILENT: 1})


def test_two_frames_in_one_cycle_are_both_read():
    pair = Pair().cleared()
    first = bytes(pair.boards[1].sent)
    second = reworded(reworded(first, 5, lambda number: number + 1), 16, lambda states: 0)
    feed(pair, first + second)
    assert pair.cause() == codes.PEER_DISTURBED


def test_a_silent_peer_is_neither_up_nor_healthy():
    pair = Pair().cleared()
    pair.hears[0] = False
    words = pair.run(9).units[0].base.link.words
    assert (words[link.STATE], words[link.PEER_HEALTHY]) == (link.DOWN, 0)


def test_bytes_are_copied_to_the_last_and_no_further():
    for count in range(10):
        target = bytearray(12)
        buffers.copy(memoryview(target)[1:], memoryview(b"abcdefghijkl")[1:], count)
        assert target == b"\0" + b"bcdefghijkl"[:count] + bytes(11 - count)
