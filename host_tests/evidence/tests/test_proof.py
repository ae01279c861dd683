"""The quick part of `make prove`, and that its planted bugs break it."""

import pytest

from host_tests.evidence import indices, sites
from host_tests.evidence.proof import parts, planted, sections, wheels


@pytest.mark.req("R04", "R07", "R12", "R21")
def test_the_section_layer_is_proved():
    result = sections.prove(sites.PLAIN)
    assert result.failure is None and result.proved > 100


@pytest.mark.parametrize("bug", list(planted.IN_SECTIONS)[:3], ids=lambda bug: bug.name)
def test_a_planted_bug_breaks_the_proof(bug):
    assert "this fails" in sections.prove(planted.IN_SECTIONS[bug], bug.changed).failure


@pytest.mark.req("R21")
def test_a_planted_bug_breaks_the_search_of_the_wheels():
    bug, kmh = next(iter(planted.IN_WHEELS.items()))
    report = parts.of_wheels([], {bug: kmh}, workers=1)
    assert report.failures == [] and "2 passed, 0 counted, doubt 1" in report.lines[-1]


def test_every_planted_bug_still_has_its_line():
    assert all(bug.changed for bug in (*planted.IN_SECTIONS, *planted.IN_WHEELS))


def test_an_escape_has_a_twin_only_if_a_sound_wheel_could_make_its_signals():
    def escape(samples):
        signals = [*((pattern, samples) for pattern in (1, 3, 1, 3, 2)), (0, 1000)]
        return wheels.Escape(signals, real=2, counted=1, doubt=0)

    assert escape(10_000).has_twin() and not escape(100).has_twin()


def test_an_index_past_a_record_is_noticed():
    tests = ["test_counting.test_each_of_four_points_counts_by_direction"]
    assert indices.failure(tests) is None
    assert "IndexError" in indices.failure(tests, indices.PLANTED.changed)
