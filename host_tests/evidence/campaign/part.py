"""The fault campaign: single faults of every kind at seeded moments, then seeded pairs."""

import functools
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle

from axlecount.bench.bench import Bench
from host_tests.evidence.campaign import faults, trial
from host_tests.evidence.campaign.fault import LATENT, UNTIL_NEXT_TRAIN, Fault
from host_tests.evidence.campaign.passages import PASSAGES, SITE, START_S, Passage
from host_tests.evidence.campaign.program_faults import program_of
from host_tests.evidence.campaign.saved_bench import SavedBench
from host_tests.evidence.campaign.trial import Outcome, Trial
from host_tests.evidence.refusals import KEY
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import spread

PAIRS = "pairs of faults"
LEAST_RUNS = 10_000
EACH_KIND = 170  # runs
# So many times as many, for the kinds with far more faults to choose from
_WEIGHTS = {PAIRS: 8, "bit of state, within a cycle": 8, "sensor glitch": 3, "step skipped": 3}
_WEIGHTS |= dict.fromkeys(("bit of code", "input stuck", "sensor system recovers"), 2)
_BASIC_STATE_SHARE = 0.15
_RUNS_A_POWER_UP = 50
_WORTH_SAVING_US = 700_000  # to run this much again costs as much as to save the state


@functools.cache
def plan(seed: int, each_kind: int) -> list[Trial]:
    """Each kind's faults are taken in a seeded order. With `each_kind` 0, one of each kind."""
    chance, by_kind = random.Random(seed), defaultdict(list)
    with Bench(SITE) as bench:
        for fault in faults.catalogue(SITE, program_of(bench), chance):
            by_kind[fault.kind].append(fault)

    def runs(kind: str) -> int:
        return each_kind * _WEIGHTS.get(kind, 1) or 1

    trials = []
    for kind, own in by_kind.items():
        chance.shuffle(own)
        trials += [_trial([own[n % len(own)]], PASSAGES, chance) for n in range(runs(kind))]
    # Two faults can wipe both channels' memory of the last axle, and then the key is trusted.
    unkeyed = [passage for passage in PASSAGES if not passage.key_at_s]
    singles = len(trials)
    while len(trials) < singles + runs(PAIRS):
        a, b = (chance.choice(by_kind[kind]) for kind in chance.choices(list(by_kind), k=2))
        if not a.part or a.part != b.part:
            trials.append(_trial([a, b], unkeyed, chance))
    return _seeded(trials, chance)


def _seeded(trials: list[Trial], chance: random.Random) -> list[Trial]:
    """The trials of a passage take turns among a few power-ups, so each kind meets them all."""
    seeded: dict[int, Trial] = {}
    for passage in PASSAGES:
        own = [number for number, each in enumerate(trials) if each.passage is passage]
        seeds = [chance.getrandbits(48) for _ in own[::_RUNS_A_POWER_UP]]
        seeded |= {n: replace(trials[n], seed=seed) for n, seed in zip(own, cycle(seeds))}
    return [seeded[number] for number in range(len(trials))]


def _trial(chosen: list[Fault], passages: list[Passage], chance: random.Random) -> Trial:
    """It is drawn again until each fault that is a signal changes one."""
    while True:
        passage = chance.choice(passages)
        timed = sorted(((_moment(f, passage, chance), f) for f in chosen), key=lambda each: each[0])
        if all(trial.changes_a_signal(passage, *each) for each in timed):
            return Trial(passage, tuple(timed), 0)


def _moment(fault: Fault, passage: Passage, chance: random.Random) -> int:
    """In the basic state, at any time of the passage, or right at a wheel's edge."""
    start_us, draw = round(START_S * 1e6), chance.random()
    if draw < _BASIC_STATE_SHARE:
        return chance.randrange(trial.CLEAR_BY_US + 1, start_us)
    if draw < 0.5:
        return chance.randrange(start_us, passage.end_us)
    own = [row for row in passage.rows if row.signal.startswith(f"{fault.part}.")]
    return chance.choice(own or passage.rows).time_us + chance.randrange(-3000, 3000)


def outcomes(trials: Sequence[Trial], apart: bool) -> list[Outcome]:
    """They have one seed and passage, and come in the order of their first faults. So what
    comes before a fault is run once, and saved for the trials that follow.

    A process that dies takes both channels with it, unless they are apart. So that trial is run
    again with them apart, and the other channel has to be safe by itself.
    """
    found: list[Outcome] = []
    while len(found) < len(trials):
        with SavedBench(SITE, key=KEY, one_process=not apart) as bench:
            lead_in = trial.power_up(bench, trials[0].seed)
            bench.save()
            for each in trials[len(found) :]:
                if each.first_us > bench.now_us + _WORTH_SAVING_US:
                    lead_in += trial.run_up(bench, each)
                    bench.save()
                outcome = trial.run(bench, each, lead_in)
                found += outcomes([each], True) if outcome.died and not apart else [outcome]
                if outcome.died or not bench.restore():
                    break
    return found


def _batch(seed: int, each_kind: int, power_up: int) -> dict[int, Outcome]:
    """The trials of one power-up, by their numbers in the plan."""
    found: dict[int, Outcome] = {}
    for apart in (False, True):
        planned = sorted(enumerate(plan(seed, each_kind)), key=lambda each: each[1].first_us)
        own = {n: each for n, each in planned if each.seed == power_up and each.apart == apart}
        found.update(zip(own, outcomes(list(own.values()), apart), strict=True))
    return found


def run(seed: int = 1, each_kind: int = EACH_KIND, workers: int | None = None) -> Report:
    trials = plan(seed, each_kind)
    power_ups = list(dict.fromkeys(each.seed for each in trials))
    done = spread(functools.partial(_batch, seed, each_kind), power_ups, "fault campaign", workers)
    found = {number: outcome for batch in done for number, outcome in batch.items()}
    report = _report((each, found[number]) for number, each in enumerate(trials))
    if each_kind == EACH_KIND and len(trials) < LEAST_RUNS:
        report.failures.append(f"only {len(trials):,} runs, of the {LEAST_RUNS:,} that are due")
    return report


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
        counts[kind].update(twins=outcome.has_twin)
        excused = [*LATENT, *(UNTIL_NEXT_TRAIN if late else ())]
        if outcome.detected_us is not None:
            worst_us[kind] = max(worst_us.get(kind, 0), outcome.detected_us)
        if outcome.wrong_side:
            report.failures.append(f"WRONG SIDE: {outcome.wrong_side}, with {each}")
        if (hidden or late) and not any(fault.kind in excused for _, fault in each.faults):
            report.failures.append(f"undetected: {each}")
        if not outcome.recovered:
            report.failures.append(f"not clear after repair and reset: {each}")
    reasons = LATENT | {PAIRS: "as for one of the two"}
    rows: list[list[object]] = [
        [
            *(kind, count["runs"], count["wrong"], count["twins"], count["late"], count["hidden"]),
            f"{worst_us[kind] / 1000:,.0f} ms" if kind in worst_us else "",
            reasons.get(kind, "unexplained") if count["hidden"] else "",
        ]
        for kind, count in counts.items()
    ]
    total = sum(counts.values(), Counter[str]())
    rows.append(["all", *(total[k] for k in ("runs", "wrong", "twins", "late", "hidden")), "", ""])
    heads = (
        *(
            "Fault",
            "Runs",
            "Wrong side",
            "With a sound twin",
            "Found at the next train",
            "Undetected",
        ),
        *("Worst time to detect", "Why undetected"),
    )
    report.lines += table(heads, rows)
    return report
