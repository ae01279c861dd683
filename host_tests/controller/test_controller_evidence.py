"""Slices of the controller's evidence: each judge can fail, and sound firmware passes."""

import pytest

from host_tests.evidence import mutation
from host_tests.evidence.controller import campaign, search
from host_tests.evidence.controller.planted import BUGS
from host_tests.evidence.mutants import mutants


@pytest.mark.req("C06")
@pytest.mark.parametrize("number", range(len(BUGS)))
def test_the_campaign_finds_each_planted_bug(number):
    assert campaign.planted_bug_is_found(number)


def test_a_slice_of_the_campaign_gives_no_hazard_but_the_faults_own():
    chosen = campaign.trials()[7::111]
    for trial, outcome in zip(chosen, campaign.outcomes(chosen), strict=True):
        assert outcome.hazards <= set((trial.fault.unavoidable or ())[:1]), trial


def test_a_slice_of_the_search_passes_and_finds_a_barrier_that_falls_too_soon():
    sound = search.SEARCHES[1]._replace(faults=("link is cut",))
    assert [(each.states > 500, each.ways) for each in search.searched(sound)] == [(True, {})] * 2
    early = BUGS[2]._replace(right="< fixed[_PRE_FLASH]:", wrong="< fixed[_PRE_FLASH] - 2:")
    assert 3 in search.searched(sound._replace(faults=()), early.changed)[0].ways


def test_every_explained_survivor_is_still_a_mutant():
    assert set(mutation.reasons(mutation.CONTROLLER)) <= {
        each.name for each in mutants(mutation.CONTROLLER.folders)
    }
