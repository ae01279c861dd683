"""The figures that both applications have on a Pico. Each is the worse channel's."""

import statistics
from collections.abc import Iterator, Sequence

from axlecount.emulator.heap import Heap
from axlecount.emulator.lockstep import Chips
from host_tests.benchmarks.figures import Figure

MOST_CYCLE_MS = 5
LEAST_FREE_BYTES = 50_000


def cycles(what: str, pair: Chips, cycles_us: Sequence[float]) -> Iterator[Figure]:
    (mhz,) = {cabinet.chip.hz / 1e6 for cabinet in pair.cabinets}
    yield Figure(f"{what}: median cycle", statistics.median(cycles_us) / 1000, "ms")
    yield Figure(f"{what}: worst cycle", max(cycles_us) / 1000, "ms", MOST_CYCLE_MS)
    yield Figure(f"{what}: worst cycle, in clocks", max(cycles_us) * mhz)


def free_bytes(pair: Chips) -> list[int]:
    """Of each channel's heap."""
    return [Heap(cabinet.chip).free_bytes() for cabinet in pair.cabinets]


def heap(pair: Chips, free_at_first: Sequence[int]) -> Iterator[Figure]:
    free = free_bytes(pair)
    grown = max(before - now for before, now in zip(free_at_first, free, strict=True))
    yield Figure("Heap free", min(free), "bytes", LEAST_FREE_BYTES, more_is_better=True)
    yield Figure("Allocated in service", grown, "bytes", 0)
