"""Sets up the crossing controller's unit tests, which run inside MicroPython's unix port."""

from pathlib import Path

from axlecount.image.compile import CONTROLLER, Changed, channel_files, write_files
from axlecount.model.controller import Controller
from host_tests.rigging import micropython

FOLDER = micropython.FOLDER.parent / "controller" / "on_micropython"
SITE = Controller("Two of each", ("S1", "S2"), ("B1", "B2"))


def files(changed: Changed = None, channel: str = "A") -> dict[str, bytes]:
    return channel_files(SITE, channel, "unix", None, changed, CONTROLLER)


def prepare(folder: Path, changed: Changed = None) -> None:
    """Channel A's files at the top, channel B's in B/, and the tests beside them."""
    write_files(files(changed), folder)
    write_files(files(changed, "B"), folder / "B")
    programs = [micropython.RIGS / "controller_rig.py", *FOLDER.glob("*.py")]
    write_files({path.name: path.read_bytes() for path in programs}, folder)


def tests() -> list[str]:
    """Each as `module.test`."""
    paths = sorted(FOLDER.glob("test_*.py"))
    return [f"{path.stem}.{name}" for path in paths for name in micropython.tests_in(path)]
