"""`simulate`, `demo`, and the pictures."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest

from axlecount import EXAMPLES
from axlecount.cli.main import COMMANDS
from host_tests.sites import PLAIN_FILE

HEAD = f'site = "{PLAIN_FILE}"\n[[resets]]\nat_s = 2\n'
TRAIN = '[[trains]]\nat_s = 4\ntype = "wagon"\nspeed_kmh = 200\nvia = ["P1", "P2"]\n'


@pytest.fixture
def simulate(axlecount, tmp_path):
    def run(text, *flags):
        (tmp_path / "s.toml").write_text(text, "utf-8")
        return axlecount("simulate", tmp_path / "s.toml", *flags)

    return run


@pytest.mark.parametrize(
    "name", ["plain-line", "turnout", "three-sections", "dead-system", "brake-magnets"]
)
def test_each_example_meets_its_expectations(axlecount, name):
    done = axlecount("simulate", EXAMPLES / f"scenarios/{name}.toml", "--json")
    assert (done.status, {each["met"] for each in done.json("expectation")}) == (0, {True})


def test_the_demo_tells_its_story_in_order(axlecount):
    rest = axlecount("demo").out
    for part in (
        *("power-up", "by key accepted", "T1 CLEAR", "T1 OCCUPIED", "60 axles forward at 250 km/h"),
        *(
            "fault 3 at P2: wire break",
            "REFUSED: self-diagnosis",
            "has gone",
            "accepted",
            "T1 CLEAR",
        ),
    ):
        rest = rest[rest.index(part) :]
    rest = rest[rest.index("T1 OCCUPIED") :]
    assert "T1 CLEAR" not in rest
    assert "may hide 4 axles" in rest and "REFUSED: a whole vehicle" in rest
    assert "T1 is occupied, with 0 axles" in rest and "metal on the sensor at P1" in rest


def test_an_unmet_expectation_exits_1(simulate):
    done = simulate(
        HEAD + TRAIN + '[[expect]]\nat_s = 5\nsection = "T1"\naxles = 3\nstate = "occupied"'
    )
    assert (
        done.status == 1 and "UNMET T1 axles: 3, but it is 4" in done.out and "1 of 2" in done.err
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            TRAIN.replace("wagon", "wagn"),
            "s.toml:6: trains[1].type: 'wagn' is unknown; did you mean wagon?",
        ),
        (TRAIN.replace("200", "0"), "s.toml:7: trains[1].speed_kmh: must be from"),
        (TRAIN.replace("P2", "P7"), "s.toml:8: trains[1].via: unknown point P7"),
        (TRAIN + TRAIN, "two trains are on P1.s1"),
        ('[[faults]]\nat_s = 1\nsignal = "P1.s1"', "value is missing"),
        ('[[expect]]\nsection = "T1"', "nothing is expected"),
    ],
)
def test_a_bad_scenario_is_named(simulate, text, cause):
    done = simulate(HEAD + text)
    assert (done.status, done.out) == (2, "") and cause in done.err


def test_its_trace_and_its_vcd_replay_to_the_same_contacts(simulate, axlecount, tmp_path):
    files = [tmp_path / "t.csv", tmp_path / "t.vcd"]
    fault = '[[faults]]\nat_s = 9\nsignal = "B:P2.ok"\n'
    first = simulate(HEAD + TRAIN + fault, "--json", "--trace", files[0], "--vcd", files[1]).json(
        "output"
    )
    assert len(first) == 5
    for path in files:
        assert axlecount("replay", path, "--site", PLAIN_FILE, "--json").json("output") == first


def test_the_sheet_zooms_on_the_anomaly_and_keeps_text_as_text(simulate, tmp_path):
    name = r"$\frac$ <b> külső"
    fault = '[[faults]]\nat_s = 3\nsignal = "P2.s1"\nvalue = 0\n'
    simulate(f"name = '{name}'\n" + HEAD + TRAIN + fault, "--plot", tmp_path / "p.svg")
    text = "".join(ElementTree.parse(tmp_path / "p.svg").getroot().itertext())
    assert name in text and "1. T1: s1 is dead" in text and "ms from 7.6" in text


def test_an_input_is_never_overwritten(simulate, tmp_path):
    assert simulate(HEAD, "--trace", tmp_path / "s.toml").status == 2
    assert (tmp_path / "s.toml").read_text() == HEAD


def test_help_loads_nothing_heavy_and_every_command_has_its_own(axlecount):
    probe = "import sys, axlecount.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", probe], capture_output=True, text=True
    ).stdout.split()
    assert "argparse" in loaded and not {"matplotlib", "flask", "tqdm"} & set(loaded)
    assert "not certified" in axlecount("--help").out
    assert {axlecount(name, "--help").status for name in COMMANDS} == {0}


def test_a_vehicle_with_a_longer_gap_than_the_sites_is_named(simulate):
    def told(gap_m):
        return simulate(HEAD + TRAIN.replace('type = "wagon"', f"gaps_m = [2, {gap_m}, 2]")).err

    assert "trains[1].gaps_m: the gap of 20.5 m between axles 2 and 3" in told(20.5)
    assert told(20) == ""
