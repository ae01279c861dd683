from firmware.controller import findings
from firmware.controller.need import Need
from firmware.tables import codes

from controller_rig import Part


def made(hold):
    part = Part()
    unit = Need(part.agreed, part.times, part, *part.memory)
    part.agreed[findings.HOLD], part.agreed[findings.STATE] = hold, codes.CLOSED
    return part, unit


def outlasts_a_train(part, unit, state=codes.CLOSED):
    """By how many cycles."""
    part.agreed[findings.DEMANDS] = codes.BY_TRAIN
    assert part.run(1, unit.step, state)
    part.agreed[findings.DEMANDS] = 0
    return part.until(lambda must_close: not must_close, unit.step, state) - 1


def test_a_demand_closes_at_once_and_is_released_a_little_late():
    assert outlasts_a_train(*made(0)) == 2


def test_a_hold_never_closes_an_open_road_and_needs_both_channels_closed():
    part, unit = made(1)
    assert not part.run(1, unit.step, codes.OPEN)
    assert outlasts_a_train(part, unit, codes.PRE_FLASH) == 2
    part.agreed[findings.STATE] = codes.OPENING
    assert outlasts_a_train(part, unit) == 2


def test_each_train_starts_the_holds_limit_anew():
    part, unit = made(1)
    part.run(6, unit.step, codes.CLOSED)
    assert part.found == {}
    assert outlasts_a_train(part, unit) == 2 + 7


def test_a_hold_that_reached_its_limit_is_a_defect_and_counts_for_nothing_until_it_ends():
    part, unit = made(1)
    outlasts_a_train(part, unit)
    assert (outlasts_a_train(part, unit), part.found) == (2, {codes.HELD_TOO_LONG: 1})
    part.agreed[findings.HOLD] = 0
    part.run(1, unit.step, codes.OPEN)
    assert part.found == {}
    part.agreed[findings.HOLD] = 1
    assert outlasts_a_train(part, unit) == 2 + 7
