"""Release 1's journal, boards and clients, with this release.

68cad44 wrote the files in release1/office: its office's journal of a train, a fault, a reset and a
restart, and its boards' registers after that reset.
"""

import hmac
import json
import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import pytest

from axlecount.errors import InputError
from axlecount.files.site import load_site
from axlecount.model.messages import with_crc
from axlecount.model.signals import Row
from axlecount.office.bus.client import Bus
from axlecount.office.journal.database import VERSION, Database
from axlecount.office.journal.events import Journal
from axlecount.office.resets.operators import Operators
from axlecount.office.state.playback import plan_at
from host_tests.office.killing import killed
from host_tests.office.stepped import office_of, railway_of
from host_tests.sites import KEY, PLAIN

FOLDER = Path(__file__).parents[1] / "release1/office"
SITE = load_site(FOLDER / "site.toml")
_TABLES = {
    "events": "id, time_ms, evaluator, channel, boot, sequence, topic, kind, details",
    **dict.fromkeys(
        ("attempts", "places", "operators", "sqlite_sequence WHERE name != 'spans'"), "*"
    ),
}


def rows(path):
    with closing(sqlite3.connect(path)) as connection:
        return [connection.execute(f"SELECT {c} FROM {t}").fetchall() for t, c in _TABLES.items()]


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(FOLDER / "journal.db", tmp_path))


def test_its_journal_is_migrated_whole_and_answers_questions(path):
    before = rows(path)
    journal = Journal(database := Database(path))
    assert rows(path) == before and len(before[0]) > 100
    assert Operators(database).sign_in("éjszakás", "a long passphrase", "")
    assert journal.page("attempts", {"operator": "éjszakás"})[0]["reason"] == "érszakadás javítva"
    (fault, _), (gap, _) = (
        journal.page("events", f) for f in ({"point": "P1", "kind": "fault"}, {"kind": "gap"})
    )
    passage = journal.page("events", {"point": "P1", "kind": "passage"})[0]

    def states(time_ms):
        (shown,) = plan_at(database.connection, [SITE], time_ms)["evaluators"]
        return [each["state"] for each in shown["sections"].values()] + [shown["crossing"]]

    assert states(passage["time_ms"] - 2000) == ["clear", "clear", "clear", "open"]
    assert states(passage["time_ms"] - 500) == ["occupied", "clear", "clear", "closed"]
    assert states(fault["time_ms"] + 500) == ["disturbed", "clear", "clear", "closed"]
    assert states(gap["time_ms"] - 1000) == ["unknown"] * 4


@pytest.mark.parametrize(
    ("statement", "number"), [("UPDATE events", 60), ("PRAGMA user_version =", 1), ("COMMIT", 1)]
)
def test_a_kill_during_the_migration_loses_nothing(path, statement, number):
    before = rows(path)
    assert killed(f"database.Database(Path({str(path)!r}))", statement, number)
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
    assert rows(path) == before
    database = Database(path)
    assert database.connection.execute("PRAGMA user_version").fetchone()[0] == VERSION
    assert rows(path) == before and Journal(database).page("events", {"section": "T2"})


def test_the_journal_of_a_running_office_is_not_migrated_under_it(path):
    with closing(sqlite3.connect(f"{path}-claim")) as claim:
        claim.execute("BEGIN EXCLUSIVE")
        with pytest.raises(InputError, match="another office"):
            Database(path)


