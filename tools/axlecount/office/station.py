"""A running office: its journal, its pollers, its alarms, its desk and its operators."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass

from axlecount.errors import InputError
from axlecount.office.alarms.active import Alarms, AlarmShown
from axlecount.office.alarms.watch import Watch
from axlecount.office.bus.errors import BusSummary
from axlecount.office.bus.remote import Remote, controller_name
from axlecount.office.config import Config, Evaluator
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import Journal, now_ms
from axlecount.office.journal.queries import LATEST_MS
from axlecount.office.journal.witness import Witness
from axlecount.office.refusal import RefusedError
from axlecount.office.resets.desk import Desk, Post
from axlecount.office.resets.operators import Operators
from axlecount.office.state.channel import Books, Line
from axlecount.office.state.indication import controller_indication, indication
from axlecount.office.state.playback import Past, plan_at
from axlecount.office.state.poller import Poller
from axlecount.office.state.shown import (
    ControllerShown,
    EvaluatorShown,
)
from axlecount.office.trends import curves
from axlecount.office.trends.gathering import Trends


class BusShown(BusSummary):
    port: str
    evaluators: list[str]


class Playback(Past):
    alarms: list[AlarmShown]


@dataclass(frozen=True)
class Station:
    config: Config
    journal: Journal
    operators: Operators
    alarms: Alarms
    desk: Desk
    posts: dict[str, Post]
    pollers: list[Poller]
    watch: Watch
    _database: Database
    _books: Books

    def indications(self) -> list[EvaluatorShown]:
        return [indication(p.remote.site, _lines(p, name)) for name, p in self.posts.items()]

    def controllers(self) -> list[ControllerShown]:
        return [
            controller_indication(site, _lines(post, controller_name(site)))
            for post in self.posts.values()
            if (site := post.remote.site).controller
        ]

    def buses(self) -> list[BusShown]:
        return [
            {
                "port": each.bus.port,
                "evaluators": [pair.name for pair in each.pairs],
                **each.bus.errors.summary(),
            }
            for each in self.pollers
        ]

    def playback(self, time_ms: int) -> Playback:
        _check_times(time_ms)
        with suppress(sqlite3.OperationalError):  # with a full disk, the last seconds are unknown
            self._books.witness.save()
        with self._database.snapshot() as connection:
            plan = plan_at(connection, [each.site for each in self.config.evaluators], time_ms)
            return {**plan, "alarms": self.alarms.open_at(time_ms)}

    def trends(
        self, name: str, since_ms: int | None = None, until_ms: int | None = None
    ) -> curves.Curves:
        """Of an evaluator, or of a controller by its name in the journal."""
        pair = next((pair for p in self.pollers for pair in p.pairs if pair.name == name), None)
        if not pair:
            raise RefusedError("bad_request", 404)
        until_ms = now_ms() if until_ms is None else until_ms
        since_ms = max(until_ms - curves.USUAL_PERIOD_MS, 0) if since_ms is None else since_ms
        _check_times(since_ms, until_ms)
        with suppress(sqlite3.OperationalError):
            self._books.trends.save()
        connection, period_ms = self._database.connection, (since_ms, until_ms)
        return curves.curves(connection, name, pair.site, period_ms, self.watch.warnings)

    def journal_fails(self) -> bool:
        return self.watch.journal_fails


def _lines(post: Post, name: str) -> list[Line]:
    return [line for line in post.poller.lines if line.remote.name == name]


def _check_times(*rising_ms: int) -> None:
    if (times := [0, *rising_ms, LATEST_MS]) != sorted(times):
        raise RefusedError("bad_request")


@contextmanager
def running(config: Config) -> Iterator[Station]:
    """On an archive it opens no port, and journals nothing."""
    if config.archive and not config.journal.is_file():
        raise InputError("there is no such archive", config.journal)
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database(config.journal)))
        if database.is_archive and not config.archive:
            raise InputError("this is an archive; open it with --archive", config.journal)
        books = Books(Journal(database), Witness(database), Trends(database))
        buses: dict[str, list[Evaluator]] = defaultdict(list)
        for evaluator in config.evaluators:
            buses[evaluator.port].append(evaluator)
        pollers = {port: Poller(buses[port], books) for port in buses}
        posts = {}
        for each in config.evaluators:
            poller = pollers[each.port]
            remote = next(pair for pair in poller.pairs if pair.name == each.site.name)
            assert isinstance(remote, Remote)
            posts[each.site.name] = Post(remote, poller, each.key)
        if not config.archive:
            stack.enter_context(database.claimed())
        alarms = Alarms(database, live=not config.archive)
        watch = Watch(config.evaluators, [*pollers.values()], database, books, alarms)
        if config.archive:
            for line in (line for poller in pollers.values() for line in poller.lines):
                line.problem = "archive"
        else:
            stack.enter_context(_at_work([*pollers.values()], watch, books))
        desk = Desk({} if config.archive else posts, books.journal)
        people = Operators(database)
        parts = (desk, posts, [*pollers.values()], watch, database, books)
        yield Station(config, books.journal, people, alarms, *parts)


@contextmanager
def _at_work(pollers: list[Poller], watch: Watch, books: Books) -> Iterator[None]:
    """At the end, all that was gathered is on the disk."""
    books.journal.close_open_attempts()
    with suppress(sqlite3.OperationalError):  # a full disk must not keep the plan from showing
        books.journal.add_office("started")
    try:
        for poller in pollers:
            poller.start()
        watch.start()
        yield
    finally:
        watch.close()
        for poller in pollers:
            poller.stop()
        for poller in pollers:
            poller.close()
        with suppress(sqlite3.OperationalError):  # the pollers have reported a full disk
            for save in (watch.alarms.save, books.witness.save, books.trends.save):
                save()
            books.journal.add_office("stopped")
