"""What `check` and `checklist` say, and the lists that `check` writes."""

import csv
import re

import pytest

from axlecount import EXAMPLES
from axlecount.files.station import load_station
from axlecount.office.config import load_config
from host_tests.station.stations import LOOP_FILE, line, site_text

ROW = {"T1": "P1>P2", "T2": "P2>P3"}


@pytest.fixture
def warned(axlecount, saved):
    def warnings(sections, *positions, **more):
        at = {f"P{n}": m for n, m in enumerate(positions, 1)}
        done = axlecount("check", saved(site_text(sections, positions_m=at, **more)))
        assert done.status == 0
        return "\n".join(re.findall("^Warning: (.*)", done.out, re.MULTILINE))

    return warnings


@pytest.mark.parametrize(
    ("sections", "positions", "short"),
    [
        (ROW, (0, 30, 59.9), ["T2"]),
        (ROW, (2.3, 32.3, 100), []),
        ({"W": "P1>P2 P3"}, (0, 60, 62), []),
        ({"W": "P1>P2 P3"}, (0, 20, 100), ["W"]),
        ({"T": "P1 P2>"}, (0, 25), ["T"]),
        ({"W": "P1 P3>P2"}, (0, 60, 62), []),
        ({"T": "P1>P2"}, (5, 5), ["T"]),
        ({f"T{n}": f"P{n}>P{n + 1}" for n in range(1, 6)}, (0, 50, 99, 150, 160, 200), ["T4"]),
    ],
)
def test_a_section_under_30_m_is_warned_of(warned, sections, positions, short):
    assert re.findall(r"(\w+) is shorter than 30 m", warned(sections, *positions)) == short


@pytest.mark.parametrize(
    ("sections", "positions", "blamed"),
    [
        (ROW, (0, 100, 200), []),
        (ROW, (0, 200, 100), ["T2"]),
        (ROW, (200, 100, 0), ["T1 and T2"]),
        ({"T": "P2>P1"}, (0, 100), ["T"]),
        ({"W": "P1 P3>P2"}, (0, 60, 62), ["W"]),
        ({"T1": "P1 P2>", "T2": ">P2 P3"}, (0, 100, 200), []),  # P2 is mounted the other way
        ({"T1": "P1 P2>", "T2": "P2>P3"}, (0, 100, 200), ["T1 and T2"]),
    ],
)
def test_directions_are_held_against_the_positions(warned, sections, positions, blamed):
    assert re.findall("directions of (.*) contradict", warned(sections, *positions)) == blamed


def test_each_point_with_track_on_one_side_is_warned_of(warned):
    assert "P1 and P3 have track on one side only. A wheel that turns" in warned(ROW, 0, 50, 100)
    assert "one side only" not in warned({"T1": "P1>P2", "T2": "P2>P1"}, 0, 50)
    long_line = {f"T{n}": f"P{n}>P{n + 1}" for n in range(1, 6)}
    assert re.search(
        r"at P\d, an evaluator has track on one", warned(long_line, *range(0, 600, 100))
    )


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("s[it]*s/*.toml")), ids=lambda p: p.stem)
def test_the_examples_have_no_such_warning(axlecount, path):
    done = axlecount("check", path)
    assert done.status == 0 and not re.search("contradict|shorter than", done.out)


@pytest.mark.parametrize("more", [{}, {"outputs": ["D1", "T1", "T2", "D2"]}])
def test_it_shows_a_picos_three_pairs(axlecount, saved, more):
    text = site_text({"D1": ">P1", **ROW, "D2": "P3>"}, **more)
    assert "  1: D1\n  2: T1\n  3: T2\n  none for D2\n" in axlecount("check", saved(text)).out


def test_it_says_which_points_lose_what(axlecount):
    out = axlecount("check", LOOP_FILE).out
    assert re.findall(r"  (\w+), between \w+ on E", out) == ["P3", "P4", "P7", "P9"]
    assert "neighbours cannot lift doubt" in out and "train stands over the boundary" in out
    assert "3: crossing, none for X" in out


