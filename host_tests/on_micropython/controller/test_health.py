from firmware.base.faults import Faults
from firmware.controller.health import Health
from firmware.tables import codes
from firmware.tables.codes import FAULT_CODES, LINK_SILENT

from controller_rig import Part


class Faulty(Part):
    def __init__(self):
        super().__init__()
        self.faults = Faults(FAULT_CODES, self.memory[0])
        self.unit = Health(self.faults, *self.memory)

    def step(self, *calls):
        self.faults.step()
        for call in calls:
            call[0](*call[1:])
        return self.unit.step()

    def shown(self):
        return {code: each for code, each in enumerate(self.faults.shown) if each}


def test_a_defect_ends_with_its_cause():
    part = Faulty()
    assert part.run(1, part.step, (part.unit.report, codes.RED1_OUT, 2)) == codes.DEFECT
    assert part.shown() == {codes.RED1_OUT: 2}
    assert part.run(1, part.step) == codes.SOUND


def test_a_failure_stays_with_all_its_subjects_until_the_key():
    for fault in range(codes.NO_RED, codes.DEMANDS_DIFFER + 1):
        part = Faulty()
        part.run(1, part.step, (part.unit.report, fault, 1), (part.unit.report, fault, 4))
        assert (part.run(40, part.step), part.shown()) == (codes.FAILURE, {fault: 5})
        assert part.run(1, part.step, (part.unit.key_pressed,)) == codes.SOUND
        part.run(40, part.step, (part.unit.report, fault, 2))
        assert part.shown() == {fault: 2}


def test_a_fault_of_the_base_needs_the_key_only_once_the_channel_has_been_in_service():
    part = Faulty()
    silent = (part.faults.note, LINK_SILENT, 1)
    assert part.run(5, part.step, silent) == codes.STOP
    assert part.run(40, part.step) == codes.SOUND
    assert part.run(1, part.step, (part.unit.report, codes.EXPANDER, 1)) == codes.STOP
    assert part.shown() == {codes.EXPANDER: 1, codes.AWAITING_KEY: 1}
    assert part.run(1, part.step, (part.unit.key_pressed,), silent) == codes.STOP
    assert (part.run(60, part.step), part.shown()) == (codes.STOP, {codes.AWAITING_KEY: 1})
    assert part.run(1, part.step, (part.unit.key_pressed,)) == codes.SOUND
