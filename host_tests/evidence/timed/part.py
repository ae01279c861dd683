"""The timed faults as a part of the evidence."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from host_tests.evidence.report import Report, table
from host_tests.evidence.timed import remaining, runs
from host_tests.evidence.timed.runs import Outcome
from host_tests.evidence.work import batches, spread

RUNS = 9500  # fifty for each site and turn of a kind

_BATCH = 250


def _batch(numbers: Sequence[int]) -> list[Outcome]:
    return list(runs.outcomes(numbers))


def _tally(head: str, outcomes: list[Outcome], key: Callable[[Outcome], str]) -> list[str]:
    groups = {name: [o for o in outcomes if key(o) == name] for name in map(key, outcomes)}
    rows = [
        (
            name,
            len(group),
            sum(each.verdict not in runs.PASSING for each in group),
            sum(each.verdict == runs.TWIN for each in group),
            sum(each.verdict in remaining.CLASSES for each in group),
        )
        for name, group in (groups | {"all": outcomes}).items()
    ]
    return table((head, "Runs", "Avoidable false clears", "With a sound twin", "Remaining"), rows)


def _listed(name: str, numbers: list[int]) -> str:
    return f"- {name}: {len(numbers)}" + f" ({', '.join(map(str, numbers))})" * bool(numbers)


def run(numbers: Sequence[int] = range(RUNS), workers: int | None = None) -> Report:
    done = spread(_batch, batches(numbers, _BATCH), "timed sensor faults", workers)
    outcomes = [outcome for batch in done for outcome in batch]
    failures = [f"{o.verdict}: {o.words}" for o in outcomes if o.verdict not in runs.PASSING]
    twins = [each.number for each in outcomes if each.verdict == runs.TWIN]
    left = {why: [o.number for o in outcomes if o.verdict == why] for why in remaining.CLASSES}
    keyed = sum(each.keyed for each in outcomes)
    lines = [
        f"{len(outcomes):,} runs: {len(failures)} avoidable false clears, {len(twins)} with a "
        f"sound twin, and {sum(map(len, left.values()))} that remain outside the design's "
        f"assumptions. In {keyed:,} the key was turned with a train inside.",
        "",
        *_tally("Fault", outcomes, attrgetter("kind")),
        "",
        *_tally("Site", outcomes, attrgetter("site")),
        "",
        _listed(f"Cannot be avoided, since {runs.TWIN}", twins),
        *(_listed(f"Remaining, since {why}", numbers) for why, numbers in left.items()),
    ]
    return Report("Timed sensor faults (simulated)", lines, failures)
