"""A pair of emulated Picos is booted once, and each test works on a copy of it."""

import multiprocessing
import sys
import traceback

import pytest

from axlecount.emulator.chip import load_image
from axlecount.emulator.pair import Pair
from axlecount.image.build import pico_files
from axlecount.track.lead_in import after_reset, lead_in_us
from host_tests.sites import CROSSING, KEY


@pytest.fixture(scope="session")
def image(request):
    if not (path := request.config.getoption("uf2")):
        pytest.skip("needs MicroPython's Pico image: make emulate UF2=FILE")
    return load_image(path)


@pytest.fixture(scope="session")
def booted(image):
    pair = Pair(CROSSING, image, [pico_files(CROSSING, channel, KEY) for channel in "AB"])
    return pair, list(pair.run(after_reset((), 0), lead_in_us(CROSSING)))


@pytest.fixture
def pair(booted):
    """With every output clear."""
    return booted[0]


def pytest_pyfunc_call(pyfuncitem):
    """A test that takes `pair` runs in a child process, which is the only way to copy it."""
    if "pair" not in pyfuncitem.fixturenames:
        return None

    def run():
        try:
            pyfuncitem.obj(pyfuncitem.funcargs["pair"])
        except BaseException:
            traceback.print_exc()
            sys.exit(1)

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join()
    assert child.exitcode == 0, "see the captured standard error"
    return True
