"""The office bus with the adapters that people own, and with what goes wrong on a wire."""

import random
import socket
import struct
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlecount.files.key import load_key, make_key
from axlecount.model.messages import frame, with_crc, write_frame
from axlecount.office.bus.client import Bus, BusError
from axlecount.office.bus.remote import Remote
from axlecount.office.bus.replies import find_reply
from axlecount.office.journal import export
from host_tests.office import stepped
from host_tests.office.stepped import office_of, railway_of
from host_tests.sites import PLAIN, PLAIN_FILE


def adapter(at_once=b"", after_request=b"", before_reply=b"", after_reply=b""):
    """`...` stands for the request."""

    def habit(request):
        heard, after, before = (
            request if x is ... else x for x in (at_once, after_request, before_reply)
        )
        return heard, request + after, lambda reply: before + reply + after_reply

    return habit


HABITS = {
    "echo": (adapter(at_once=...), ["echo"]),
    "echo with the reply": (adapter(before_reply=...), ["echo"]),
    "zero after the request": (adapter(after_request=b"\0"), []),
    "0xFF after the request": (adapter(after_request=b"\xff"), []),
    "zero before the reply": (adapter(before_reply=b"\0"), ["bias"]),
    "0xFF before the reply": (adapter(before_reply=b"\xff"), ["bias"]),
    "all at once": (adapter(..., b"\0", b"\xff\0", b"\0"), ["echo", "bias"]),
}


@pytest.fixture
def railway(monkeypatch, tmp_path):
    make_key(tmp_path / "site.key")
    monkeypatch.setattr(stepped, "KEY", load_key(tmp_path / "site.key"))
    with railway_of([PLAIN], monkeypatch) as own:
        yield own


@pytest.mark.parametrize("name", HABITS)
def test_every_command_and_the_office_work_through_a_habit(name, railway, axlecount, tmp_path):
    railway.habit, causes = HABITS[name]
    bus = ("--site", PLAIN_FILE, "--port", "bus", "--json")
    reset = ("--key", tmp_path / "site.key", "--kind", "conditional", "--track-checked")
    assert axlecount("reset", "T1", *bus, *reset).json()[0]["result"] == "accepted"
    railway.sleep(0.5)
    (status,) = axlecount("status", *bus).json()
    assert (status["sections"]["T1"]["state"], status["bus"]["causes"]) == ("clear", causes)
    log = axlecount("log", *bus)
    assert (log.status, "likely cause" in log.err) == (0, bool(causes))
    with office_of(railway, tmp_path / "journal.sqlite", [PLAIN]) as own:
        own.run(3)
        stored = [e for e in own.office.journal.everything("events", {}) if e["channel"]]
        assert own.states() == {"T1": "clear"} and own.office.buses()[0]["causes"] == causes
    logged = sorted((e["channel"], e["sequence"], e["event"]) for e in log.json())
    assert sorted((e["channel"], e["sequence"], e["kind"]) for e in stored) == logged != []


def flipped(reply):
    return reply[:9] + bytes([reply[9] ^ 4]) + reply[10:]


@pytest.mark.parametrize(
    ("units", "spoil", "kind", "cause"),
    [
        ((1, 2), lambda reply: b"", "silence", "wiring"),
        ((2,), lambda reply: b"", "silence", "unit_off"),
        ((1, 2), lambda reply: random.Random(1).randbytes(90), "garbage", "baud_or_parity"),
        ((2,), flipped, "bad_crc", "same_unit"),
        ((1, 2), flipped, "bad_crc", "same_unit"),
        ((2,), lambda reply: 2 * reply, "two_replies", "same_unit"),
        ((1, 2), lambda reply: reply[:40], "cut_short", "baud_or_parity"),
        ((1, 2), lambda reply: with_crc(b"\x09" + reply[1:-2]), "other_reply", "second_master"),
        ((1, 2), lambda reply: with_crc(reply[:2] + b"\2\0\1"), "other_reply", "second_master"),
    ],
)
def test_errors_are_counted_and_the_likely_cause_is_named(
    railway, axlecount, units, spoil, kind, cause
):
    railway.habit = lambda request: (b"", request, spoil if request[0] in units else bytes)
    done = axlecount("status", "--site", PLAIN_FILE, "--port", "bus", "--json")
    (status,) = done.json()
    assert (done.status, status["sections"]["T1"]["state"]) == (1, "unknown")
    assert ([*status["bus"]["errors"]], status["bus"]["causes"]) == ([kind], [cause])


