"""The status and detail blocks of registers.py, with the registers that every application has."""

from array import array

import micropython
from micropython import const

from ...board import CYCLE_US, TICKS_MASK, Board
from ...tables import registers as at
from ..link import Identity
from .log import Log, put_long

_LATE_US = const(CYCLE_US + 1500)  # a board may start a cycle up to 1 ms early or late
_WINDOW_CYCLES = const(1000)

# The cycle's timing
_STARTED_US = const(0)
_RUNNING = const(1)
_WINDOW = const(2)  # cycles into it
_WINDOW_WORST_US = const(3)
_TIMING_WORDS = const(_WINDOW_WORST_US + 1)


class Service:
    """Shows the application to the office. It changes no vital word."""

    def step(self) -> object:
        """After each vital cycle. It returns nothing, and may be viper."""

    def use_spare_time(self) -> None:
        """After a vital cycle in which the office got no answer."""

    def refresh(self) -> None:
        """Brings its registers of the status block up to date."""

    def refresh_detail(self) -> None:
        """The same for the detail block."""

    def halted(self, fault: int) -> None:
        """Called once. From now on the vital memory may be corrupt."""

    def takes(self, subject: int, kind: int) -> bool:
        """Whether the office may make such a request at all."""
        return False

    def hand_in(self, subject: int, kind: int, age: int) -> None:
        """A request with a good signature, which began `age` cycles ago."""


class Status:
    service: Service

    def __init__(
        self, board: Board, application: int, identity: Identity, release: int, log: Log
    ) -> None:
        self.block = block = array("H", bytes(2 * at.STATUS_SIZE))
        self.detail = array("H", bytes(2 * at.LONGEST_READ))
        self.halted = 0  # the fault
        self._board = board
        self._log = log
        self._timing = array("I", bytes(4 * _TIMING_WORDS))
        block[at.VERSION] = at.MAP_VERSION
        block[at.CHANNEL] = identity.channel
        block[at.RELEASE] = release
        block[at.FLAGS] = board.pairs << at.PAIRS_SHIFT | at.FLAG_DETAIL | at.FLAG_LONG_DETAIL
        block[at.FLAGS] |= at.FLAG_TEST_MODE if board.test_mode else 0
        put_long(block, at.FIRMWARE_ID, identity.firmware_id)
        put_long(block, at.SITE_ID, identity.site_id)
        put_long(block, at.BOOT, identity.boot_id)
        self.detail[at.APPLICATION] = application

    def announce_key(self, has_key: bool) -> None:
        self.block[at.FLAGS] |= at.FLAG_REMOTE_RESET if has_key else 0

    def refresh(self) -> None:
        block = self.block
        put_long(block, at.UPTIME, self._log.uptime)
        put_long(block, at.LOG_NEXT, self._log.first_map.next)
        if self.halted:
            block[at.FLAGS] |= at.FLAG_HALTED
        self.service.refresh()

    def refresh_detail(self) -> None:
        put_long(self.detail, at.FULL_LOG_NEXT, self._log.next)
        self.detail[at.SUPPLY_PERMILLE] = self._board.supply_permille()
        self.service.refresh_detail()

    @micropython.viper
    def timed(self, started_us: int, ended_us: int) -> object:
        """A cycle has overrun if its work took too long, or the next one starts late."""
        block = ptr16(self.block)
        detail = ptr16(self.detail)
        timing = ptr32(self._timing)
        late = (started_us - timing[_STARTED_US]) & TICKS_MASK > _LATE_US
        overran = timing[_RUNNING] != 0 and (late or block[at.CYCLE_US] > CYCLE_US)
        if overran and detail[at.OVERRUNS] < at.REGISTER_MASK:
            detail[at.OVERRUNS] += 1
        timing[_STARTED_US] = started_us
        timing[_RUNNING] = 1

        work_us = (ended_us - started_us) & TICKS_MASK
        work_us = work_us if work_us < at.REGISTER_MASK else at.REGISTER_MASK
        block[at.CYCLE_US] = work_us
        if work_us > block[at.WORST_CYCLE_US]:
            block[at.WORST_CYCLE_US] = work_us
        if work_us > detail[at.RECENT_CYCLE_US]:
            detail[at.RECENT_CYCLE_US] = work_us
        if work_us > timing[_WINDOW_WORST_US]:
            timing[_WINDOW_WORST_US] = work_us
        timing[_WINDOW] += 1
        if timing[_WINDOW] == _WINDOW_CYCLES:
            detail[at.RECENT_CYCLE_US] = timing[_WINDOW_WORST_US]
            timing[_WINDOW] = 0
            timing[_WINDOW_WORST_US] = 0
