"""`check --pin`."""

import pytest

from axlecount.files.station import load_station
from host_tests.benchmarks.station import tangle
from host_tests.sites import CROSSING_FILE
from host_tests.station.stations import LOOP, line, site_text, wiring

AS_TYPED = (
    "Állomás, 2. változat\n"
    + LOOP.replace("[sections]", "[SECTIONS]").replace("P2 = 150", "P2 = 150,5  # őrház")
    + "```\n"
)


@pytest.mark.parametrize(
    "text",
    [
        LOOP,
        tangle(40),
        CROSSING_FILE.read_text(),
        line(9, outputs=["T8", "T2", "T1"]),
        line(7, evaluators={"Kő": {"sections": ["T3"], "points": ["P4"]}}),
        'evaluators = { E7 = { Sections = ["t3"] } }\n' + line(7),
        'evaluators.E7.sections = ["T3"]\n' + line(7),
        line(7).replace("[sections.T2]", '[evaluators.E2]\nsections = ["T3"]\n[sections.T2]'),
    ],
    ids=range(8),
)
def test_pinning_changes_no_board_and_needs_doing_once(axlecount, saved, text):
    path = saved(text)
    before = wiring(load_station(path))
    done = axlecount("check", path, "--pin")
    assert "now pinned" in done.err
    station, written = load_station(path), path.read_bytes()
    assert wiring(station) == before
    assert all(each.pinned == each.site.section_names for each in station.evaluators)
    assert "already pinned" in axlecount("check", path, "--pin").err
    assert path.read_bytes() == written and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_file_stays_as_it_was_typed_and_saved(axlecount, tmp_path, encoding, newline):
    path = tmp_path / "site.toml"
    path.write_text(AS_TYPED, encoding, newline=newline)
    assert axlecount("check", path, "--pin").status == 0
    kept = AS_TYPED.removesuffix("```\n") + "\n[evaluators.E1]\n"
    assert path.read_bytes().startswith(kept.replace("\n", newline).encode(encoding))
    assert path.read_text(encoding).endswith("bus = 1\n```\n")


def test_comments_inside_a_pin_stay(axlecount, saved):
    pin = '\n[evaluators.Hut]  # by the road\nsections = [\n  "T2",  # first\n]  # agreed\n'
    path = saved(line(7) + pin)
    axlecount("check", path, "--pin")
    assert [c for c in ("# by the road", "# first", "# agreed") if c not in path.read_text()] == []


def test_a_new_siding_rewires_nothing_once_the_split_is_pinned(axlecount, saved, loaded):
    def with_siding(text):
        text = text.replace("points = [", 'points = ["P0",', 1)
        siding = '[sections.S]\nenter_forward = ["P0"]\nenter_backward = ["P1"]\n'
        return text.replace("[sections.T1]", siding + "[sections.T1]")

    before = wiring(loaded(line(10)))
    assert not before.items() <= wiring(loaded(with_siding(line(10)))).items()
    axlecount("check", path := saved(line(10)), "--pin")
    assert before.items() < wiring(loaded(with_siding(path.read_text()))).items()


def test_a_small_site_keeps_its_inputs_and_pairs_when_it_grows(axlecount, saved, loaded):
    axlecount("check", path := saved(line(3, outputs=["T2", "T1"])), "--pin")
    text = path.read_text().replace("points = [", 'points = ["P4", "P5",', 1)
    text += '[sections.T3]\nenter_forward = ["P3"]\nenter_backward = ["P4", "P5"]\n'
    assert wiring(loaded(text))["E1"][:3] == (("P1", "P2", "P3"), ("T2", "T1"), (1, 2))


def test_a_file_that_cannot_be_pinned_is_left_alone(axlecount, saved):
    text = site_text({"D1": ">P1", "T1": "P1>P2", "T2": "P2>P3", "D2": "P3>"})
    done = axlecount("check", path := saved(text), "--pin")
    assert done.status == 2 and "first say in `outputs`" in done.err
    assert path.read_text() == text