def wiring_rows(axlecount, site, folder):
    assert axlecount("check", site, "--wiring", folder / "list.csv").status == 0
    with (folder / "list.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_wiring_list(axlecount, tmp_path):
    rows = [",".join(row.values()) for row in wiring_rows(axlecount, LOOP_FILE, tmp_path)]
    assert rows[6:12] == [
        *("E2,P3,1,E1,,,1,3,4", "E2,P5,2,,,,1,3,4", "E2,P7,3,E3,,,1,3,4", "E2,P9,4,E4,,,1,3,4"),
        *("E2,,,,TR1,1,1,3,4", "E2,,,,W2,2,1,3,4"),
    ]
    assert "E4,,,,X,none,1,7,8" in rows


def test_names_stay_text_in_a_spreadsheet(axlecount, saved, tmp_path):
    marked = ["+A1", "-2+3", "@SUM(A1)", "\uff0bB1", "1/3", "007", "1E5", "MAR1", "true", "'x"]
    names = [*marked, "12", "E1", "2A", "Ő-1"]
    sections = {f"T{n}": f"{name}>" for n, name in enumerate(names)}
    rows = wiring_rows(axlecount, saved(site_text(sections)), tmp_path)
    assert {row["point"] for row in rows} - {""} == {"'" * (n in marked) + n for n in names}


@pytest.mark.parametrize("baud", [4800, 9600, 19200, 38400, 57600, 115200])
def test_the_office_takes_the_file_that_check_writes(axlecount, saved, tmp_path, baud):
    site, office = saved(line(52, office={"baud": baud})), tmp_path / "office/office.toml"
    office.parent.mkdir()
    axlecount("key", key := tmp_path / "site.key")
    assert axlecount("check", site, "--office", office, "--key", key).status == 0
    assert [
        (each.site.id, each.port, bool(each.key)) for each in load_config(office).evaluators
    ] == [
        (each.site.id, f"/dev/ttyUSB{each.bus - 1}", True) for each in load_station(site).evaluators
    ]


def test_no_file_of_the_users_is_overwritten(axlecount, saved):
    site, office = saved(line(6)), saved("name = 'Mine'", "office.toml")
    assert "may hold your own settings" in axlecount("check", site, "--office", office).err
    assert axlecount("check", site, "--wiring", site).status == 2
    assert (site.read_text(), office.read_text()) == (line(6), "name = 'Mine'")
    two = ("--office", office.with_name("new.toml"), "--port", "COM1", "--port", "COM2")
    assert "give 1 different port" in axlecount("check", site, *two).err


def test_the_checklist_of_all_is_that_of_each(axlecount):
    lists = [axlecount("checklist", LOOP_FILE, "--evaluator", f"e{n}").out for n in range(1, 5)]
    assert axlecount("checklist", LOOP_FILE).out == "\n---\n\n".join(lists)
    assert "E2 counts the same axles, the same way, on its input 1" in lists[0]
    assert ["lift the restriction, and ask" in each for each in lists] == [
        False,
        False,
        True,
        False,
    ]
    assert "there is no evaluator 'E5'" in axlecount("checklist", LOOP_FILE, "--evaluator=E5").err


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"counting": {"touch_limit": 4}}, "by touch number 4"),
        ({"sensor": {"system_spacing_mm": 70}}, "70 mm apart"),
        ({"reset": {"from_neighbours": True}}, "a reset from the neighbours, and both"),
        ({"reset": {"sweep_after_blind": True}}, "then demands a sweep"),
        ({"reset": {"lift": "all"}}, "The first reset clears T1"),
    ],
)
def test_the_checklist_follows_the_settings(axlecount, saved, more, words):
    assert words not in axlecount("checklist", saved(line(3))).out
    assert words in axlecount("checklist", saved(line(3, **more))).out
