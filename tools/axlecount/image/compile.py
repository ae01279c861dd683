"""The files that one channel runs. The bench and a Pico get them the same way."""

import functools
import hashlib
import json
import subprocess
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

import mpy_cross

import axlecount
from axlecount.errors import CommandError
from axlecount.firmware.base.settings import IDENTITY_FORMAT
from axlecount.firmware.board import TICKS_MASK
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image import bytecode, cache, constants, mpy, tables, unix_port
from axlecount.image.source import dotted
from axlecount.model.site import BENCH_PAIRS, PICO_PAIRS, Site

SOURCES = axlecount.SHIPPED
Changed = Mapping[str, str] | None  # for tests: sources by path, in place of those that ship

EVALUATOR, CONTROLLER = APPLICATIONS = ("evaluator", "controller")

_MACHINE_CODE = {"unix": ["-march=x64"], "pico": ["-march=armv6m"], "bytecode": []}
_HOST_ONLY = ("tables", "site_copy", "__init__")  # the last hold only a folder's description


class Settings(Protocol):
    """A site, as one application needs it."""

    def board_file(self) -> bytes: ...


def channel_files(
    site: Settings,
    channel: str,
    board: str,
    key: bytes | None = None,
    changed: Changed = None,
    application: str = EVALUATOR,
) -> dict[str, bytes]:
    """By path on the board: the base, this application and no other, and the board's own code."""
    firmware = firmware_sources(application)
    major, minor, patch = (int(part) for part in axlecount.__version__.split(".")[:3])
    identity = {
        "format": IDENTITY_FORMAT,
        "application": application,
        "channel": CHANNELS.index(channel),
        "release": 10_000 * major + 100 * minor + patch,
        "firmware_id": zlib.crc32(json.dumps(firmware).encode()) & TICKS_MASK,
        "remote_reset": key is not None,
    }
    modules = firmware | _read(f"boards/{board}", application) | dict(changed or {})
    if board == "unix" and not unix_port.has_viper():
        unix_port.announce_bytecode()
        board = "bytecode"
    if board != "pico" and not changed:
        files = dict(_kept_program(tuple(modules.items()), board))
    else:
        files = program(modules, board)
    files["site.json"] = site.board_file()
    if isinstance(site, Site):
        files |= site.further_files(PICO_PAIRS if board == "pico" else BENCH_PAIRS)
    files["identity.json"] = json.dumps(identity).encode()
    if key is not None:
        files["reset.key"] = key
    return files


def program(modules: dict[str, str], board: str) -> dict[str, bytes]:
    """Compiles each text, and lists the checksum of every firmware function in code.txt."""
    modules = constants.folded(modules)
    if board == "pico":  # each use has its number by now; on the bench, test programs want them too
        modules |= {path: "" for path in modules if path.startswith(tables.FOLDER)}
    if board == "bytecode":
        modules = {path: bytecode.without_viper(text) for path, text in modules.items()}
    files, checksums = {}, list[str]()
    for path, text in modules.items():
        compiled = compile_module(path, text, board)
        files[path.removesuffix(".py") + ".mpy"] = compiled
        module = dotted(path)
        if module.startswith("firmware."):
            checksums += _checksums(module, text, compiled)
    return files | {"code.txt": "".join(checksums).encode()}


@functools.lru_cache(maxsize=4)
def _kept_program(modules: tuple[tuple[str, str], ...], board: str) -> dict[str, bytes]:
    compiler = hashlib.sha256(Path(mpy_cross.mpy_cross).read_bytes()).hexdigest()
    steps = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    inputs = [board, compiler, repr(steps), repr(modules)]
    return cache.cached(inputs, lambda: program(dict(modules), board))


@functools.lru_cache(maxsize=256)
def compile_module(path: str, text: str, board: str) -> bytes:
    name = dotted(path)  # for tracebacks; a board has this string already
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.py").write_text(text, encoding="utf-8")
        options = [*_MACHINE_CODE[board], "-s", name, "-o", "out.mpy", "in.py"]
        done = subprocess.run(
            [mpy_cross.mpy_cross, *options], cwd=folder, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise CommandError(f"{path} does not compile: {done.stderr.strip()}")
        return Path(folder, "out.mpy").read_bytes()


def write_files(files: dict[str, bytes], folder: Path) -> None:
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)


@functools.lru_cache(maxsize=256)
def _checksums(module: str, text: str, compiled: bytes) -> tuple[str, ...]:
    return tuple(
        f"{module} {name} {len(code)} {zlib.crc32(code) & 0xFFFF} {zlib.crc32(code) >> 16}\n"
        for name, code in mpy.functions(text, compiled).items()
        if not name.endswith("__init__")
    )


def firmware_sources(application: str) -> dict[str, str]:
    return _read("firmware", application) | tables.numbers(application)


def source(path: str) -> str:
    return (SOURCES / path).read_text(encoding="utf-8")


def _read(folder: str, application: str) -> dict[str, str]:
    left_out = {*_HOST_ONLY, *APPLICATIONS} - {application}
    paths = sorted(
        path.relative_to(SOURCES).as_posix() for path in (SOURCES / folder).rglob("*.py")
    )
    return {path: source(path) for path in paths if left_out.isdisjoint(dotted(path).split("."))}
