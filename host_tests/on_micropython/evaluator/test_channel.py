"""A whole channel: start-up, halting, the log, and the rule against allocation."""

import binascii
import os

import micropython

from firmware.base.channel import Channel
from firmware.board import SUPPLY_GOOD
from firmware.evaluator.parts import PARTS
from firmware.evaluator.sections import request
from firmware.tables import codes, registers

from fake_board import IDLE, FakeBoard
from rig import BACKWARD, CREEPING, Pair


def channels():
    pair = Pair()
    both = [Channel(pair.boards[0], ".", PARTS), Channel(pair.boards[1], "B", PARTS)]
    pair.channels, pair.units = both, [each.application for each in both]
    return pair, both[0]


def cleared():
    pair, channel = channels()
    assert pair.run(200).key().run(60).driven() == (1, 1)
    return pair, channel


def events(channel, kind, log=None):
    log, size = log or channel.log, registers.EVENT_SIZE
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
        self.channel.status.refresh_detail()
        micropython.heap_unlock()


def test_no_cycle_allocates_through_traffic_faults_and_resets():
    pair, channel = channels()
    pair.channels = [Locked(each) for each in pair.channels]
    pair.run(200).key().run(60).wheels(0, 20).run(3)
    pair.wheel(0, (1, 0)).run(3).wheels(0, 20, BACKWARD).run(420)
    assert pair.driven() == (1, 1)
    pair.wheel(1).wheel(0, (3, 0)).set(1, 0).key().set(1, 4).wheel(0, channels=(0,)).run(50)
    pair.boards[0].contacts, pair.boards[0].stuck_up, pair.hears[1] = 0, 1, False
    pair.run(50).key(700)
    pair.boards[0].contacts, pair.boards[0].stuck_up, pair.hears[1] = SUPPLY_GOOD, 0, True
    pair.run(250).units[0].requests[0].hand_in(codes.PREPARATORY, 0)
    pair.request(codes.PREPARATORY, channels=(1,)).wheels(0, 2).run(90).wheels(1, 2)
    pair.run(200).wheel(1)
    assert pair.run(370).key().run(60).driven() == (1, 1)
    assert len({entry[0] for entry in events(channel, codes.EVENT_FAULT)}) == 9
    assert pair.boards[0].crash == 0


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
    flags = registers.FLAG_HALTED | registers.FLAG_DETAIL | registers.FLAG_LONG_DETAIL
    assert block[registers.FLAGS] == flags | 4 << registers.PAIRS_SHIFT
    assert block[registers.SECTIONS + registers.STATE] == codes.DISTURBED
    assert block[registers.SECTIONS + registers.CAUSE] == codes.EXCEPTION
    assert events(channel, codes.EVENT_FAULT)[-1] == (codes.EXCEPTION, 1, 0)


def test_a_write_by_the_service_part_to_vital_state_halts():
    pair, channel = cleared()
    channel.application.sections[0].words[2] = 1
    assert pair.run().boards[0].crash == codes.MEMORY


def test_a_passage_is_logged_with_axles_speed_and_direction():
    """R03"""
    pair, channel = cleared()
    pair.wheels(0, 5, apart=20).wheels(0, 3, BACKWARD, apart=40).run(100)
    assert events(channel, codes.EVENT_PASSAGE) == [
        (0, 5, 216 | codes.FORWARD << 14),
        (0, 3, 108 | codes.BACKWARD << 14),
    ]


def test_a_slow_trains_long_gap_does_not_split_its_passage():
    """R03: 20 m at 10.8 km/h."""
    pair, channel = cleared()
    pair.wheel(0, apart=400).run(670).wheel(0, apart=400).run(1001)
    assert events(channel, codes.EVENT_PASSAGE) == [(0, 2, 11 | codes.FORWARD << 14)]


