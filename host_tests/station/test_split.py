"""The split: how good it is, what pins do to it, and what is refused."""

import os
import random
import subprocess
from pathlib import Path

import pytest

from axlecount.files.station import load_crossing_site, load_station
from axlecount.split import bounds, search
from axlecount.split.groups import Part, load_of
from host_tests.benchmarks.station import passing_loops, tangle
from host_tests.commands import COMMAND
from host_tests.station.stations import LOOP, LOOP_FILE, line, site_text, wiring

RELEASE_1 = Path(__file__).parent.parent / "release1/small-sites"
CROSSED = {"approaches": ["T2", "T4"], "island": "T3"}


def random_parts(seed):
    chance = random.Random(seed)
    points = range(chance.randint(4, 14))
    return [
        Part(
            (f"T{n}",),
            frozenset(map(str, chance.sample(points, chance.choice([1, 2, 2, 2, 3, 3, 4])))),
            pairs=int(chance.random() < 0.8),
            pinned=(pinned := chance.random() < 0.2),
            closed=pinned and chance.random() < 0.3,
        )
        for n in range(chance.randint(1, 9))
    ]


def every_split(parts):
    if not parts:
        yield []
        return
    for split in every_split(parts[1:]):
        yield [[parts[0]], *split]
        for at, held in enumerate(split):
            if load_of([parts[0], *held]).fits:
                yield [*split[:at], [parts[0], *held], *split[at + 1 :]]


def cost(split):
    return len(split), sum(len(set().union(*(p.points for p in held))) for held in split)


def assert_whole(split, parts):
    assert sorted(p.sections for held in split for p in held) == sorted(p.sections for p in parts)
    assert all(load_of(held).fits for held in split)


def test_it_is_as_good_as_trying_every_split():
    for parts in map(random_parts, range(150)):
        found = search.split(parts)
        assert_whole(found.evaluators, parts)
        assert cost(found.evaluators) == min(map(cost, every_split(parts)))
        assert found.fewest == len(found.evaluators)


@pytest.mark.parametrize("masks", [1, 100])
def test_a_search_that_is_cut_short_claims_only_what_is_true(monkeypatch, masks):
    monkeypatch.setattr(search, "_EFFORTS", (1,))
    monkeypatch.setattr(bounds, "_MASKS_IN_ALL", 0)
    monkeypatch.setattr(bounds, "_FEWEST_MASKS", masks)
    for parts in map(random_parts, range(100)):
        found = search.split(parts)
        assert_whole(found.evaluators, parts)
        assert found.fewest <= min(map(len, every_split(parts)))


def test_check_tells_the_best_found_from_the_proved(axlecount, saved, monkeypatch):
    path = saved(tangle(60))
    assert "It is proved that no split has fewer." in axlecount("check", path).out
    monkeypatch.setattr(bounds, "_MASKS_IN_ALL", 0)
    monkeypatch.setattr(bounds, "_FEWEST_MASKS", 1)
    verdict = f"best that was found; no split has fewer than {load_station(path).fewest}."
    assert verdict in axlecount("check", path).out


@pytest.mark.req("R19")
def test_the_example(loaded):
    station = loaded(LOOP)
    assert {name: wired[:2] for name, wired in wiring(station).items()} == {
        "E1": (("P1", "P2", "P3", "P4"), ("LW", "W1")),
        "E2": (("P3", "P5", "P7", "P9"), ("TR1", "W2")),
        "E3": (("P4", "P6", "P7", "P8"), ("TR2", "W3", "SD")),
        "E4": (("P9", "P10", "P11", "P12"), ("AW", "AE", "crossing")),
    }
    assert [each.name for each in station.readers("P7")] == ["E2", "E3"]
    assert [site.crossing for site in station.sites] == [None, None, None, station.crossing]
    assert load_crossing_site(LOOP_FILE) == station.sites[3]


def test_every_process_finds_the_same_split(saved):
    command = [COMMAND, "check", saved(tangle(80))]
    seeds = (os.environ | {"PYTHONHASHSEED": seed} for seed in "12")
    assert len({subprocess.check_output(command, env=each) for each in seeds}) == 1


@pytest.mark.parametrize("path", sorted(RELEASE_1.glob("*.toml")), ids=lambda path: path.stem)
def test_a_small_file_builds_the_site_that_release_1_built(axlecount, tmp_path, path):
    assert axlecount("build", "--site", path, "--out", tmp_path).status == 0
    (built,) = (tmp_path / "A").rglob("site.json")
    assert built.read_bytes() == path.with_suffix(".json").read_bytes()


def test_outputs_leaves_room_for_a_fourth_section(loaded):
    row = {"D1": ">P1", "T1": "P1>P2", "T2": "P2>P3", "D2": "P3>"}
    both = row | {name + "x": text.replace("P", "Q") for name, text in row.items()}
    assert len(loaded(site_text(both)).evaluators) == 3
    station = loaded(site_text(both, outputs=["T1", "T2x"]))
    assert station.outputs() == ("T1", "T2x") and len(station.evaluators) == 2


