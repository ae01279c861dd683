"""Puts one channel's files on a Pico through mpremote's serial transport, and verifies them."""

import ast
import io
import json
import secrets
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from tqdm import tqdm

from axlecount.boards.pico import package
from axlecount.errors import CommandError
from axlecount.firmware.tables import codes
from axlecount.image.build import checksums
from axlecount.image.compile import write_files

_PATIENCE_S = 10
_CHUNK_BYTES = 1024
_FOLDER = ""  # in place of a checksum
_OUR_MARK = f"{package.FOLDER}/boards/pico"
_MAINTENANCE = (
    "A channel in service has no USB. Switch its supply off, then plug in the USB cable. "
    "A new Pico needs MicroPython first"
)

# Runs on the board, and prints a line for each file and folder.
_SURVEY = """
import binascii, hashlib, os
def survey(folder):
    for entry in list(os.ilistdir(folder or "/")):
        path = folder + "/" + entry[0]
        checksum = b""
        if entry[1] == 0x4000:
            survey(path)
        else:
            digest = hashlib.sha256()
            with open(path, "rb") as file:
                while data := file.read(1024):
                    digest.update(data)
            checksum = binascii.hexlify(digest.digest())
        print(repr((path[1:].encode(), checksum)))
survey("")
"""


@dataclass(frozen=True)
class Flashed:
    copied: list[str]
    removed: list[str]
    backup: Path | None  # holds the files of a board that had been used for something else
    last_crash: str | None
    last_refusal: str | None  # why the board would not start


def flash(files: dict[str, bytes], port: str) -> Flashed:
    """Afterwards the board holds only these files, its crash record and its count of starts."""
    wanted = checksums(files)
    for path in files:
        wanted |= {str(folder): _FOLDER for folder in PurePosixPath(path).parents[:-1]}
    with _connect(port) as board:
        _check_micropython(board, port)
        found = _survey(board)
        crashed = found.pop(package.CRASH_RECORD, None)
        last_crash = describe_crash(board.fs_readfile(package.CRASH_RECORD)) if crashed else None
        refused = package.REFUSAL in found and _text(board.fs_readfile(package.REFUSAL))
        # A new series each time, so that not even a count restored from a backup can repeat.
        count = package.start_count(secrets.token_hex(package.SERIES_BYTES), 0)
        wanted |= checksums({package.START_COUNT: count})
        backup = None if _OUR_MARK in found else _back_up(board, found)
        # A copy that breaks off leaves files that differ from package.json, so it never runs.
        stale = [p for p in found if p not in wanted or bool(found[p]) != bool(wanted[p])]
        for path in stale:  # the survey lists a folder after its contents
            (board.fs_rmfile if found.pop(path) else board.fs_rmdir)(path)
        for path in sorted(p for p in wanted if wanted[p] == _FOLDER and p not in found):
            board.fs_mkdir(path)
        changed = {path: data for path, data in files.items() if found.get(path) != wanted[path]}
        _copy(board, changed)
        board.fs_writefile(package.START_COUNT, count)
        _verify(board, wanted, port)
    removed = [path for path in stale if path != package.REFUSAL]
    return Flashed(list(changed), removed, backup, last_crash, refused or None)


def _text(data: bytes) -> str:
    return data.decode(errors="replace").strip()


def describe_crash(data: bytes) -> str:
    """A board's crash record in words."""
    try:
        record = json.loads(data)
        if record["format"] != package.CRASH_FORMAT:
            return f"its record has format {record['format']}, which this release cannot read"
        cause = "the program hung, and the watchdog restarted it"
        if fault := record["fault"]:
            cause = f"fault {fault}, {codes.FAULTS[fault].cause.en}"
        return f"after {record['uptime_s']} s: {cause}\n{record['traceback']}".strip()
    except (ValueError, KeyError, TypeError):
        return "its record is damaged"


@contextmanager
def _connect(port: str) -> Iterator[SerialTransport]:
    try:
        board = SerialTransport(port, timeout=_PATIENCE_S)
    except (TransportError, ValueError):
        cause = "no board here, or the port is in use or not open to you"
        raise CommandError(f"{port}: {cause}. {_MAINTENANCE}.") from None
    problem = f"MicroPython does not answer. {_MAINTENANCE}."
    try:
        with redirect_stdout(io.StringIO()):  # mpremote prints what it could not understand
            board.enter_raw_repl(timeout_overall=_PATIENCE_S)
        problem = "the copy broke off. The channel stays occupied until you flash it again."
        yield board
        board.exit_raw_repl()
    except (TransportError, OSError, struct.error) as error:
        detail = str(error).strip().rpartition("\n")[2]
        raise CommandError(f"{port}: {problem} ({detail})") from None
    finally:
        with suppress(OSError):
            board.close()


def _check_micropython(board: SerialTransport, port: str) -> None:
    board.exec("import sys")
    version = tuple(board.eval("tuple(sys.implementation.version)[:2]"))
    machine = board.eval("getattr(sys.implementation, '_machine', sys.platform)")
    if version != package.MICROPYTHON or machine != package.MACHINE:
        has, needs = (".".join(map(str, each)) for each in (version, package.MICROPYTHON))
        raise CommandError(
            f"{port}: this is MicroPython {has} on {machine!r}. axlecount needs a Raspberry Pi "
            f"Pico with the RPI_PICO image v{needs} from micropython.org. Nothing was changed."
        )


def _survey(board: SerialTransport) -> dict[str, str]:
    entries = (ast.literal_eval(line) for line in board.exec(_SURVEY).decode().splitlines())
    return {path.decode(): checksum.decode() for path, checksum in entries}


def _back_up(board: SerialTransport, found: dict[str, str]) -> Path | None:
    files = {path: bytes(board.fs_readfile(path)) for path, checksum in found.items() if checksum}
    if not files:
        return None
    if any(PurePosixPath(path).is_absolute() or ".." in path.split("/") for path in files):
        raise CommandError("the board's file system is damaged; erase its flash")
    folder = Path(tempfile.mkdtemp(prefix="pico-backup-", dir="."))
    write_files(files, folder)
    return folder


def _copy(board: SerialTransport, files: dict[str, bytes]) -> None:
    total = sum(len(data) for data in files.values())
    with tqdm(total=total, desc="copying", unit="B", unit_scale=True, disable=not total) as bar:
        done = 0
        for path, data in files.items():
            board.fs_writefile(
                path, data, _CHUNK_BYTES, lambda sent, _, done=done: bar.update(done + sent - bar.n)
            )
            done += len(data)


def _verify(board: SerialTransport, wanted: dict[str, str], port: str) -> None:
    found = _survey(board)
    found.pop(package.CRASH_RECORD, None)
    if wrong := sorted({path for path, _ in found.items() ^ wanted.items()}):
        raise CommandError(
            f"{port}: {wrong[0]} does not read back as it was written. The channel stays occupied. "
            "Flash it again, and replace the Pico if this returns."
        )
