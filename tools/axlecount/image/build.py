"""Exactly the files that go onto a Pico. The same site, key and release give the same bytes."""

import hashlib
import json
import shutil
import tempfile
import unicodedata
from pathlib import Path
from typing import Protocol

from axlecount import __version__
from axlecount.boards.pico.package import FOLDER, FORMAT, PACKAGE
from axlecount.errors import InputError
from axlecount.firmware.evaluator.settings import SiteError
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.compile import EVALUATOR, Changed, Settings, channel_files, source, write_files
from axlecount.model.site import PICO_PAIRS, Site

BOOT = "boot.py"


class Labelled(Settings, Protocol):
    @property
    def section_names(self) -> tuple[str, ...]:
        """The names on the display."""


def pico_outputs(site: Site, source: Path | None = None) -> tuple[str, ...]:
    try:
        return site.outputs(PICO_PAIRS)
    except SiteError as error:
        raise InputError(f"outputs: {error.args[1]} on a Pico", source) from None


def pico_files(
    site: Labelled,
    channel: str,
    key: bytes | None = None,
    changed: Changed = None,
    application: str = EVALUATOR,
) -> dict[str, bytes]:
    """By path on the board, in the order to copy them: first what can report a broken copy."""
    if isinstance(site, Site) and application == EVALUATOR:
        pico_outputs(site)
    compiled = channel_files(site, channel, "pico", key, changed, application)
    del compiled["boards/pico/boot.mpy"]
    files = {BOOT: source(f"boards/pico/{BOOT}").encode()}
    for path in sorted(compiled, key=lambda path: (not path.startswith("boards/"), path)):
        files[f"{FOLDER}/{path}"] = compiled[path]
    return files | {PACKAGE: _package(files, site, channel, application)}


def checksums(files: dict[str, bytes]) -> dict[str, str]:
    return {path: hashlib.sha256(data).hexdigest() for path, data in files.items()}


def write_build(
    site: Labelled, key: bytes | None, out: Path, application: str = EVALUATOR
) -> dict[str, dict[str, bytes]]:
    """Fills out/A and out/B. It replaces an earlier build, and nothing else."""
    builds = {channel: pico_files(site, channel, key, None, application) for channel in CHANNELS}
    for channel in CHANNELS:
        _check_replaceable(out / channel)
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".build-") as scratch:
        for channel, files in builds.items():
            write_files(files, Path(scratch, channel))
            if key:
                Path(scratch, channel, FOLDER, "reset.key").chmod(0o600)
        for channel in CHANNELS:
            if (out / channel).exists():
                shutil.rmtree(out / channel)
            Path(scratch, channel).rename(out / channel)
    return builds


def _package(files: dict[str, bytes], site: Labelled, channel: str, application: str) -> bytes:
    # mip installs into /lib, so that is where the first path of each pair starts from.
    urls = [
        [path.removeprefix(f"{FOLDER}/") if path.startswith(f"{FOLDER}/") else f"../{path}", path]
        for path in (*files, PACKAGE)
    ]
    ours = {
        "format": FORMAT,
        "application": application,
        "channel": channel,
        "labels": [_label(name) for name in site.section_names],
        "sha256": checksums(files),
    }
    package = {"version": __version__, "urls": urls, "axlecount": ours}
    return json.dumps(package, separators=(",", ":")).encode()


def _label(name: str) -> str:
    """The display has no accents."""
    letters = unicodedata.normalize("NFKD", name)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain.encode("ascii", "replace").decode()


def _check_replaceable(folder: Path) -> None:
    if not folder.exists():
        return
    if folder.is_symlink() or not folder.is_dir():
        raise InputError("this is not a plain folder; choose another --out", folder)
    try:
        built = {PACKAGE, *json.loads((folder / PACKAGE).read_bytes())["axlecount"]["sha256"]}
    except (OSError, ValueError, KeyError, TypeError):
        built = set()
    for path in sorted(folder.rglob("*")):
        if not path.is_dir() and path.relative_to(folder).as_posix() not in built:
            cause = "no build made this file, and a build would remove it; choose another --out"
            raise InputError(cause, path)
