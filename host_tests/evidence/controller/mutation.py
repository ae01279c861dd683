"""The controller's unit tests against every mutant of its firmware."""

from pathlib import Path

from host_tests.evidence import mutation
from host_tests.evidence.report import Report
from host_tests.rigging import controller

SUBJECT = mutation.Subject(
    "crossing controller",
    ("firmware/controller",),
    controller.prepare,
    controller.files,
    controller.tests,
    Path(__file__).with_name("survivors.toml"),
    controller.FOLDER,
)


def run() -> Report:
    return mutation.run(SUBJECT)
