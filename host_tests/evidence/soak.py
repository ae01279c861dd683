"""The soak: many axles with no miscount, no needless disturbance and a flat heap.

An axle counts once at each point. Most come in dense trains at up to 500 km/h, with spikes, bounce
and clocks that drift and wrap.
"""

import random
from collections import Counter
from functools import partial

import numpy as np

from axlecount.bench.bench import Bench
from axlecount.firmware.board import TICKS_MASK
from axlecount.model.records import Logged, Note, Output, Record
from axlecount.track.lead_in import after_reset, lead_in_us
from axlecount.track.motion import Movement
from host_tests.evidence import judge, sites, traffic
from host_tests.evidence.report import Report
from host_tests.evidence.soak_bench import SoakBench
from host_tests.evidence.work import spread

SITE = sites.crossing(25)
AXLES = 10**7
CABINETS = 10  # each with its share, which is what a later run can take over

_HEAP = "import gc; gc.collect(); result = gc.mem_alloc()"
_WARM_UP_TRAINS = 3  # the bench's own side of the process keeps its last reply


def _totals(bench: Bench) -> list[list[tuple[int, int]]]:
    statuses = bench.summary().channels.values()
    return [[(p.forward, p.backward) for p in s.points.values()] if s else [] for s in statuses]


def _heap(bench: Bench) -> int:
    """Both channels are in one process, so this is the heap of both."""
    return int(bench.run_in("A", _HEAP))


def _miscount(
    moving: Movement, before: list[tuple[int, int]], after: list[tuple[int, int]]
) -> bool:
    """A shunted axle may pass a point several times, but once more one way than the other."""
    for old, new in zip(before, after, strict=True):
        onward, back = (new[0] - old[0], new[1] - old[1])[:: 1 if moving.route[0].forward else -1]
        if onward - back != moving.train.axles or (back and len(moving.legs) == 1):
            return True
    return False


def _fault(bench: Bench, moving: Movement, records: list[Record]) -> str | None:
    clear = [Output(0, name, 1, 0) for name in SITE.outputs()]
    if wrong := judge.wrong_side(judge.Truth(SITE, [moving]), [*clear, *records]):
        return f"WRONG SIDE: {wrong}"
    for record in records:
        if isinstance(record, Note) or (
            isinstance(record, Logged) and record.event.kind == "fault"
        ):
            return f"needless disturbance: {record.json()}"
    return None if bench.relays.up == [15, 15] else "not clear after the train"


def soak(axles: int, seed: int) -> tuple[Counter[str], str | None]:
    """One cabinet, until it has counted so many axles or something is wrong."""
    noise, figures = np.random.default_rng(seed), Counter[str]()
    trains = traffic.movements(SITE, lead_in_us(SITE) / 1e6 + 0.02, random.Random(seed))
    with SoakBench(SITE, seed=seed, one_process=True) as bench:
        list(bench.run(after_reset((), 0), lead_in_us(SITE)))
        totals = _totals(bench)
        heap = _heap(bench)
        while figures["axles"] < axles:
            moving = next(trains)
            bench.load(flips := traffic.with_noise(moving, SITE, noise))
            records = list(bench.run((), int(flips.times_us[-1]) + traffic.rest_us(moving)))
            before, totals = totals, _totals(bench)
            fault = _fault(bench, moving, records)
            if fault or totals[0] != totals[1] or _miscount(moving, before[0], totals[0]):
                return (
                    figures,
                    f"{fault or 'miscount'}, at train {figures['trains'] + 1} of seed {seed}",
                )
            figures["trains"] += 1
            if figures["trains"] <= _WARM_UP_TRAINS:
                heap = max(heap, _heap(bench))
            figures["axles"] = sum(map(sum, totals[0]))
        figures["seconds"] = bench.now_us // 10**6
        figures["wraps"] = bench.now_us // TICKS_MASK + 1  # the clock starts just before one
        figures["grown"] = max(_heap(bench) - heap, 0)
    return figures, "the heap has grown" if figures["grown"] > 0 else None


def run(axles: int = AXLES) -> Report:
    results = spread(partial(soak, axles // CABINETS), range(1, CABINETS + 1), "soak")
    total = sum((figures for figures, _ in results), Counter[str]())
    line = (
        f"{total['axles']:,} axles counted, each once at each of {len(SITE.points)} points, in "
        f"{total['trains']:,} trains and "
        f"{total['seconds'] / 3600:.1f} hours on {CABINETS} evaluators, through {total['wraps']} "
        f"wraps of the clock. The heap grew by {total['grown']} bytes."
    )
    return Report("Soak (simulated)", [line], [fault for _, fault in results if fault])
