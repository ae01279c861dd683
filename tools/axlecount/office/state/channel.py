"""What the office knows of one channel, and the work that keeps that fresh and journalled."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from axlecount.model.channel import Event
from axlecount.office.bus.client import BusError
from axlecount.office.bus.pair import AnyStatus, Gap, Pair
from axlecount.office.journal.events import Journal, now_ms
from axlecount.office.journal.witness import Witness
from axlecount.office.trends.gathering import Trends

FRESH_S = 2.8  # from asking a channel until its answer no longer counts
LOST_AFTER = 2  # failures in a row
_WHOLE_EVERY_S = 5  # even if nothing seems to have happened
_AT_LEAST_EVERY_S = 120  # while other channels have news


class Books(NamedTuple):
    """Where the readings go."""

    journal: Journal
    witness: Witness
    trends: Trends


class Reading(NamedTuple):
    status: AnyStatus
    asked_s: float  # by `time.monotonic`
    asked_ms: int = 0  # by the calendar


def _is_fresh(reading: Reading) -> bool:
    return time.monotonic() < reading.asked_s + FRESH_S


class _Unproved(NamedTuple):
    """Events that are stored once a later status shows that the channel has not restarted."""

    reading: Reading
    found: list[Event | Gap]
    next: int


@dataclass
class Line:
    """The poller's thread changes it. Others only read it."""

    remote: Pair[Any]
    channel: str
    reading: Reading | None = None  # the last
    whole: Reading | None = None  # the last with all its details
    problem: str | None = None  # why the last poll failed
    failures: int = 0
    log_failures: int = 0
    journal_fails: bool = False
    _log_has_failed: bool = False
    _whole_s: float = 0  # when all was last read
    _stored: tuple[int, int] | None = None  # boot, and the next sequence number for the journal
    _unproved: _Unproved | None = None

    @property
    def is_lost(self) -> bool:
        return self.failures >= LOST_AFTER

    def fresh(self) -> AnyStatus | None:
        reading = self.reading
        return reading.status if reading and _is_fresh(reading) else None

    def best(self) -> AnyStatus | None:
        """A fresh status, with its details if those are fresh too."""
        whole = self.whole
        return whole.status if whole and _is_fresh(whole) else self.fresh()

    @property
    def has_news(self) -> bool:
        """Whether it has logged something that the office has still to fetch."""
        return not self.is_lost and (self.log_waits or self.remote.has_logged(self.channel))

    @property
    def log_waits(self) -> bool:
        """Whether the log can be read now, up to where the last whole status says that it ends."""
        if (
            self.is_lost
            or self._log_has_failed
            or self._unproved
            or not (self.whole and self.reading)
        ):
            return False
        status = self.whole.status
        same_run = status.boot == self.reading.status.boot
        return same_run and self._stored != (status.boot, status.log_next)

    def chore(self, *, is_idle: bool) -> Callable[[Books], None] | None:
        """What to do after the glances. The bus `is_idle` if no channel has news."""
        if self.log_waits:
            return self._read_log
        age_s = time.monotonic() - self._whole_s
        if self.is_lost or self.has_news or self._log_has_failed or age_s > _AT_LEAST_EVERY_S:
            return self._read_whole
        is_old = age_s > _WHOLE_EVERY_S or not self.remote.is_whole(self.channel)
        return self._read_whole if is_idle and is_old else None

    def glance(self, books: Books) -> None:
        asked = time.monotonic(), now_ms()
        reading = Reading(self.remote.glance(self.channel), *asked)
        self._take(books, reading, is_whole=self.remote.is_whole(self.channel))

    def fail(self, books: Books, problem: str) -> None:
        self.problem, self.failures = problem, self.failures + 1
        if self.failures == LOST_AFTER:
            books.witness.cut(self.remote.name, self.channel)
            books.journal.add_contact(self.remote.name, self.channel, problem)

    def _read_whole(self, books: Books) -> None:
        asked = time.monotonic(), now_ms()
        reading = Reading(self.remote.status(self.channel, tries=1), *asked)
        self._whole_s, self._log_has_failed = reading.asked_s, False
        self._take(books, reading, is_whole=True)
        books.trends.take_status(self.remote.name, reading.status, reading.asked_ms)

    def _read_log(self, books: Books) -> None:
        assert self.whole
        status = self.whole.status
        self._log_has_failed = True  # until it is seen not to have
        sequence = books.journal.next_sequence(self.remote.name, status)
        self._stored = (status.boot, sequence)
        if sequence != status.log_next:
            self.log_failures += 1
            self._unproved = _Unproved(self.whole, *self.remote.events(status, sequence))
        self.log_failures, self._log_has_failed = 0, False

    def _take(self, books: Books, reading: Reading, *, is_whole: bool) -> None:
        status, old = reading.status, self.reading and self.reading.status
        if old and (old.boot, old.uptime_ms) == (status.boot, status.uptime_ms):
            text = f"{self.remote.bus.port}: the same answer comes again and again"
            raise BusError("frozen", text)
        was_lost, unproved = self.is_lost, self._unproved
        self.reading, self.whole = reading, reading if is_whole else self.whole
        self.problem, self.failures, self._unproved = None, 0, None
        if was_lost:
            books.journal.add_contact(self.remote.name, self.channel, None)
        if unproved and unproved.reading.status.boot == status.boot:
            self._store(books, unproved)
            if not was_lost:
                self._vouch(books, unproved.reading)
        if is_whole:
            self._vouch(books, reading)

    def _store(self, books: Books, unproved: _Unproved) -> None:
        (status, _, read_ms), found, next_ = unproved
        if any(isinstance(each, Gap) or each.kind == "unknown" for each in found):
            books.witness.cut(self.remote.name, self.channel)
        books.journal.add_events(self.remote.name, status, read_ms, found, next_)
        self._stored, self.journal_fails = (status.boot, next_), False
        books.trends.take_events(self.remote.name, status, read_ms, found)

    def _vouch(self, books: Books, reading: Reading) -> None:
        if self._stored == (reading.status.boot, reading.status.log_next):
            books.witness.vouch(self.remote.name, reading.status, reading.asked_ms)
            self.journal_fails = False
