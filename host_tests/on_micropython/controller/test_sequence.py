from firmware.controller import findings, sequence
from firmware.controller.wiring import DARK as DARK_RELAY
from firmware.controller.wiring import LOWER, PROTECTED, RAISE, WHITE
from firmware.tables import codes
from firmware.tables.codes import CLOSED, DARK, FAILED, OPEN, OPENING, PRE_FLASH, STOPPED

from controller_rig import Part


class Road(Part):
    """Open, with the other channel in step unless `peer` is set."""

    def __init__(self, reverses=False, dark_after=0):
        super().__init__(dark_after=dark_after)
        self.unit = sequence.Sequence(self.agreed, reverses, self.times, *self.memory)
        self.agreed[findings.REDS_PROVED] = self.agreed[findings.ALL_UP] = 1
        self.peer = None
        assert self.run(5, self.step, False) == (OPEN, WHITE)

    def step(self, must_close, relays_up=0):
        words = self.unit.words
        self.agreed[findings.STATE] = words[sequence.STATE] if self.peer is None else self.peer
        relays = self.unit.step(must_close, relays_up)
        return words[sequence.STATE], relays

    def reaches(self, state, *arguments):
        return self.until(lambda now: now[0] == state, self.step, *arguments)

    def rising(self):
        self.reaches(CLOSED, True)
        self.agreed[findings.ALL_UP] = 0
        assert self.run(1, self.step, False) == (OPENING, RAISE)
        return self


def test_a_passage():
    road = Road()
    assert road.run(10, road.step, True) == (PRE_FLASH, 0)
    assert road.run(1, road.step, True) == (CLOSED, LOWER)
    road.agreed[findings.ALL_UP] = road.agreed[findings.REDS_PROVED] = 0
    assert road.run(30, road.step, True) == (CLOSED, LOWER)
    assert road.run(30, road.step, False) == (OPENING, RAISE)
    road.agreed[findings.ALL_UP] = 1
    assert road.run(5, road.step, False, PROTECTED) == (OPENING, 0)
    assert road.run(1, road.step, False) == (OPEN, WHITE)


def test_lower_and_raise_wait_for_each_other():
    road = Road().rising()
    assert road.run(1, road.step, False, LOWER) == (OPENING, 0)
    road.peer = CLOSED
    assert road.run(2, road.step, True, RAISE) == (CLOSED, 0)


def test_the_pre_flash_counts_only_proved_red_in_both_channels():
    road = Road()
    for proved, peer in ((0, None), (1, OPEN), (1, FAILED)):
        assert road.run(9, road.step, True)[0] == PRE_FLASH
        road.agreed[findings.REDS_PROVED], road.peer = proved, peer
        road.run(1, road.step, True)
        road.agreed[findings.REDS_PROVED], road.peer = 1, None
    assert road.reaches(CLOSED, True) == 10


def test_the_other_channel_cannot_shorten_the_pre_flash():
    road = Road()
    road.peer = CLOSED
    assert road.reaches(CLOSED, True) == 11


def test_for_a_second_train_rising_barriers_reach_the_top_and_wait():
    road = Road().rising()
    assert road.run(30, road.step, True) == (PRE_FLASH, RAISE)
    road.agreed[findings.ALL_UP] = 1
    assert road.reaches(CLOSED, True) == 3


def test_or_they_reverse():
    road = Road(reverses=True).rising()
    assert road.reaches(CLOSED, True) == 2


def test_after_a_failure_the_others_do_not_wait_for_a_barrier_that_is_not_up():
    road = Road().rising()
    road.agreed[findings.HEALTH] = codes.FAILURE
    assert road.reaches(CLOSED, True) == 11


def test_a_barrier_that_leaves_the_top_takes_the_white_away():
    road = Road()
    road.agreed[findings.ALL_UP] = 0
    assert road.run(1, road.step, False) == (OPENING, RAISE)


def test_a_defect_changes_nothing():
    road = Road(dark_after=5)
    road.agreed[findings.HEALTH] = codes.DEFECT
    assert road.run(20, road.step, False) == (OPEN, WHITE)
    road.agreed[findings.HEALTH] = codes.FAILURE
    assert road.reaches(DARK, False) == 5


def test_a_failure_keeps_the_road_red_and_a_train_still_gets_its_pre_flash():
    road = Road()
    road.agreed[findings.HEALTH] = codes.FAILURE
    assert road.reaches(FAILED, False) == 2
    assert road.until(lambda now: now != (FAILED, 0), road.step, False) is None
    assert road.reaches(CLOSED, True) == 11
    assert road.reaches(FAILED, False) == 2
    road.agreed[findings.HEALTH] = codes.SOUND
    assert road.reaches(OPEN, False) == 2


def test_dark_comes_only_long_after_protected_and_never_with_a_train():
    road = Road(dark_after=15)
    road.agreed[findings.HEALTH] = codes.FAILURE
    road.run(14, road.step, False)
    assert road.reaches(DARK, False, PROTECTED) is None
    assert road.reaches(DARK, False) == 15
    assert road.run(20, road.step, False) == (DARK, DARK_RELAY)
    assert road.run(10, road.step, True) == (PRE_FLASH, 0)
    assert road.reaches(DARK, False) == 3
    road.agreed[findings.HEALTH] = codes.SOUND
    assert road.reaches(OPEN, False) == 2


def test_a_stop_drives_nothing_and_a_whole_pre_flash_follows_it():
    road = Road(reverses=True).rising()
    road.agreed[findings.HEALTH] = codes.STOP
    assert road.run(1, road.step, True) == road.run(20, road.step, False) == (STOPPED, 0)
    road.agreed[findings.HEALTH] = codes.SOUND
    assert road.reaches(CLOSED, True) == 11
