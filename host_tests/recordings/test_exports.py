"""Each instrument's export gives the same rows, or a refusal that names the cause."""

import argparse
import io
import random
import tracemalloc
import zipfile

import pytest

from axlecount.cli import recording
from axlecount.errors import InputError
from axlecount.files.site import load_site
from axlecount.files.text import open_text
from axlecount.files.trace import read_trace, write_trace
from axlecount.model.signals import Row
from axlecount.model.site import BENCH_PAIRS
from axlecount.recordings import session as sessions
from axlecount.recordings.tape import Tape
from host_tests.recordings.exports import (
    CHANGES,
    EXPORTS,
    LAST_US,
    LOGIC_2,
    RAW,
    ROWS,
    SAMPLES,
    flags_for,
    seconds,
    session,
    table,
    vcd,
)
from host_tests.sites import PLAIN
from host_tests.station.stations import site_text

MAP = flags_for("logic 1")
LOGIC = table(LOGIC_2, seconds)
TEXTS = [name for name, (content, *_) in EXPORTS.items() if isinstance(content, str)]


def saved(folder, content):
    (path := folder / "recording").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return path


@pytest.fixture
def read(tmp_path):
    def rows(content, *flags):
        parser = argparse.ArgumentParser()
        recording.add_arguments(parser)
        parser.set_defaults(trace=saved(tmp_path, content), encoding=None, start_clear=True)
        with recording.read(parser.parse_args(flags), PLAIN, BENCH_PAIRS) as tape:
            return list(tape)

    return rows


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_gives_every_edge_at_its_time(read, name):
    *rows, end = read(EXPORTS[name][0], *flags_for(name))
    assert rows == ROWS
    assert end.time_us >= LAST_US + 1_000_000


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: "Mérés 2026, P1\n\n" + text.replace("\n", "\n\n").rstrip(),
        lambda text: text if ";" in text else text.replace(",", ";").replace(".", ","),
    ],
    ids=["utf-16", "title and blank rows", "decimal commas"],
)
def test_an_export_saved_again_reads_the_same(read, name, save):
    assert read(save(EXPORTS[name][0]), *flags_for(name))[:-1] == ROWS


def test_a_file_that_ends_at_its_last_edge_ends_clear(axlecount, tmp_path):
    path, site = saved(tmp_path, LOGIC), tmp_path / "site.toml"
    site.write_text(site_text({"T1": "P1>P2"}, positions_m={"P1": 0, "P2": 10}), "utf-8")
    done = axlecount("replay", path, "--site", site, "--start-clear", "--json", *MAP)
    (summary,) = done.json("summary")
    assert summary["points"]["P2"] == {"forward": 2, "backward": 0}
    assert summary["sections"]["T1"]["state"] == "clear"


def test_a_closing_x_ends_the_run(read):
    assert read(LOGIC + "3.0,X,X,X,X\n9.0,X,X,X,X\n", *MAP)[-1] == (3_000_000, "end", 1)


@pytest.mark.parametrize(
    ("name", "left_out", "cause"),
    [
        ("logic 1 samples", 2, "sample numbers, and there is no rate; add --sample-rate"),
        ("logic 1 bare samples", 4, "no unit.*--time-unit"),
        ("logic 1 bare samples", 2, "may be sample numbers or us"),
        ("logic 1 bare seconds", 2, "no unit.*--time-unit"),
        ("picoscope ms", 2, "add --threshold"),
        ("picoscope ms", 4, "add --threshold"),
        ("rigol memory", 2, "add --threshold"),
        ("unit above the labels", 2, "add --threshold"),
        ("session with volts", 2, "add --threshold"),
    ],
)
def test_a_missing_flag_is_named(read, name, left_out, cause):
    with pytest.raises(InputError, match=cause):
        read(EXPORTS[name][0], *flags_for(name)[:-left_out])


