"""Moves old events to another file, which is a journal too.

    1  split the spans at the cut, so that neither side needs the other's events
    2  copy the events, then the spans, alarms and attempts
    3  remove the spans, then each event that the archive is seen to have

Each step commits on its own and can be repeated. So a kill at any moment leaves every event in one
file or in both, and playback right or unknown in each. The office may run meanwhile.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path

from axlecount.errors import InputError
from axlecount.office.journal.database import Database
from axlecount.office.journal.spans import JITTER_MS, Span
from axlecount.progress import progress

BATCH = 5000
_OLD_EVENTS = """
    SELECT * FROM events INDEXED BY events_by_time
    WHERE (time_ms, id) > (?, ?) AND time_ms < ? AND id <= ? ORDER BY time_ms, id LIMIT ?"""


def archive(journal: Database, path: Path, before_ms: int) -> int:
    """Returns how many events it has moved."""
    with journal.claimed("archive"):
        target = _target(journal, path)
        with journal.transaction() as connection:
            last_id = connection.execute("SELECT coalesce(max(id), 0) FROM events").fetchone()[0]
            spans = _split_spans(connection, before_ms)
        _copy_facets(journal, target)
        for rows in _old_events(journal, before_ms, last_id, "copying"):
            with target.transaction() as connection:
                _insert(connection, "INSERT OR IGNORE INTO events", rows)
            _check_copied(target, rows)
        _copy_the_rest(journal, target, spans, before_ms)
        with journal.transaction() as connection:
            connection.executemany("DELETE FROM spans WHERE id = ?", [(s["id"],) for s in spans])
        moved = 0
        for rows in _old_events(journal, before_ms, last_id, "removing"):
            _check_copied(target, rows)
            with journal.transaction() as connection:
                connection.executemany("DELETE FROM events WHERE id = ?", [r[:1] for r in rows])
            moved += len(rows)
        target.close()
    return moved


def _target(journal: Database, path: Path) -> Database:
    """A new file, or an earlier archive of this journal."""
    if path.exists() and path.samefile(journal.path):
        raise InputError("this is the journal itself; choose another name", path)
    own = journal.connection.execute("SELECT id FROM identity").fetchone()[0]
    if path.exists() and _has_entries(path) and _archive_of(path) != own:
        raise InputError("this file is no archive of this journal; choose another name", path)
    target = Database(path)
    target.connection.execute("UPDATE identity SET archive_of = ?", (own,))
    return target


def _ask_unchanged(path: Path, query: str) -> object:
    """Asks without upgrading the file, which may be somebody else's."""
    connection = sqlite3.connect(path)
    try:
        return connection.execute(query).fetchone()[0]
    except sqlite3.DatabaseError:
        return None
    finally:
        connection.close()


def _has_entries(path: Path) -> object:
    tables = ("events", "attempts", "operators")
    return _ask_unchanged(
        path, "SELECT " + " OR ".join(f"EXISTS (SELECT 1 FROM {t})" for t in tables)
    )


def _archive_of(path: Path) -> object:
    return _ask_unchanged(path, "SELECT archive_of FROM identity")


def _split_spans(connection: sqlite3.Connection, cut_ms: int) -> list[sqlite3.Row]:
    """Returns the spans before the cut."""
    query = "SELECT * FROM spans WHERE until_ms >= ? AND from_ms < ?"
    for row in connection.execute(query, (cut_ms, cut_ms + JITTER_MS)).fetchall():
        Span.of(row).split(connection, cut_ms)
    return connection.execute("SELECT * FROM spans WHERE until_ms < ?", (cut_ms,)).fetchall()


def _old_events(
    journal: Database, before_ms: int, last_id: int, doing: str
) -> Iterator[list[sqlite3.Row]]:
    ask, after = journal.connection.execute, (-(2**63), 0)
    total = ask("SELECT count(*) FROM events WHERE time_ms < ?", (before_ms,)).fetchone()[0]
    done = 0
    with progress(doing) as show:
        while rows := ask(_OLD_EVENTS, (*after, before_ms, last_id, BATCH)).fetchall():
            yield rows
            show(done := done + len(rows), total)
            after = (rows[-1]["time_ms"], rows[-1]["id"])


def _check_copied(target: Database, rows: Sequence[sqlite3.Row]) -> None:
    """A journal restored from a backup gives out numbers that its archive may have already."""
    for row in rows:
        copy = target.connection.execute("SELECT * FROM events WHERE id = ?", row[:1]).fetchone()
        if copy != row:
            cause = f"it has another event numbered {row['id']}; choose a new file"
            raise InputError(cause, target.path)


def _copy_facets(journal: Database, target: Database) -> None:
    with journal.snapshot() as source, target.transaction() as connection:
        facets = source.execute("SELECT * FROM facets").fetchall()
        if not set(connection.execute("SELECT * FROM facets")) <= set(facets):
            cause = "it is from another copy of this journal; choose a new file"
            raise InputError(cause, target.path)
        _insert(connection, "INSERT OR IGNORE INTO facets", facets)
        labels = source.execute("SELECT * FROM labels").fetchall()
        _insert(connection, "INSERT OR IGNORE INTO labels", labels)


def _copy_the_rest(
    journal: Database, target: Database, spans: Sequence[sqlite3.Row], before_ms: int
) -> None:
    """Alarms and attempts stay in the journal as well."""
    ask = journal.connection.execute
    alarms = ask("SELECT * FROM alarms WHERE raised_ms < ?", (before_ms,)).fetchall()
    attempts = ask("SELECT * FROM attempts WHERE time_ms < ?", (before_ms,)).fetchall()
    with target.transaction() as connection:
        _insert(connection, "REPLACE INTO spans", spans)
        _insert(connection, "REPLACE INTO alarms", alarms)
        _insert(connection, "INSERT OR IGNORE INTO attempts", attempts)


def _insert(connection: sqlite3.Connection, statement: str, rows: Sequence[sqlite3.Row]) -> None:
    if rows:
        connection.executemany(f"{statement} VALUES ({', '.join('?' * len(rows[0]))})", rows)
