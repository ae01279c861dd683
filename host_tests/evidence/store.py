"""Results of earlier runs, each filed under a hash of everything that it depends on."""

import hashlib
import io
import os
import pickle
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from axlecount.image import unix_port

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "build" / "evidence"
# The firmware, and all that builds, feeds and judges it
_FOLDERS = (
    "firmware",
    "boards/unix",
    "tools/axlecount",
    "host_tests/evidence",
    "host_tests/rigging",
)
SOURCES = tuple(ROOT / name for name in _FOLDERS)

_LIBRARIES = ("mpy-cross", "numpy", "scipy")


def sources_hash(folders: Iterable[Path]) -> str:
    """Of the Python files in these folders, and of the programs that run them."""
    digest = hashlib.sha256(Path(unix_port.micropython()).read_bytes())
    digest.update(repr((sys.version, unix_port.has_viper(), *map(version, _LIBRARIES))).encode())
    for folder in folders:
        for path in sorted(folder.rglob("*.py")):
            digest.update(b"\0%b\0%b" % (bytes(path.relative_to(folder)), path.read_bytes()))
    return digest.hexdigest()


class Store(NamedTuple):
    folder: Path
    sources: tuple[Path, ...]
    hash: str  # of the sources, when the work began

    def load(self, job: object) -> list[Any]:
        """The job's result in a list, which is empty if there is none or its file is damaged."""
        with suppress(Exception):  # damage shows in many ways
            return [pickle.loads(self._file(job).read_bytes())]
        return []

    def keep(self, job: object, result: object) -> None:
        """A file appears whole or not at all. Nothing is kept once a source has been edited."""
        if sources_hash(self.sources) != self.hash:
            return
        file = self._file(job)
        file.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=file.parent, suffix=".part", delete=False) as part:
            pickle.dump(result, part)
        os.replace(part.name, file)

    def _file(self, job: object) -> Path:
        pickler = pickle.Pickler(described := io.BytesIO())
        pickler.fast = True  # equal values give equal bytes, whichever objects they share
        pickler.dump(job)
        return self.folder / self.hash[:16] / hashlib.sha256(described.getvalue()).hexdigest()
