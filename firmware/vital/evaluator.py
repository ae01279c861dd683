"""One channel's vital cycle: samples, wheels, counts, cross-check, states, relay drive."""

from array import array

from .. import codes
from ..board import KEY_PRESSED, MAX_SAMPLES, SUPPLY_GOOD, Board
from . import counting, link, relays, reset
from .clocks import Clocks
from .code_check import CodeCheck
from .crosscheck import CrossCheck
from .crossing import Crossing
from .faults import Faults
from .input_test import InputTest
from .key import Key
from .layout import Layout
from .memory import Memory
from .section import Section
from .self_test import SelfTest
from .spikes import SpikeFilter


class Evaluator:
    def __init__(
        self, board: Board, layout: Layout, identity: "tuple[int, int, int, int]", code: CodeCheck
    ) -> None:
        """`identity` is channel, firmware id, site id and boot id."""
        site = layout.site
        self.state = state = Memory(288)
        self.fixed = fixed = Memory(96)
        self.faults = faults = Faults(layout, state, fixed)
        self.self_test = SelfTest(code, state, fixed)
        self.clocks = Clocks(faults, state)
        self.filter = SpikeFilter(layout.points, faults, state, fixed, MAX_SAMPLES)
        self.input_test = InputTest(board, self.filter, faults, state)
        lone_limit = site["counting"]["lone_pulse_limit"]
        self.counter = counting.Counter(lone_limit, faults, state, fixed, MAX_SAMPLES)
        self.link = link.Link(board, identity, faults, state, fixed)
        self.cross_check = CrossCheck(layout, self.link.peer_report, faults, state, fixed)
        self.key = Key(faults, state)
        key_kind = codes.RESET_NAMES.index(site["reset"]["key"])
        indices = range(len(layout.sections))
        self.sections = [Section(layout, index, faults, state, fixed) for index in indices]
        self.resets = [reset.Reset(section, key_kind, state, fixed) for section in self.sections]
        self.crossing = Crossing(layout, faults, state, fixed) if site["crossing"] else None
        self.relays = relays.Relays(layout, board.test_mode, faults, state, fixed)
        self.wheels_found = 0  # in `counter.wheels`, for the service part
        self.peer_healthy = 0
        self._board = board
        self._samples = array("H", bytes(2 * MAX_SAMPLES))
        faults.note(codes.STARTING, 1)
        state.seal()
        fixed.seal()

    def cycle(self) -> int:
        """Returns 0, or a fault after which this method must not be called again."""
        fatal = self.self_test.step()
        if fatal:
            return fatal
        contacts = self._read_track()

        link_state = self.link.receive()
        self.clocks.compare_with_peer(link_state, self.link.words[link.LEAD])
        peer = self.cross_check.compare_totals(self.counter.words, link_state)
        self.peer_healthy = peer & 1
        key_held = self.key.step(contacts & KEY_PRESSED)
        healthy = self.faults.step()

        verdicts = self._judge(key_held, healthy, peer, link_state)
        driven = self.relays.step(verdicts & 0x1F, contacts & 15, peer >> 4 if peer & 1 else 0)
        self.cross_check.report_health(healthy, verdicts >> 5, contacts & 15)
        self.link.send(self.cross_check.report)

        if not self.state.each_step_ran_once():
            return codes.PROGRAM_FLOW
        self.state.seal()
        self._board.drive(driven)
        return 0

    def _read_track(self) -> int:
        """Counts this cycle's wheels into the sections. Returns the board's contacts."""
        board, counter = self._board, self.counter
        samples = board.read_samples(self._samples)
        self.clocks.step(board.ticks_us(), samples)
        if samples < 0:
            samples = 0
        contacts = board.read_contacts()
        if not contacts & SUPPLY_GOOD:
            self.faults.note(codes.SUPPLY, 1)
        edges = self.filter.step(self._samples, samples)
        self.input_test.step()
        self.wheels_found = found = counter.step(self.filter.edges, edges, samples)
        for section in self.sections:
            section.count(counter.wheels, found, counter.words)
        return contacts

    def _judge(self, key_held: int, healthy: int, peer: int, link_state: int) -> int:
        """Returns what both channels find clear, plus 0x20 if this one would open the road."""
        cross_check = self.cross_check
        states = verdicts = index = 0
        for section in self.sections:
            request = self.resets[index]
            granted = request.step(key_held, healthy, peer & 1, cross_check.peer_offer(index))
            peer_clear = cross_check.compare_section(index, granted, link_state)
            state = section.judge()
            cross_check.report_section(index, section.words, request.words)
            states |= state << 2 * index
            if peer_clear and state == codes.CLEAR:
                verdicts |= 1 << index
            index += 1
        if self.crossing:
            points = self.counter.words
            if self.crossing.step(states, points[counting.MOVED], points[counting.COUNTED]):
                verdicts |= 0x20
            if self.crossing.agree(peer >> 1 & 1, verdicts, link_state):
                verdicts |= relays.ROAD_OPEN
        return verdicts
