"""Shows the controller to the office: its registers, and its events in the log."""

import micropython

from ..base import inputs, key, relays
from ..base.service.log import Log
from ..base.service.recorder import Recorder
from ..base.service.status import Service, Status
from ..tables import codes
from ..tables import controller_registers as at
from ..tables import registers as header
from . import barriers, findings, flashing, lines, protection, sequence
from .controller import Controller


class ControllerService(Service):
    def __init__(self, controller: Controller, status: Status, log: Log) -> None:
        self._base, self._logic = base, logic = controller.base, controller.logic
        self._status = status
        self._log = log
        status.block[header.FLAGS] |= header.FLAG_CONTROLLER
        self._recorder = recorder = Recorder(base.state)
        recorder.watch(base.key.words, key.RELEASED_AFTER, self._key_changed, codes.EVENT_KEY)
        recorder.watch(logic.lines.words, lines.DEMANDS, self._changed, codes.EVENT_DEMAND)
        recorder.watch(logic.sequence.words, sequence.STATE, self._road_changed, codes.EVENT_ROAD)
        shown = (logic.protection.words, protection.INDICATOR)
        recorder.watch(*shown, self._changed, codes.EVENT_INDICATOR)

    def step(self) -> None:
        self._recorder.step()

    def refresh(self) -> None:
        if self._status.halted:
            return
        block, base, logic = self._status.block, self._base, self._logic
        block[header.DRIVEN] = base.relays.words[relays.DRIVEN]
        block[header.RELAYS_UP] = base.inputs.words[inputs.RELAYS_UP]
        block[at.STATE] = logic.sequence.words[sequence.STATE]
        block[at.INDICATOR] = logic.protection.words[protection.INDICATOR]
        block[at.DEMANDS] = logic.findings.own[findings.DEMANDS]
        block[at.HOLDING] = logic.lines.words[lines.HOLD]
        block[at.MAINS] = logic.lines.words[lines.MAINS]
        block[at.RED1_FLASHING] = logic.lamps.red1.words[flashing.FLASHING]
        block[at.RED2_FLASHING] = logic.lamps.red2.words[flashing.FLASHING]
        block[at.WHITE_FLASHING] = logic.lamps.white.words[flashing.FLASHING]
        block[at.BARRIERS_UP] = logic.barriers.words[barriers.UP]
        block[at.BARRIERS_DOWN] = logic.barriers.words[barriers.DOWN]
        _show_older_faults(block, base.faults.shown)

    def refresh_detail(self) -> None:
        if not self._status.halted:
            _show_exact_faults(self._status.detail, self._base.faults.shown)

    def halted(self, fault: int) -> None:
        """It drives nothing and senses nothing from now on, and shows only why."""
        block, detail = self._status.block, self._status.detail
        closings = block[at.CLOSINGS]
        for register in range(header.DRIVEN, at.STATUS_SIZE):
            block[register] = 0
        block[at.CLOSINGS] = closings
        for register in range(at.EXACT_FAULTS, at.DETAIL_SIZE):
            detail[register] = 0
        block[at.FAULTS + fault] = detail[at.EXACT_FAULTS + fault] = codes.WHOLE_CHANNEL

    def _changed(self, event: int, _old: int, new: int) -> None:
        self._log.add(event, 0, new, 0)

    def _key_changed(self, event: int, _old: int, held: int) -> None:
        if held >= key.SHORTEST:
            self._log.add(event, 0, 0, 0)

    def _road_changed(self, event: int, _old: int, state: int) -> None:
        self._log.add(event, 0, state, 0)
        if state == codes.PRE_FLASH:
            block = self._status.block
            block[at.CLOSINGS] = (block[at.CLOSINGS] + 1) & header.REGISTER_MASK


@micropython.viper
def _show_older_faults(block: ptr16, shown: ptr32) -> object:
    older = ptr8(codes.OLDER_FAULTS)
    for register in range(at.FAULTS, at.STATUS_SIZE):
        block[register] = 0
    for fault in range(codes.FAULT_CODES):
        block[at.FAULTS + older[fault]] |= shown[fault]


@micropython.viper
def _show_exact_faults(detail: ptr16, shown: ptr32) -> object:
    for fault in range(codes.FAULT_CODES):
        detail[at.EXACT_FAULTS + fault] = shown[fault]
