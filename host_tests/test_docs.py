"""The manuals' tables against the code, and their links."""

import json
import re
from pathlib import Path

import pytest

from axlecount.boards.pico import pins
from axlecount.boards.pico.evaluator.pins import OUTPUTS, READ_BACKS
from axlecount.firmware.evaluator import settings
from host_tests import manual

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def rows(name, first_cell=r"\d+"):
    lines = re.findall(rf"^\| (?:{first_cell}) \|.*", page(name), re.MULTILINE)
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.req("R16", "R23")
def test_every_table_of_the_firmware_is_in_the_manual_as_make_manual_writes_it():
    pages = [path.read_text(encoding="utf-8") for path in PAGES]
    assert [manual.with_tables(page) for page in pages] == pages
    asked_for = [name for page in pages for _, name in manual.ASKED_FOR.findall(page)]
    assert sorted(asked_for) == sorted(manual.TABLES)


def test_the_pin_table_is_the_board_definition():
    table = {
        row[1]: [*map(int, row[0].split(","))]
        for row in rows("installer/hardware.md", r"[\d, ]+")[:13]
    }
    points = ("first point: s1, s2, ok", "second point", "third point", "fourth point")
    assert table == {
        **{p: [pins.FIRST_SENSOR + 3 * n + i for i in range(3)] for n, p in enumerate(points)},
        "input test": [pins.TEST],
        "relay drives": list(OUTPUTS),
        "relay read-backs": list(READ_BACKS),
        "link: send, receive": [pins.LINK_TX, pins.LINK_RX],
        "office bus: send, receive": [pins.OFFICE_TX, pins.OFFICE_RX],
        "LED on the Pico": [pins.LED],
        "supply": [pins.SUPPLY],
        "reset key": [pins.KEY],
        "display": [pins.DISPLAY],
    }


def test_the_table_of_settings_is_the_firmwares():
    def allowed(values):
        if isinstance(values, range):
            return f"{values[0]} to {values[-1]}"
        return ", ".join(map(str, values)).lower()

    assert [
        row[:4] for row in rows("engineer/site.md", "`counting`|`sensor`|`reset`|`office`")
    ] == [
        [table, key, str(default).lower(), allowed(values)]
        for table, keys in settings.SETTINGS.items()
        for key, (default, values) in keys.items()
    ]


@pytest.mark.req("R23")
@pytest.mark.parametrize(
    ("name", "language"), [("dispatcher/resets.md", "en"), ("dispatcher/resets.hu.md", "hu")]
)
def test_the_dispatchers_page_uses_the_panels_words(name, language):
    words = json.loads((ROOT / f"tools/axlecount/office/web/panel/{language}.json").read_bytes())
    wanted = [*words["states"].values(), *list(words["kinds"].values())[:3]]
    wanted += [words["panel"][key] for key in ("reset", "go_on", "send", "confirm_second")]
    assert [each for each in wanted if each not in page(name)] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
