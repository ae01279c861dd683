"""Polls the boards of one bus, round after round, and copies their logs to the journal."""

import logging
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.office.bus.client import Bus, BusError
from axlecount.office.bus.remote import pairs_of
from axlecount.office.config import Evaluator
from axlecount.office.state.channel import LOST_AFTER, Books, Line

Result = TypeVar("Result")

_SHORTEST_ROUND_S = 0.25
_CHORES_UNTIL_S = 1.6  # into a round; after that, one chore only
_log = logging.getLogger(__name__)


class Poller:
    def __init__(self, evaluators: Sequence[Evaluator], books: Books) -> None:
        self.bus = Bus(evaluators[0].port, evaluators[0].site)
        self.pairs = [pair for each in evaluators for pair in pairs_of(each.site, self.bus)]
        self.lines = [Line(pair, channel) for pair in self.pairs for channel in CHANNELS]
        self._waiting = deque(self.lines)  # for a turn at the chores
        self._books = books
        self._turns = ThreadPoolExecutor(1)  # first come, first served
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Does not wait, so that many pollers can stop at once."""
        self._stopping.set()

    def close(self) -> None:
        self.stop()
        if self._thread.is_alive():
            self._thread.join()
        self._turns.shutdown()
        self.bus.close()

    def in_turn(self, work: Callable[[], Result]) -> Result:
        """Waits for the bus, and has it alone for the work."""
        return self._turns.submit(work).result()

    def round(self) -> None:
        """Chores take turns, so that dead channels and long logs cannot starve the sound ones."""
        chores_until_s = time.monotonic() + _CHORES_UNTIL_S
        for line in self.lines:
            if not line.is_lost:
                self._try(line, line.glance)
        turns = 0
        while turns < len(self.lines):
            line = self._waiting[0]
            had_log = line.log_waits
            if chore := line.chore(is_idle=not any(each.has_news for each in self.lines)):
                self._try(line, chore)
            if had_log or not line.log_waits:  # the log follows in the same turn as the status
                self._waiting.rotate(-1)
                turns += 1
            if chore and time.monotonic() > chores_until_s:
                break

    def _run(self) -> None:
        while not self._stopping.is_set():
            started_s = time.monotonic()
            self.round()
            self._stopping.wait(started_s + _SHORTEST_ROUND_S - time.monotonic())

    def _try(self, line: Line, work: Callable[[Books], None]) -> None:
        if self._stopping.is_set():
            return
        try:
            try:
                self.in_turn(lambda: work(self._books))
            except BusError as error:
                if line.failures + 1 == LOST_AFTER:
                    _log.warning("%s", error)
                line.fail(self._books, error.reason)
            except (LookupError, ValueError, TypeError):  # one board must not end the whole bus
                if not line.is_lost:
                    _log.exception("%s cannot be understood; please report this", line.remote.name)
                line.fail(self._books, "not_an_evaluator")
        except sqlite3.Error as error:  # the panel stays live, and the board keeps its log
            if not line.journal_fails:
                _log.error("the journal cannot be written: %s", error)
            line.journal_fails = True
