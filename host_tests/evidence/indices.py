"""No index of the viper code leaves its record: the unit tests, with pointers that check that.

Viper checks no index, so they run as bytecode here. Pointers made from a bare address stay
unchecked: those of the loops that copy, invert and checksum memory.
"""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from unittest import mock

from axlecount.image.compile import Changed
from host_tests.evidence.planted import Planted
from host_tests.evidence.report import Report
from host_tests.evidence.work import batches, spread
from host_tests.rigging import units

PLANTED = Planted(
    "one word past a record is cleared",
    "evaluator/wheels/counting",
    "range(_CAME_IN_AT, _WORDS)",
    "range(_CAME_IN_AT, _WORDS + 1)",
)

_PATIENCE_S = 1800
_BATCH = 20


def failure(tests: Sequence[str], changed: Changed = None) -> str | None:
    with tempfile.TemporaryDirectory() as name, mock.patch.dict(os.environ, AXLECOUNT_BYTECODE="1"):
        units.EVALUATOR.prepare(folder := Path(name), changed)
        units.let_tests_allocate(folder)
        return units.failure(folder, list(tests), _PATIENCE_S)


def run() -> Report:
    tests = units.EVALUATOR.tests()
    report = Report("Indices of the viper code (simulated)")
    found = spread(failure, batches(tests, _BATCH), "indices", reads=[units.FOLDER])
    report.lines.append(f"{len(tests)} unit tests ran with pointers that check their index.")
    report.failures += [printed[-400:] for printed in found if printed]
    if "IndexError" not in (failure(tests[:_BATCH], PLANTED.changed) or ""):
        report.failures.append(f"this is not noticed: {PLANTED.name}")
    return report
