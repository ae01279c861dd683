from firmware.controller import barriers
from firmware.controller.barriers import AT_BOTTOM, AT_TOP, FREE
from firmware.tables import codes

from controller_rig import BOTH, Part, expander

UP, MOVING, DOWN = expander(up=BOTH), expander(), expander(down=BOTH)


def made(count=2):
    part = Part()
    return part, barriers.Barriers(count, part.times, part, *part.memory)


def ends(unit):
    return [unit.words[word] for word in (barriers.ALL_UP, barriers.ALL_DOWN)]


def test_a_sound_passage_gives_no_fault():
    part, unit = made()
    for cycles, due, contacts, found in (
        (20, AT_TOP, UP, [1, 0]),
        (2, AT_BOTTOM, UP, [1, 0]),
        (6, AT_BOTTOM, MOVING, [0, 0]),
        (20, AT_BOTTOM, DOWN, [0, 1]),
        (6, AT_TOP, MOVING, [0, 0]),
        (20, AT_TOP, expander(up=7, down=4), [1, 0]),  # there is no third barrier
        (20, FREE, MOVING, [0, 0]),
        (20, FREE, UP, [1, 0]),
    ):
        for _ in range(cycles):
            part.run(1, unit.step, due, contacts)
            assert (ends(unit), part.found) == (found, {})


def test_with_lights_only_all_barriers_are_always_where_they_are_due():
    part, unit = made(0)
    assert part.until_found(unit.step, AT_BOTTOM, MOVING) is None
    assert ends(unit) == [1, 1]


def test_a_barrier_that_stays_at_the_top_is_found_early():
    part, unit = made()
    assert part.until_found(unit.step, AT_BOTTOM, expander(up=2)) == 3
    assert part.found == {codes.BARRIER_NOT_DOWN: 2}


def test_a_late_barrier_is_found_at_its_limit():
    part, unit = made()
    assert part.until_found(unit.step, AT_BOTTOM, expander(down=2)) == 9
    assert (part.found, ends(unit)) == ({codes.BARRIER_NOT_DOWN: 1}, [0, 0])
    assert part.until_found(unit.step, AT_TOP, expander(up=1)) == 7
    assert (part.found, ends(unit)) == ({codes.BARRIER_NOT_UP: 2}, [0, 0])


def test_a_barrier_that_leaves_its_end_is_found_after_a_bounce():
    for due, there, one, fault in (
        (AT_TOP, UP, expander(up=1), codes.BARRIER_NOT_UP),
        (AT_BOTTOM, DOWN, expander(down=1), codes.BARRIER_NOT_DOWN),
    ):
        part, unit = made()
        part.run(1, unit.step, due, there)
        part.run(2, unit.step, due, one)
        assert (part.found, ends(unit)) == ({}, [0, 0])
        part.run(1, unit.step, due, there)
        assert part.until_found(unit.step, due, one) == 3
        assert part.found == {fault: 2}


def test_a_barrier_with_both_contacts_closed_is_at_neither_end():
    part, unit = made()
    part.run(2, unit.step, FREE, expander(up=1, down=BOTH))
    assert (unit.words[barriers.UP], unit.words[barriers.DOWN]) == (0, 2)
    part.run(1, unit.step, FREE, UP)
    assert part.until_found(unit.step, FREE, expander(up=BOTH, down=1)) == 3
    assert (part.found, ends(unit)) == ({codes.BARRIER_CONTACTS: 1}, [0, 0])
