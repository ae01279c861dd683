"""`build`, the board's own check of its files, and `flash` without a board."""

import json
import os
import subprocess
from dataclasses import replace

import pytest

from axlecount.bench.bench import Bench
from axlecount.boards.pico import package, pins
from axlecount.boards.pico.evaluator.route import route, signals
from axlecount.firmware.board import CYCLE_US
from axlecount.image.build import pico_files
from axlecount.image.compile import APPLICATIONS, channel_files
from axlecount.image.flash import describe_crash
from axlecount.model.signals import Row
from axlecount.track.lead_in import after_reset, lead_in_us
from host_tests.commands import COMMAND
from host_tests.sites import CROSSING, CROSSING_FILE, PLAIN, PLAIN_FILE, logged


def tree(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture
def built(axlecount, tmp_path):
    assert axlecount("build", "--site", PLAIN_FILE, "--out", tmp_path / "out").status == 0
    return tmp_path / "out"


def test_a_build_is_the_same_in_another_process_and_folder(built, tmp_path):
    subprocess.run(
        [COMMAND, "build", "--site", PLAIN_FILE, "--out", "again"], cwd=tmp_path, check=True
    )
    assert tree(tmp_path / "again") == tree(built)


def test_all_but_boot_is_precompiled_and_the_channels_differ_in_identity_alone(built):
    a, b = tree(built / "A"), tree(built / "B")
    assert [path for path in a if path.endswith(".py")] == ["boot.py"]
    assert a["lib/firmware/evaluator/wheels/counting.mpy"][2] >> 2 == 4  # armv6m
    assert {path for path in a if a[path] != b[path]} == {"lib/identity.json", "package.json"}
    assert {source for _, source in json.loads(a["package.json"])["urls"]} == set(a)


def test_a_build_replaces_a_build_and_nothing_else(axlecount, built):
    again = ("build", "--site", CROSSING_FILE, "--out", built)
    assert axlecount(*again).status == 0
    (built / "B/notes.txt").write_text("mine")
    assert axlecount(*again).status == 2 and (built / "B/notes.txt").exists()


@pytest.mark.parametrize(
    ("path", "data", "problem"),
    [
        ("lib/site.json", b"{}", "damaged file"),
        ("lib/firmware/base/channel.mpy", None, "missing file"),
        ("lib/firmware/base/channel.py", b"", "stray file"),
        ("package.json", b'{"axlecount": {"format": 2}}', "other format"),
        ("package.json", b"{", "damaged file"),
    ],
)
def test_the_boards_check_names_the_wrong_file(built, monkeypatch, path, data, problem):
    def ilistdir(folder):
        return [(entry.name, 0x4000 * entry.is_dir()) for entry in os.scandir(folder)]

    monkeypatch.setattr(os, "ilistdir", ilistdir, raising=False)
    assert package.check(f"{built}/A/")["channel"] == "A"
    (built / "A" / path).unlink() if data is None else (built / "A" / path).write_bytes(data)
    with pytest.raises(package.RefusedError) as error:
        package.check(f"{built}/A/")
    assert error.value.args == (problem, path)


def test_the_site_file_of_format_1_keeps_its_id():
    """The office knows a board by this, so a change would cut it off from every flashed board."""
    assert (PLAIN.id, CROSSING.id) == (0x292DD357, 0x0A9F544E)
    assert pico_files(PLAIN, "A")["lib/site.json"] == PLAIN.board_file()


def test_flash_without_a_board_says_what_to_do(axlecount, tmp_path):
    done = axlecount("flash", "--site", PLAIN_FILE, "--channel", "a", "--port", tmp_path / "none")
    assert done.status == 1 and "no board here" in done.err


def test_a_crash_record_of_format_1_is_put_in_words():
    record = b'{"format":1,"cause":"crash","fault":25,"uptime_s":7,"traceback":"","new":false}'
    assert describe_crash(record).startswith("after 7 s: fault 25, vital state changed")


@pytest.mark.req("R17")
def test_the_train_of_test_mode_passes_every_point_both_ways():
    moves = route(json.loads(CROSSING.board_file()))
    assert moves == [(n, True) for n in range(4)] + [(n, False) for n in (3, 2, 1, 0)]


@pytest.mark.req("R17")
@pytest.mark.parametrize("site", [CROSSING, replace(PLAIN, positions_m={})])
def test_the_train_of_test_mode_obeys_physics(site):
    document, rows, time_us = site.board_document(3), [], 0
    for lines, cycles in signals(document, document["positions"]["metres"]):
        for n, point in enumerate(site.points):
            rows += [Row(time_us, f"{point}.s{m + 1}", lines >> 3 * n + m & 1) for m in (0, 1)]
        time_us += cycles * CYCLE_US
    with Bench(site) as bench:
        records = list(
            bench.run(after_reset(rows, lead_in_us(site)), time_us + 2 * lead_in_us(site))
        )
        assert {bench.summary().state(name) for name in site.section_names} == {"clear"}
    assert "disturbed" not in [each["state"] for each in logged(records, "state")]
    assert len(logged(records, "state")) == 6 * len(site.sections)


@pytest.mark.parametrize("board", ["unix", "pico"])
@pytest.mark.parametrize("application", APPLICATIONS)
def test_a_board_gets_its_own_application_and_no_other(board, application):
    files = channel_files(PLAIN, "A", board, application=application)
    assert {each for each in APPLICATIONS if any(each in path for path in files)} == {application}


def test_boot_repeats_two_constants_rightly():
    boot = pico_files(PLAIN, "A")["boot.py"].decode()
    assert f"OFFICE_TX = {pins.OFFICE_TX} " in boot and f'REFUSAL = "{package.REFUSAL}"' in boot
