from firmware.controller import findings, protection
from firmware.controller.wiring import PROTECTED, SOUND
from firmware.tables import codes
from firmware.tables.codes import CLOSED, PRE_FLASH

from controller_rig import Part


def made(by_route):
    part = Part(signal_delay=20 if by_route else 1)
    part.agreed[findings.DEMANDS] = part.agreed[findings.REDS_PROVED] = 1
    return part, protection.Protection(part.agreed, by_route, part.times, *part.memory)


def test_train_worked_it_needs_a_demand_the_reds_and_no_failure():
    for word, value, relays, shown in (
        (findings.HEALTH, codes.SOUND, PROTECTED | SOUND, codes.PROTECTED),
        (findings.HEALTH, codes.DEFECT, PROTECTED, codes.PROTECTED_WITH_DEFECT),
        (findings.HEALTH, codes.FAILURE, 0, codes.NOT_PROTECTED),
        (findings.DEMANDS, 0, SOUND, codes.NOT_PROTECTED),
        (findings.REDS_PROVED, 0, SOUND, codes.NOT_PROTECTED),
    ):
        part, unit = made(False)
        part.run(1, unit.step, PRE_FLASH)
        part.agreed[word] = value
        assert (part.run(1, unit.step, PRE_FLASH), unit.words[protection.INDICATOR]) == (
            relays,
            shown,
        )


def test_only_a_closing_road_is_protected():
    part, unit = made(False)
    states = range(codes.DARK + 1)
    assert [s for s in states if part.run(1, unit.step, s) & PROTECTED] == [PRE_FLASH, CLOSED]


def test_after_a_failure_under_a_demand_it_waits_for_the_barriers():
    part, unit = made(False)
    part.agreed[findings.HEALTH] = codes.FAILURE
    part.run(1, unit.step, PRE_FLASH)
    part.agreed[findings.HEALTH] = codes.SOUND
    assert part.run(30, unit.step, CLOSED) == SOUND
    part.agreed[findings.ALL_DOWN] = 1
    assert part.run(1, unit.step, PRE_FLASH) == SOUND
    assert part.run(1, unit.step, CLOSED) == PROTECTED | SOUND
    part.agreed[findings.DEMANDS] = 0
    part.run(1, unit.step, CLOSED)
    part.agreed[findings.DEMANDS] = 1
    assert part.run(1, unit.step, PRE_FLASH) == PROTECTED | SOUND


def test_route_worked_it_waits_for_the_signal_delay_and_the_barriers():
    part, unit = made(True)
    part.agreed[findings.ALL_DOWN] = 1
    part.run(19, unit.step, CLOSED)
    part.run(1, unit.step, codes.OPENING)
    assert part.until(lambda relays: relays & PROTECTED, unit.step, CLOSED) == 20
    assert part.run(1, unit.step, PRE_FLASH) == SOUND
    part.agreed[findings.ALL_DOWN] = 0
    assert part.run(1, unit.step, CLOSED) == SOUND


def test_reds_that_are_proved_late_wait_for_the_barriers_too():
    for late, relays in ((7, PROTECTED | SOUND), (8, SOUND)):
        part, unit = made(False)
        for _ in range(2):  # each demand is timed afresh
            part.agreed[findings.REDS_PROVED] = 0
            part.run(late, unit.step, PRE_FLASH)
            part.agreed[findings.REDS_PROVED] = 1
            assert part.run(30, unit.step, PRE_FLASH) == relays
            part.agreed[findings.DEMANDS] = 0
            part.run(1, unit.step, PRE_FLASH)
            part.agreed[findings.DEMANDS] = 1
