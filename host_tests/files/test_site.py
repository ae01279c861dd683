"""`check` and `checklist`."""

import pytest

from axlecount import EXAMPLES
from host_tests.sites import CROSSING_FILE

SITE = """name = "S"
points = ["P1", "P2"]
[sections.T1]
enter_forward = ["P1"]
enter_backward = ["P2"]
"""
DEAD_END = SITE + '[sections.T2]\nenter_forward = ["P2"]\n[reset]\n'


@pytest.fixture
def check(axlecount, tmp_path):
    def run(text, command="check"):
        (tmp_path / "site.toml").write_text(text, "utf-8")
        return axlecount(command, tmp_path / "site.toml")

    return run


@pytest.mark.parametrize("path", sorted((EXAMPLES / "sites").iterdir()), ids=lambda path: path.stem)
def test_each_example_is_explained(axlecount, path):
    done = axlecount("check", path)
    assert done.status == 0 and "a forward axle enters" in done.out


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (DEAD_END + "only_preparatory_after_power_up = true", 6, "no train can sweep a dead end"),
        (DEAD_END + 'conditional = false\nkey = "preparatory"', 6, "no train can sweep a dead end"),
        (SITE + "colour = 1", 6, "unknown key"),
        (SITE + "[reset]\ndirekt = true", 7, "did you mean direct?"),
        (SITE + "direct = true", 6, "belongs in [reset]"),
        (SITE + '[reset]\ndirect = "no"', 7, "true or false"),
        (SITE + "[reset]\nconditional = false", 7, "the key asks for this reset"),
        (SITE + "[counting]\nclear_delay_ms = 0", 7, "from 200 to 10000"),
        (SITE + "[counting]\nclear_delay_ms = 1,500", 7, "ambiguous"),
        (SITE + "[counting]\nclear_delay_ms = true", 7, "whole number"),
        (SITE + "[office]\nunit_b = 1", 7, "different unit numbers"),
        (SITE + '[crossing]\napproaches = ["T1"]\nisland = "T1"', 7, "there must be two"),
        (SITE.replace('d = ["P2"]', 'd = ["P9"]'), 5, "unknown point P9"),
        (SITE.replace('d = ["P2"]', 'd = ["P1", "P2"]'), 5, "on both sides"),
        (SITE.replace('"P2"]\n[', '"P2", "P3"]\n['), 2, "P3 bounds no section"),
        (SITE.replace('"P2"]\n[', '"p1"]\n['), 2, "named twice"),
        ('outputs = ["T2"]\n' + SITE, 1, "unknown section T2"),
        (SITE.replace('"S"', "S"), 1, "text needs quotes"),
    ],
)
def test_an_unsafe_or_inconsistent_site_is_refused_with_its_line(check, text, line, cause):
    done = check(text)
    assert (done.status, done.out) == (2, "")
    assert f"site.toml:{line}: " in done.err and cause in done.err


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SITE + "[reset]\ndirect = true", "even when axles are counted inside"),
        (SITE + "[reset]\npreparatory = false", "only a restart clears T1"),
        (DEAD_END + 'lift = "none"', "only a restart clears T2"),
        (SITE + "[positions_m]\nP1 = 0\nP2 = 12", "can bridge it"),
        (SITE + '[sections.T2]\nenter_forward = ["P2"]', "no train can sweep T2"),
        (SITE + '[sections.T2]\nenter_forward = ["P1"]', "they overlap"),
    ],
)
def test_a_doubtful_site_gets_a_warning(check, text, warning):
    assert warning in check(text).out and warning not in check(SITE).out


@pytest.mark.req("R23")
def test_the_checklist_fits_the_site_and_keeps_names_as_text(axlecount, check):
    text = axlecount("checklist", CROSSING_FILE).out
    for part in ("Counting point P4", "Output crossing", "leaves T2 and enters T3", "after 120 s"):
        assert part in text
    odd = check(SITE.replace("P2", "<b>|*"), "checklist").out
    assert r"\<b\>\|\*" in odd and "<b>" not in odd and "Level crossing" not in odd


def test_a_dead_end_and_a_lifted_restriction_are_a_way_past_a_wrong_count(check):
    for text in (DEAD_END, SITE + '[reset]\npreparatory = false\nlift = "all"'):
        assert "only a restart" not in check(text).out


def test_a_section_must_be_longer_than_the_gap_that_the_file_gives(check):
    site = SITE + "[positions_m]\nP1 = 0\nP2 = {}\n[counting]\nlongest_gap_m = 34"
    refused = check(site.format(34))
    assert refused.status == 2 and "site.toml:10" in refused.err and "T1" in refused.err
    assert "T1 is shorter than 44 m" in check(site.format(43)).out
    assert "shorter than" not in check(site.format(44)).out
