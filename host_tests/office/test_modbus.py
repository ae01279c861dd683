"""The firmware's Modbus server and its signed reset, frame by frame on the bench."""

import random

import pytest

from axlecount.bench import errands
from axlecount.bench.bench import Bench
from axlecount.firmware.tables import registers as at
from axlecount.model.messages import frame, signed_request, values_in, with_crc, write_frame
from axlecount.model.signals import Row
from host_tests.sites import CLEAR_US, CROSSING, KEY, PLAIN, RESET, contacts, logged, wagon


class Office:
    def __init__(self, bench):
        self.bench, self.records = bench, []

    def wait(self, seconds, rows=()):
        self.records += self.bench.run(rows, self.bench.now_us + round(seconds * 1e6))

    def do(self, errand):
        try:
            while True:
                next(errand)
                self.wait(0.01)
        except StopIteration as done:
            return done.value

    def ask(self, data):
        return self.do(errands.exchange(self.bench, data))

    def requests(self, key=KEY, site=PLAIN, kind="conditional"):
        challenges = {c: self.do(errands.challenge(self.bench, c)) for c in "AB"}
        return [signed_request(key, site, c, "T1", kind, challenges[c]) for c in "AB"]

    def send(self, requests):
        """Each channel's last logged result, and the state that follows."""
        for unit, request in enumerate(requests, 1):
            self.ask(write_frame(unit, at.REQUEST, request))
        self.wait(2.7)
        results = [[e["result"] for e in logged(self.records, "reset", c)][-1:] for c in "AB"]
        return [*results[0], *results[1], self.bench.summary().state("T1")]


@pytest.fixture(scope="module")
def bench():
    with Bench(PLAIN, key=KEY) as running:
        yield running


@pytest.fixture
def office(bench):
    bench.power_up(0)
    office = Office(bench)
    office.wait(2.1)
    return office


def test_the_specifications_own_crc_example():
    assert with_crc(bytes([2, 7])) == bytes([2, 7, 0x41, 0x12])


@pytest.mark.parametrize(
    ("request_hex", "reply_hex"),
    [
        ("01 04 0000 0002", "01 04 04 0001 0000"),
        ("02 04 0001 0001", "02 04 02 0001"),
        ("01 03 0000 0001", "01 03 02 0000"),
        ("01 06 0000 0001", "01 06 0000 0001"),
        ("01 10 0000 0001 02 0001", "01 10 0000 0001"),
        ("01 04 13FF 0001", "01 04 02 0000"),
        ("01 01 0000 0001", "01 81 01"),
        ("01 11", "01 91 01"),
        ("01 2B 0E 01 00", "01 AB 01"),
        ("01 04 0067 0002", "01 84 02"),
        ("01 04 0FFF 0002", "01 84 02"),
        ("01 04 13FF 0002", "01 84 02"),
        ("01 04 FFFF 0002", "01 84 02"),
        ("01 03 000A 0001", "01 83 02"),
        ("01 06 0001 0001", "01 86 02"),
        ("01 10 0010 0001 02 0001", "01 90 02"),
        ("01 04 0000 0000", "01 84 03"),
        ("01 04 FFFF 007E", "01 84 03"),
        ("01 04 0000", "01 84 03"),
        ("01 06 0000 0002", "01 86 03"),
        ("01 10 0000 0001 04 0001 0001", "01 90 03"),
        ("01 10 0000 0000 00", "01 90 03"),
        ("01 10 0010 001A 34 0001 0001" + "0000" * 24, "01 90 03"),
        ("01 10 0010 001A 34 0000 0004" + "0000" * 24, "01 90 03"),
        ("03 04 0000 0001", None),
        ("00 04 0000 0001", None),
        ("01 84 02", None),
    ],
)
def test_replies_and_exceptions(office, request_hex, reply_hex):
    expected = with_crc(bytes.fromhex(reply_hex)) if reply_hex else b""
    assert office.ask(with_crc(bytes.fromhex(request_hex))) == expected


def test_a_broadcast_write_is_done_and_not_answered(office):
    assert office.ask(frame(0, 6, at.DRAW, 1)) == b""
    assert values_in(office.ask(frame(2, 3, at.DRAW, 1))) == [1]


