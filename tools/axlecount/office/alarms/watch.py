"""The thread that turns readings and trends into alarms, and saves what was gathered."""

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.office.alarms.active import Alarms
from axlecount.office.alarms.causes import Cause, Causes, Key, View, causes_in
from axlecount.office.bus.remote import Remote
from axlecount.office.config import Evaluator
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import now_ms
from axlecount.office.state.channel import Books, Line
from axlecount.office.state.poller import Poller
from axlecount.office.trends import drift
from axlecount.office.trends.gathering import Series

_LOOK_EVERY_S = 0.25
_TRENDS_EVERY_S = 10
_MOST_LOST = 0.1  # of a bus's replies
_MOST_LOG_FAILURES = 3
_log = logging.getLogger(__name__)


class Watch:
    def __init__(
        self,
        evaluators: Sequence[Evaluator],
        pollers: Sequence[Poller],
        database: Database,
        books: Books,
        alarms: Alarms,
    ) -> None:
        self.alarms = alarms
        self.warnings: Mapping[Series, str] = {}  # replaced as a whole, so any thread may read it
        self._pollers, self._database, self._books = pollers, database, books
        self._lines: dict[str, list[Line]] = {}
        for line in (line for poller in pollers for line in poller.lines):
            self._lines.setdefault(line.remote.name, []).append(line)
        stations = {each.site.name: each.station or each.site.name for each in evaluators}
        self._stations = {n: stations[own[0].remote.site.name] for n, own in self._lines.items()}
        self._unjudged = {
            series
            for name, (line, _) in self._lines.items()
            for series in drift.series_of(name, line.remote.site.points)
        }
        self._cannot_save = False
        self._trends_due_s = 0.0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    @property
    def journal_fails(self) -> bool:
        lines = (line for own in self._lines.values() for line in own)
        return self._cannot_save or any(line.journal_fails for line in lines)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def look(self) -> None:
        if time.monotonic() > self._trends_due_s:
            self._trends_due_s = time.monotonic() + _TRENDS_EVERY_S
            with self._noting_failure():
                self._judge_trends()
                self._cannot_save = False
        self._follow_causes()
        with self._noting_failure():
            self.alarms.save()

    def _run(self) -> None:
        while not self._stopping.wait(_LOOK_EVERY_S):
            try:
                self.look()
            except Exception:  # without this thread, no alarm would ever be raised again
                _log.exception("the alarms could not be worked out; please report this")
                self._stopping.wait(_TRENDS_EVERY_S)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if not self.journal_fails:
                _log.error("the journal cannot be written: %s", error)
            self._cannot_save = True

    def _judge_trends(self) -> None:
        self._books.trends.save()
        self._unjudged |= self._books.trends.changed() | set(self.warnings)
        connection, time_ms = self._database.connection, now_ms()
        self.warnings = {
            series: name
            for series in sorted(self._unjudged)
            if (
                name := drift.warning(
                    connection, series, self._lines[series.evaluator][0].remote.site, time_ms
                )
            )
        }
        self._unjudged = set()

    def _follow_causes(self) -> None:
        views = [self._view(name, lines) for name, lines in self._lines.items()]
        causes = causes_in(views)
        others = Causes()
        for key, cause in (*self._warnings(causes), *self._own_troubles(causes)):
            others.add(key, cause)
        unseen = {view.name for view in views if len(view.statuses) < len(CHANNELS)}
        self.alarms.follow(causes | others, unseen, time.monotonic())

    def _view(self, name: str, lines: list[Line]) -> View:
        remote = lines[0].remote
        lost = {line.channel: line.problem or "no_answer" for line in lines if line.is_lost}
        statuses = {
            e.channel: status for e in lines if e.channel not in lost and (status := e.best())
        }
        sections = remote.site.sections if isinstance(remote, Remote) else ()
        return View(
            name,
            self._stations[name],
            remote.bus.port,
            statuses,
            lost,
            wavers=any(not line.is_lost and (line.failures or not line.reading) for line in lines),
            borders={section.name: section.points for section in sections},
        )

    def _warnings(self, faults: Causes) -> Iterator[tuple[Key, Cause]]:
        """One for each point, supply and processor. The fault that it foretold takes its place."""
        for series, name in self.warnings.items():
            station = self._stations[series.evaluator]
            key: Key = ("processor", series.evaluator)
            if series.point or series.figure == "supply":
                key = ("point", station, series.point) if series.point else ("supply", station)
            if key not in faults:
                cause = Cause.own(
                    name, severity="warning", subjects={series.point or series.evaluator}
                )
                cause.evaluators, cause.channels = {series.evaluator}, {series.channel}
                cause.points = {series.point} - {""}
                yield ("trend", *key), cause

    def _own_troubles(self, faults: Causes) -> Iterator[tuple[Key, Cause]]:
        if self.journal_fails:
            yield ("journal",), Cause.own("journal_fails")
        for poller in self._pollers:
            port = poller.bus.port
            unread = [
                e for e in poller.lines if e.log_failures >= _MOST_LOG_FAILURES and not e.is_lost
            ]
            if unread:
                names = {line.remote.name for line in unread}
                yield ("replies", port), Cause.own("log_unread", subjects={port}, evaluators=names)
            elif ("bus", port) not in faults and poller.bus.errors.lost_share() > _MOST_LOST:
                yield (
                    ("replies", port),
                    Cause.own("bus_errors", severity="warning", subjects={port}),
                )
