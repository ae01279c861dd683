"""The plan as it was, who reset it, and old events in an archive."""

from contextlib import closing

import pytest

from axlecount.errors import InputError
from axlecount.model.signals import Row
from axlecount.office import station
from axlecount.office.config import Config, Evaluator
from axlecount.office.journal import archive
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import COMMAND_LINE, Journal
from axlecount.office.refusal import RefusedError
from axlecount.office.state.playback import plan_at
from host_tests.office.killing import killed
from host_tests.office.stepped import office_of, railway_of, stepped
from host_tests.sites import PLAIN, PLAIN_FILE, wagon


def send_wagon(own):
    """Returns a moment at which it is in the section."""
    train = wagon(start_s=own.railway.now_us / 1e6 + 0.1, kmh=500)
    own.railway.schedule(train.rows())
    own.run((train.end_us - own.railway.now_us) / 1e6 + 4)
    return own.railway.calendar_ms + (train.start_us + train.end_us) // 2000


def state(own, time_ms):
    return own.states(time_ms)["T1"]


def steps(own, key, time_ms):
    while time_ms := own.office.playback(time_ms)[key]:
        yield state(own, time_ms)


def test_stepping_goes_through_each_change_and_the_future_is_unknown(monkeypatch, tmp_path):
    with stepped([PLAIN], monkeypatch, tmp_path) as own:
        own.run(2)
        inside_ms = send_wagon(own)
        assert state(own, inside_ms) == "occupied"
        assert list(steps(own, "next_ms", inside_ms)) == ["clear"]
        assert list(steps(own, "previous_ms", inside_ms))[:2] == ["occupied", "clear"]
        assert state(own, own.office.playback(0)["last_ms"]) == "clear"
        assert state(own, 1) == state(own, own.railway.now_ms() + 1) == "unknown"
        with pytest.raises(RefusedError):
            own.office.playback(2**70)


@pytest.mark.parametrize("gap", ["silence", "office", "overwritten", "restart", "clock"])
def test_a_gap_is_unknown_and_never_clear(gap, monkeypatch, tmp_path):
    path = tmp_path / "journal.sqlite"
    with railway_of([PLAIN], monkeypatch) as railway:
        with office_of(railway, path, [PLAIN]) as own:
            own.key()
            own.run(3)
            before_ms, within_ms = railway.now_ms() - 1000, railway.now_ms() + 2000
            if gap == "silence":
                railway.off_the_bus.update(railway.benches)
                own.run(4)
                railway.off_the_bus.clear()
            elif gap == "overwritten":
                times = range(railway.now_us, railway.now_us + 140 * 90_000, 90_000)
                taps = [Row(t + d, "reset_key", v) for t in times for d, v in ((1, 1), (45_000, 0))]
                railway.schedule(taps)
                railway.sleep(13)
                own.run(6)
            elif gap == "restart":
                railway.sleep(3)
                railway.benches[0].power_up(7)
                railway.calendar_ms, railway.now_us = railway.now_ms(), 0
                monkeypatch.setattr(railway, "monotonic", lambda: 2000 + railway.now_us / 1e6)
            elif gap == "clock":
                railway.calendar_ms += 3_600_000
            own.run(3 * (gap != "office"))
        railway.sleep(4 * (gap == "office"))
        with office_of(railway, path, [PLAIN]) as own:
            own.run(3)
            found = [state(own, ms) for ms in (before_ms, within_ms, railway.now_ms() - 800)]
            assert found == ["clear", "unknown", "disturbed" if gap == "restart" else "clear"]
            assert own.office.playback(within_ms)["evaluators"][0]["problem"] == "gap"


def test_a_time_that_came_twice_is_unknown(monkeypatch, tmp_path):
    with stepped([PLAIN], monkeypatch, tmp_path) as own:
        own.run(8)
        own.railway.calendar_ms -= 6000
        assert state(own, send_wagon(own)) == "unknown"


