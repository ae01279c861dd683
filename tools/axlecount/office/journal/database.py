"""The office's SQLite file: its schema, and one connection for each thread."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from axlecount.errors import InputError
from axlecount.office.journal.migration import index_events
from axlecount.words import folded

_APPLICATION_ID = 0x61786C65
# The schema's version is the number of steps taken. A released step never changes.
_STEPS = (
    """
    CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER, sequence INTEGER,
        topic TEXT NOT NULL, kind TEXT NOT NULL, details TEXT NOT NULL);
    CREATE INDEX events_by_evaluator ON events (evaluator);
    CREATE INDEX events_by_topic ON events (topic);
    CREATE INDEX events_by_both ON events (evaluator, topic);
    CREATE TABLE places (
        evaluator TEXT NOT NULL, channel TEXT NOT NULL, boot INTEGER NOT NULL,
        next INTEGER NOT NULL, PRIMARY KEY (evaluator, channel, boot));
    CREATE TABLE attempts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms INTEGER NOT NULL,
        evaluator TEXT NOT NULL, section TEXT NOT NULL, kind TEXT NOT NULL,
        operator TEXT NOT NULL, reason TEXT NOT NULL, second_operator TEXT, result TEXT NOT NULL);
    CREATE INDEX attempts_by_evaluator ON attempts (evaluator);
    CREATE TRIGGER attempts_stay BEFORE DELETE ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never removed'); END;
    CREATE TRIGGER requests_stay
        BEFORE UPDATE OF id, time_ms, evaluator, section, kind, operator, reason ON attempts
        BEGIN SELECT RAISE(ABORT, 'a reset attempt is never changed'); END;
    CREATE TRIGGER results_stay BEFORE UPDATE ON attempts
        WHEN old.result NOT IN ('awaiting_second', 'sending')
        BEGIN SELECT RAISE(ABORT, 'a result is never changed'); END;
    CREATE TABLE operators (key TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL);
    """,
    """
    DROP INDEX events_by_evaluator;
    DROP INDEX events_by_topic;
    DROP INDEX events_by_both;
    ALTER TABLE events ADD COLUMN facet INTEGER;
    CREATE TABLE facets (
        id INTEGER PRIMARY KEY, evaluator TEXT NOT NULL, channel TEXT NOT NULL,
        kind TEXT NOT NULL, names TEXT NOT NULL, UNIQUE (evaluator, channel, kind, names));
    CREATE TABLE labels (
        filter TEXT, folded TEXT, facet INTEGER, name TEXT NOT NULL,
        PRIMARY KEY (filter, folded, facet)) WITHOUT ROWID;
    CREATE TABLE spans (
        id INTEGER PRIMARY KEY AUTOINCREMENT, evaluator TEXT NOT NULL, channel TEXT NOT NULL,
        boot INTEGER NOT NULL, from_ms INTEGER NOT NULL, until_ms INTEGER NOT NULL,
        first_sequence INTEGER NOT NULL, next_sequence INTEGER NOT NULL, opening TEXT NOT NULL);
    CREATE INDEX spans_by_end ON spans (evaluator, channel, until_ms, from_ms);
    CREATE INDEX spans_from ON spans (from_ms);
    CREATE INDEX spans_until ON spans (until_ms);
    CREATE TABLE sendings (
        attempt INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, logged_by TEXT NOT NULL);
    CREATE INDEX sendings_by_time ON sendings (time_ms);
    INSERT INTO sendings SELECT id, time_ms, '' FROM attempts ORDER BY id DESC LIMIT 1;
    CREATE TABLE alarms (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL, raised_ms INTEGER NOT NULL, cleared_ms INTEGER,
        acknowledged_ms INTEGER, acknowledged_by TEXT, details TEXT NOT NULL);
    CREATE INDEX alarms_by_end ON alarms (cleared_ms, raised_ms);
    CREATE TABLE trends (
        evaluator TEXT, channel TEXT, point TEXT, figure TEXT, width_ms INTEGER, time_ms INTEGER,
        count INTEGER NOT NULL, total REAL NOT NULL,
        PRIMARY KEY (evaluator, channel, point, figure, width_ms, time_ms)) WITHOUT ROWID;
    CREATE TABLE identity (id TEXT NOT NULL, archive_of TEXT);
    INSERT INTO identity VALUES (hex(randomblob(16)), NULL);
    """,
)
_STEP_2_INDEXES = (  # made once the events have their facets, which is quicker
    "CREATE INDEX events_by_time ON events (time_ms)",
    "CREATE INDEX events_by_facet ON events (facet, time_ms)",
)
VERSION = len(_STEPS)
_folded = lru_cache(4096)(folded)


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._own = threading.local()
        os.close(os.open(path, os.O_RDWR | os.O_CREAT, 0o600))  # it holds the passphrases' hashes
        try:
            self._migrate()
        except sqlite3.DatabaseError as error:
            raise InputError(f"cannot be used as a journal: {error}", path) from None

    @property
    def connection(self) -> sqlite3.Connection:
        if not hasattr(self._own, "connection"):
            self._own.connection = sqlite3.connect(self.path, timeout=10, isolation_level=None)
            self._own.connection.row_factory = sqlite3.Row
            self._own.connection.create_function("folded", 1, _folded, deterministic=True)
            self._own.connection.execute("PRAGMA journal_size_limit = 67108864")
            self._own.connection.execute("PRAGMA synchronous = FULL")
        connection: sqlite3.Connection = self._own.connection
        return connection

    @property
    def is_archive(self) -> bool:
        return bool(self.connection.execute("SELECT archive_of FROM identity").fetchone()[0])

    def close(self) -> None:
        """This thread's connection. What is in the log goes into the file itself first."""
        with suppress(sqlite3.OperationalError):  # with no room for that, the log keeps it
            self.connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        self.connection.close()
        del self._own.connection

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of it is on the disk when this ends, or none."""
        with self.connection as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """For several questions that must see the same journal."""
        with self.connection as connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def claimed(self, job: str = "office") -> Iterator[None]:
        """Keeps a second of its kind off this journal. The system frees it if this one dies."""
        suffix = "claim" if job == "office" else f"{job}-claim"
        claim = sqlite3.connect(f"{self.path}-{suffix}", timeout=0, isolation_level=None)
        try:
            try:
                claim.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise InputError(f"another {job} is running on this journal", self.path) from None
            yield
        finally:
            claim.close()

    def _migrate(self) -> None:
        ask = self.connection.execute
        version = ask("PRAGMA user_version").fetchone()[0]
        blank = not version and not ask("SELECT 1 FROM sqlite_master").fetchone()
        if not blank and ask("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise InputError("this database is not an axlecount journal", self.path)
        if version > VERSION:
            cause = f"this journal has version {version}: install a newer axlecount"
            raise InputError(cause, self.path)
        ask("PRAGMA journal_mode = WAL")
        if version < VERSION:
            with self.claimed():  # an older office must not write on while its journal changes
                for number in range(ask("PRAGMA user_version").fetchone()[0] + 1, VERSION + 1):
                    self._take_step(number)

    def _take_step(self, number: int) -> None:
        """In one transaction, so that a kill leaves the journal as it was."""
        with self.connection as connection:
            connection.executescript(f"BEGIN IMMEDIATE; {_STEPS[number - 1]}")
            if number == 2:
                index_events(connection)
                for statement in _STEP_2_INDEXES:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {number}")
