"""The journal: nothing lost, nothing twice, gaps shown, and a count that cannot be reset."""

import csv
import io
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from axlecount.bench.live import LiveBench
from axlecount.errors import InputError
from axlecount.model.signals import Row
from axlecount.office.journal import export
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import PAGE, Journal
from axlecount.office.resets.operators import Operators
from host_tests.commands import started, until
from host_tests.sites import PLAIN, PLAIN_FILE


@pytest.fixture
def database(tmp_path):
    return Database(tmp_path / "office.sqlite")


def taps(bench, count, apart_us):
    """Each is one event: a key press that is too short."""
    times = [bench.now_us + apart_us * n for n in range(count)]
    bench.schedule(Row(t + d, "reset_key", v) for t in times for d, v in ((0, 1), (45_000, 0)))
    return times[-1] + 200_000


def test_killing_the_office_loses_and_doubles_nothing_and_a_gap_is_shown(database, tmp_path):
    config = tmp_path / "office.toml"
    config.write_text(
        f'listen = "127.0.0.1:0"\n[[evaluators]]\nsite = "{PLAIN_FILE}"\nport = "bus"\n'
    )
    journal, logged = Journal(database), []

    def stored():
        return [e for e in journal.everything("events", {}) if e["channel"] == "A" and e["boot"]]

    def own(record):
        logged.extend([record] * (getattr(record, "channel", "") == "A"))

    with LiveBench(PLAIN, tmp_path / "bus", on_record=own) as bench:
        end_us = taps(bench, 150, 90_000)
        for _ in range(2):
            until(lambda: len(logged) > 130)
            with started("office", config) as office:
                count = len(stored())
                until(lambda count=count: len(stored()) > count + 10)
                office.kill()
        until(lambda: bench.now_us > end_us)
        with started("office", config):
            until(lambda: stored()[-1]["sequence"] == len(logged) - 1)
    covered = [e["sequence"] + n for e in stored() for n in range(e["details"].get("missing", 1))]
    assert covered == list(range(len(logged)))
    assert stored()[0]["kind"] == "gap" and stored()[-1]["details"] == logged[-1].event.details


def test_attempts_are_numbered_and_never_removed_or_changed(database):
    journal = Journal(database)
    numbers = [journal.add_attempt("E", "T1", "direct", "op", "why", "sending") for _ in range(2)]
    journal.set_result(1, "fault")
    journal.close_open_attempts()
    for change in (
        "DELETE FROM attempts",
        "UPDATE attempts SET id = 9",
        "UPDATE attempts SET result = ''",
    ):
        with pytest.raises(sqlite3.IntegrityError):
            database.connection.execute(change)
    assert numbers == [1, 2]
    assert [each["result"] for each in journal.page("attempts", {})] == ["interrupted", "fault"]


def test_pages_follow_on_and_filters_take_text_as_text(database):
    journal, odd = Journal(database), "x' OR 1=1 --"
    for number in range(2 * PAGE + 2):
        journal.add_contact(odd if number % 2 else "plain", "A", None)
    first = journal.page("events", {"evaluator": odd, "topic": "faults"})
    rest = journal.page("events", {"evaluator": odd}, first[-1]["id"])
    assert [each["id"] for each in first + rest] == list(range(2 * PAGE + 2, 0, -2))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "a;=1", "\uff1d1", 'ő, "x"'])
def test_text_stays_text_in_the_export(database, text):
    journal = Journal(database)
    journal.add_attempt("E", "T1", "direct", "op", text, "fault")
    written = "".join(export.as_csv("attempts", journal.everything("attempts", {})))
    (row,) = csv.DictReader(io.StringIO(written.removeprefix("\ufeff")))
    assert row["reason"].replace("'", "") == text and written[0] == "\ufeff"
    assert not any(
        part.strip().startswith(tuple("=+-@\uff1d")) for part in row["reason"].split(";")
    )


def test_a_journal_of_version_1_opens_whole(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "old.sqlite")) as old:
        old.executescript(Path(__file__).with_name("journal-1.sql").read_text(encoding="utf-8"))
    journal = Journal(database := Database(path))
    assert journal.page("attempts", {})[0]["reason"] == "érszakadás javítva"
    assert journal.page("events", {})[0]["details"] == {"problem": "no_answer"}
    assert journal.add_attempt("E", "T1", "direct", "op", "why", "sending") == 2
    assert Operators(database).sign_in("demo", "a long passphrase", "")


@pytest.mark.parametrize(
    ("script", "cause"),
    [("CREATE TABLE mine (x)", "not an axlecount journal"), ("PRAGMA user_version = 99", "newer")],
)
def test_another_or_a_newer_database_is_left_alone(tmp_path, script, cause):
    path = tmp_path / "other.sqlite"
    if "user_version" in script:
        Database(path).connection.close()
    with closing(sqlite3.connect(path)) as other:
        other.executescript(script)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        Database(path)
    assert path.read_bytes() == before


def test_one_office_at_a_time(database):
    with database.claimed(), pytest.raises(InputError, match="another office"), database.claimed():
        pass
