"""The second fault or event that each latent failure waits for. One that is missing is a miss."""

import re

from circuits.simulation.faults import Verdict

# Matched against "name: how: what was seen", first to last.
_WAITS_FOR = (
    (r"misses s\d", "the same in the other channel, and then that loop fault"),
    (r"coil suppressor", "the wear of a timer's switch under the coil's kick"),
    (r"suppressor|arrester|s\d (feed|return|tap|clamp)|fuse", "a surge or an overload"),
    (r"filter|hysteresis", "interference, which then shows as spikes or a difference in counts"),
    (r"bypass|burst store", "noise on its rail"),
    (r"onward: short", "nothing: it is a bridge"),
    (r"isolator: k-.*|diode resistor|(s\d|ok) pull-up", "the end of the overdriven isolator"),
    (
        r"ok (isolator|gate)|window|wheel comparators",
        "the same in the other channel, and a loop fault",
    ),
    (r"gate: b open", "nothing that the input test would not find"),
    (r"timer \d", "the other timer; the relay then falls late, but still falls"),
    (r"pin pull-down", "a floating pin that picks up pulses at some kilohertz"),
    (r"pump resistor|timer resistor", "the end of the overloaded driver or diode, which is found"),
    (r"converter", "a further drift, which is found"),
    (r"clear contact", "the same in the other channel; the occupied line then still closes"),
    (r"occupied contact", "the same in the other channel; the clear line then still opens"),
    (r"read-back pull-up", "the loss of the Pico's own pull-up"),
    (r"feedback|timing capacitor", "the same in its twin; until then the rate is wrong"),
    (r"oscillator", "nothing: that half is unused"),
    (r"red\d diode", "the same in the other diode, or a second path between the lamps"),
    (r"phase \d|dropper|zener", "the end of a part that it overstresses, which stops one red"),
)


def waits_for(verdict: Verdict) -> str:
    """Empty if nobody has thought about it."""
    text = f"{verdict.fault.part.name}: {verdict.fault.how}: {verdict.detail}"
    return next((second for pattern, second in _WAITS_FOR if re.search(pattern, text)), "")
