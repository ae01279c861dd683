"""The cross-check. Both channels decide from the more restrictive of their two findings.

    finding                        the agreed one
    demands, hold                  what either channel sees
    reds proved, all up, all down  only what both see
    health                         the worse

Demands that differ for a second are a failure, and states that stay different a stop.
"""

from ..base.memory import Memory
from ..tables import codes
from .health import Health
from .times import Times

# The words of a channel's report, and of the agreed findings
DEMANDS = 0
HOLD = 1
REDS_PROVED = 2
ALL_UP = 3
ALL_DOWN = 4
HEALTH = 5
STATE = 6  # in the agreed findings: the other channel's
WORDS = STATE + 1

_STEPS = 0
_DEMANDS_DIFFER_FOR = 1
_STATES_DIFFER_FOR = 2
_OWN_WORDS = _STATES_DIFFER_FOR + 1

_DEMANDS_LIMIT = 0
_STATES_LIMIT = 1


class Findings:
    def __init__(
        self,
        reports: "tuple[memoryview, memoryview]",
        times: Times,
        health: Health,
        state: Memory,
        fixed: Memory,
    ) -> None:
        """`reports` are this channel's and the other's. With the link down, this one is stopped."""
        self.words = state.step_record(_OWN_WORDS, 2)
        self.own, self._peer = reports
        self.agreed = state.record(WORDS)
        self._limits = fixed.holding(times.demands_differ, times.states_differ)
        self._health = health

    def compare(self) -> None:
        s = self.words
        own, peer = self.own, self._peer
        s[_STEPS] += 1
        stopped = self.agreed[HEALTH] == codes.STOP

        if stopped or own[DEMANDS] == peer[DEMANDS]:
            s[_DEMANDS_DIFFER_FOR] = 0
        elif s[_DEMANDS_DIFFER_FOR] < self._limits[_DEMANDS_LIMIT]:
            s[_DEMANDS_DIFFER_FOR] += 1
        else:
            self._health.report(codes.DEMANDS_DIFFER, own[DEMANDS] ^ peer[DEMANDS])

        if stopped or own[STATE] == peer[STATE]:
            s[_STATES_DIFFER_FOR] = 0
        elif s[_STATES_DIFFER_FOR] < self._limits[_STATES_LIMIT]:
            s[_STATES_DIFFER_FOR] += 1
        else:
            self._health.report(codes.STATES_DIFFER, codes.WHOLE_CHANNEL)

    def agree(self) -> None:
        own, peer, agreed = self.own, self._peer, self.agreed
        self.words[_STEPS] += 1
        agreed[DEMANDS] = own[DEMANDS] | peer[DEMANDS]
        agreed[HOLD] = own[HOLD] or peer[HOLD]
        agreed[REDS_PROVED] = own[REDS_PROVED] and peer[REDS_PROVED]
        agreed[ALL_UP] = own[ALL_UP] and peer[ALL_UP]
        agreed[ALL_DOWN] = own[ALL_DOWN] and peer[ALL_DOWN]
        agreed[HEALTH] = max(own[HEALTH], peer[HEALTH])
        agreed[STATE] = peer[STATE]
