"""Computers unlike this one, imitated: no viper, no unix port, no POSIX, no symbolic links."""

import os
import platform
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from axlecount import EXAMPLES
from axlecount.bench.bench import Bench
from axlecount.bench.errands import office_reset
from axlecount.image import unix_port
from axlecount.image.bytecode import without_viper
from axlecount.image.compile import channel_files
from axlecount.model.signals import Row
from host_tests.sites import CROSSING, KEY, PLAIN_FILE, RESET, contacts, logged, wagon

ROOT = Path(__file__).parents[2]
# Other packages choose for themselves what to import on Windows, so only ours are refused.
WITHOUT_POSIX = """
import builtins, os, select, signal, sys
import mpremote.transport_serial, serial, waitress
real = builtins.__import__
def guarded(name, scope=None, *rest, **options):
    ours = (scope or {}).get("__name__", "").startswith("axlecount")
    if ours and name in ("fcntl", "grp", "pty", "pwd", "resource", "syslog", "termios", "tty"):
        raise ModuleNotFoundError(name)
    return real(name, scope, *rest, **options)
builtins.__import__ = guarded
for name in ("openpty", "getuid", "mkfifo", "sched_getaffinity", "killpg", "wait4", "fchmod"):
    delattr(os, name)
del select.poll, signal.SIGHUP, signal.SIGKILL, signal.SIGPIPE, signal.SIGALRM, signal.SIGUSR1
import contextlib, io, pkgutil, axlecount
from axlecount.cli.main import main
for module in pkgutil.walk_packages(axlecount.__path__, "axlecount."):
    if module.name.split(".")[1] not in ("boards", "firmware", "emulator"):
        __import__(module.name)
for words in sys.argv[1:]:
    with contextlib.redirect_stdout(io.StringIO()):
        status = main(words.split("|"))
    print(status)
"""


def eventful_run():
    with Bench(CROSSING, key=KEY, one_process=True) as bench:
        rows = RESET + wagon().rows()
        end_us = rows[-1].time_us + 10**6
        records = list(bench.run([*rows, Row(end_us, "P4.ok", 0), Row(end_us + 9000, "P4.ok", 1)]))
        records += bench.run((), bench.now_us + 10**6)
        for _ in office_reset(KEY, "T3", "preparatory", bench):
            records += bench.run((), bench.now_us + 10_000)
        records += bench.run((), bench.now_us + 10**6)
        return records, bench.summary()


def test_without_viper_the_same_sources_give_the_same_results(monkeypatch, capsys):
    with_viper = eventful_run()
    monkeypatch.setattr(platform, "machine", lambda: "arm64")
    unix_port.announce_bytecode.cache_clear()
    assert eventful_run() == with_viper
    assert capsys.readouterr().err.count("runs as bytecode") == 1
    files = channel_files(CROSSING, "A", "unix")
    assert {data[2] for path, data in files.items() if path.endswith(".mpy")} == {0}  # no machine
    assert len(contacts(with_viper[0])) > 2
    assert logged(with_viper[0], "reset")[-1]["source"] == "office"


def test_a_viper_functions_body_keeps_its_lines():
    head = "@micropython.viper\ndef f(\n    a: ptr16, n: int\n) -> int:\n"
    plain = "def f(\n    a: ptr16, n: int\n) -> int:\n    a = ptr16(a)\n"
    assert without_viper(head + "    return a[n]\n") == plain + "    return a[n]\n"


def test_with_no_unix_port_the_message_says_how_to_get_one(axlecount, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    done = axlecount("demo")
    assert done.status == 2 and "ports/unix" in done.err and "WSL" in done.err


def test_the_office_commands_need_no_posix_and_no_unix_port(tmp_path):
    site, nowhere = f"--site|{PLAIN_FILE}", f"--port|{tmp_path}/none"
    commands = {
        "key|key": "0",
        f"check|{PLAIN_FILE}": "0",
        f"build|{site}|--key|key|--out|out": "0",
        f"crossing|plan|{EXAMPLES}/crossings/as17.toml": "0",
        f"flash|{site}|--channel|A|{nowhere}": "1",
        f"status|{site}|{nowhere}": "1",
        f"log|{site}|{nowhere}": "1",
        f"reset|T1|--kind|preparatory|--track-checked|--key|key|{site}|{nowhere}": "1",
    }
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_POSIX, *commands],
        cwd=tmp_path,
        env=os.environ | {"MICROPYTHON": "/nowhere"},
        capture_output=True,
        text=True,
    )
    assert done.stdout.split() == list(commands.values()), done.stderr
    assert "MicroPython's unix port" not in done.stderr


@pytest.mark.parametrize(
    ("system", "machine", "needed"),
    [
        *(("linux", "x86_64", True), ("darwin", "arm64", True), ("darwin", "x86_64", False)),
        *(("win32", "AMD64", False), ("linux", "aarch64", False), ("linux", "armv7l", False)),
    ],
)
def test_the_unix_port_is_asked_for_only_where_it_has_a_wheel(system, machine, needed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (port,) = (Requirement(each) for each in project["dependencies"] if "micropython" in each)
    assert port.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == needed


def test_a_checkout_whose_links_are_plain_files_works(tmp_path):
    for folder in ("tools", "firmware", "boards", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, symlinks=True)
    for link in filter(Path.is_symlink, list((tmp_path / "tools/axlecount").iterdir())):
        target = os.readlink(link)
        link.unlink()
        link.write_text(target)
    program = (
        "import sys, axlecount as a; from axlecount.cli.main import main; print(a.EXAMPLES)\n"
        "sys.exit(main(['build', '--site', f'{a.EXAMPLES}/sites/turnout.toml', '--out', 'out']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path / "tools", capture_output=True, text=True
    )
    assert done.returncode == 0 and done.stdout.startswith(f"{tmp_path}/examples\n"), done.stderr
    assert (tmp_path / "tools/out/A/lib/firmware/board.mpy").exists()
