"""Release 2's firmware, built by its own tools from this repository's history, for comparison."""

import io
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from pathlib import Path

from axlecount.model.site import Site
from host_tests.evidence.player import Firmware

COMMIT = "5d626cb"

_ROOT = Path(__file__).parents[2]
_BUILD = """
import pickle, sys
from axlecount.image.compile import channel_files
sites = pickle.load(sys.stdin.buffer)
pickle.dump([[channel_files(s, c, "unix") for c in "AB"] for s in sites], sys.stdout.buffer)
"""


def firmware_for(sites: Sequence[Site], commit: str = COMMIT) -> dict[str, Firmware] | None:
    """By the site's name. None if there is no git, or the history lacks the commit."""
    command = ["git", "archive", commit, "tools", "firmware", "boards"]
    try:
        archive = subprocess.run(command, cwd=_ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extraction_filter = getattr(tarfile, "tar_filter", None)
        tar.extractall(folder)
        built = subprocess.run(
            [sys.executable, "-c", _BUILD],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(Path(folder, "tools"))},
            input=pickle.dumps(list(sites)),
            stdout=subprocess.PIPE,
            check=True,
        )
    return {
        site.name: Firmware(a, b)
        for site, (a, b) in zip(sites, pickle.loads(built.stdout), strict=True)
    }
