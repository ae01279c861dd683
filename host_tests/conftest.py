"""Shows each firmware unit test as a pytest item, seeds property tests, and runs commands."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from axlecount.cli.main import main
from host_tests.commands import Done
from host_tests.rigging import units

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

_PREPARED = pytest.StashKey[dict[str, Path]]()


def pytest_addoption(parser):
    parser.addoption("--uf2", type=Path, help="MicroPython's Pico image, for the emulator's tests")
    parser.addoption("--mip-index", help="a folder, in place of micropython.org's packages")


def pytest_pycollect_makemodule(module_path, parent):
    if units.FOLDER in module_path.parents:
        return FirmwareTests.from_parent(parent, path=module_path)
    return None


class FirmwareTests(pytest.File):
    def collect(self):
        for name, requirements in units.tests_in(self.path).items():
            item = FirmwareTest.from_parent(self, name=name)
            if requirements:
                item.add_marker(pytest.mark.req(*requirements))
            yield item


class FirmwareTest(pytest.Item):
    def runtest(self):
        folder = _prepared(self.config, self.path.parent.name)
        if printed := units.failure(folder, [f"{self.path.stem}.{self.name}"]):
            pytest.fail(printed, pytrace=False)

    def reportinfo(self):
        return self.path, None, self.name


def _prepared(config, application):
    folders = config.stash.setdefault(_PREPARED, {})
    if application not in folders:
        folder = tempfile.TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        folders[application] = Path(folder.name)
        units.Suite(application).prepare(folders[application])
    return folders[application]


@pytest.fixture
def axlecount(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as usage:
            status = usage.code
        return Done(status, *capsys.readouterr())

    return run
