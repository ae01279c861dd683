from firmware.controller import findings
from firmware.tables import codes

from controller_rig import Part


class Channels(Part):
    def __init__(self):
        super().__init__()
        self.own, self.peer = (self.state.record(findings.WORDS) for _ in range(2))
        self.unit = findings.Findings((self.own, self.peer), self.times, self, *self.memory)

    def step(self):
        self.unit.compare()
        self.unit.agree()


def test_the_more_restrictive_finding_is_agreed():
    part = Channels()
    cases = [
        (findings.DEMANDS, codes.BY_TRAIN, codes.BY_ROUTE, codes.BY_TRAIN | codes.BY_ROUTE),
        (findings.HOLD, 0, 1, 1),
        (findings.HEALTH, codes.DEFECT, codes.FAILURE, codes.FAILURE),
    ]
    for word in (findings.REDS_PROVED, findings.ALL_UP, findings.ALL_DOWN):
        cases += [(word, 1, 1, 1), (word, 1, 0, 0)]
    for word, one, other, agreed in cases:
        for own, peer in ((one, other), (other, one)):
            part.own[word], part.peer[word] = own, peer
            part.run(1, part.step)
            assert part.unit.agreed[word] == agreed
    part.peer[findings.STATE] = codes.DARK
    part.run(1, part.step)
    assert part.unit.agreed[findings.STATE] == codes.DARK


def test_a_lasting_difference_is_a_fault_unless_a_channel_is_stopped():
    for word, limit, found in (
        (findings.DEMANDS, 5, {codes.DEMANDS_DIFFER: 2}),
        (findings.STATE, 4, {codes.STATES_DIFFER: 1}),
    ):
        part = Channels()
        part.own[word], part.peer[word] = 1, 3
        part.run(limit, part.step)
        part.own[word] = 3
        assert part.until_found(part.step) is None
        part.own[word] = 1
        assert (part.until_found(part.step), part.found) == (limit + 1, found)
        part.peer[findings.HEALTH] = codes.STOP
        part.run(1, part.step)
        assert part.until_found(part.step) is None
