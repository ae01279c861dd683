"""A whole channel: start-up, halting, the log, and the rule against allocation."""

import micropython

from firmware import codes, registers
from firmware.board import SUPPLY_GOOD
from firmware.channel import Channel
from rig import BACKWARD, Pair


def channels():
    pair = Pair()
    both = [Channel(pair.boards[0], "."), Channel(pair.boards[1], "B")]
    pair.units = both
    return pair, both[0]


def cleared():
    pair, channel = channels()
    assert pair.run(200).key().run(60).driven() == (1, 1)
    return pair, channel


def events(channel, kind):
    log, size = channel.log, registers.EVENT_SIZE
    first = max(0, log.next - registers.LOG_EVENTS)
    starts = [number % registers.LOG_EVENTS * size for number in range(first, log.next)]
    entries = [tuple(log.entries[at + registers.EVENT_KIND : at + size]) for at in starts]
    return [entry[1:] for entry in entries if entry[0] == kind]


class Locked:
    def __init__(self, channel):
        self.channel = channel

    def cycle(self):
        micropython.heap_lock()
        self.channel.cycle()
        self.channel.status.refresh()
        micropython.heap_unlock()


def test_no_cycle_allocates_through_traffic_faults_and_resets():
    pair, channel = channels()
    pair.units = [Locked(each) for each in pair.units]
    pair.run(200).key().run(60).wheels(0, 20).wheel(0, (1, 0)).wheels(0, 20, BACKWARD).run(200)
    assert pair.driven() == (1, 1)
    pair.wheel(1).wheel(0, (3, 0)).set(1, 0).key().set(1, 4).wheel(0, channels=(0,)).run(50)
    pair.boards[0].contacts, pair.boards[0].stuck_up, pair.hears[1] = 0, 1, False
    pair.run(50).key(700)
    pair.boards[0].contacts, pair.boards[0].stuck_up, pair.hears[1] = SUPPLY_GOOD, 0, True
    assert pair.wheel(0, BACKWARD).run(250).key().run(60).driven() == (1, 1)
    assert len({entry[0] for entry in events(channel, codes.EVENT_FAULT)}) == 9
    assert pair.boards[0].crash is None


def test_an_allocation_under_that_lock_would_show():
    pair, channel = cleared()
    pair.boards[0].read_contacts = lambda: len([1, 2, pair])
    Locked(channel).cycle()
    assert pair.boards[0].crash == codes.EXCEPTION


def test_an_exception_halts_for_good():
    """R21"""
    pair, channel = cleared()
    board = pair.boards[0]

    def interrupted():
        raise KeyboardInterrupt

    board.read_contacts, board.driven = interrupted, 0
    pair.run()
    del board.read_contacts
    assert (pair.run(300).key().run(60).driven(), board.crash) == ((0, 0), codes.EXCEPTION)
    channel.status.refresh()
    block = channel.status.block
    assert block[registers.FLAGS] == registers.FLAG_HALTED | 4 << registers.PAIRS_SHIFT
    assert block[registers.SECTIONS + registers.STATE] == codes.DISTURBED
    assert block[registers.SECTIONS + registers.CAUSE] == codes.EXCEPTION
    assert events(channel, codes.EVENT_FAULT)[-1] == (codes.EXCEPTION, 1, 0)


def test_a_write_by_the_service_part_to_vital_state_halts():
    pair, channel = cleared()
    channel.evaluator.sections[0].words[2] = 1
    assert pair.run().boards[0].crash == codes.MEMORY


def test_a_passage_is_logged_with_axles_speed_and_direction():
    """R03"""
    pair, channel = cleared()
    pair.wheels(0, 5, apart=20).wheels(0, 3, BACKWARD, apart=40).run(99)
    assert events(channel, codes.EVENT_PASSAGE) == [
        (0, 5, 216 | codes.FORWARD << 14),
        (0, 3, 108 | codes.BACKWARD << 14),
    ]


def test_a_slow_trains_long_gap_does_not_split_its_passage():
    """R03: 20 m at 10.8 km/h."""
    pair, channel = cleared()
    pair.wheel(0, apart=400).run(670).wheel(0, apart=400).run(1001)
    assert events(channel, codes.EVENT_PASSAGE) == [(0, 2, 11 | codes.FORWARD << 14)]


def test_a_refusal_is_logged_with_its_reason():
    """R13"""
    pair, channel = cleared()
    pair.wheel(0).run(200).key().key()
    refusal = (0, codes.CONDITIONAL | codes.BY_KEY << 8, codes.LAST_AXLE_IN)
    assert events(channel, codes.EVENT_RESET)[1:] == [refusal, refusal]


def test_a_chattering_fault_is_logged_once():
    pair, channel = cleared()
    for _ in range(50):
        pair.set(1, 0).run().set(1, 4).run(5)
    pair.run(40)
    assert events(channel, codes.EVENT_FAULT)[1:] == [(codes.POINT_LOOP, 2, 0)]
    assert events(channel, codes.EVENT_FAULT_GONE)[1:] == [(codes.POINT_LOOP, 2, 0)]


def test_the_log_keeps_the_newest_events():
    _, channel = channels()
    for number in range(300):
        channel.log.add(codes.EVENT_CROSSING, 0, number, 0)
    assert [entry[1] for entry in events(channel, codes.EVENT_CROSSING)] == list(range(172, 300))
