"""The panel has words, in both languages, for every name that the office can send it."""

import json
import re
from pathlib import Path

import pytest

from axlecount.firmware.tables import codes
from axlecount.model import road
from axlecount.office.resets import desk
from axlecount.office.web import constants

WEB = Path(constants.__file__).parent
ENGLISH, HUNGARIAN, TRANSLATED = (
    json.loads((WEB / f"panel/{name}.json").read_bytes()) for name in ("en", "hu", "hu.faults")
)
CATALOGUES = constants.english()
SCRIPTS = "".join(path.read_text(encoding="utf-8") for path in WEB.glob("panel/*.js"))


@pytest.mark.parametrize("group", CATALOGUES)
def test_hungarian_has_every_entry_of_the_catalogues(group):
    assert set((constants.of_the_boards("hu") | TRANSLATED)[group]) == set(CATALOGUES[group])


def test_hungarian_has_every_word_with_the_same_blanks():
    def blanks(book):
        return {
            (g, k): sorted(re.findall(r"{\w+}", t)) for g in ENGLISH for k, t in book[g].items()
        }

    assert blanks(HUNGARIAN) == blanks(ENGLISH)


@pytest.mark.parametrize(
    ("group", "names"),
    [
        ("states", codes.STATE_NAMES),
        ("kinds", codes.RESET_NAMES[1:]),
        ("effects", desk.KINDS),
        ("doubts", codes.DOUBT_NAMES[1:]),
        ("patterns", codes.PATTERN_NAMES),
        ("proofs", codes.PROOF_NAMES[1:]),
        ("phases", codes.ROAD_STATE_NAMES),
        ("indicators", codes.INDICATOR_NAMES),
        ("demands", codes.DEMAND_NAMES),
        ("lights", road.LIGHTS),
        ("booms", road.POSITIONS),
    ],
)
def test_each_of_the_boards_names_has_a_word(group, names):
    assert set(names) <= set(ENGLISH[group])


def test_each_refusal_and_problem_of_the_office_has_a_word():
    source = "".join(path.read_text(encoding="utf-8") for path in WEB.parent.rglob("*.py"))
    for group, error in (("errors", "RefusedError"), ("problems", "BusError")):
        raised = set(re.findall(rf'{error}\(\s*"(\w+)"', source))
        assert raised and raised <= set(ENGLISH[group])


def test_the_pages_ask_only_for_words_that_exist():
    page = (WEB / "panel/index.html").read_text(encoding="utf-8")
    asked = set(re.findall(r'(?:say\(|data-text=)"(\w+)"', SCRIPTS + page))
    assert len(asked) > 50 and asked <= set(ENGLISH["panel"])


def test_no_script_turns_text_into_markup():
    assert (
        re.findall(r"(?:inner|outer)HTML\s*=[^=]|insertAdjacentHTML|document\.write", SCRIPTS) == []
    )