def test_a_pin_fixes_names_order_and_addresses(loaded):
    pins = {
        "West": {"sections": ["t2"], "points": ["P3"], "units": [3, 40], "bus": 2},
        "E1": {"sections": ["T6"], "closed": True},
    }
    found = {name: wired[:4] for name, wired in wiring(loaded(line(7, evaluators=pins))).items()}
    assert found["E1"] == (("P6", "P7"), ("T6",), (1, 2), 1)
    points, pairs, *address = found["West"]
    assert (points[:2], pairs[0], address) == (("P3", "P2"), "T2", [(3, 40), 2])
    assert found["E2"][2:] == ((4, 5), 1) and len(found) == 3


def test_a_pin_of_one_crossing_section_takes_all_three(loaded):
    station = loaded(line(7, crossing=CROSSED, evaluators={"LC": {"sections": ["T4"]}}))
    assert station.evaluator("lc").site.section_names == ("T4", "T2", "T3")


def test_units_repeat_past_247_only_on_another_bus(loaded):
    station = loaded(passing_loops(400))
    addresses = [(each.bus, unit) for each in station.evaluators for unit in each.units]
    assert len(set(addresses)) == len(addresses) == 300
    assert {unit for _, unit in addresses} == set(range(1, 247))


def test_the_controller_keeps_its_units(loaded):
    controller = {"signals": ["S1"], "unit_a": 3, "unit_b": 5}
    station = loaded(line(7, crossing=CROSSED, controller=controller))
    assert [each.units for each in station.evaluators] == [(1, 2), (4, 6), (7, 8)]
    assert [bool(site.controller) for site in station.sites] == [
        bool(site.crossing) for site in station.sites
    ]


def test_a_long_name_still_tells_the_evaluators_apart(loaded):
    names = [site.name for site in loaded(line(6, name="ő" * 32)).sites]
    assert names == ["ő" * 30 + " E1", "ő" * 30 + " E2"]


def pinned(**tables):
    return line(7, crossing=CROSSED, evaluators=tables)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (site_text({"T": "P0>P1", "W9": "P1>P2 P3 P4 P5"}), "hold W9: it has 5 counting points"),
        (site_text({"T": "P0>P1", "W9": "P1 P2>P3 P4 P5"}), "Divide it into sections of at most 4"),
        (line(1001), "points: a file may have 1,000, not 1,001"),
        (line(6).replace('"P6",\n]\n\n[s', '"P6", "P7"]\n[s', 1), "P7 bounds no section"),
        (line(6, points=["P1", "P2", "P3", "P4", "P5"]), "T5.enter_backward: unknown point P6"),
        (line(6, counting={"clear_delay_ms": 1}), "counting.clear_delay_ms: must be"),
        (line(6, outputs=["T9"]), "outputs: unknown section T9"),
        (line(7, crossing=CROSSED, outputs=["T2", "T3", "T4"]), "they need 4 relay pairs"),
        (line(7, crossing=CROSSED | {"island": "T6"}), "no evaluator can hold T2, T4 and T6"),
        (line(7, crossing=CROSSED | {"island": "X"}), "crossing.island: unknown section X"),
        (site_text({f"T{n}": f"P0>P{n}" for n in range(1, 6)}), "P0 bounds 5 sections"),
        (pinned(E1={"sections": ["T1", "T5", "T6"]}), "E1.sections: T1, T5 and T6 need 5 inputs"),
        (pinned(E1={"sections": ["T2"]}, E2={"sections": ["T4"]}), "must share one evaluator"),
        (pinned(E1={"sections": ["T1"]}, E2={"sections": ["T1"]}), "T1 is pinned to E1 too"),
        (pinned(E1={"sections": ["T11"]}), "'T11' is unknown; did you mean T1?"),
        (pinned(E1={"bus": 2}), "name at least one section"),
        (pinned(E1={"sections": ["T1"], "points": ["P7"]}), "P7 bounds none of the sections"),
        (pinned(E1={"sections": ["T1"], "units": [4, 4]}), "two different whole numbers"),
        (pinned(E1={"sections": ["T1"], "outputs": ["T1"]}), "in `outputs` at the top"),
        (pinned(a={"sections": ["T1"]}), "belongs to a channel"),
        (pinned(**{"../x": {"sections": ["T1"]}}), "bytes of letters and digits"),
        (
            pinned(**{f"E{n}": {"sections": [f"T{n}"], "units": [n, 9], "bus": 1} for n in (1, 6)}),
            "E1 and E6 both have unit 9 on bus 1",
        ),
        (line(6, plan={"rows": {"T9": 1}}), "plan.rows.T9: unknown key"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_the_file_the_place_and_the_cause(axlecount, saved, text, message):
    done = axlecount("check", saved(text))
    assert done.status == 2 and message in done.err
    assert done.err.split("site.toml:")[1].split(":")[0].isdecimal()
