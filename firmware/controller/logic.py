"""One channel's decisions, from its inputs and the other channel's report to its relays."""

from ..base.faults import Faults
from ..base.memory import Memory
from ..tables import codes
from . import barriers, findings, lamps, lines, sequence, wiring
from .health import Health
from .need import Need
from .protection import Protection
from .times import Times

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Logic:
    def __init__(
        self,
        site: "dict[str, Any]",
        times: Times,
        faults: Faults,
        reports: "tuple[memoryview, memoryview]",
        memory: "tuple[Memory, Memory]",
    ) -> None:
        """`reports` are this channel's and the other's; `memory` is for state and for settings."""
        self.health = health = Health(faults, *memory)
        self.lines = lines.Lines(site["holding"], times, health, *memory)
        self.lamps = lamps.Lamps(len(site["signals"]), times, health, *memory)
        self.barriers = barriers.Barriers(len(site["barriers"]), times, health, *memory)
        self.findings = findings.Findings(reports, times, health, *memory)
        agreed = self.findings.agreed
        self.need = Need(agreed, times, health, *memory)
        reverses = site["second_train"] == "reverse"
        self.sequence = sequence.Sequence(agreed, reverses, times, *memory)
        self.protection = Protection(agreed, site["worked_by"] == "route", times, *memory)

    def step(self, closed_lines: int, expander: bytearray, key_pressed: bool) -> int:
        """Returns the set of relays to drive."""
        own = self.findings.own
        state = self.sequence.words[sequence.STATE]
        if key_pressed:
            self.health.key_pressed()

        # What this channel finds
        if expander[wiring.PROOF] != wiring.PATTERN:
            self.health.report(codes.EXPANDER, codes.WHOLE_CHANNEL)
        self.lines.step(closed_lines)
        own[findings.DEMANDS] = self.lines.words[lines.DEMANDS]
        own[findings.HOLD] = self.lines.words[lines.HOLD]
        own[findings.REDS_PROVED] = self.lamps.step(_lamps_due(state), expander)
        self.barriers.step(_barriers_due(state), expander)
        own[findings.ALL_UP] = self.barriers.words[barriers.ALL_UP]
        own[findings.ALL_DOWN] = self.barriers.words[barriers.ALL_DOWN]
        self.findings.compare()
        own[findings.HEALTH] = self.health.step()

        # What follows from both channels' findings
        self.findings.agree()
        must_close = self.need.step(state)
        for_road = self.sequence.step(must_close, expander[wiring.READ_BACKS])
        own[findings.STATE] = state = self.sequence.words[sequence.STATE]
        return for_road | self.protection.step(state)


def _lamps_due(state: int) -> int:
    if state == codes.OPEN:
        return lamps.WHITE
    return lamps.DARK if state == codes.DARK else lamps.RED


def _barriers_due(state: int) -> int:
    if state == codes.CLOSED:
        return barriers.AT_BOTTOM
    return barriers.FREE if state == codes.STOPPED or state == codes.DARK else barriers.AT_TOP
