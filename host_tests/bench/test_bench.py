"""The bench itself: repeatable, with a modelled relay, and safe when a process dies."""

import os
import random
import signal

import pytest

from axlecount.bench.bench import Bench, play
from axlecount.bench.core import one_core
from axlecount.bench.wire import Wire
from axlecount.firmware.board import TICKS_MASK
from axlecount.model.messages import status_request
from axlecount.model.records import Note, Output
from axlecount.model.signals import Row
from axlecount.roadside.relays import PICK_US, Relays
from host_tests.sites import CLEAR_US, PLAIN, PLAIN_FILE, RESET, contacts, logged, wagon


def test_a_run_repeats_exactly_and_another_seed_gives_other_phases():
    runs = [[r.json() for r in play(PLAIN, RESET + wagon().rows(), seed)] for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_both_clocks_wrap_within_ten_seconds_with_no_fault():
    with Bench(PLAIN) as bench:
        assert all(cabinet.clock_us > TICKS_MASK - 10**7 for cabinet in bench.cabinets)
        records = list(bench.run(RESET, 10**7))
        assert all(cabinet.clock_us < 10**7 for cabinet in bench.cabinets)
    assert [clear for _, clear in contacts(records)] == [0, 1]


@pytest.mark.req("R05", "R10")
@pytest.mark.parametrize(
    ("name", "value", "within_us"),
    [("P1.s1", 1, 60_000), ("B:P2.s2", 1, 60_000)]
    + [(name, 0, 150_000) for name in ("P2.ok", "A:supply", "link", "A:link", "B:running")],
)
def test_the_contacts_open_in_time_at_any_phase(name, value, within_us):
    with Bench(PLAIN) as bench:
        for seed in range(4):
            bench.power_up(seed)
            changes = contacts(
                bench.run([*RESET, Row(CLEAR_US, name, value)], CLEAR_US + within_us)
            )
            assert [clear for _, clear in changes] == [0, 1, 0]


def test_when_a_process_dies_its_relay_falls_and_the_run_goes_on():
    with Bench(PLAIN) as bench:
        list(bench.run(RESET, CLEAR_US))
        os.kill(bench.processes[1].pid, signal.SIGKILL)
        records = list(bench.run(wagon().rows()))
        summary = bench.summary()
    (note,) = (record for record in records if isinstance(record, Note))
    assert note.channel == "B" and "signal 9" in note.text
    assert contacts(records)[0][0] < CLEAR_US + 60_000
    assert logged(records, "fault")[0]["fault"] == "link_silent"
    assert (summary.state("T1"), summary.totals("P2")) == ("disturbed", (4, 0))


@pytest.mark.req("R11")
def test_the_lines_stay_antivalent_with_a_welded_relay():
    relays = Relays(["T1"])
    for channel in (0, 1):
        relays.edge(channel, 1, 0)
    assert relays.advance(PICK_US) == [Output(PICK_US, "T1", 1, 0)]
    relays.weld(0, "T1", True, PICK_US)
    assert relays.advance(10**6) == [Output(40_000, "T1", 0, 1)]
    assert relays.up == [1, 0]


def test_each_byte_takes_its_time_on_a_wire():
    wire = Wire(100)
    wire.send(0, b"abc")
    wire.send(50, b"d")
    assert [wire.receive(time_us) for time_us in (99, 250, 400)] == [b"", b"ab", b"cd"]


def test_a_missing_micropython_is_named(axlecount, monkeypatch):
    monkeypatch.setenv("MICROPYTHON", "/nowhere/micropython")
    done = axlecount("demo")
    assert done.status == 2 and "/nowhere/micropython" in done.err


def test_a_micropython_that_dies_at_once_gives_occupied(axlecount, monkeypatch, tmp_path):
    monkeypatch.setenv("MICROPYTHON", "false")
    (trace := tmp_path / "t.csv").write_text("time_us,signal,value\n")
    done = axlecount("replay", trace, "--site", PLAIN_FILE, "--json")
    assert (done.status, len(done.json("note")), done.json("output")[-1]["clear"]) == (0, 2, 0)


def test_a_run_shares_one_core_and_gives_the_others_back():
    before = os.sched_getaffinity(0)
    with one_core(), Bench(PLAIN) as bench:
        cores = [os.sched_getaffinity(pid) for pid in (0, *(p.pid for p in bench.processes))]
    assert len(set().union(*cores)) == 1 and os.sched_getaffinity(0) == before


@pytest.mark.parametrize("seed", range(6))
def test_one_process_gives_the_records_and_replies_of_two(seed):
    chance = random.Random(seed)
    signals = ["P1.s1", "P1.s2", "A:P2.s1", "P2.ok", "link", "B:link", "A:supply", "B:running"]
    rows = RESET + wagon().rows()
    time_us = rows[-1].time_us + 10**6
    for name in chance.sample([*signals, "A:running", "A:T1.welded"], 5):
        odd = int(name.endswith(("s1", "s2", "welded")))
        length_us = chance.choice((70, 900, 12_000, 45_000, 300_000))
        rows += [Row(time_us, name, odd), Row(time_us + length_us, name, 1 - odd)]
        time_us += length_us + chance.randrange(200_000)
    runs = []
    for one_process in (False, True):
        with Bench(PLAIN, seed=seed, one_process=one_process) as bench:
            records = list(bench.run(rows, time_us))
            bench.restart("B")
            bench.office_write(status_request(1))
            records += bench.run((), time_us + 10**6)
            runs.append((records, bench.summary(), bench.office_read()))
    assert runs[0] == runs[1] and runs[0][2]
    assert [clear for _, clear in contacts(runs[0][0])][:4] == [0, 1, 0, 1]


def test_channels_in_one_process_share_no_module():
    with Bench(PLAIN, one_process=True) as bench:
        source = "import firmware.board as c\nc.seen = result = getattr(c, 'seen', 0) + 1"
        assert [bench.run_in(channel, source) for channel in "ABA"] == [1, 1, 2]
