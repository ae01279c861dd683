"""One channel's vital cycle."""

from ..board import Board
from ..tables import codes
from . import faults, inputs
from .application import Application, Needs
from .clocks import Clocks
from .code_check import CodeCheck
from .key import Key
from .link import Identity, Link
from .memory import Memory
from .relays import Relays
from .self_test import SelfTest


class Base:
    application: Application

    def __init__(self, board: Board, needs: Needs, identity: Identity, code: CodeCheck) -> None:
        self.board = board
        self.state = state = Memory(needs.state_words)  # changes in each cycle
        self.fixed = fixed = Memory(needs.fixed_words)  # the site's settings
        self.faults = found = faults.Faults(needs.fault_codes, state)
        self.self_test = SelfTest(code, state, fixed)
        self.clocks = Clocks(found, state)
        self.inputs = inputs.Inputs(board, needs, self.clocks, found, state, fixed)
        self.link = Link(board, identity, needs.report_words, found, state, fixed)
        self.key = Key(self.inputs, found, state)
        self.relays = Relays(needs.outputs, board.test_mode, found, state, fixed)

    def start(self, application: Application) -> None:
        """Once the application has taken its share of the guarded memory."""
        self.application = self.self_test.application = application
        self.faults.note(codes.STARTING, codes.WHOLE_CHANNEL)
        self.state.seal()
        self.fixed.seal()

    def cycle(self) -> int:
        """Returns 0, or a fault after which this method must not be called again."""
        fatal = self.self_test.step()
        if fatal:
            return fatal
        self.faults.step()
        self.inputs.read()
        self.key.step()
        self.link.receive()
        self.clocks.compare_with_peer(self.link.words)

        wanted = self.application.decide()

        driven = self.relays.step(wanted, self.inputs.words, self.link.words)
        self.link.send(self.faults.words[faults.HEALTHY], self.inputs.words[inputs.RELAYS_UP])
        if not self.state.each_step_ran_once():
            return codes.PROGRAM_FLOW
        self.state.seal()
        self.board.drive(driven)
        return 0
