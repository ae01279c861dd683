from firmware.controller import lamps, wiring
from firmware.controller.flashing import Flashing
from firmware.tables import codes

from controller_rig import BOTH, Part, expander


class Signals(Part):
    def __init__(self):
        super().__init__()
        self.unit = lamps.Lamps(2, self.times, self, *self.memory)
        self.phase = 0

    def step(self, due, red1=0, red2=0, white=0, steady=None):
        self.phase = 1 - self.phase
        currents = {"red1": red1, "white": white} if self.phase else {"red2": red2}
        return self.unit.step(due, expander(**dict(currents, **(steady or {}))))


def test_a_lamp_flashes_from_a_change_of_its_current_until_its_slots_have_passed():
    part = Part()
    unit = Flashing(part.times, *part.memory)
    assert part.run(1, unit.step, 0) == 0
    assert part.run(1, unit.step, 1) == 1  # at the start of a slot
    assert part.run(1, unit.step, 3) == 3  # at its end
    assert part.run(1, unit.step, 7) == 7
    assert [part.run(1, unit.step, 7) for _ in range(7)] == [7, 7, 7, 4, 4, 0, 0]
    assert part.run(1, unit.step, 5) == 2


def test_sound_lamps_give_no_fault_and_only_reds_are_proved():
    part = Signals()
    for _ in range(2):
        assert part.until_found(part.step, lamps.RED, BOTH, BOTH) is None
        assert part.run(1, part.step, lamps.RED, BOTH, BOTH)
        assert part.until_found(part.step, lamps.WHITE, 0, 0, BOTH) is None
        assert not part.run(1, part.step, lamps.WHITE, 0, 0, BOTH)
        assert part.until_found(part.step, lamps.DARK) is None


def test_remembered_flashes_prove_nothing_while_a_relay_cuts_the_reds_off():
    part = Signals()
    for relay, proved in ((wiring.WHITE, False), (wiring.DARK, False), (wiring.LOWER, True)):
        assert part.run(4, part.step, lamps.RED, BOTH, BOTH, 0, {"relays": relay}) == proved


def test_inputs_with_no_signal_are_ignored():
    part = Signals()
    assert part.run(20, part.step, lamps.RED, BOTH, BOTH, 0, {"white": 4})
    assert part.until_found(part.step, lamps.WHITE, 4, 4, BOTH) is None


def test_one_red_out_is_a_defect_that_lasts_until_it_flashes_again():
    for red1, red2, found in ((1, 3, {codes.RED1_OUT: 2}), (3, 2, {codes.RED2_OUT: 1})):
        part = Signals()
        part.run(20, part.step, lamps.WHITE, 0, 0, BOTH)
        assert part.until_found(part.step, lamps.RED, red1, red2) == 9
        assert part.run(1, part.step, lamps.RED, red1, red2)
        assert part.found == found
        part.run(20, part.step, lamps.WHITE, 0, 0, BOTH)
        assert part.found == found
        part.run(20, part.step, lamps.RED, BOTH, BOTH)
        assert part.found == {}


def test_a_signal_with_no_red_is_a_failure():
    part = Signals()
    assert not part.run(20, part.step, lamps.RED, 1, 1)
    assert part.found == {codes.RED1_OUT: 2, codes.RED2_OUT: 2, codes.NO_RED: 2}


def test_a_steady_current_proves_no_lamp():
    part = Signals()
    assert not part.run(20, part.step, lamps.RED, 0, 0, 0, {"red1": BOTH})
    assert part.found[codes.NO_RED] == BOTH


def test_a_white_out_is_a_defect():
    part = Signals()
    part.run(20, part.step, lamps.WHITE, 0, 0, 2)
    assert part.found == {codes.WHITE_OUT: 1}


def test_a_red_current_with_the_reds_off_is_a_defect():
    for due, white in ((lamps.WHITE, BOTH), (lamps.DARK, 0)):
        for red1, red2, steady in (
            (1, 0, {}),
            (0, 1, {}),
            (0, 0, {"red1": 1}),
            (0, 0, {"red2": 1}),
        ):
            part = Signals()
            for cycles in (20, 1):
                part.run(cycles, part.step, due, red1, red2, white, steady)
                assert part.found == {codes.STRAY_RED: 1}


def test_reds_that_light_for_a_moment_are_not_stray_and_a_stray_one_can_be_mended():
    part = Signals()
    for _ in range(2):
        part.run(20, part.step, lamps.WHITE, 0, 0, BOTH)
        assert part.found == {}
        assert part.until_found(part.step, lamps.WHITE, 0, 0, BOTH, {"red1": 1}) == 8


def test_a_white_current_with_the_whites_off_is_a_failure():
    for due, red in ((lamps.RED, BOTH), (lamps.DARK, 0)):
        for white, steady in ((2, {}), (0, {"white": 2})):
            part = Signals()
            for cycles in (20, 1):
                proved = part.run(cycles, part.step, due, red, red, white, steady)
                assert part.found == {codes.STRAY_WHITE: 2}
            assert not proved
