"""A MODEL of the crossing's own relay set, which is no part of the evaluator.

    from       when                       to         the road sees        the driver's indicator
    OPEN       closing is demanded        PRE_FLASH  red, barriers up     proceed
    PRE_FLASH  after the pre-flash time   CLOSING    red, barriers fall   proceed
    CLOSING    after 13 s                 CLOSED     red, barriers down   proceed
    any        the demand ends            OPENING    red, barriers rise   dark
    OPENING    the barriers are up        OPEN       flashing white       dark
    OPENING    closing is demanded        PRE_FLASH  (in full, while the barriers rise)

It has no failures of its own: no dark lamp, no broken barrier.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from axlecount.crossing.rules import CLOSING_S
from axlecount.model.records import Output

RESPONSE_S = 0.1  # assumed: from the evaluator's contacts to the lamps
OPENING_S = 10  # assumed

OPEN = "white flashing"
PRE_FLASH = "red pre-flash"
CLOSING = "barriers closing"
CLOSED = "barriers down"
OPENING = "barriers opening"
INDICATOR_LIT = (PRE_FLASH, CLOSING, CLOSED)


class Phase(NamedTuple):
    state: str
    start_s: float
    end_s: float  # the last phase does not end


def phases(contacts: Iterable[Output], pre_flash_s: float) -> list[Phase]:
    """Anything but a proper, antivalent clear demands closing."""
    changes: list[tuple[float, bool]] = []
    for output in contacts:
        demand = (output.clear, output.occupied) != (1, 0)
        if not changes or demand != changes[-1][1]:
            changes.append((output.time_us / 1e6 + RESPONSE_S, demand))
    found: list[Phase] = []
    for (time_s, demand), (until_s, _) in pairwise([*changes, (math.inf, False)]):
        if demand:
            steps = [(PRE_FLASH, pre_flash_s), (CLOSING, CLOSING_S), (CLOSED, math.inf)]
        elif found and found[-1].state != PRE_FLASH:
            steps = [(OPENING, OPENING_S), (OPEN, math.inf)]
        else:
            steps = [(OPEN, math.inf)]
        for state, lasts_s in steps:
            if time_s < until_s:
                found.append(Phase(state, time_s, min(time_s + lasts_s, until_s)))
            time_s += lasts_s
    return found


def lasted_s(found: Iterable[Phase], states: tuple[str, ...], at_s: float) -> float:
    """For how long, at that moment, the crossing had been in these states without a break."""
    since_s = None
    for phase in found:
        if phase.start_s > at_s:
            break
        if phase.state not in states:
            since_s = None
        elif since_s is None:
            since_s = phase.start_s
    return 0 if since_s is None else at_s - since_s