def test_noise_is_read_through_and_warned_of(railway, tmp_path):
    turns = iter(range(10**6))
    railway.habit = lambda request: (b"", request, bytes if next(turns) % 5 else flipped)
    with office_of(railway, tmp_path / "journal.sqlite", [PLAIN]) as own:
        own.key()
        own.run(5)
        assert own.states() == {"T1": "clear"} and own.office.buses()[0]["causes"] == ["noise"]
        assert own.alarms("name", "severity") == [("bus_errors", "warning")]


def test_a_log_that_cannot_be_read_is_never_an_empty_one(railway, axlecount, tmp_path):
    railway.habit = lambda request: (
        b"",
        request,
        (lambda reply: b"") if request[2] >= 16 else bytes,
    )
    assert axlecount("log", "--site", PLAIN_FILE, "--port", "bus").status == 1
    with office_of(railway, tmp_path / "journal.sqlite", [PLAIN]) as own:
        own.key()
        own.run(8)
        assert own.alarms("name") == [("log_unread",)]
        assert own.states(railway.now_ms() - 2000) == {"T1": "unknown"}
        railway.habit = adapter()
        own.run(4)
        assert own.alarms() == [] and own.events(kind="state")[-1]["state"] == "clear"


def test_a_command_outlasts_a_reply_that_comes_with_the_next(railway, axlecount):
    replies = []

    def held_once(reply):
        replies.append(reply)
        return {3: b"", 4: b"".join(replies[2:])}.get(len(replies), reply)

    railway.habit = lambda request: (b"", request, held_once)
    done = axlecount("status", "--site", PLAIN_FILE, "--port", "bus", "--json")
    assert (done.status, done.json()[0]["bus"]["causes"]) == (0, ["second_master"])


def test_an_event_of_a_newer_firmware_is_kept_and_exported(railway, tmp_path):
    def newer(reply):
        return with_crc(reply[:12] + b"\x63" + reply[13:-2])

    railway.habit = lambda request: (b"", request, newer if request[2] >= 16 else bytes)
    with office_of(railway, tmp_path / "journal.sqlite", [PLAIN]) as own:
        own.run(3)
        entries = own.office.journal.everything("events", {"kind": "unknown"})
        assert "".join(export.as_csv("events", entries)).count("words: 99 0 0 0") == 2


def test_a_late_reply_with_other_events_is_asked_for_again(railway):
    remote = Remote(PLAIN, Bus("bus", PLAIN))
    status, late = remote.status("A"), [with_crc(bytes([1, 4, 16]) + bytes(range(16)))]
    railway.habit = lambda request: (b"", request, lambda reply: late.pop() if late else reply)
    (event,), _ = remote.events(status, status.log_next - 1)
    assert (event.kind, late) == ("fault_gone", [])


@given(
    st.binary(min_size=16, max_size=16), st.binary(max_size=4), st.booleans(), st.integers(0, 99)
)
def test_only_the_whole_reply_is_found_however_the_bytes_come(values, stray, echo, cut):
    """The echo of this request begins as its reply does."""
    request, reply = frame(1, 4, 0x1000, 8), with_crc(bytes([1, 4, 16]) + values)
    heard = request * echo + stray + reply
    assert find_reply(request, heard[:cut]).reply == (reply if cut >= len(heard) else None)


def test_a_write_is_checked_against_its_request_and_never_repeated(railway):
    sent, other = [], with_crc(write_frame(1, 5, [1])[:6])
    railway.habit = lambda request: (b"", sent.append(request) or request, lambda reply: other)
    with pytest.raises(BusError, match="another request"):
        Bus("bus", PLAIN).write(1, 0, [1])
    assert len(sent) == 1


@pytest.mark.parametrize(
    ("transaction", "body", "outcome"),
    [(1, "01 04 02 0007", [7]), (9, "01 04 02 0007", "unreadable"), (1, "01 84 0B", "no_answer")],
)
def test_modbus_tcp(transaction, body, outcome):
    def gateway(server):
        for _ in range(1 + (outcome == "unreadable")):
            with server.accept()[0] as client:
                assert client.recv(99)[2:] == bytes.fromhex("0000 0006 01 04 0003 0001")
                data = bytes.fromhex(body)
                client.sendall(struct.pack(">HHH", transaction, 0, len(data)) + data)
                client.recv(1)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=gateway, args=(server,), daemon=True).start()
        with Bus(f"modbus-tcp://127.0.0.1:{server.getsockname()[1]}", PLAIN) as bus:
            try:
                assert bus.read_input(1, 3, 1) == outcome
            except BusError as error:
                assert error.reason == outcome