def test_a_bad_crc_a_broken_frame_and_its_own_echo_get_no_reply(office):
    request = frame(1, 4, 0, 3)
    assert office.ask(request[:-1] + bytes([request[-1] ^ 1])) == b""
    assert (office.ask(request[:4]), office.ask(request[4:])) == (b"", b"")
    assert office.ask(office.ask(request)) == b""


def test_the_same_write_twice_is_served_unless_the_bus_is_known_to_echo(office):
    write = frame(1, 6, at.DRAW, 1)
    assert [office.ask(write) for _ in range(3)] == [write] * 3
    office.ask(office.ask(frame(1, 4, 0, 3)))
    assert [office.ask(write) for _ in range(3)] == [write, b"", write]


def test_a_request_right_behind_other_units_traffic_is_served(office):
    others = with_crc(bytes([9, 4, 250]) + bytes(250)) * 3
    assert values_in(office.ask(others + frame(1, 4, 0, 1))) == [at.MAP_VERSION]


@pytest.mark.req("R12")
def test_a_signed_request_resets_and_its_replay_does_not(office):
    requests = office.requests()
    assert office.send(requests) == ["accepted", "accepted", "clear"]
    now_us = office.bench.now_us
    office.wait(1, [Row(now_us, "supply", 0), Row(now_us + 1000, "supply", 1)])
    assert office.send(requests) == ["no_challenge", "no_challenge", "disturbed"]
    office.requests()
    assert office.send(requests) == ["no_challenge", "no_challenge", "disturbed"]


def test_a_request_from_before_a_restart_is_worthless(office):
    requests = office.requests()
    for channel in "AB":
        office.bench.restart(channel)
    office.wait(2.1)
    office.requests()
    assert office.send(requests) == ["no_challenge", "no_challenge", "disturbed"]


@pytest.mark.parametrize("wrong", ["key", "site", "channel", "kind", "first word", "last word"])
def test_a_forged_request_does_nothing(office, wrong):
    requests = office.requests(
        bytes(32) if wrong == "key" else KEY, CROSSING if wrong == "site" else PLAIN
    )
    for request in requests:
        request[1] += wrong == "kind"
        request[10] ^= wrong == "first word"
        request[-1] ^= (wrong == "last word") << 15
    order = -1 if wrong == "channel" else 1
    assert office.send(requests[::order]) == ["forged", "forged", "disturbed"]


def test_a_challenge_serves_one_try(office):
    good = office.requests()
    office.ask(write_frame(1, at.REQUEST, [*good[0][:-1], good[0][-1] ^ 1]))
    assert office.send(good) == ["no_challenge", "one_channel", "disturbed"]


def test_a_late_request_does_nothing(office):
    requests = office.requests()
    office.wait(at.CHALLENGE_LIFE_MS / 1000)
    assert office.send(requests) == ["late", "late", "disturbed"]


def test_one_channels_request_does_nothing(office):
    assert office.send(office.requests()[:1]) == ["one_channel", "disturbed"]


@pytest.mark.req("R13")
def test_a_wheel_since_the_challenge_refuses(office):
    requests, now_us = office.requests(), office.bench.now_us
    edges = zip(("s1", "s2", "s1", "s2"), (1, 1, 0, 0), strict=True)
    office.wait(2.5, [Row(now_us + 9000 * n, f"P1.{s}", v) for n, (s, v) in enumerate(edges)])
    assert office.send(requests) == ["recent_wheel", "recent_wheel", "disturbed"]


def test_without_a_key_even_a_request_signed_with_none_does_nothing():
    with Bench(PLAIN) as keyless:
        office = Office(keyless)
        office.wait(2.1)
        assert office.send(office.requests(b"")) == ["remote_off", "remote_off", "disturbed"]


def test_a_halted_channel_still_answers_and_refuses(office):
    office.bench.run_in("A", "channel.base.state.words[9] ^= 1")
    assert office.send(office.requests()) == ["fault", "fault", "disturbed"]
    assert values_in(office.ask(frame(1, 4, at.FLAGS, 1)))[0] & at.FLAG_HALTED


