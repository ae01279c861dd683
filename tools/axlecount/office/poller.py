"""Polls the evaluators of one bus, round after round, and copies their logs to the journal."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle
from typing import TypeVar

from axlecount.firmware.codes import CHANNELS
from axlecount.model.status import Event, Status
from axlecount.office.bus import Bus, BusError
from axlecount.office.config import Evaluator
from axlecount.office.journal import Journal, now_ms
from axlecount.office.remote import Gap, Remote

Result = TypeVar("Result")

_SHORTEST_ROUND_S = 0.25
_CHORES_UNTIL_S = 1.2  # into a round; after that, one chore only
_LOST_AFTER = 2  # failures in a row
_POINTS_EVERY_S = 10
_log = logging.getLogger(__name__)


@dataclass
class Line:
    """What the office knows of one channel. Other threads only read it."""

    remote: Remote
    channel: str
    reading: tuple[Status, float] | None = None  # and when it was asked for, by `time.monotonic`
    problem: str | None = None  # why the last poll failed
    failures: int = 0
    read_ms: int = 0  # the same moment by the calendar
    points_read: tuple[int, float] = (-1, 0)  # the log's place then, and when
    stored: tuple[int, int] | None = None  # boot, and the next sequence number for the journal
    # Events that are stored once a later status shows that the channel has not restarted
    unproved: tuple[Status, int, list[Event | Gap], int] | None = None


class Poller:
    def __init__(self, evaluators: Sequence[Evaluator], journal: Journal) -> None:
        self._bus = Bus(evaluators[0].port, evaluators[0].site)
        remotes = [Remote(each.site, self._bus) for each in evaluators]
        self.lines = [Line(remote, channel) for remote in remotes for channel in CHANNELS]
        self.journal_fails = False
        self._journal = journal
        self._turns = ThreadPoolExecutor(1)  # first come, first served
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        self._thread.join()
        self._turns.shutdown()
        self._bus.close()

    def in_turn(self, work: Callable[[], Result]) -> Result:
        """Waits for the bus, and has it alone for the work."""
        return self._turns.submit(work).result()

    def _run(self) -> None:
        """Chores take turns, so that dead channels and long logs cannot starve the sound ones."""
        turns = cycle(self.lines)
        while not self._stopping.is_set():
            started_s = time.monotonic()
            for line in self.lines:
                if line.failures < _LOST_AFTER and not self._stopping.is_set():
                    self._try(line, lambda line: self._poll(line, points=False))
            for _ in self.lines:
                if chore := self._chore(line := next(turns)):
                    self._try(line, chore)
                    if time.monotonic() > started_s + _CHORES_UNTIL_S:
                        break
            self._stopping.wait(started_s + _SHORTEST_ROUND_S - time.monotonic())

    def _chore(self, line: Line) -> Callable[[Line], None] | None:
        if line.failures >= _LOST_AFTER or not line.reading:
            return self._poll
        status = line.reading[0]
        if line.stored != (status.boot, status.log_next) and not line.unproved:
            return self._read_log
        log_next, read_s = line.points_read
        stale = log_next != status.log_next or time.monotonic() > read_s + _POINTS_EVERY_S
        return self._poll if stale else None

    def _try(self, line: Line, work: Callable[[Line], None]) -> None:
        try:
            try:
                self.in_turn(lambda: work(line))
            except BusError as error:
                line.problem, line.failures = error.reason, line.failures + 1
                if line.failures == _LOST_AFTER:
                    _log.warning("%s", error)
                    self._journal.add_contact(line.remote.site.name, line.channel, error.reason)
        except (
            sqlite3.Error
        ) as error:  # the panel stays live, and the board keeps its log meanwhile
            if not self.journal_fails:
                _log.error("the journal cannot be written: %s", error)
            self.journal_fails = True

    def _poll(self, line: Line, *, points: bool = True) -> None:
        asked_s, asked_ms = time.monotonic(), now_ms()
        status = line.remote.status(line.channel, points=points)
        old = line.reading and line.reading[0]
        if old and (old.boot, old.uptime_ms) == (status.boot, status.uptime_ms):
            raise BusError("frozen", f"{self._bus.port}: the same answer comes again and again")
        was_lost = line.failures >= _LOST_AFTER
        line.reading, line.read_ms, line.problem, line.failures = (
            (status, asked_s),
            asked_ms,
            None,
            0,
        )
        if points:
            line.points_read = (status.log_next, asked_s)
        if was_lost:
            self._journal.add_contact(line.remote.site.name, line.channel, None)
        unproved, line.unproved = line.unproved, None
        if unproved and unproved[0].boot == status.boot:
            self._journal.add_events(line.remote.site.name, *unproved)
            line.stored, self.journal_fails = (status.boot, unproved[-1]), False

    def _read_log(self, line: Line) -> None:
        assert line.reading
        status = line.reading[0]
        sequence = self._journal.next_sequence(line.remote.site.name, status)
        line.stored = (status.boot, sequence)
        if sequence != status.log_next:
            line.unproved = (status, line.read_ms, *line.remote.events(status, sequence))
