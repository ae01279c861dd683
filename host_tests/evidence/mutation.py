"""Mutation tests: an application's unit tests against the mutants of its vital modules.

The tests must fail on 95 % of them, and a file must give the reason for each of the others.
"""

import math
import re
import tempfile
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from axlecount.errors import CommandError
from axlecount.image.compile import write_files
from host_tests.evidence.mutants import Mutant, mutants
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import batches, spread
from host_tests.rigging import units

LEAST_KILLED = 0.95

_PATIENCE_S = 600  # of processor time, for all the tests with no mutant
_SLOWER = 4  # a mutant under which the tests take this many times as long is in an endless loop
_FIRST_STAGE_S = 0.25
_BATCH = 40


@dataclass(frozen=True)
class Subject:
    title: str
    folders: tuple[str, ...]  # of the sources, such as "firmware/base"
    suite: units.Suite
    reasons: Path  # why each survivor survives


EVALUATOR = Subject(
    "base and evaluator",
    ("firmware/base", "firmware/evaluator"),
    units.EVALUATOR,
    Path(__file__).with_name("survivors.toml"),
)
CONTROLLER = Subject(
    "crossing controller",
    ("firmware/controller",),
    units.CONTROLLER,
    Path(__file__).with_name("controller") / "survivors.toml",
)


class _Order:
    """Which tests to try first: those that have killed most mutants nearby, for their time.

    It only saves time. A mutant survives once it has passed every test.
    """

    def __init__(self, seconds: dict[str, float]) -> None:
        self._seconds = seconds
        self._kills: dict[str, Counter[str]] = defaultdict(Counter)

    def stages(self, mutant: Mutant) -> Iterator[tuple[list[str], int]]:
        """Every test, in ever longer stages, each with the processor seconds that it may take."""
        here, near, anywhere = self._kills_around(mutant)
        names = Path(mutant.path).with_suffix("").parts[2:]

        def promise(test: str) -> float:
            named = any(name in test.partition(".")[0] for name in names)
            kills = 10 * here[test] + near[test] + named + 0.1 * (1 + math.log1p(anywhere[test]))
            return kills / (self._seconds[test] + 0.01)

        stage, stage_s, full_s = list[str](), 0.0, _FIRST_STAGE_S
        order = sorted(self._seconds, key=promise, reverse=True)
        for test in order:
            stage.append(test)
            stage_s += self._seconds[test]
            if stage_s >= full_s or test == order[-1]:
                yield stage, 1 + math.ceil(_SLOWER * stage_s)
                stage, stage_s, full_s = [], 0.0, 3 * full_s

    def note_kill(self, mutant: Mutant, printed: str) -> None:
        for kills in self._kills_around(mutant):
            kills.update(re.findall(r"^test_\w+\.\w+$", printed, re.MULTILINE)[-1:])

    def _kills_around(self, mutant: Mutant) -> list[Counter[str]]:
        """In its function, in its module, and anywhere."""
        return [self._kills[place] for place in (mutant.name.partition(":")[0], mutant.path, "")]


@cache
def _order_of(subject: Subject) -> _Order:
    """Raises unless the tests pass with no mutant, and in two orders, since a test that needs
    another before it would seem to kill mutants."""
    with tempfile.TemporaryDirectory() as name:
        subject.suite.prepare(folder := Path(name))
        tests = subject.suite.tests()
        seconds = units.seconds(folder, tests, _PATIENCE_S)
        again = tests[::-1] if list(seconds) == tests else tests
        if failure := units.failure(folder, again, _PATIENCE_S):
            raise RuntimeError(f"the tests fail with no mutant: {failure}")
    return _Order({test: seconds[test] for test in tests})


class _Workshop:
    def __init__(self, subject: Subject, folder: Path) -> None:
        self._subject, self._folder, self._order = subject, folder, _order_of(subject)
        subject.suite.prepare(folder)
        self._written = subject.suite.files(None)

    def killed(self, mutant: Mutant) -> bool | None:
        """None if it does not compile. The checksums are made anew, so they kill nothing."""
        try:
            files = self._subject.suite.files(mutant.changed)
        except CommandError:
            return None
        new = {name: data for name, data in files.items() if data != self._written.get(name)}
        write_files(new, self._folder)
        write_files({"code.txt": files["code.txt"]}, self._folder / "B")
        self._written = files
        for tests, processor_s in self._order.stages(mutant):
            if printed := units.failure(self._folder, tests, processor_s):
                self._order.note_kill(mutant, printed)
                return True
        return False


def _batch(subject: Subject, chosen: Sequence[Mutant]) -> list[bool | None]:
    with tempfile.TemporaryDirectory() as folder:
        return list(map(_Workshop(subject, Path(folder)).killed, chosen))


def reasons(subject: Subject = EVALUATOR) -> dict[str, str]:
    groups = tomllib.loads(subject.reasons.read_text(encoding="utf-8")).get("survivors", [])
    return {name: group["reason"] for group in groups for name in group["mutants"]}


def run(subject: Subject = EVALUATOR, only: str = "", workers: int | None = None) -> Report:
    """`only` is a regular expression for the mutants' names."""
    _order_of(subject)
    every = mutants(subject.folders)
    chosen = [each for each in every if re.search(only, each.name)]
    work, reads = partial(_batch, subject), [subject.suite.folder]
    done = spread(work, batches(chosen, _BATCH), "mutants", workers, reads)
    report, explained = Report(f"Mutation tests: {subject.title} (simulated)"), reasons(subject)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for mutant, verdict in zip(chosen, (v for batch in done for v in batch), strict=True):
        if verdict is not None:
            counts[mutant.path.removeprefix("firmware/")].update(mutants=1, killed=verdict)
        if verdict is False and mutant.name not in explained:
            report.failures.append(f"survives with no stated reason: {mutant.name}")
    counts["all"] = total = sum(counts.values(), Counter[str]())
    rows = [
        (name, each["mutants"], each["killed"], f"{each['killed'] / (each['mutants'] or 1):.1%}")
        for name, each in counts.items()
    ]
    report.lines += [f"{len(chosen):,} of {len(every):,} mutants were taken.", ""]
    report.lines += table(("Module", "Mutants", "Killed", "Share"), rows)
    if not only and total["killed"] < LEAST_KILLED * total["mutants"]:
        report.failures.insert(0, f"fewer than {LEAST_KILLED:.0%} are killed")
    return report
