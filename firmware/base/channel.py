"""One channel: its files read at start-up, then the vital cycle followed by the service part."""

import binascii
import json

from ..board import TICKS_MASK, Board
from ..tables import codes
from . import settings
from .application import Application, Needs
from .code_check import CodeCheck
from .cycle import Base
from .link import Identity
from .service.log import Log
from .service.office import Office
from .service.recorder import Recorder
from .service.remote_reset import RemoteReset
from .service.rtu import Rtu
from .service.status import Service, Status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Parts:
    """Builds an application at start-up. Each application's parts.py has one, as `PARTS`."""

    number: int  # codes.EVALUATOR or codes.CONTROLLER
    further_files: "tuple[str, ...]" = ()  # each NAME.json is read into the site, under NAME

    def needs(self, site: "dict[str, Any]", pairs: int) -> Needs:
        """Raises if the site is unsafe. `pairs` is the board's number of relay outputs."""
        raise NotImplementedError

    def application(self, base: Base, site: "dict[str, Any]") -> Application:
        raise NotImplementedError

    def service(self, application: "Any", status: Status, log: Log) -> Service:  # noqa: ANN401
        raise NotImplementedError


class Channel:
    def __init__(self, board: Board, folder: str, parts: Parts) -> None:
        """Raises if a file in the folder is missing or unsafe."""

        def read(name: str) -> bytes:
            with open(folder + "/" + name, "rb") as file:
                return bytes(file.read())

        site_file = read("site.json")
        site, files_id = json.loads(site_file), 0
        for name in parts.further_files:
            site[name] = json.loads(read(name + ".json"))
            files_id = binascii.crc32(read(name + ".json"), files_id) & TICKS_MASK
            if site[name]["format"] != settings.FURTHER_FORMAT:
                raise ValueError(name + ".json has an unknown format")
        own = json.loads(read("identity.json"))
        if own["format"] != settings.IDENTITY_FORMAT:
            raise ValueError("identity.json has an unknown format")
        key = read("reset.key") if own["remote_reset"] else None
        site_id = binascii.crc32(site_file) & TICKS_MASK
        boot_id = int.from_bytes(board.entropy[:4], "little") & TICKS_MASK or 1
        identity = Identity(own["channel"], own["firmware_id"], site_id, boot_id, files_id)

        needs = parts.needs(site, board.pairs)
        self.base = base = Base(board, needs, identity, CodeCheck(folder + "/code.txt"))
        self.application = parts.application(base, site)
        base.start(self.application)

        self.log = log = Log()
        self.status = status = Status(board, parts.number, identity, own["release"], log)
        status.announce_key(bool(key))
        self.service = status.service = parts.service(self.application, status, log)
        self._fault_log = Recorder(base.state)
        self._fault_log.watch_faults(base.faults, log)
        bus = site["office"]
        rtu = Rtu(board, bus["unit_b" if identity.channel else "unit_a"], bus["baud"])
        self._office = Office(rtu, RemoteReset(key, board.entropy, status, log), status, log)
        self._board = board
        self.has_spare_time = False  # the last cycle had none of the long jobs

        log.add(codes.EVENT_START, 0, board.start_cause, board.start_detail)
        fault = base.self_test.at_start()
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
        status, events = self.status, self.log.next
        if not status.halted:
            fault = self.base.cycle()
            if fault:
                self._halt(fault, None)
            else:
                self._fault_log.step()  # causes come before what follows from them
                self.service.step()
        self.log.tick()
        # The office and the display wait out a long cycle, such as a reset's.
        busy = not status.halted and (self.base.self_test.took_long() or self.log.next != events)
        self.has_spare_time = not self._office.step(busy) and not busy
        if self.has_spare_time and not status.halted:
            self.service.use_spare_time()
        status.timed(started_us, self._board.ticks_us())

    def _halt(self, fault: int, error: "BaseException | None") -> None:
        if self.status.halted:
            return
        self.status.halted = fault
        self.log.add(codes.EVENT_FAULT, fault, codes.WHOLE_CHANNEL, 0)
        self.service.halted(fault)
        self._board.crashed(fault, error)
