"""Runs the firmware's unit tests on a spare Pico, under micropython-lib's unittest.

Viper is 32 bits wide there, and 64 on the bench. It leaves the board as it found it.
"""

import argparse
import sys
import tempfile
from itertools import groupby
from pathlib import Path
from unittest import mock

from mpremote.main import main as mpremote

from axlecount.image.compile import write_files
from host_tests.rigging.units import SUITES, Suite

FOLDER = "axlecount-tests"

_IS_SPARE = """
import os
if "boot.py" in os.listdir("/"):
    raise OSError("this board has a boot.py; take a spare Pico, with MicroPython alone")
"""
_RUN = """
import os, sys
os.chdir("/{folder}/{application}")
sys.path[:] = ["", "/{folder}"]
import unittest, {module}
suite = unittest.TestSuite("{module}")
for name in {names}:
    suite.addTest(getattr({module}, name))
assert unittest.TestRunner().run(suite).wasSuccessful()
"""


def _passes(port: str, *command: str) -> bool:
    """One call of mpremote. Each starts with an empty heap."""
    with mock.patch.object(sys, "argv", ["mpremote", "connect", port, *command]):
        try:
            return not mpremote()
        except SystemExit as stopped:
            return not stopped.code


def _install(port: str, suites: list[Suite], index: str | None) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        for suite in suites:
            write_files(_files(suite), Path(scratch, FOLDER, suite.application))
        mip = ("mip", "install", "--target", f"/{FOLDER}", *(("--index", index) if index else ()))
        copy = ("cp", "-r", str(Path(scratch, FOLDER)), ":")
        return _passes(port, *mip, "unittest") and _passes(port, *copy)


def _files(suite: Suite) -> dict[str, bytes]:
    """The tests are compiled with the firmware, so they get its constants too."""
    a, b = (suite.files(suite.programs(), channel, "pico") for channel in "AB")
    wanted = {test.partition(".")[0] + ".mpy" for test in suite.tests()}
    a = {p: data for p, data in a.items() if p in wanted or not p.startswith(("boards/", "test_"))}
    return a | {f"B/{path}": data for path, data in b.items() if not path.endswith(".mpy")}


def _failed_modules(port: str, suite: Suite) -> list[str]:
    failed = []
    for module, tests in groupby(suite.tests(), lambda test: test.partition(".")[0]):
        names = [test.partition(".")[2] for test in tests]
        run = _RUN.format(folder=FOLDER, application=suite.application, module=module, names=names)
        failed += [] if _passes(port, "exec", run) else [module]
    return failed


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="make test-board", description=__doc__)
    parser.add_argument("--port", required=True)
    parser.add_argument("--only", default="", metavar="PATTERN", help="for `module.test`")
    parser.add_argument("--mip-index", metavar="FOLDER", help="in place of micropython.org's")
    options = parser.parse_args(arguments)
    suites = [own for each in SUITES if (own := Suite(each.application, options.only)).tests()]
    if not suites:
        parser.error(f"no test's name matches {options.only}")
    if not _passes(options.port, "exec", _IS_SPARE):
        return 2
    try:
        if not _install(options.port, suites, options.mip_index):
            return 2
        failed = [module for each in suites for module in _failed_modules(options.port, each)]
    finally:
        _passes(options.port, "rm", "-r", f":/{FOLDER}")
    count = sum(len(each.tests()) for each in suites)
    print(f"Tests failed in {', '.join(failed)}." if failed else f"All {count} tests passed.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