def test_a_changed_count_of_outcomes_logs_no_reset():
    pair, channel = cleared()
    pair.poke(lambda unit: unit.requests[0], request.OUTCOMES, 3).run(2)
    assert len(events(channel, codes.EVENT_RESET)) == 1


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
    both = [(codes.POINT_LOOP, 2, 0), (codes.LOOP_CHATTER, 2, 0)]
    assert events(channel, codes.EVENT_FAULT)[1:] == both
    assert events(channel, codes.EVENT_FAULT_GONE)[1:] == both


def test_the_log_keeps_the_newest_events():
    _, channel = channels()
    for number in range(300):
        channel.log.add(codes.EVENT_CROSSING, 0, number, 0)
    assert [entry[1] for entry in events(channel, codes.EVENT_CROSSING)] == list(range(172, 300))


def detail(channel, address):
    channel.status.refresh_detail()
    return channel.status.detail[address]


def test_the_first_map_shows_a_later_code_as_the_nearest_that_it_has():
    pair, channel = cleared()
    pair.timed(0, (1, 40), (3, 600), (2, 40), (0, 0))
    channel.status.refresh()
    block, old_log = channel.status.block, channel.log.first_map
    assert block[registers.SECTIONS + registers.CAUSE] == codes.POINT_PATTERN
    assert list(block[registers.FAULTS : registers.SECTIONS]) == [0, 1, 0, 0, 0, 0, 0, 0]
    assert detail(channel, registers.SECTION_DETAILS + registers.EXACT_CAUSE) == codes.LONG_PULSE
    assert detail(channel, registers.ALL_FAULTS + 8) == 0x100
    assert events(channel, codes.EVENT_FAULT, old_log)[-1] == (codes.POINT_PATTERN, 1, 0)
    assert events(channel, codes.EVENT_DOUBT) == [(0, codes.TOO_LONG, 1)]
    assert events(channel, codes.EVENT_DOUBT, old_log) == []
    pair.wheel(0, (1, 3, 1, 0), apart=CREEPING).run(210).key().run(8)
    channel.status.refresh()
    exact = detail(channel, registers.SECTION_DETAILS + registers.EXACT_RESULT)
    assert exact == events(channel, codes.EVENT_RESET)[-1][2] == codes.VEHICLE_IN_DOUBT
    assert events(channel, codes.EVENT_RESET, old_log)[-1][2] == codes.LAST_LONE_PULSE
    assert block[registers.SECTIONS + registers.RESET_RESULT] == codes.LAST_LONE_PULSE
    assert block[registers.SECTIONS + registers.REFUSALS] == codes.LAST_LONE_PULSE
    assert detail(channel, registers.SECTION_DETAILS + registers.DOUBT) == codes.A_VEHICLE


def test_a_passages_shape_is_the_same_in_both_directions():
    pair, channel = cleared()
    pair.timed(0, (1, 70), (3, 100), (2, 50), (0, 0)).timed(0, (2, 50), (3, 100), (1, 70), (0, 0))
    pair.run(200)
    assert events(channel, codes.EVENT_SHAPE) == [(0, 100, 882)] * 2
    assert detail(channel, registers.POINT_DETAILS + registers.PASSAGES) == 2


def test_spikes_touches_and_doubts_are_counted_and_real_edges_are_not():
    pair, channel = cleared()
    pair.timed(1, (1, 2), (0, 300), (2, 3), (0, 0)).wheel(1, (1, 0)).wheel(1, BACKWARD)
    pair.wheel(1, (2, 0))
    first = registers.POINT_DETAILS + registers.POINT_DETAIL_SIZE
    kinds = (registers.SPIKES, registers.TOUCHES, registers.DOUBTS)
    assert [detail(channel, first + kind) for kind in kinds] == [2, 1, 2]


def test_a_cycle_of_ten_to_twenty_milliseconds_counts_as_an_overrun():
    pair, channel = cleared()
    pair.run(16 - channel.base.self_test.words[1])  # past the known answer, which borrows them
    for index in range(200, 448):
        channel.base.inputs.samples[index] = IDLE
    for cycle_us, overruns in ((11_000, 0), (12_000, 1), (19_000, 2)):
        pair.boards[0].cycle_us, pair.boards[0].count = cycle_us, cycle_us // 50
        pair.run()
        assert (detail(channel, registers.OVERRUNS), pair.driven()) == (overruns, (1, 1))


