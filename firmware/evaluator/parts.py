"""Builds the evaluator on the base."""

from micropython import const

from ..base.application import Application, Needs
from ..base.channel import Parts
from ..base.cycle import Base
from ..base.service.log import Log
from ..base.service.status import Service, Status
from ..board import BOTH_SYSTEMS, LINES_PER_POINT, POINT_LINES
from ..tables import codes
from . import crosscheck, settings
from .evaluator import Evaluator
from .layout import Layout
from .service.service import EvaluatorService

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Room for all records of the site with the most supervisor sections. If they need more, it raises.
_STATE_WORDS = const(1052)
_FIXED_WORDS = const(388)


class EvaluatorParts(Parts):
    number = codes.EVALUATOR
    further_files = ("positions", "monitor")

    def needs(self, site: "dict[str, Any]", pairs: int) -> Needs:
        settings.check_ranges(site)
        first_lines = [LINES_PER_POINT * point for point in range(len(site["points"]))]
        return Needs(
            state_words=_STATE_WORDS,
            fixed_words=_FIXED_WORDS,
            outputs=len(settings.outputs(site, pairs)),
            report_words=crosscheck.REPORT_WORDS,
            fault_codes=codes.EVALUATOR_FAULT_CODES,
            input_lines=[POINT_LINES << first for first in first_lines],
            levels_under_test=sum(BOTH_SYSTEMS << first for first in first_lines),  # and not ok
        )

    def application(self, base: Base, site: "dict[str, Any]") -> Application:
        return Evaluator(base, Layout(site, base.board.pairs))

    def service(self, application: Evaluator, status: Status, log: Log) -> Service:
        return EvaluatorService(application, status, log)


PARTS = EvaluatorParts()
