"""The evaluator's part of a cycle: from samples to the relays that may be up."""

from micropython import const

from ..base import inputs
from ..base.application import Application
from ..base.cycle import Base
from ..tables import codes
from . import crosscheck
from .crossing import Crossing
from .layout import Layout
from .monitor.monitor import Monitor
from .outputs import Outputs
from .sections.disturbances import Disturbances
from .sections.request import Request
from .sections.reset_rules import ResetRules
from .sections.sections import Sections
from .wheels.known_answer import KnownAnswer
from .wheels.physics import Sensor
from .wheels.points import Points, Room

_TURN = const(0)  # the first section whose request may be judged next
_WORDS = const(_TURN + 1)


class Evaluator(Application):
    def decide(self) -> int:
        cross_check = self.cross_check

        # From samples to accounts, and from accounts to states
        self.points.read(self._inputs.samples, self._inputs.words[inputs.SAMPLES])
        self.track.step()

        # Compare with the other channel, and reset where both agree
        cross_check.compare_accounts()
        self._judge_a_request()
        cross_check.compare_sections()
        self.disturbances.step()

        # Permit only what both channels find, and the monitor has nothing against
        clear = cross_check.report_sections()
        road_may_open = self.crossing.road_may_open(clear) if self.crossing else 0
        return self.monitor.permit(self.outputs.to_drive(clear, road_may_open))

    def _judge_a_request(self) -> None:
        """The key asks for all sections at once. They take turns, which keeps the cycle short."""
        s, requests, waiting = self.words, self.requests, 0
        for index in range(len(requests)):
            if requests[index].step():
                waiting |= 1 << index
        if not waiting:
            s[_TURN] = 0
        if not waiting or self.base.self_test.took_long():
            return
        index = s[_TURN]
        while not waiting & (1 << index):
            index = (index + 1) % len(requests)
        s[_TURN] = (index + 1) % len(requests)
        if granted := requests[index].judge(self._peer_report[crosscheck.OFFER + index]):
            self.reset_section(index, granted)

    def reset_section(self, index: int, kind: int) -> None:
        self.monitor.hear_of_reset(index, kind)
        self.track.reset(index, kind)

    def known_answer(self) -> bool:
        return self._known_answer.passes()

    def __init__(self, base: Base, layout: Layout) -> None:
        self.base = base
        faults, state, fixed = base.faults, base.state, base.fixed
        self.words = state.record(_WORDS)
        lengths = ("system_spacing_mm", "shortest_damping_mm", "longest_damping_mm")
        sensor = Sensor(*(layout.setting("sensor", key) for key in lengths))
        touches = layout.setting("counting", "touch_limit")
        lone_pulses = layout.setting("counting", "lone_pulse_limit")
        limits = [(layout.is_inner(n), touches, lone_pulses) for n in range(len(layout.points))]
        self.spacing_mm = sensor.spacing_mm
        room = Room()
        self.points = Points(limits, sensor, room, faults, state, fixed)
        accounts = self.points.accounts
        self.monitor = Monitor(base, layout.site["monitor"])
        self.track = Sections(layout, accounts, self.monitor.hear_of_proof, faults, state, fixed)
        self.sections = sections = self.track.sections
        self.disturbances = Disturbances(sections, faults, state, fixed)
        key_kind = codes.CONDITIONAL
        if layout.setting("reset", "key") == "preparatory":
            key_kind = codes.PREPARATORY
        self.requests = [
            Request(base, each, ResetRules(layout, index, sections, fixed), key_kind)
            for index, each in enumerate(sections)
        ]
        self.cross_check = crosscheck.CrossCheck(base, accounts, sections, self.requests)
        has_crossing = layout.site["crossing"]
        self.crossing = Crossing(base, layout, sections) if has_crossing else None
        self.outputs = Outputs(layout, fixed)
        self._known_answer = KnownAnswer(room, base.inputs.samples)
        self._inputs = base.inputs
        self._peer_report = base.link.peer_report
