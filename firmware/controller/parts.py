"""How the base builds a controller at start-up."""

from ..base.application import Needs
from ..base.channel import Parts
from ..base.cycle import Base
from ..base.service.log import Log
from ..base.service.status import Status
from ..tables import codes
from . import findings, settings, wiring
from .controller import Controller, Expander
from .service import ControllerService

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STATE_WORDS = 720
_FIXED_WORDS = 340


class ControllerParts(Parts):
    number = codes.CONTROLLER

    def __init__(self, expander: Expander) -> None:
        self._expander = expander

    def needs(self, site: "dict[str, Any]", pairs: int) -> Needs:
        settings.check(site)
        if pairs < wiring.RELAYS:
            raise ValueError("the board has too few relays for a controller")
        return Needs(
            state_words=_STATE_WORDS,
            fixed_words=_FIXED_WORDS,
            outputs=wiring.RELAYS,
            report_words=findings.WORDS,
            fault_codes=codes.FAULT_CODES,
            input_lines=[1 << line for line in range(len(wiring.LINE_NAMES))],
            levels_under_test=wiring.LINES_UNDER_TEST,
        )

    def application(self, base: Base, site: "dict[str, Any]") -> Controller:
        return Controller(base, self._expander, site)

    def service(self, application: Controller, status: Status, log: Log) -> ControllerService:
        return ControllerService(application, status, log)
