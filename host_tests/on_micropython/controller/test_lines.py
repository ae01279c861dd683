from firmware.controller import lines, wiring
from firmware.tables import codes

from controller_rig import NO_DEMAND, TRAIN, Part


def made(has_hold=True):
    part = Part()
    return part, lines.Lines(has_hold, part.times, part, *part.memory)


def test_each_open_loop_is_its_own_demand():
    part, unit = made()
    for closed, demands in (
        (NO_DEMAND, 0),
        (TRAIN, codes.BY_TRAIN),
        (NO_DEMAND & ~wiring.CABINET_A_LINE, codes.BY_CABINET_A),
        (NO_DEMAND & ~wiring.CABINET_B_LINE, codes.BY_CABINET_B),
        (NO_DEMAND & ~wiring.ROUTE_LINE, codes.BY_ROUTE),
        (NO_DEMAND & ~wiring.DESK_LINE, codes.BY_DESK),
        (TRAIN & ~wiring.ROUTE_LINE, codes.BY_TRAIN | codes.BY_ROUTE),
    ):
        part.run(10, unit.step, closed)
        assert (unit.words[lines.DEMANDS], unit.words[lines.HOLD], part.found) == (demands, 0, {})


def test_two_equal_lines_are_a_train_at_once_and_a_failure_if_they_last():
    for equal in (wiring.ALL_LINES, NO_DEMAND & TRAIN):
        part, unit = made()
        part.run(3, unit.step, equal)
        assert unit.words[lines.DEMANDS] == codes.BY_TRAIN
        part.run(1, unit.step, TRAIN)
        assert part.until_found(unit.step, equal) == 4
        assert part.found == {codes.CONTACTS_EQUAL: 1}


def test_the_holding_input_counts_only_where_the_site_has_one():
    for has_hold in (False, True):
        part, unit = made(has_hold)
        part.run(1, unit.step, NO_DEMAND & ~wiring.HOLD_LINE)
        assert (unit.words[lines.HOLD], unit.words[lines.DEMANDS]) == (has_hold, 0)


def test_a_lost_mains_is_a_defect_and_demands_nothing():
    part, unit = made()
    part.run(1, unit.step, NO_DEMAND & ~wiring.MAINS_LINE)
    assert (part.found, unit.words[lines.DEMANDS]) == ({codes.MAINS_LOST: 1}, 0)
