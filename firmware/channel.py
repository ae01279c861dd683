"""One channel: its files read at start-up, then the vital cycle followed by the service part."""

import binascii
import json

from . import codes, registers, settings
from .board import TICKS_MASK, Board
from .service.log import Log
from .service.office import Office
from .service.recorder import Recorder
from .service.remote_reset import RemoteReset
from .service.rtu import Rtu
from .service.status import Status
from .vital.code_check import CodeCheck
from .vital.evaluator import Evaluator
from .vital.layout import Layout


class Channel:
    def __init__(self, board: Board, folder: str) -> None:
        """Raises if a file in the folder is missing or unsafe."""
        site_file = _read(folder + "/site.json")
        site = json.loads(site_file)
        identity = json.loads(_read(folder + "/identity.json"))
        if identity["format"] != settings.IDENTITY_FORMAT:
            raise ValueError("identity.json has an unknown format")
        identity["site_id"] = binascii.crc32(site_file) & TICKS_MASK
        key = _read(folder + "/reset.key") if identity["remote_reset"] else None
        boot = int.from_bytes(board.entropy[:4], "little") & TICKS_MASK or 1
        ids = (identity["channel"], identity["firmware_id"], identity["site_id"], boot)
        code = CodeCheck(folder + "/code.txt")

        self.evaluator = Evaluator(board, Layout(site, board.pairs), ids, code)
        self.log = Log()
        flags = registers.FLAG_TEST_MODE if board.test_mode else 0
        flags |= registers.FLAG_REMOTE_RESET if key else 0
        self.status = Status(self.evaluator, self.log, _constants(ids, identity["release"], flags))
        self._recorder = Recorder(self.evaluator, self.log)
        bus = site["office"]
        rtu = Rtu(board, bus["unit_b" if identity["channel"] else "unit_a"], bus["baud"])
        remote = RemoteReset(key, board.entropy, self.status, self.log)
        self._office = Office(rtu, remote, self.status, self.log)
        self._board = board
        self.log.add(codes.EVENT_START, 0, board.start_cause, board.start_detail)
        fault = self.evaluator.self_test.at_start()
        if fault:
            self._halt(fault, None)

    def cycle(self) -> None:
        """Never raises. A halted channel drives no relay and sends nothing to the other."""
        try:
            self._cycle()
        except BaseException as error:
            self._halt(codes.EXCEPTION, error)

    def _cycle(self) -> None:
        started_us = self._board.ticks_us()
        status = self.status
        if not status.halted:
            fault = self.evaluator.cycle()
            if fault:
                self._halt(fault, None)
            else:
                status.passages.step(self.evaluator.wheels_found)
                self._recorder.step()
                status.refresh_refusal()
        self.log.tick()
        self._office.step()
        status.timed((self._board.ticks_us() - started_us) & TICKS_MASK)

    def _halt(self, fault: int, error: "BaseException | None") -> None:
        if self.status.halted:
            return
        self.status.halted = fault
        self.log.add(codes.EVENT_FAULT, fault, 1, 0)
        for index in range(len(self.evaluator.sections)):
            self.log.add(codes.EVENT_STATE, index, codes.DISTURBED, 0)
        self._board.crashed(fault, error)


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _constants(ids: "tuple[int, int, int, int]", release: int, flags: int) -> "dict[int, int]":
    values = {
        registers.VERSION: registers.MAP_VERSION,
        registers.CHANNEL: ids[0],
        registers.RELEASE: release,
        registers.FLAGS: flags,
    }
    for address, value in zip((registers.FIRMWARE_ID, registers.SITE_ID, registers.BOOT), ids[1:]):
        values[address], values[address + 1] = divmod(value, 0x10000)
    return values