def test_the_recent_load_is_forgotten_and_the_worst_is_not():
    status = channels()[1].status
    for cycle in range(2001):
        status.timed(cycle * 10_000, cycle * 10_000 + (10_400 if cycle == 5 else 3000))
        if cycle == 1990:
            assert status.detail[registers.RECENT_CYCLE_US] == 10_400
    assert status.detail[registers.RECENT_CYCLE_US] == 3000
    assert (status.block[registers.WORST_CYCLE_US], status.detail[registers.OVERRUNS]) == (
        10_400,
        1,
    )


def with_files(**changes):
    """Channel A, with a text replaced in some of its files. Each goes by its first word."""
    folder = "changed"
    if folder not in os.listdir():
        os.mkdir(folder)
    for name in ("site.json", "positions.json", "monitor.json", "identity.json", "code.txt"):
        with open(name) as source, open(f"{folder}/{name}", "w") as target:
            text = source.read()
            old, new = changes.get(name.split(".")[0], (text, text))
            assert old in text
            target.write(text.replace(old, new))
    with open(f"{folder}/reset.key", "wb") as key:
        key.write(bytes(32))
    return Channel(FakeBoard(), folder, PARTS)


def test_a_file_of_another_format_is_refused():
    for name in ("positions", "monitor", "identity"):
        try:
            with_files(**{name: ('"format": 1', '"format": 2')})
        except ValueError as error:
            assert error.args[0] == name + ".json has an unknown format"
        else:
            raise AssertionError(name)


def test_channels_with_different_positions_refuse_each_other():
    pair, _ = channels()
    pair.channels[0] = other = with_files(positions=("[]", "[0, 50]"))
    pair.boards[0], pair.units[0] = other.base.board, other.application
    assert codes.OTHER_SITE in pair.run(5).faults()


def test_a_channel_says_who_it_is():
    pair, channel = channels()
    with open("site.json", "rb") as file:
        site_id = binascii.crc32(file.read()) % 2**30
    block = channel.status.block
    assert block[registers.SITE_ID] << 16 | block[registers.SITE_ID + 1] == site_id
    assert (block[registers.BOOT], block[registers.BOOT + 1]) == (0x101, 0x101)
    assert [each._office._rtu._unit for each in pair.channels] == [1, 2]
    assert events(channel, codes.EVENT_START) == [(0, 0, 0)]
    pair.run(7)
    assert channel.log.uptime == 7
    keyed = with_files(identity=('"remote_reset": false', '"remote_reset": true'))
    assert (
        keyed.status.block[registers.FLAGS] == block[registers.FLAGS] | registers.FLAG_REMOTE_RESET
    )


def test_a_channel_that_fails_its_first_test_never_runs_a_cycle():
    """R15"""
    with open("code.txt") as file:
        line = next(each for each in file if "Base.cycle" in each)
    channel = with_files(code=(line, line.rsplit(" ", 1)[0] + " 1\n"))
    board, channel.service.use_spare_time = channel.base.board, None
    for _ in range(3):
        channel.cycle()
    assert (board.crash, board.has_sent, channel.log.uptime) == (codes.CODE, False, 3)
    assert channel.status._timing[1]  # the cycles ran to their end
    board.office_read = None
    channel.cycle()
    assert (board.crash, events(channel, codes.EVENT_FAULT)) == (codes.CODE, [(codes.CODE, 1, 0)])


def test_a_cycle_with_the_known_answer_or_an_event_has_no_spare_time():
    pair, channel = cleared()
    assert sum(pair.run() and channel.has_spare_time for _ in range(32)) == 30
    pair.set(0, 5)
    assert sum(pair.run() and channel.has_spare_time for _ in range(32)) == 29
