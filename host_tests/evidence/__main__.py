"""Runs the evidence, prints it as Markdown, and exits 1 if any part fails."""

import argparse
import os
import sys
import time
import traceback
from collections.abc import Callable
from functools import partial

from host_tests.evidence import indices, mutation, refusals, shunting, soak, store, traceability
from host_tests.evidence.campaign import part as campaign
from host_tests.evidence.common_mode import part as common_mode
from host_tests.evidence.controller import campaign as controller_campaign
from host_tests.evidence.controller import search as controller_search
from host_tests.evidence.explanation import part as explanation
from host_tests.evidence.proof import parts as proof
from host_tests.evidence.report import Report, table
from host_tests.evidence.search import part as search
from host_tests.evidence.timed import part as timed
from host_tests.evidence.work import resuming

# A new part needs only its line here.
PARTS: dict[str, Callable[[], Report]] = {
    "traceability": traceability.run,
    "sections": proof.of_sections,
    "wheels": proof.of_wheels,
    "timed": timed.run,
    "refusals": refusals.run,
    "shunting": shunting.run,
    "explanation": explanation.run,
    "campaign": campaign.run,
    "search": search.run,
    "soak": soak.run,
    "indices": indices.run,
    "mutation": mutation.run,
    "monitor": common_mode.run,
    "controller-campaign": controller_campaign.run,
    "controller-search": controller_search.run,
    "controller-mutation": partial(mutation.run, mutation.CONTROLLER),
}


def _report_of(name: str, part: Callable[[], Report]) -> Report:
    """A part that breaks has failed, and must not cost the results of the others."""
    try:
        return part()
    except Exception:
        return Report(name, ["```", traceback.format_exc(), "```"], ["it broke off"])


def _processor_s() -> float:
    return sum(os.times()[:4])


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m host_tests.evidence", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    chosen = parser.parse_args(arguments).parts or list(PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"no part is named {unknown[0]}; there are {', '.join(PARTS)}")
    earlier = store.Store(store.FOLDER, store.SOURCES, store.sources_hash(store.SOURCES))
    rows: list[tuple[str, int, int, int, int, int]] = []
    for name in chosen:
        started_s, spent_s = time.monotonic(), _processor_s()
        with resuming(earlier) as work:
            report = _report_of(name, PARTS[name])
        took_s, used_s = round(time.monotonic() - started_s), round(_processor_s() - spent_s)
        reused = f" {work.reused:,} of its {work.jobs:,} jobs were taken from earlier runs."
        took = f"It took {took_s:,} s, and {used_s:,} s of processor time."
        print(f"{report}{took}{reused * bool(work.jobs)}\n", flush=True)
        rows.append((name, len(report.failures), work.jobs, work.reused, took_s, used_s))
    failures, *figures = map(sum, zip(*(row[1:] for row in rows), strict=True))
    heads = ("Part", "Failures", "Jobs", "From earlier runs", "Seconds", "Processor seconds")
    print("## In all", "", *table(heads, [*rows, ("all", failures, *figures)]), sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
