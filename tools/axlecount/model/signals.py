"""The signals of a trace: what the outside world does to an evaluator."""

from typing import NamedTuple

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.site import BENCH_PAIRS
from axlecount.model.station import Layout, Station

END = "end"
TAIL_US = 2_000_000  # a trace with no `end` runs this long after its last row


class Row(NamedTuple):
    time_us: int
    signal: str  # as `signals` spells it
    value: int


def start_values(site: Layout, pairs: int = BENCH_PAIRS) -> dict[str, int]:
    """Each signal without a channel prefix, and its value at power-up."""
    if isinstance(site, Station):
        return {k: v for each in site.sites for k, v in start_values(each, pairs).items()}
    values = {"supply": 1, "link": 1, "reset_key": 0, "running": 1}
    for point in site.points:
        values |= {f"{point}.s1": 0, f"{point}.s2": 0, f"{point}.ok": 1}
    values |= site.controller.start_values() if site.controller else {}
    return values | {f"{output}.welded": 0 for output in site.outputs(pairs)}


def signals(site: Layout, pairs: int = BENCH_PAIRS) -> list[str]:
    """Every signal that a row may name, except `end`."""
    prefixes = ("", *(f"{channel}:" for channel in CHANNELS))
    lines = start_values(site, pairs)
    names = [prefix + name for prefix in prefixes for name in lines]
    for each in site.evaluators if isinstance(site, Station) else ():
        names += [f"{each.name}:{name}" for name in signals(each.site, pairs)]
    return names