def test_a_reset_from_the_command_line_is_journalled_as_such(monkeypatch, tmp_path, axlecount):
    with railway_of([PLAIN], monkeypatch) as railway:
        reset = ("reset", "T1", "--site", PLAIN_FILE, "--port", "bus", "--track-checked")
        axlecount("key", tmp_path / "other.key")
        assert axlecount(*reset, "--key", tmp_path / "other.key").status == 1
        with office_of(railway, tmp_path / "journal.sqlite", [PLAIN]) as own:
            own.run(3)
            desk = own.office.desk
            ticket = desk.begin("first", PLAIN.name, "T1")
            assert desk.confirm("first", ticket, "preparatory", "why") == (2, "accepted")
            own.run(2)
            told = [(e["origin"], e["attempt"], e["operator"]) for e in own.events(kind="reset")]
            assert told == [("command_line", 1, COMMAND_LINE)] * 2 + [("panel", 2, "first")] * 2
            (attempt,) = own.office.journal.page("attempts", {"operator": COMMAND_LINE})
            assert (attempt["kind"], attempt["result"]) == ("preparatory", "forged")


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """A journal's bytes, and a moment at which a train is in the section."""
    folder = tmp_path_factory.mktemp("history")
    with pytest.MonkeyPatch.context() as monkeypatch, stepped([PLAIN], monkeypatch, folder) as own:
        own.run(2)
        inside_ms = send_wagon(own)
    return (folder / "journal.sqlite").read_bytes(), inside_ms


def contents(path, around_ms):
    with closing(Database(path)) as database:
        events = {each["id"]: each for each in Journal(database).everything("events", {})}
        plans = [
            plan_at(database.connection, [PLAIN], around_ms + ms) for ms in range(-9000, 6000, 250)
        ]
    return events, [plan["evaluators"][0]["sections"]["T1"]["state"] for plan in plans]


def test_archiving_loses_nothing_and_misleads_nowhere_wherever_it_is_killed(history, tmp_path):
    (data, cut_ms), journal, old = history, tmp_path / "journal.sqlite", tmp_path / "old.sqlite"
    journal.write_bytes(data)
    events, states = contents(journal, cut_ms)
    files = f"database.Database(Path({str(journal)!r})), Path({str(old)!r})"
    script = f"archive.BATCH = 8; archive.archive({files}, {cut_ms})"
    commit = 1
    while True:  # each run takes up where the last was killed, and gets further
        was_killed = killed(script, "COMMIT", commit)
        (kept, kept_states), (moved, moved_states) = (
            contents(journal, cut_ms),
            contents(old, cut_ms),
        )
        assert kept | moved == events
        for true, *shown in zip(states, kept_states, moved_states, strict=True):
            assert {*shown} - {"unknown"} == {true} - {"unknown"}
        if not was_killed:
            break
        commit += 1
    assert commit > 8 and {"occupied", "clear"} <= {*kept_states} & {*moved_states}
    assert (
        max(e["time_ms"] for e in moved.values())
        < cut_ms
        <= min(e["time_ms"] for e in kept.values())
    )


def test_the_command_writes_an_archive_that_the_office_opens(
    history, tmp_path, axlecount, monkeypatch
):
    (data, inside_ms), old = history, tmp_path / "old.sqlite"
    monkeypatch.setattr("axlecount.office.journal.events.now_ms", lambda: inside_ms + 10**9)
    (tmp_path / "office.sqlite").write_bytes(data)
    (tmp_path / "office.toml").write_text(f'[[evaluators]]\nsite = "{PLAIN_FILE}"\nport = "bus"\n')
    command = ("archive", "--office", tmp_path / "office.toml", "--out", old, "--before")
    assert "is no date" in axlecount(*command, "2027").err
    assert axlecount(*command, "2099-01-01").out.startswith("Moved ")
    config = Config("Office", old, (Evaluator(PLAIN, "bus"),), archive=True)
    with station.running(config) as office:
        assert office.playback(inside_ms)["evaluators"][0]["sections"]["T1"]["state"] == "occupied"
        assert office.journal.page("events", {"point": "P1", "kind": "passage"})
        assert office.indications()[0]["problem"] == "archive"
        assert office.buses()[0]["requests"] == 0
    with pytest.raises(InputError, match="an archive"), station.running(Config("Office", old, ())):
        pass


@pytest.mark.parametrize("other", ["notes", "journal", "restored"])
def test_archiving_writes_into_no_other_file(history, tmp_path, other):
    (data, cut_ms), journal, old = history, tmp_path / "journal.sqlite", tmp_path / "old.sqlite"
    journal.write_bytes(data)
    old.write_bytes({"notes": b"my notes\n" * 99, "journal": data}.get(other, b""))
    if other == "restored":
        with closing(Database(journal)) as database:
            archive.archive(database, old, cut_ms)
        journal.write_bytes(data)
    before, count = old.read_bytes(), len(contents(journal, cut_ms)[0])
    with closing(Database(journal)) as database:
        database.connection.execute("UPDATE events SET sequence = 99")
        with pytest.raises(InputError):
            archive.archive(database, old, cut_ms)
    assert len(contents(journal, cut_ms)[0]) == count
    assert other == "restored" or old.read_bytes() == before
