"""`build` and `flash` on a station."""

import io
import json

import pytest

from axlecount.files.station import load_station
from axlecount.image import flash
from host_tests.station.stations import LOOP_FILE, line


def sites_in(out):
    return {
        "/".join(path.relative_to(out).parts[:2]): path.read_bytes()
        for path in out.rglob("site.json")
    }


def test_build_all_or_one(axlecount, saved, tmp_path):
    path = saved(line(6))
    assert axlecount("build", "--site", path, "--out", tmp_path / "all").status == 0
    built = sites_in(tmp_path / "all")
    evaluators = load_station(path).evaluators
    assert built == {f"{e.name}/{c}": e.site.board_file() for e in evaluators for c in "AB"}
    axlecount("build", "--site", path, "--out", tmp_path / "one", "--evaluator", "e2")
    assert sites_in(tmp_path / "one") == {name: built[name] for name in ("E2/A", "E2/B")}


def test_the_controller_has_a_folder_of_its_own(axlecount, tmp_path):
    assert axlecount("build", "--site", LOOP_FILE, "--out", tmp_path, "--controller").status == 0
    board_file = load_station(LOOP_FILE).holder("X").site.controller.board_file()
    assert sites_in(tmp_path) == {"controller/A": board_file, "controller/B": board_file}


def test_build_warns_of_folders_from_an_earlier_split(axlecount, saved, tmp_path):
    assert not axlecount("build", "--site", saved(line(3)), "--out", tmp_path / "out").err
    done = axlecount("build", "--site", saved(line(6)), "--out", tmp_path / "out")
    assert f"{tmp_path}/out/B is from an earlier build" in done.err and "E1" not in done.err


@pytest.fixture
def flashed(monkeypatch):
    """The site's name and the channel of each board, in place of a serial port."""
    boards = []

    def take(files, port):
        (site,) = (data for path, data in files.items() if path.endswith("/site.json"))
        channel = json.loads(files["package.json"])["axlecount"]["channel"]
        boards.append(f"{json.loads(site)['name']} {channel}")
        return flash.Flashed([], [], None, None, None)

    monkeypatch.setattr(flash, "flash", take)
    return boards


def test_flash_needs_to_know_the_evaluator(axlecount, saved, flashed):
    command = ("flash", "--site", saved(line(6)), "--port", "none", "--channel", "b")
    assert "--evaluator E1, or give --all" in axlecount(*command).err
    assert axlecount(*command, "--evaluator", "E2").status == 0
    assert "no [controller]" in axlecount(*command, "--controller").err
    assert flashed == ["Test E2 B"]


def test_flash_all_waits_for_each_board_and_says_what_is_left(
    axlecount, saved, flashed, monkeypatch
):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n" * 3))
    done = axlecount("flash", "--site", saved(line(6)), "--port", "none", "--all")
    assert flashed == ["Test E1 A", "Test E1 B", "Test E2 A"]
    assert done.status == 1 and "Not flashed: E2, channel B." in done.err
