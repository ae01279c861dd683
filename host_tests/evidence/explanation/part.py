"""Replays each case through the real firmware, and scores the chief finding."""

from collections.abc import Sequence
from typing import NamedTuple

from axlecount.bench.glances import watched
from axlecount.model.records import Summary
from axlecount.model.signals import END, TAIL_US, Row
from axlecount.model.site import Site
from axlecount.track import lead_in
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.reasons import explain
from axlecount.why_occupied.section_history import Dossiers
from host_tests.evidence.explanation.cases import KINDS, SITE, case
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import spread

# The rules of thumb were chosen on seeds below 3000. Keep these for measuring.
SEEDS = range(3000, 3024)
LEAST_NAMED = 0.85  # a floor that shows a regression, and no requirement


class Score(NamedTuple):
    first: bool  # the planted cause is named first, at the right point
    named: bool  # it is among those named
    causes: int


def findings(site: Site, rows: Sequence[Row]) -> tuple[Finding, ...]:
    """Of the first section that ends other than clear, from a clear start."""
    played = [*rows, Row((rows[-1].time_us if rows else 0) + TAIL_US, END, 1)]
    lead_us = lead_in.lead_in_us(site)
    from_reset = watched(site, lead_in.after_reset(played, lead_us), played[-1].time_us + lead_us)
    records = list(lead_in.in_own_time(from_reset, lead_us))
    dossiers = Dossiers(site)
    for record in records:
        dossiers.take(record)
    assert isinstance(records[-1], Summary)
    return next((why.findings for why in explain(dossiers, records[-1], played)), ())


def score(job: tuple[str, int]) -> Score | None:
    """None if the section ends clear, so that there is nothing to explain."""
    planted = case(*job)
    if not (found := findings(SITE, planted.rows)):
        return None
    named = found[0].causes if planted.point in (None, found[0].point) else ()
    return Score(named[:1] == (planted.cause,), planted.cause in named, len(found[0].causes))


def run(seeds: Sequence[int] = SEEDS, workers: int | None = None) -> Report:
    jobs = [(kind, seed) for kind in KINDS for seed in seeds]
    scores = dict(zip(jobs, spread(score, jobs, "explanations", workers), strict=True))
    groups = {kind: [scores[kind, seed] for seed in seeds] for kind in KINDS}
    rows = [_row(kind, each) for kind, each in (groups | {"all": [*scores.values()]}).items()]
    heads = ("Planted", "Ended clear", "Explained", "Named first", "Named", "Causes in an answer")
    _, _, explained, _, named, _ = rows[-1]
    low = [f"the cause was named in only {named} of {explained}"] * (
        named < LEAST_NAMED * explained
    )
    note = "Simulated, and model-labelled. A cause counts only at the right point."
    return Report("The explanation", [note, "", *table(heads, rows)], low)


def _row(kind: str, scores: list[Score | None]) -> tuple[str, int, int, int, int, str]:
    told = [each for each in scores if each]
    first, named = sum(each.first for each in told), sum(each.named for each in told)
    mean = sum(each.causes for each in told) / max(len(told), 1)
    return kind, len(scores) - len(told), len(told), first, named, f"{mean:.1f}"
