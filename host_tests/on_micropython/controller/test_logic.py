from firmware.base.faults import Faults
from firmware.controller import findings, wiring
from firmware.controller.known_answer import KnownAnswer
from firmware.controller.logic import Logic
from firmware.controller.times import NEVER, Times, cycles
from firmware.tables import codes
from firmware.tables.codes import FAULT_CODES

from controller_rig import BOTH, NO_DEMAND, TRAIN, Part, expander, site


class Alone(Part):
    """One channel that hears its own report, with lamps that follow its relays."""

    def __init__(self, dark_after=0, **chosen):
        super().__init__(dark_after=dark_after)
        self.faults = Faults(FAULT_CODES, self.memory[0])
        self.report = report = self.state.record(findings.WORDS)
        self.unit = Logic(site(**chosen), self.times, self.faults, (report, report), self.memory)
        self.relays = self.phase = 0

    def step(self, lines, up=0, down=0):
        self.phase = BOTH - self.phase
        white = self.phase if self.relays & wiring.WHITE else 0
        red = 0 if self.relays & (wiring.WHITE | wiring.DARK) else BOTH
        inputs = expander(red & self.phase, red & ~self.phase, white, up, down, self.relays)
        self.faults.step()
        self.relays = self.unit.step(lines, inputs, False)
        return self.relays

    def shown(self):
        return [code for code, subjects in enumerate(self.faults.shown) if subjects]

    def closed(self):
        self.until(lambda relays: relays & wiring.LOWER, self.step, TRAIN, BOTH)
        return self.run(1, self.step, TRAIN, 0, BOTH)


def test_the_sites_choices_reach_the_parts():
    assert Alone().closed() & wiring.PROTECTED
    by_route = Alone(worked_by="route")
    assert not by_route.closed() & wiring.PROTECTED
    assert by_route.run(20, by_route.step, TRAIN, 0, BOTH) & wiring.PROTECTED
    for second_train, relay in (("wait", wiring.RAISE), ("reverse", wiring.LOWER)):
        part = Alone(second_train=second_train)
        part.closed()
        part.until(lambda relays: relays & wiring.RAISE, part.step, NO_DEMAND, 0, BOTH)
        assert part.run(4, part.step, TRAIN) & relay
    held = Alone(holding=True)
    held.closed()
    assert held.run(6, held.step, NO_DEMAND & ~wiring.HOLD_LINE, 0, BOTH) & wiring.LOWER


def test_a_barrier_is_due_at_the_top_while_open_and_nowhere_while_dark_or_stopped():
    part = Alone(dark_after=5)
    part.run(20, part.step, NO_DEMAND, BOTH)
    assert (part.relays, part.shown()) == (wiring.WHITE | wiring.SOUND, [])
    part.run(5, part.step, NO_DEMAND)
    assert part.shown() == [codes.BARRIER_NOT_UP]

    for stopped in (False, True):
        part = Alone(dark_after=5)
        part.unit.health.report(codes.NO_RED, 1)
        part.run(20, part.step, NO_DEMAND, BOTH)
        if stopped:
            part.unit.health.report(codes.EXPANDER, 1)
        assert part.run(60, part.step, NO_DEMAND) == (0 if stopped else wiring.DARK)
        assert part.shown() == [codes.NO_RED] + [codes.AWAITING_KEY] * stopped


def test_a_time_is_never_short():
    assert [cycles(seconds) for seconds in (0, 0.1, 12, 28.344)] == [1, 11, 1201, 2835]
    times = Times(site(signal_delay_s=33, dark_after_s=200))
    assert (times.pre_flash, times.signal_delay, times.dark_after) == (1201, 3301, 20001)
    assert Times(site()).dark_after == NEVER
    memory = times.flash_slot * times.flash_slots
    assert 65 < memory < memory + times.flash_slot < times.lamps_settle


def test_the_known_answer_passes_again_and_again_and_notices_a_wrong_step():
    known = KnownAnswer(Times(site()))
    assert all(known.passes() for _ in range(11))
    step = known._protection.step
    known._protection.step = lambda state: step(state) & ~wiring.PROTECTED
    assert [known.passes(), known.passes()] == [True, False]
    known = KnownAnswer(Times(site()))
    known._protection.step = lambda state, step=known._protection.step: step(state) & ~wiring.SOUND
    assert not known.passes()
    known = KnownAnswer(Times(site()))
    step = known._protection.step
    known._protection.step = lambda state: step(state) & step(state)
    assert not known.passes()
