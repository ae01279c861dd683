"""The search as a part of the evidence: its bounds, and the faults that it must find."""

from dataclasses import replace

from host_tests.evidence.planted import Planted
from host_tests.evidence.report import Report, table
from host_tests.evidence.search.actions import Bounds
from host_tests.evidence.search.explore import explore
from host_tests.evidence.sites import CROSSING, PLAIN, TWO_SECTIONS
from host_tests.evidence.work import spread

FULL = (  # the slowest first
    Bounds(CROSSING, (2,), creeping=2, sensor_faults=True, failing=3, most_transitions=100_000),
    Bounds(CROSSING, (2,), creeping=4, sensor_faults=True, most_transitions=100_000),
    Bounds(PLAIN, (2,), creeping=4, sensor_faults=True, resets=True, most_transitions=100_000),
    Bounds(TWO_SECTIONS, (2,), creeping=2, resets=True, most_transitions=100_000),
    Bounds(PLAIN, (2,), creeping=4, input_faults=True),
    Bounds(PLAIN, (2,), creeping=4, resets=True, skew=True),
    Bounds(PLAIN, (2,), creeping=2, skew=True),
    Bounds(PLAIN, (3,)),
    Bounds(CROSSING, (2, 2), creeping=4),
    Bounds(CROSSING, (2,), creeping=2),
)
QUICK = (
    Bounds(PLAIN, (2,), creeping=2),
    Bounds(PLAIN, (2,), creeping=4, sensor_faults=True, most_transitions=2000),
    Bounds(CROSSING, (2,), creeping=4),
)


def _planted(bounds: Bounds, name: str, module: str, text: str, wrong: str) -> Bounds:
    return replace(bounds, planted=Planted(name, f"evaluator/{module}", text, wrong))


PLANTED = (
    _planted(
        Bounds(PLAIN, (2,), creeping=4, sensor_faults=True),
        *("a forgiven lone pulse", "sections/stretch", "self.add_doubt(point, doubt)", "pass"),
    ),
    _planted(
        Bounds(PLAIN, (2,)),
        *("a standing wheel forgotten", "wheels/points", "own[account.ON_POINT] or ", ""),
    ),
    _planted(
        Bounds(PLAIN, (2,), creeping=4, resets=True),
        *("a key that wipes axles", "sections/reset_rules", "return codes.AXLES_INSIDE", "pass"),
    ),
    _planted(
        Bounds(CROSSING, (2,), creeping=4),
        *("a road open to a train that comes back in", "crossing", "s[_CLAIMED] = 1", "pass"),
    ),
    _planted(
        Bounds(CROSSING, (2,), creeping=4),
        *("a road that never closes again", "crossing", "s[_LEAVING] - 1", "s[_LEAVING]"),
    ),
)


def run(sound: tuple[Bounds, ...] = FULL, planted: tuple[Bounds, ...] = PLANTED) -> Report:
    report = Report("Search of two whole channels (simulated)")
    results = spread(explore, (*sound, *planted), "search")
    rows: list[list[object]] = []
    for bounds, result in zip(sound, results, strict=False):
        rows.append(
            [str(bounds), *result[:4], result.depth or "any", "1" if result.violation else "none"]
        )
        if result.violation:
            report.failures.append(f"WRONG SIDE on {bounds}: {result.violation}")
    totals = (sum(column) for column in zip(*(r[:4] for r in results[: len(sound)]), strict=True))
    rows.append(["all", *totals, "", len(report.failures) or "none"])
    heads: tuple[str, ...] = (
        "Bounds",
        "States",
        "Transitions",
        "Of them with a clear",
        "Sound twins",
    )
    heads += ("Complete up to so many events", "Violations")
    report.lines += table(heads, rows)
    found = [(str(b), r.violation) for b, r in zip(planted, results[len(sound) :], strict=True)]
    report.lines += ["", *table(("Planted", "Shortest way to it"), found)]
    report.failures += [f"the search missed: {name}" for name, way in found if not way]
    return report
