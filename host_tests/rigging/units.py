"""Runs the firmware's unit tests inside MicroPython's unix port."""

import ast
import re
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path

from axlecount.bench.process import start_micropython
from axlecount.image import compile
from axlecount.image.compile import Changed, channel_files, source, write_files
from axlecount.model.controller import Controller
from axlecount.model.site import Section, Site

FOLDER = Path(__file__).parents[1] / "on_micropython"
RIGS = Path(__file__).parent / "on_micropython"

_SITES: dict[str, compile.Settings] = {
    compile.EVALUATOR: Site("Plain line", ("P1", "P2"), (Section("T1", ("P1",), ("P2",)),)),
    compile.CONTROLLER: Controller("Two of each", ("S1", "S2"), ("B1", "B2")),
}
_SITE_COPY = "firmware/evaluator/monitor/site_copy.py"
_RUN = """
import gc, sys, time
for test in sys.argv[1:]:
    print(test)
    module, name = test.split(".")
    gc.collect()
    function = getattr(__import__(module), name)
    started_us = time.ticks_us()
    function()
    if {timed}:
        print(test, time.ticks_diff(time.ticks_us(), started_us))
"""


def tests_in(path: Path) -> dict[str, list[str]]:
    """Each test's name, and the requirements that its docstring names."""
    return {
        node.name: re.findall(r"\b[RC]\d\d\b", ast.get_docstring(node) or "")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    }


@dataclass(frozen=True)
class Suite:
    """An application's unit tests. The base's are among the evaluator's."""

    application: str
    only: str = ""  # a regular expression for the tests' names

    @property
    def folder(self) -> Path:
        return FOLDER / self.application

    def tests(self) -> list[str]:
        """Each as `module.test`."""
        paths = sorted(self.folder.glob("test_*.py"))
        names = (f"{path.stem}.{name}" for path in paths for name in tests_in(path))
        return [name for name in names if re.search(self.only, name)]

    def files(
        self, changed: Changed = None, channel: str = "A", board: str = "unix"
    ) -> dict[str, bytes]:
        site = _SITES[self.application]
        return channel_files(site, channel, board, None, changed, self.application)

    def programs(self) -> dict[str, str]:
        """The sources of the tests, and of what they need beside the firmware."""
        paths = [*RIGS.glob("*.py"), *self.folder.glob("*.py")]
        found = {path.name: path.read_text(encoding="utf-8") for path in paths}
        return found | {_SITE_COPY: source(_SITE_COPY)}  # the tests make up sites

    def prepare(self, folder: Path, changed: Changed = None) -> None:
        """Channel A's files at the top, channel B's in B/, and the tests beside them."""
        write_files(self.files(changed), folder)
        write_files(self.files(changed, "B"), folder / "B")
        write_files({path: text.encode() for path, text in self.programs().items()}, folder)


EVALUATOR, CONTROLLER = SUITES = Suite(compile.EVALUATOR), Suite(compile.CONTROLLER)


def let_tests_allocate(folder: Path) -> None:
    """In a prepared folder. Firmware that runs as bytecode needs this."""
    for path in folder.glob("*.py"):
        path.write_bytes(re.sub(rb"micropython\.heap_(un)?lock\(\)", b"pass", path.read_bytes()))


def failure(folder: Path, tests: list[str], processor_s: int = 60) -> str | None:
    """Runs each `module.test` in one process. If one fails, returns what was printed."""
    printed, status = _run(folder, tests, processor_s, timed=False)
    return f"{printed}exit status {status}" if status else None


def seconds(folder: Path, tests: list[str], processor_s: int) -> dict[str, float]:
    """How long each test takes, of those before the first that fails."""
    printed, _ = _run(folder, tests, processor_s, timed=True)
    return {test: int(us) / 1e6 for test, us in re.findall(r"(?m)^(\w+\.\w+) (\d+)$", printed)}


def _run(folder: Path, tests: list[str], processor_s: int, timed: bool) -> tuple[str, int]:
    heap = ("-X", "heapsize=1M")  # for two channels and the tests' own source
    limit = (processor_s, processor_s)  # for an endless loop
    with start_micropython(
        folder,
        *(*heap, "-c", _RUN.format(timed=timed), *tests),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, limit),
    ) as child:
        printed = child.communicate()[0].decode(errors="replace")
    return printed, child.returncode
