"""The controller's unit tests against every mutant of its firmware."""

from pathlib import Path

from evidence import mutation
from evidence.report import Report
from rigging import controller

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
