"""The [controller] table, scenarios that expect aspects, and the manual's tables."""

import re
from dataclasses import replace

import pytest

from axlecount import EXAMPLES
from axlecount.boards.pico.controller import pins
from axlecount.errors import InputError
from axlecount.files.site import load_site
from axlecount.firmware.controller import settings
from axlecount.model.controller import Controller
from host_tests.test_docs import page, rows

EVALUATOR = (EXAMPLES / "sites/lights-only.toml").read_text("utf-8").partition("[controller]")[0]
SIGNALS = 'signals = ["S1", "S2"]\n'


@pytest.fixture
def site(tmp_path):
    def write(table, before=EVALUATOR):
        (tmp_path / "site.toml").write_text(f"{before}[controller]\n{table}\n", "utf-8")
        return tmp_path / "site.toml"

    return write


def test_the_table_changes_the_controllers_id_and_never_the_evaluators(site):
    plain, longer = (load_site(site(SIGNALS + more)) for more in ("", "pre_flash_s = 14.5"))
    assert plain.id == longer.id == replace(plain, controller=None).id
    assert plain.controller.id != longer.controller.id
    spelt_out = SIGNALS + 'Pre_Flash_s = 12.0\nworked_by = "Train"\nbarriers = []\nholding = false'
    assert load_site(site(spelt_out)).controller.id == plain.controller.id


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("signals = []", "signals: there must be 1 to 8, not 0"),
        ('barriers = ["B1"]', "signals is missing"),
        (SIGNALS + 'barriers = ["s1"]', "barriers: s1 is named twice"),
        ('signals = ["Controller"]', "belongs to the controller itself"),
        ('signals = ["A:1"]', "must not hold"),
        (SIGNALS + "pre_flash_s = 11.9", "pre_flash_s: must be from 12 to 300"),
        (SIGNALS + "pre_flash_s = nan", "pre_flash_s: must be from 12 to 300"),
        (SIGNALS + 'pre_flash_s = "12 s"', "must be a number"),
        (SIGNALS + "preflash_s = 12", "pre_flash_s"),
        (SIGNALS + 'worked_by = "route"', "needs signal_delay_s"),
        (SIGNALS + "signal_delay_s = 33", 'goes with worked_by = "route"'),
        (SIGNALS + "dark_after_s = 200", "needs indicator_distance_m"),
        (SIGNALS + "dark_after_s = 197\nindicator_distance_m = 700", "at least 198"),
        (SIGNALS + 'holding = ["T1"]', "name one further out"),
        (SIGNALS + 'holding = ["T9"]', "unknown section T9"),
        (SIGNALS + "unit_a = 202", "different unit numbers"),
        (SIGNALS + "unit_a = 2", "unit 2 is the evaluator's"),
    ],
)
def test_a_wrong_table_is_refused_with_its_line(site, table, said):
    with pytest.raises(InputError, match=rf"site\.toml.*\d+.*controller.*{re.escape(said)}"):
        load_site(site(table))


def test_a_controller_needs_a_crossing_and_the_name_protected(site):
    with pytest.raises(InputError, match="needs a \\[crossing\\]"):
        load_site(site(SIGNALS, re.sub("(?m)^(crossing|outputs) =.*", "", EVALUATOR)))
    with pytest.raises(InputError, match="belongs to the controller's output"):
        load_site(site(SIGNALS, EVALUATOR.replace("T3", "Protected")))


@pytest.mark.parametrize(
    ("expect", "status", "said"),
    [
        ('signals = "red"\nindicator = "not protected"', 2, "not_protected"),
        ('signal = "s2"\naspect = "dark"\ncontroller_fault = "no_red"', 0, "S2 light: dark, as"),
        ('signals = "red"\ncontroller_fault = "none"', 1, "UNMET S2 light: red, but it is dark"),
        ('barriers = "up"', 2, "the crossing has no barriers"),
        ('aspect = "red"', 2, "give one signal or one barrier"),
    ],
)
def test_a_scenario_breaks_lamps_and_expects_aspects(axlecount, site, expect, status, said):
    scenario = site(SIGNALS).with_name("scenario.toml")
    faults = "".join(f'[[faults]]\nat_s = 0.5\nsignal = "S2.red{n}"\n' for n in (1, 2))
    scenario.write_text(f'site = "site.toml"\nend_s = 2\n{faults}[[expect]]\n{expect}\n')
    done = axlecount("simulate", scenario)
    assert (done.status, said in done.out + done.err) == (status, True)


def test_a_replay_from_clear_starts_with_an_open_road_and_draws_it(axlecount, site, tmp_path):
    trace, vcd, plot = (tmp_path / name for name in ("trace.csv", "run.vcd", "run.svg"))
    trace.write_text("time_us,signal,value\n500000,local_close,1\n1000000,end,1\n")
    words = ("--site", site(SIGNALS), "--start-clear", "--json", "--vcd", vcd, "--plot", plot)
    done = axlecount("replay", trace, *words)
    white, red = done.json("road")
    lights = {"S1": "white", "S2": "white"}
    assert white == {"type": "road", "time_us": 0, "lights": lights, "barriers": {}}
    assert (red["lights"]["S1"], done.json("indicator")[-1]["aspect"]) == ("red", "protected")
    assert done.json()[-1]["controller"]["A"]["demands"] == ["cabinet_a"]
    assert "road_S1_shows_red" in vcd.read_text()
    assert "Lamps and barriers" in plot.read_text("utf-8")


def test_the_manuals_tables_are_the_settings_and_the_pins():
    numbers = {row[0]: row[1:3] for row in rows("engineer/controller.md", r"`\w+_[sm]`")}
    assert numbers == {
        key: [str(default or "none"), f"{least} to {most:,}"]
        for key, (default, least, most) in settings.NUMBERS.items()
    }
    gpios = {row[1]: row[0] for row in rows("installer/hardware.md", r"[\d, ]+")}
    assert gpios["relay drives"] == ", ".join(map(str, pins.OUTPUTS))
    expander = (pins.EXPANDER_LOAD, pins.EXPANDER_CLOCK, pins.EXPANDER_DATA)
    assert gpios["expander: load, clock, data"] == ", ".join(map(str, expander))
    parts = {name.rpartition(".")[2] for name in Controller("", ("S",), ("B",)).start_values()}
    assert [part for part in parts if f"{part}`" not in page("engineer/simulating.md")] == []
