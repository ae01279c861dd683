"""The fault campaign: every single fault at many moments, then seeded pairs."""

import functools
import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor

from tqdm import tqdm

from axlecount.bench.bench import Bench
from evidence import faults, trial
from evidence.faults import Fault
from evidence.passages import PASSAGES, SITE, START_S, Passage
from evidence.report import Report, table
from evidence.trial import Outcome, Trial

PAIRS = "pairs of faults"
_GUARDED = """
import sys
e, lines = channel.evaluator, (line.split() for line in open("code.txt"))
result = [e.state.used, e.fixed.used, [line[1] for line in lines if line[0] in sys.modules]]
"""
_BASIC_STATE_SHARE = 0.15
_EACH_BIT = 3  # runs for each word or function; there are far more of these than of other faults
_EACH_OTHER = 12
_PAIR_RUNS = 2000


@functools.cache
def _bench() -> Bench:
    """One for each worker. Its processes end with the worker, when their input closes."""
    return Bench(SITE)


@functools.cache
def plan(seed: int) -> list[Trial]:
    chance = random.Random(seed)
    with Bench(SITE) as bench:
        catalogue = faults.catalogue(SITE, faults.Guarded(*bench.run_in("A", _GUARDED)), chance)
    trials = [
        _trial([fault], PASSAGES, chance)
        for fault in catalogue
        for _ in range(_EACH_BIT if fault.kind.startswith("bit") else _EACH_OTHER)
    ]
    by_kind = defaultdict(list)
    for fault in catalogue:
        by_kind[fault.kind].append(fault)
    # Two faults can wipe both channels' memory of the last axle, and then the key is trusted.
    unkeyed = [passage for passage in PASSAGES if not passage.key_at_s]
    singles = len(trials)
    while len(trials) < singles + _PAIR_RUNS:
        a, b = (chance.choice(by_kind[kind]) for kind in chance.choices(list(by_kind), k=2))
        if not a.part or a.part != b.part:
            trials.append(_trial([a, b], unkeyed, chance))
    return trials


def _trial(chosen: list[Fault], passages: list[Passage], chance: random.Random) -> Trial:
    passage = chance.choice(passages)
    timed = sorted(((_moment(f, passage, chance), f) for f in chosen), key=lambda each: each[0])
    return Trial(passage, tuple(timed), chance.randrange(10**6))


def _moment(fault: Fault, passage: Passage, chance: random.Random) -> int:
    """In the basic state, at any time of the passage, or right at a wheel's edge."""
    rows = [row for movement in passage.movements for row in movement.rows()]
    start_us, draw = round(START_S * 1e6), chance.random()
    if draw < _BASIC_STATE_SHARE:
        return chance.randrange(trial.CLEAR_BY_US + 1, start_us)
    time_us = chance.randrange(start_us, passage.end_us)
    if draw > 0.5:
        time_us = chance.choice(rows).time_us + chance.randrange(-3000, 3000)
    own = (row for row in rows if row.signal.startswith(f"{fault.needs_idle}."))
    if sum(2 * row.value - 1 for row in own if row.time_us <= time_us + 1000 * (2 * row.value - 1)):
        return _moment(fault, passage, chance)
    return time_us


def _run(seed: int, number: int) -> Outcome:
    return trial.run(_bench(), plan(seed)[number])


def slice_of(trials: list[Trial], each_kind: int) -> list[int]:
    by_kind = defaultdict(list)
    for number, each in enumerate(trials):
        by_kind[_kind(each)].append(number)
    chance = random.Random(0)
    return [
        n
        for numbers in by_kind.values()
        for n in chance.sample(numbers, min(each_kind, len(numbers)))
    ]


def run(seed: int = 1, each_kind: int | None = None, workers: int | None = None) -> Report:
    trials = plan(seed)
    numbers = slice_of(trials, each_kind) if each_kind else list(range(len(trials)))
    with ProcessPoolExecutor(workers) as pool:
        outcomes = pool.map(functools.partial(_run, seed), numbers, chunksize=5)
        bar = tqdm(outcomes, "fault campaign", len(numbers), unit="run", disable=None)
        return _report(zip((trials[number] for number in numbers), bar, strict=True))


def _kind(each: Trial) -> str:
    return PAIRS if len(each.faults) > 1 else each.faults[0][1].kind


def _report(results: Iterable[tuple[Trial, Outcome]]) -> Report:
    report = Report("Fault campaign (simulated)")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    worst_us: dict[str, int] = {}
    for each, outcome in results:
        kind, late = _kind(each), outcome.found_by_next_train
        hidden = outcome.detected_us is None and not late
        counts[kind].update(runs=1, wrong=bool(outcome.wrong_side), late=late, hidden=hidden)
        excused = [*faults.LATENT, *(faults.UNTIL_NEXT_TRAIN if late else ())]
        if outcome.detected_us is not None:
            worst_us[kind] = max(worst_us.get(kind, 0), outcome.detected_us)
        if outcome.wrong_side:
            report.failures.append(f"WRONG SIDE: {outcome.wrong_side}, with {each}")
        if (hidden or late) and not any(fault.kind in excused for _, fault in each.faults):
            report.failures.append(f"undetected: {each}")
        if not outcome.recovered:
            report.failures.append(f"not clear after repair and reset: {each}")
    reasons = faults.LATENT | {PAIRS: "as for one of the two"}
    rows: list[list[object]] = [
        [
            *(kind, count["runs"], count["wrong"], count["late"], count["hidden"]),
            f"{worst_us[kind] / 1000:,.0f} ms" if kind in worst_us else "",
            reasons.get(kind, "unexplained") if count["hidden"] else "",
        ]
        for kind, count in counts.items()
    ]
    total = sum(counts.values(), Counter[str]())
    rows.append(["all", total["runs"], total["wrong"], total["late"], total["hidden"], "", ""])
    heads = (
        *("Fault", "Runs", "Wrong side", "Found at the next train", "Undetected"),
        *("Worst time to detect", "Why undetected"),
    )
    report.lines += table(heads, rows)
    return report