class OldBoards:
    """Stands in for a bench. It serves the recorded registers, with a clock that runs."""

    def __init__(self):
        self.units, self.reply = json.loads((FOLDER / "registers.json").read_text()), b""

    def run(self, rows, until_us):
        for blocks in self.units.values():
            blocks["0"][8:10] = divmod(3000 + until_us // 10_000, 2**16)
        return ()

    def office_write(self, request):
        unit, function, address, count = struct.unpack(">BBHH", request[:6])
        first = address // 4096 * 4096
        words = self.units[str(unit)].get(str(first), [])[address - first :][:count]
        self.reply = with_crc(bytes([unit, function | 0x80, 2]))
        if function == 4 and len(words) == count:
            self.reply = with_crc(struct.pack(f">BBB{count}H", unit, 4, 2 * count, *words))

    def office_read(self):
        reply, self.reply = self.reply, b""
        return reply


def test_its_boards_are_read_and_are_not_asked_to_lift(monkeypatch, tmp_path, axlecount):
    with railway_of([], monkeypatch) as railway:
        railway.benches.append(OldBoards())
        bus = ("--site", FOLDER / "site.toml", "--port", "bus")
        status, log = axlecount("status", *bus), axlecount("log", *bus, "--json")
        assert (status.status, status.err, log.status) == (0, "", 0) and "T1: CLEAR" in status.out
        axlecount("key", tmp_path / "key")
        lift = ("T1", "--kind", "lift", "--track-checked", "--key", tmp_path / "key")
        assert "run release 1" in axlecount("reset", *lift, *bus).err
        with office_of(railway, tmp_path / "journal.sqlite", [SITE]) as own:
            own.run(5)
            assert set(own.states().values()) == {"clear"} and own.alarms() == []
            assert own.office.buses()[0]["errors"] == {}
            stored = [e for e in own.office.journal.everything("events", {}) if e["channel"]]
            assert len(stored) == len(log.json()) > 60


class OldClient:
    """Knows the numbers of map version 1, and fails on any other, as release 1's tools do."""

    def __init__(self):
        self.bus = Bus("bus", PLAIN)

    def section(self, unit=1):
        block = self.bus.read_input(unit, 0, 104)
        assert block[0] == 1 and block[4] << 16 | block[5] == PLAIN.id
        state, _, way, last, _, cause, _, *results, _ = block[28:40]
        assert state < 4 and way < 3 and last < 6 and cause < 32 and max(results) < 20
        return {"state": state, "cause": cause, "conditional": results[0], "result": results[-1]}

    def log(self):
        count = self.bus.read_input(1, 11, 1)[0]
        entries = [self.bus.read_input(1, 4096 + 8 * n, 8) for n in range(count)]
        for number, (_, sequence, _, _, kind, subject, first, second) in enumerate(entries):
            assert sequence == number and 1 <= kind <= 8
            assert kind not in (3, 4) or 1 <= subject < 32
            assert kind != 5 or (first & 255 < 5 and first >> 8 < 4 and second < 20)
        return [entry[4] for entry in entries]

    def reset(self, kind):
        for unit in (1, 2):
            self.bus.write(unit, 0, [1])
        for unit in (1, 2):
            head = [0, kind, *self.bus.read_holding(unit, 1, 8)]
            signed = b"axlecount reset1" + struct.pack(">II10H", PLAIN.id, unit - 1, *head)
            self.bus.write(
                unit, 16, [*head, *struct.unpack(">16H", hmac.digest(KEY, signed, "sha256"))]
            )


def test_its_client_reads_and_resets_the_new_firmware_after_new_faults_and_refusals(monkeypatch):
    with railway_of([PLAIN], monkeypatch) as railway:
        client, (bench,) = OldClient(), railway.benches

        def pulses(signal, value, count, apart_us, long_us):
            times = [railway.now_us + apart_us * n + 1 for n in range(count)]
            railway.schedule(
                Row(t + d, signal, v) for t in times for d, v in ((0, value), (long_us, 1 - value))
            )
            railway.sleep(count * apart_us / 1e6 + 4)

        def reset(kind):
            client.reset(kind)
            railway.sleep(1)
            return client.section()

        assert reset(1) == {"state": 3, "cause": 0, "conditional": 1, "result": 0}
        pulses("P1.ok", 0, 60, 3000, 1000)
        assert bench.status("A").sections["T1"].cause.code >= 32 and client.section()["cause"]
        assert reset(1)["state"] == 3
        pulses("P1.s1", 1, 2, 300_000, 20_000)
        pulses("P2.s1", 1, 1, 300_000, 20_000)
        assert reset(1)["result"] != 0
        assert (
            reset(5)["result"] != 0
            and bench.status("A").sections["T1"].reset_result == "no_dead_end"
        )
        assert reset(2)["state"] == 2
        assert {1, 2, 3, 4, 5, 7} <= set(client.log())