REFUSED = {
    "one row": (LOGIC_2 + "0,0,0,0,0\n", "", "0 s long"),
    "no edge": (LOGIC_2 + "0,0,0,0,0\n9,0,0,0,0\n", "", "no mapped probe has an edge"),
    "vcd with no edge": (vcd().split("#40000000")[0] + "#9000000000\n", "", "has an edge"),
    "seconds as µs": (LOGIC.replace("[s]", "[us]"), "", "too short for a wheel"),
    "no unit": (LOGIC.replace(" [s]", ""), "", "times have no unit"),
    "an unknown label": (LOGIC.replace("Time [s]", "Idő"), "--sample-rate 1k", "no unit"),
    "two units": (LOGIC, "--time-unit ms", "in s, and --time-unit says otherwise"),
    "two rates": (session({"logic-1": RAW}), "--sample-rate 1k", "says 500 Hz"),
    "changes with no times": (table("0,1,2,3\n", None), "--sample-rate 1k", "only changes"),
    "a gap": (LOGIC.replace("0.700", "0.5,0,X,0,0\n0.700"), "", ":11: P1.s2 is neither.*0.500 s"),
    "one probe ends early": (
        LOGIC + "2,X,0,0,0\n3,X,1,0,0\n",
        "",
        "P1.s1 is neither 0 nor 1",
    ),
    "rounded times": (table(LOGIC_2, lambda at: f"{at / 1e6:.2f}"), "", ":4: .*rounded"),
    "two captures": (LOGIC + LOGIC.removeprefix(LOGIC_2), "", "time goes back"),
    "cut short": (LOGIC[:-5], "", ":18: .*cut short"),
    "a bad first row": (LOGIC.replace(",0\n", ",?\n", 1), "", ":2: .* is not a number"),
    "an error as the first time": (LOGIC.replace("0.000000000", "#DIV/0!"), "", ":2: '#DIV"),
    "an edge out of no data": (LOGIC.replace(",0,", ",X,", 1), "", ":2: P1.s1 is neither"),
    "labels alone": (LOGIC_2, "", "no rows of samples"),
    "a bad hex cell": (EXPORTS["logic 1 hex"][0] + "2, 1.00E+02\n", "", "not a number of base 16"),
    "two clocks": ("Time [s],0,Time [s],1\n0,0,0,0\n", "", "several columns of times"),
    "amperes": (
        table("Time,0,1,2,3\n(s),(A),(V),(V),(V)\n", seconds),
        "--threshold 1",
        "is in volts",
    ),
    "too high a threshold": (
        table("Time,0,1,2,3\n(s),(V),(V),(V),(V)\n", seconds, ("0.1", "3.3")),
        "--threshold 12",
        "stays within 0.1 to 3.3 V",
    ),
    "no voltage": (LOGIC, "--threshold nan", "--threshold: 'nan' is not a voltage"),
    "a band alone": (LOGIC, "--hysteresis 1", "needs --threshold"),
    "a lost part": (session({"logic-1-1": RAW, "logic-1-3": RAW}), "", "is missing"),
    "an empty session": (session({}), "", "no sample of"),
    "half a session": (session({"logic-1": RAW})[:200], "", "damaged or cut short"),
    "another packing": (session({"logic-1": RAW}, method=zipfile.ZIP_BZIP2), "", "another method"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_trusted_is_refused(read, case):
    content, flags, cause = REFUSED[case]
    with pytest.raises(InputError, match=cause):
        read(content, *MAP, *flags.split())


def test_a_trace_needs_no_edge_but_some_length(read):
    head = "time_us,signal,value\n"
    assert read(head + "2000000,end,1\n") == [(2_000_000, "end", 1)]
    for empty in (head, head + "0,link,1\n0,end,1\n"):
        with pytest.raises(InputError, match="0 s long"):
            read(empty)


def test_noise_on_a_slow_edge_makes_one_edge(read):
    noise = random.Random(1)
    ramp = [min(n, 400 - n) / 200 * 3.3 + noise.uniform(-0.15, 0.15) for n in range(400)]
    text = "Time (ms),P1.s1 (V),P1.s2 (V)\n" + "".join(f"{n},{v},0\n" for n, v in enumerate(ramp))

    def edges(*flags):
        return [
            row.value for row in read(text, "--threshold", "1.65", *flags) if "s1" in row.signal
        ]

    assert edges() == [0, 1, 0]
    assert len(edges("--hysteresis", "0")) > 5


def test_logic_columns_beside_voltages_stay_logic(read):
    text = "Time (s),P1.s1,P1.s2\n0,0,0\n1,1,0\n2,1,1\n3,1,3.3\n"
    assert read(text, "--threshold", "1.65")[2:4] == [(10**6, "P1.s1", 1), (3 * 10**6, "P1.s2", 1)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LOGIC.replace("[s]", "[ms]"), "longest pulse, of 10 µs, is no wheel's"),
        (table(LOGIC_2, seconds, rows=SAMPLES[::4]), "record at a higher rate"),
        (table(LOGIC_2, lambda at: seconds(at - 45_000)), "time 0 is the file's -0.045000 s"),
        (table(LOGIC_2, seconds, rows=CHANGES[:3]), "its levels are held 2.0 s more"),
    ],
    ids=["too fast", "too coarse", "a trigger", "cut under a wheel"],
)
def test_what_is_odd_is_said(read, capsys, text, said):
    read(text, *MAP)
    assert said in capsys.readouterr().err


def test_a_packed_session_is_never_unpacked_whole(read):
    data = session({"logic-1-1": RAW + bytes(40_000_000)})
    tracemalloc.start()
    rows = read(data, *MAP)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert rows[:-1] == ROWS and peak < 8_000_000


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_BYTES", "larger than"), ("MAX_CHANGES", "changes"), ("_MAX_DIRECTORY_BYTES", "parts")],
)
def test_a_session_past_a_limit_is_refused(read, monkeypatch, limit, cause):
    monkeypatch.setattr(sessions, limit, 10)
    with pytest.raises(InputError, match=cause):
        read(session({"logic-1": RAW}), *MAP)


def test_damage_to_a_session_never_crashes_or_misreads(read):
    sound, chance = session({"logic-1-1": RAW}), random.Random(2)
    for _ in range(150):
        data = bytearray(sound)
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        try:
            rows = read(bytes(data), *MAP)
        except InputError:
            continue
        assert rows[:-1] == ROWS


def test_a_tape_holds_a_stations_many_signals():
    rows = [Row(n, f"P{n}.s1", 1) for n in range(30_000)]
    with Tape(rows, "test") as tape:
        assert list(tape)[:-1] == rows


def test_names_in_a_written_trace_stay_text_and_read_back(tmp_path):
    names = ["+SUM(1)", "'+SUM(1)", "@A", "-2"]
    (tmp_path / "site.toml").write_text(
        f"name = 'x'\npoints = {names}\n[sections.T]\nenter_forward = {names}\n"
    )
    rows = [Row(n, f"{name}.s1", 1) for n, name in enumerate(names)]
    write_trace(text := io.StringIO(), rows)
    assert [line.split(",")[1][0] for line in text.getvalue().splitlines()[1:]] == ["'"] * 4
    with open_text(path := saved(tmp_path, text.getvalue())) as stream:
        assert list(read_trace(stream, path, load_site(tmp_path / "site.toml"))) == rows