def fuzz(chance):
    seeds = (frame(1, 4, 0, 104), frame(2, 6, 0, 1), write_frame(1, at.REQUEST, [0, 1, *range(24)]))
    data = bytearray(chance.choice(seeds)[:-2])
    for _ in range(chance.randrange(4)):
        place = chance.randrange(min(len(data), chance.choice((9, 99))) + 1)
        data[place : place + chance.randrange(2)] = chance.randbytes(
            chance.choice((0, 1, 1, 2, 200))
        )
    return chance.choice((with_crc, with_crc, with_crc, bytes))(bytes(data))


@pytest.mark.req("R21")
def test_fuzzed_frames_give_no_crash_no_reset_and_only_sound_replies(office):
    chance, replies = random.Random(4), set()
    for _ in range(1200):
        office.bench.office_write(fuzz(chance))
        office.wait(office.bench.office_backlog_us() / 1e6 + 0.04)  # a reply may wait a cycle
        reply = office.bench.office_read()
        while reply and reply != with_crc(reply[:-2]):
            office.wait(0.02)
            more = office.bench.office_read()
            assert more
            reply += more
        replies.add(reply[1:3] if len(reply) == 5 else reply[1:2])
    assert {b"\x04", b"\x06", b"\x10", b"\x84\x02", b"\x90\x03"} <= replies
    assert {each["result"] for each in logged(office.records, "reset")} == {"forged"}
    assert logged(office.records, "state") == []
    assert [each["fault"] for each in logged(office.records, "fault")] == ["starting"]


def test_a_flood_changes_no_contact(bench):
    runs = []
    for flood in (b"", random.Random(1).randbytes(6000) + frame(1, 4, 0, 104) * 1200):
        bench.power_up(0)
        bench.office_write(flood)
        runs.append(contacts(bench.run(RESET + wagon().rows())))
    assert runs[0] == runs[1] and len(runs[0]) == 4 and runs[0][1][0] < CLEAR_US


STRAYS = [(b"", b"\0"), (b"", b"\xff"), (b"\0", b""), (b"\xff", b""), (b"\0\xfe", b"\0\0\xf8")]


@pytest.mark.parametrize(("before", "after"), STRAYS)
def test_stray_bytes_around_a_request_change_no_reply(office, before, after):
    ends_in_zero = next(f for n in range(4096, 5120) if not (f := frame(1, 4, n, 1))[-1])
    for request in (
        frame(1, 4, 0, 3),
        ends_in_zero,
        frame(2, 3, 9, 1),
        frame(1, 6, at.DRAW, 1),
        write_frame(1, at.DRAW, [1]),
        write_frame(2, at.REQUEST, [0, 1, *range(24)]),
        with_crc(bytes([1, 17])),
    ):
        office.wait(0.03)
        assert (reply := office.ask(before + request + after))
        office.ask(frame(request[0], 4, 0, 1))
        assert office.ask(request) == reply


@pytest.mark.parametrize("stray", [b"", b"\0", b"\xff"])
@pytest.mark.parametrize(
    "request_", [frame(1, 6, 0, 1), write_frame(1, 0, [1]), frame(1, 4, 0, 1), frame(1, 4, 0, 104)]
)
def test_a_board_that_hears_itself_replies_once_to_each_request(
    office, monkeypatch, request_, stray
):
    bench, replies = office.bench, []
    send = bench._to_office.send

    def heard_too(time_us, data):
        replies.append(data)
        bench.cabinets[0].office.send(time_us, data + stray)
        send(time_us, data)

    monkeypatch.setattr(bench._to_office, "send", heard_too)
    for count in (1, 2, 3):
        bench.office_write(request_)
        office.wait(0.4)
        assert [reply[:2] for reply in replies] == [request_[:2]] * count


def test_a_late_echo_cannot_keep_a_board_talking(office):
    reply, count = frame(1, 6, at.DRAW, 1), 0
    while (reply := office.ask(reply)) and count < 9:
        count += 1
    assert count == 3


def test_no_units_reply_to_a_write_is_also_the_start_of_that_write():
    for unit in range(1, 248):
        for request in (write_frame(unit, at.DRAW, [1]), write_frame(unit, at.REQUEST, [0] * 26)):
            assert not request.startswith(with_crc(request[:6]))
