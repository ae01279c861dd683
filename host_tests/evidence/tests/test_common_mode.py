"""The monitor against mutants: a slice, and proof that each verdict can come out."""

import re

import pytest

from host_tests.evidence.common_mode import bench, part
from host_tests.evidence.mutants import mutants

EVERY = {each.name: each for each in mutants(["firmware/evaluator"])}


@pytest.mark.req("R21")
def test_the_monitor_stops_what_gives_a_false_clear_without_it():
    names = (
        "outputs.to_drive: permitted & shown[output] => True",
        "outputs.to_drive: permitted & shown[output] => False",
        "wheels.counting._end_visit: own[total] = own[total] + 1 & account.TOTAL_MASK => pass",
    )
    always, never, no_direction = part.outcomes([EVERY[name] for name in names])
    assert always.unmonitored and always.vetoed and not always.monitored
    assert never == bench.Outcome(bench.RUNS)
    assert no_direction == bench.Outcome(bench.KNOWN_ANSWER)


def test_a_mutant_that_remains_fails_the_part_unless_it_has_a_reason(monkeypatch):
    listed = part.reasons()
    assert listed.keys() <= EVERY.keys()
    name = next(iter(listed))
    monkeypatch.setattr(part, "reasons", dict)
    (failure,) = part.run(f"^{re.escape(name)}$", workers=1).failures
    assert name in failure
