"""The monitor against mutants, as a part of the evidence."""

import re
import tempfile
import tomllib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from host_tests.evidence.common_mode import bench, runs
from host_tests.evidence.common_mode.bench import Bench, Outcome
from host_tests.evidence.common_mode.runs import (
    CORRECTION,
    CROSSING,
    OUTPUTS,
    RESETS,
    SECTIONS,
    SIGNALS,
    SWEEPS,
)
from host_tests.evidence.mutants import Mutant, mutants
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import batches, spread

REMAINING = Path(__file__).with_name("remaining.toml")

# The runs that a module's mutants meet. Those of any other module meet all.
_TOPICS = {
    **dict.fromkeys(("spikes", "loops", "chatter", "physics", "counting"), (SIGNALS,)),
    "known_answer": (SIGNALS,),
    "head_control": (SIGNALS, SECTIONS, RESETS),
    "supervisor": (SECTIONS,),
    "request": (RESETS,),
    "reset_rules": (RESETS,),
    "sweep": (SWEEPS,),
    "running_time": (SECTIONS, SWEEPS),
    "correction": (CORRECTION,),
    "crossing": (OUTPUTS, CROSSING),
    "crosscheck": (OUTPUTS,),
    "outputs": (OUTPUTS,),
    "points": (SIGNALS, RESETS, OUTPUTS),
    "disturbances": (SIGNALS, SECTIONS),
    "astride": (SECTIONS, RESETS, CORRECTION),
    **dict.fromkeys(
        ("stretch", "section", "sections"), (SIGNALS, SECTIONS, RESETS, SWEEPS, CORRECTION)
    ),
}
_BATCH = 50


def _module(mutant: Mutant) -> str:
    return Path(mutant.path).stem


def _numbers(topics: Sequence[str]) -> list[int]:
    return [number for number, trial in enumerate(runs.trials()) if trial.topic in topics]


def outcomes(chosen: Sequence[Mutant]) -> list[Outcome]:
    with tempfile.TemporaryDirectory() as folder:
        here = Bench(Path(folder))
        return [here.try_mutant(m, _numbers(_TOPICS.get(_module(m), runs.TOPICS))) for m in chosen]


def as_built() -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        return Bench(Path(folder)).as_built


def reasons() -> dict[str, str]:
    groups = tomllib.loads(REMAINING.read_text(encoding="utf-8")).get("remaining", [])
    return {name: group["reason"] for group in groups for name in group["mutants"]}


def _row(name: str, found: Sequence[Outcome]) -> tuple[str, int, int, int, int]:
    built = [each for each in found if each.fate != bench.NO_BUILD]
    stopped = sum(each.fate == bench.KNOWN_ANSWER for each in built)
    without = sum(bool(each.unmonitored) for each in built)
    return name, len(built), stopped, without, sum(bool(each.monitored) for each in built)


def run(only: str = "", workers: int | None = None) -> Report:
    """`only` is a regular expression for the mutants' names."""
    report = Report("The monitor against mutants in both channels (simulated)")
    if (sound := as_built()) != Outcome(bench.RUNS):
        report.failures.append(f"with no mutant: {sound}")
        return report
    every = [each for each in mutants(["firmware/evaluator"]) if "/monitor/" not in each.path]
    chosen = [each for each in every if re.search(only, each.name)]
    done = spread(outcomes, batches(chosen, _BATCH), "mutants in both channels", workers)
    found = dict(zip(chosen, (each for batch in done for each in batch), strict=True))
    rows = [
        _row(module, [found[each] for each in chosen if _module(each) == module])
        for module in dict.fromkeys(map(_module, chosen))
    ]
    heads = ("Module", "Mutants", "Stopped by the known answer", "False clear without", "With it")
    fates = Counter(each.fate for each in found.values())
    report.lines += [
        f"{len(chosen):,} of {len(every):,} mutants met those of {len(runs.trials())} runs that "
        "concern their module. With no mutant, no run has a false clear or ends in a veto.",
        "",
        *table(heads, [*rows, _row("all", list(found.values()))]),
        "",
        *table(("The mutant", "Mutants"), fates.most_common()),
        "",
    ]
    explained, left = reasons(), {m.name: o.monitored for m, o in found.items() if o.monitored}
    for reason in dict.fromkeys(explained[name] for name in left if name in explained):
        own = [name for name in left if explained.get(name) == reason]
        report.lines += [f"- {len(own)} remain. {reason}", *(f"  - `{name}`" for name in own)]
    report.failures += [
        f"a false clear with no stated reason: {name}, in '{left[name][0]}'"
        for name in left
        if name not in explained
    ]
    return report
