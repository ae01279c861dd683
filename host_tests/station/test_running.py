"""`replay`, `simulate` and `bench` on a station."""

import pytest

from axlecount import EXAMPLES
from axlecount.model.holding import runs
from axlecount.model.records import Output
from axlecount.model.signals import Row
from host_tests.commands import started, until
from host_tests.station.stations import line

# E1 has T1 to T3, E2 has T4 to T6, and both read P4.
SITE = line(7, positions_m={f"P{n}": 30 * n for n in range(1, 8)})
SECTIONS = [f"T{n}" for n in range(1, 7)]
SCENARIO = """
site = "site.toml"
resets = [{ at_s = 2 }, { at_s = 10, by = "office", section = "T4", kind = "preparatory" }]
faults = [{ at_s = 7.5, until_s = 7.7, signal = "E2:P4.ok" }]
expect = [{ section = "T4", state = "awaiting_sweep" }, { point = "P4", forward = 4 }]
[[trains]]
at_s = 4
type = "wagon"
speed_kmh = 250
via = ["P1", "P2", "P3", "P4", "P5", "P6", "P7"]
"""


@pytest.fixture
def replay(axlecount, saved):
    def run(rows, *flags):
        trace = saved("\n".join(["time_us,signal,value", *rows.split()]), "trace.csv")
        return axlecount("replay", trace, "--site", saved(SITE), *flags)

    return run


def not_clear(done):
    sections = done.json()[-1]["sections"]
    assert list(sections) == SECTIONS
    return [name for name in sections if sections[name]["state"] != "clear"]


@pytest.mark.req("R19")
@pytest.mark.parametrize(
    ("signal", "hit"),
    [("P4.ok", ["T3", "T4"]), ("e2:P4.ok", ["T4"]), ("E1:B:running", ["T1", "T2", "T3"])],
)
def test_a_signal_reaches_all_that_have_it_or_the_one_named(replay, signal, hit):
    done = replay(f"100000,{signal},0 600000,end,1", "--json", "--start-clear")
    assert not_clear(done) == [why["section"] for why in done.json("why")] == hit
    first = {r["section"]: r["clear"] for r in done.json("output") if r["time_us"] == 0}
    assert first == dict.fromkeys(SECTIONS, 1)


def test_each_key_resets_its_own_evaluator(replay):
    done = replay("2000000,E2:reset_key,1 2600000,E2:reset_key,0", "--json")
    assert not_clear(done) == ["T1", "T2", "T3"]
    times = [record["time_us"] for record in done.json("output")]
    assert times == sorted(times)
    assert {r["evaluator"] for r in done.json("event") if r["event"] == "reset"} == {"E2"}


def test_the_words_name_the_evaluator(replay):
    out = replay("100000,E2:P4.ok,0 200000,E1:A:link,0 600000,end,1", "--start-clear").out
    assert "E2 A+B    fault 3 at P4" in out and "Why is T4, on E2, not clear?" in out
    assert "E1, channel A: the link between the channels is cut" in out


def test_one_evaluator_can_be_replayed_alone(replay):
    done = replay("100000,P4.ok,0 100000,P1.ok,0 600000,end,1", "--json", "--evaluator", "E2")
    assert list(done.json()[-1]["sections"]) == ["T4", "T5", "T6"]


def test_a_line_that_the_evaluator_lacks_is_refused(replay):
    done = replay("0,E1:P7.ok,0")
    assert done.status == 2 and "trace.csv:2: unknown signal 'E1:P7.ok'" in done.err


def test_a_scenario_and_the_files_that_it_writes(axlecount, saved, tmp_path):
    site, files = saved(SITE), {kind: tmp_path / f"run.{kind}" for kind in ("csv", "vcd", "svg")}
    flags = ("--trace", files["csv"], "--vcd", files["vcd"], "--plot", files["svg"])
    done = axlecount("simulate", saved(SCENARIO, "scenario.toml"), "--json", *flags)
    assert done.status == 0 and len(done.json("expectation")) == 3
    named = {row.split(",")[1] for row in files["csv"].read_text().splitlines() if ":" in row}
    assert named == {"E2:P4.ok"}
    assert all(f"{name}<" in files["svg"].read_text() for name in ("E2.P4.ok", "T6", "T6.clear"))
    for kind in ("csv", "vcd"):
        again = axlecount("replay", files[kind], "--site", site, "--json")
        assert not_clear(again) == ["T4"]
        assert again.json()[-1]["points"] == done.json()[-1]["points"]
        assert again.json("why")[0]["reason"] == "point_loop"


def test_a_sheet_too_large_to_read_is_refused_before_the_run(axlecount, saved, tmp_path):
    trace = saved("time_us,signal,value\n0,end,1", "trace.csv")
    done = axlecount("replay", trace, "--site", saved(line(70)), "--plot", tmp_path / "run.png")
    assert done.status == 2 and "--evaluator" in done.err and not done.out


def test_the_example_scenario(axlecount):
    done = axlecount("simulate", EXAMPLES / "scenarios/station.toml", "--json")
    assert done.status == 0 and len(done.json("expectation")) == 8
    assert "down" in [road["barriers"]["B1"] for road in done.json("road")]
    assert done.json("road")[-1]["lights"] == {"S1": "white", "S2": "white"}
    assert set(done.json()[-1]["controller"]) == {"A", "B"}


def test_another_evaluators_contacts_feed_the_holding_input(loaded):
    crossing = {"approaches": ["T4", "T6"], "island": "T5"}
    station = loaded(line(7, crossing=crossing, controller={"signals": ["S"], "holding": ["T2"]}))
    contacts = [Output(0, "T2", 0, 1), Output(5, "T2", 1, 0), Output(6, "T3", 0, 1)]
    heard = []

    def play(evaluator, rows):
        if evaluator.site.controller:
            heard.extend((time_us, value) for time_us, _, value in rows)
        else:
            yield from contacts

    played = runs(station, [Row(3, "hold", 0), Row(7, "hold", 1), Row(8, "hold", 0)], play)
    assert [list(each) for each in played.values()] == [contacts, []]
    assert heard == [(0, 1), (3, 1), (5, 0), (7, 1), (8, 0)]


def test_the_bench_has_a_terminal_for_each_bus(axlecount, saved, tmp_path):
    site = saved(line(10, evaluators={"E3": {"sections": ["T9"], "bus": 2}}))
    trace = saved("time_us,signal,value\n0,E2:P4.ok,0", "trace.csv")
    ports = {"E1": tmp_path / "bus", "E2": tmp_path / "bus", "E3": tmp_path / "bus-2"}

    def faulty(name):
        flags = ("--site", site, "--evaluator", name, "--port", ports[name])
        out = until(lambda: (done := axlecount("status", *flags)).status == 0 and done.out)
        return "P4" in "".join(row for row in out.splitlines() if "wire break" in row)

    with started("bench", "--site", site, "--office-port", ports["E1"], "--trace", trace):
        until(ports["E3"].exists)
        until(lambda: faulty("E2"))
        assert not faulty("E1") and not faulty("E3")
    assert not any(port.is_symlink() for port in ports.values())
