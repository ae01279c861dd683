"""Release 1's site files, scenarios, traces and board files, with this release.

68cad44 shipped or wrote everything in release1/runs and release1/board. Each .jsonl is what it
printed of the contacts and the summary. The key belongs to no real site.
"""

import json
import shutil
from operator import itemgetter
from pathlib import Path

import pytest

from axlecount.bench.process import Process
from axlecount.boards.pico import package
from axlecount.files.key import load_key
from axlecount.files.site import load_site
from axlecount.image.compile import channel_files
from axlecount.model.status import decode_status

RUNS = Path(__file__).parent / "release1/runs"
BOARD = RUNS.with_name("board")
CROSSING = RUNS / "sites/crossing.toml"
IDS = {"crossing": 0xA9F544E, "plain-line": 0x292DD357, "three-sections": 0x1609D612}


@pytest.mark.parametrize(("name", "site_id"), [*IDS.items(), ("turnout", 0x2F22C94B)])
def test_a_site_keeps_its_id(name, site_id):
    assert load_site(RUNS / f"sites/{name}.toml").id == site_id


def test_a_new_setting_changes_the_id_only_where_it_changes_the_rules(tmp_path):
    ids = []
    for spacing in (60, 70):
        text = f"{CROSSING.read_text()}\n[sensor]\nsystem_spacing_mm = {spacing}\n"
        (tmp_path / "site.toml").write_text(text)
        ids.append(load_site(tmp_path / "site.toml").id)
    assert ids[0] == IDS["crossing"] != ids[1]


@pytest.mark.parametrize("name", ["turnout", "dead-system", "plain-line"])
def test_a_scenario_still_meets_its_expectations(axlecount, name):
    done = axlecount("simulate", RUNS / f"scenarios/{name}.toml", "--json")
    assert done.status == 0 and done.json("expectation")


@pytest.mark.parametrize(
    ("name", "site"),
    [("turnout", "turnout"), ("three-sections", "three-sections"), ("dead-system", "plain-line")],
)
def test_a_trace_gives_the_same_contacts_and_counts(axlecount, name, site):
    done = axlecount("replay", RUNS / f"{name}.csv", f"--site={RUNS}/sites/{site}.toml", "--json")
    *outputs, summary = map(json.loads, (RUNS / f"{name}.jsonl").read_text().splitlines())
    by_section = (
        sorted(each, key=itemgetter("section")) for each in (outputs, done.json("output"))
    )
    for old, new in zip(*by_section, strict=True):
        within_us = 75_000 if old["clear"] else 25_000  # sections take turns at resets and reviews
        assert new == old | {"time_us": pytest.approx(old["time_us"], abs=within_us)}
    (now,) = done.json("summary")
    assert (now["sections"], now["points"]) == (summary["sections"], summary["points"])
    assert set(now["channels"]["A"]) >= set(summary["channels"]["A"])


def test_the_firmware_starts_on_its_site_identity_and_key():
    site = load_site(CROSSING)
    files = channel_files(site, "A", "unix", load_key(BOARD / "site-key.txt"))
    old = {name: (BOARD / name).read_bytes() for name in ("site.json", "identity.json")}
    assert old["site.json"] == files["site.json"]
    process = Process(files | old)
    try:
        process.power_on(0, bytes(range(32)), False, True)
        status = decode_status(process.status_block(0), site)
    finally:
        process.close()
    assert (status.halted, status.site_id, status.remote_reset) == (False, site.id, True)


def test_its_list_of_files_is_read_and_its_build_is_replaced(axlecount, tmp_path):
    (tmp_path / "A/lib").mkdir(parents=True)
    shutil.copy(BOARD / "package.json", tmp_path / "A")
    assert package._load(f"{tmp_path}/A/")["application"] == "evaluator"
    for path in json.loads((BOARD / "package.json").read_bytes())["axlecount"]["sha256"]:
        (tmp_path / "A" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "A" / path).touch()
    assert axlecount("build", "--site", CROSSING, "--out", tmp_path).status == 0
    assert not (tmp_path / "A/lib/firmware/vital").exists()
