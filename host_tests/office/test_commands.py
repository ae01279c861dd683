"""`bench`, `status`, `log`, `reset` and `key`, over a pseudo-terminal and a TCP gateway."""

import os
import select
import shutil
import socket
import subprocess
import threading

import pytest

from axlecount import EXAMPLES
from axlecount.files.key import load_key, make_key
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import Journal
from host_tests.commands import COMMAND, started, until
from host_tests.sites import CROSSING_FILE, PLAIN_FILE


@pytest.fixture
def bus(tmp_path):
    """The flags that reach a running `axlecount bench`."""
    port = tmp_path / "bus"
    make_key(tmp_path / "site.key")
    with started(
        "bench", "--site", PLAIN_FILE, "--office-port", port, "--key", tmp_path / "site.key"
    ):
        until(port.exists)
        yield ("--site", PLAIN_FILE, "--port", port)
    assert not port.is_symlink()


@pytest.mark.req("R12", "R16")
def test_status_reset_and_log(axlecount, bus, tmp_path):
    def section():
        return axlecount("status", *bus, "--json").json()[0]["sections"]["T1"]

    until(lambda: section()["resets"].get("conditional") == "accepted")
    assert "T1: DISTURBED, 0 axles" in axlecount("status", *bus).out
    reset = ("reset", "t1", *bus, "--kind", "conditional", "--key")
    assert "not confirmed" in axlecount(*reset, tmp_path / "site.key").err
    axlecount("key", tmp_path / "other.key")
    forged = axlecount(*reset, tmp_path / "other.key", "--track-checked")
    assert forged.status == 1 and "not signed with this site's key" in forged.out
    done = axlecount(*reset, tmp_path / "site.key", "--track-checked", "--json")
    assert (done.status, done.json()[0]["channels"]) == (0, {"A": "accepted", "B": "accepted"})
    until(lambda: section()["state"] == "clear")
    events = axlecount("log", *bus, "--channel", "b", "--json").json()
    assert [event["sequence"] for event in events] == list(range(7))
    assert [event["result"] for event in events if "result" in event] == ["forged", "accepted"]
    assert "conditional reset from the office accepted" in axlecount("log", *bus).out
    wrong = axlecount("status", "--site", CROSSING_FILE, *bus[2:])
    assert wrong.status == 1 and "another site file" in wrong.err


@pytest.mark.skipif(not shutil.which("mbpoll"), reason="needs Debian's mbpoll")
@pytest.mark.parametrize("parity", [(), ("-P", "none")])
def test_mbpoll_reads_it(bus, parity):
    for unit in (1, 2, 1):
        words = [
            "mbpoll",
            "-m",
            "rtu",
            "-b",
            "19200",
            *parity,
            "-a",
            str(unit),
            "-t",
            "3",
            "-0",
            "-1",
        ]
        done = subprocess.run(
            [*words, "-r", "0", "-c", "2", bus[3]], capture_output=True, text=True
        )
        assert done.stdout.split()[-4:] == ["[0]:", "1", "[1]:", str(unit - 1)], done.stderr


def test_a_tcp_serial_gateway(axlecount, bus):
    def gateway(server):
        terminal = os.open(bus[3], os.O_RDWR | os.O_NOCTTY)
        with server.accept()[0] as client:
            while True:
                if terminal in select.select([client, terminal], [], [])[0]:
                    client.sendall(os.read(terminal, 256))
                elif not os.write(terminal, client.recv(256)):
                    return os.close(terminal)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=gateway, args=(server,), daemon=True).start()
        done = axlecount("status", *bus[:3], f"tcp://127.0.0.1:{server.getsockname()[1]}", "--json")
    assert (done.status, done.json()[0]["sections"]["T1"]["state"]) == (0, "disturbed")


def test_a_missing_port_is_unknown_and_fails(axlecount, tmp_path):
    done = axlecount("status", "--site", PLAIN_FILE, "--port", tmp_path / "none", "--json")
    assert (done.status, done.json()[0]["sections"]["T1"]["state"]) == (1, "unknown")
    assert axlecount("status", "--site", PLAIN_FILE, "--port", "tcp://nothing").status == 2


def test_the_bench_never_replaces_a_file(axlecount, tmp_path):
    (path := tmp_path / "notes").write_text("mine")
    assert axlecount("bench", "--site", PLAIN_FILE, "--office-port", path).status == 2
    assert path.read_text() == "mine"


def test_a_key_is_private_new_each_time_and_never_replaced(axlecount, tmp_path):
    a, b = tmp_path / "a.key", tmp_path / "b.key"
    assert [axlecount("key", path).status for path in (a, b, a)] == [0, 0, 2]
    assert (a.stat().st_mode & 0o777, load_key(a) == load_key(b)) == (0o600, False)
    b.write_text(a.read_text().upper().replace("\n", "\r\n"), "utf-16")
    assert load_key(b) == load_key(a)
    b.write_text(a.read_text()[:-3])
    done = axlecount("build", "--site", PLAIN_FILE, "--out", tmp_path, "--key", b)
    assert "damaged" in done.err and a.read_text()[-20:-4] not in done.err


def test_the_office_stops_cleanly_on_sigterm(tmp_path):
    config = tmp_path / "office.toml"
    config.write_text(
        f'listen = "127.0.0.1:0"\n[[evaluators]]\nsite = "{PLAIN_FILE}"\nport = "none"\n'
    )
    with started("office", config) as office:
        assert "The panel is at" in office.stdout.readline()
        office.terminate()
        assert office.wait() == 0
    (tmp_path / "office.sqlite").rename(tmp_path / "alone.sqlite")  # without its write-ahead log
    events = Journal(Database(tmp_path / "alone.sqlite")).everything("events", {"kind": "office"})
    assert [each["details"]["action"] for each in events] == ["started", "stopped"]


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "axlecount-office.service"
    text = (EXAMPLES / unit.name).read_text()
    unit.write_text(text.replace("/opt/axlecount/bin/axlecount", COMMAND))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert done.returncode == 0 and unit.name not in done.stderr, done.stderr
