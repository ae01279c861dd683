"""Runs each of the controller's unit tests inside MicroPython."""

import pytest

from host_tests.rigging import controller, micropython


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("controller")
    controller.prepare(path)
    return path


@pytest.mark.parametrize("test", controller.tests())
def test_unit(folder, test):
    if printed := micropython.failure(folder, [test]):
        pytest.fail(printed, pytrace=False)
