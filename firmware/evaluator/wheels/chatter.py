"""Takes chatter out of one point's edges: clean edges in, steps out.

A system flickers while a creeping wheel is at its threshold. So an edge waits for up to 10 ms:

    while it waits                  then
    the other system changes        it is an EDGE
    10 ms pass                      it is an EDGE
    its system is damped again      that gap was CHATTER
    its system is idle again        that pulse was a blip

A blip may be a very fast wheel that only one system saw. It is CHATTER only if its system is damped
again within 10 ms and then stays so for 10 ms, as under a creeping wheel. All others are BLIPS.
"""

import micropython
from micropython import const

from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, LINES_PER_POINT
from . import spikes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# A step. A pattern is the set of damped systems.
KIND = const(0)
OLD = const(1)  # the pattern before it
NEW = const(2)  # EDGE: the pattern after it. BLIPS: their system.
AMOUNT = const(3)  # EDGE: the samples for which the old pattern lasted. BLIPS: how many.
VERDICT = const(4)  # physics.py fills this in
STEP_SIZE = const(VERDICT + 1)

EDGE = const(0)
BLIPS = const(1)
CHATTER = const(2)

LONGEST = const(0xFFFF)  # samples; a pattern that lasts longer counts as this long

UNFINISHED = const(0)  # 1 while a system is damped, or an edge or a blip waits
_STEADY = const(1)  # the pattern after the last EDGE
_LATEST = const(2)  # the pattern now; if it differs, an edge waits
_SINCE_STEADY = const(3)  # samples, to the end of this cycle
_SINCE_LATEST = const(4)
_BLIPS = const(5)
_BLIP_SYSTEM = const(6)
_END = const(7)  # of this cycle's steps
_WORDS = const(_END + 1)

WAIT_SAMPLES = const(200)
_MOST_BLIPS = const(32)


class Chatter:
    def __init__(
        self,
        point: int,
        spike_filter: spikes.SpikeFilter,
        steps: "array[int]",
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.record(_WORDS)
        self.steps = steps
        self._first_line = fixed.holding(LINES_PER_POINT * point)
        self._edge_lines = spike_filter.edge_lines
        self._edge_ago = spike_filter.edge_ago

    @micropython.viper
    def step(self, filtered: ptr32) -> int:
        """Fills `steps`, and returns where they end."""
        s = ptr32(self.words)
        edge_lines = ptr16(self._edge_lines)
        edge_ago = ptr16(self._edge_ago)
        steps = ptr16(self.steps)
        first_line = ptr32(self._first_line)[0]
        s[_END] = 0
        if s[_SINCE_STEADY] < 2 * LONGEST:
            s[_SINCE_STEADY] += filtered[spikes.SAMPLES]
        if s[_SINCE_LATEST] < LONGEST:
            s[_SINCE_LATEST] += filtered[spikes.SAMPLES]
        for edge in range(filtered[spikes.EDGES]):
            now = edge_lines[edge] >> first_line & BOTH_SYSTEMS
            changed = now ^ s[_LATEST]
            if not changed and edge_ago[edge]:  # another point's edge
                continue
            waiting = s[_LATEST] ^ s[_STEADY]
            waited_out = s[_SINCE_LATEST] - edge_ago[edge] >= WAIT_SAMPLES
            if not waiting:
                if s[_BLIPS] and (waited_out or changed & ~s[_BLIP_SYSTEM]):
                    self._end_blips(BLIPS)
            elif changed == waiting and waiting != BOTH_SYSTEMS and not waited_out:
                self._undone(waiting)
            elif changed or waited_out:
                if s[_BLIPS]:
                    self._end_blips(CHATTER if waited_out else BLIPS)
                lasted = s[_SINCE_STEADY] - s[_SINCE_LATEST]
                at = s[_END]
                steps[at + KIND] = EDGE
                steps[at + OLD] = s[_STEADY]
                steps[at + NEW] = s[_LATEST]
                steps[at + AMOUNT] = lasted if lasted < LONGEST else LONGEST
                s[_END] = at + STEP_SIZE
                s[_STEADY] = s[_LATEST]
                s[_SINCE_STEADY] = s[_SINCE_LATEST]
            if changed:
                s[_LATEST] = now
                s[_SINCE_LATEST] = edge_ago[edge]
        s[UNFINISHED] = 1 if s[_LATEST] | s[_STEADY] | s[_BLIPS] else 0
        return s[_END]

    def _undone(self, system: int) -> None:
        s = self.words
        if s[_STEADY] & system:
            self._add(CHATTER, system, 1)
            return
        s[_BLIP_SYSTEM] = system
        s[_BLIPS] += 1
        if s[_BLIPS] >= _MOST_BLIPS:
            self._end_blips(BLIPS)

    def _end_blips(self, kind: int) -> None:
        s = self.words
        self._add(kind, s[_BLIP_SYSTEM], s[_BLIPS])
        s[_BLIPS] = 0

    def _add(self, kind: int, system: int, count: int) -> None:
        s, steps = self.words, self.steps
        at = s[_END]
        steps[at + KIND] = kind
        steps[at + OLD] = s[_STEADY]
        steps[at + NEW] = system
        steps[at + AMOUNT] = count
        s[_END] = at + STEP_SIZE
