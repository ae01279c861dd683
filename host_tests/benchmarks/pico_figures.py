"""Prints and judges the figures that both applications have on a Pico."""

import statistics
from collections.abc import Sequence

from axlecount.emulator.heap import Heap
from axlecount.emulator.lockstep import Chips

MOST_CYCLE_US = 5000
LEAST_FREE_BYTES = 50_000


def cycles(what: str, pair: Chips, cycles_us: Sequence[float]) -> list[str]:
    """Returns the target, if it is missed."""
    (mhz,) = {cabinet.chip.hz / 1e6 for cabinet in pair.cabinets}
    median, worst = (
        f"{time_us / 1000:5.2f} ms ({time_us * mhz:7,.0f} clocks)"
        for time_us in (statistics.median(cycles_us), max(cycles_us))
    )
    print(f"  {what:<26}median {median}, worst {worst} at {mhz:.0f} MHz", flush=True)
    return [f"cycle ({what})"] * (max(cycles_us) > MOST_CYCLE_US)


def free_bytes(pair: Chips) -> list[int]:
    """Of each channel's heap."""
    return [Heap(cabinet.chip).free_bytes() for cabinet in pair.cabinets]


def heap(pair: Chips, free_at_first: Sequence[int]) -> list[str]:
    """Returns the targets missed."""
    free, size = free_bytes(pair), Heap(pair.cabinets[0].chip).size_bytes
    grown = max(before - now for before, now in zip(free_at_first, free, strict=True))
    print(f"  heap free                 {min(free):,} of {size:,} bytes, {grown} allocated since")
    return ["free heap"] * (min(free) < LEAST_FREE_BYTES) + ["allocation"] * bool(grown)
