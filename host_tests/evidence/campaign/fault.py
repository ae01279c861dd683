"""What a fault of the campaign is, and why some may go unreported."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from axlecount.bench.bench import Bench
from axlecount.track.scenario import Hold

Repair = Callable[[], object]
Inject = Callable[[Bench], Repair]

LASTING_US = 2**40
# These show only under a wheel, or when a relay should move. The next train must bring them out.
UNTIL_NEXT_TRAIN = (
    *("input swapped", "input shorted", "sensor system dead", "sensor shorted"),
    *("relay welded", "relay dead", "read-back stuck"),
)
# Why a fault of this kind may go unreported. For any other kind, that fails the campaign.
LATENT = {
    "input spikes": "the filter removes them, as it is meant to",
    "sensor system damped": "looks like a standing wheel, and holds its sections occupied",
    "sensor system recovers": "it only moved an edge of a wheel",
    "sensor spikes": "the filter removes them, as it is meant to",
    "sensor glitch": "filtered out, taken for chatter, or it only moved an edge of a wheel",
    "link, one bad frame": "tolerated by design: the next frame replaces it",
    "link, frames doubled": "tolerated by design: the copy is dropped by its sequence number",
    "link, frames reordered": "tolerated by design: the older frame is dropped",
    "link, 20 ms late": "tolerated by design: the echo is still fresh",
    "bit of code, in its checker": "it can switch that check off; the other channel keeps its own",
    "bit of state, within a cycle": "the word was rewritten, or only shifted a timer or a display",
}


@dataclass(frozen=True)
class Fault:
    kind: str
    name: str
    inject: Inject = lambda bench: lambda: None
    holds: Callable[[int], list[Hold]] = lambda start_us: []  # for faults that are signals
    misses: str = ""  # a system that from then on misses small wheels
    part: str = ""  # two faults of one part can take both channels alike
    one_system: str = ""  # a point that is left with one sound system
    apart: bool = False  # each channel needs a process of its own
    shows_within_us: int = 3_500_000  # or else it waits for a train


def pulse(signal: str, value: int, length_us: int, start_us: int) -> list[Hold]:
    return [Hold(start_us, start_us + length_us, signal, value)]


def put(owner: object, name: str, value: object) -> Repair:
    before = getattr(owner, name)
    setattr(owner, name, value)
    return partial(setattr, owner, name, before)
