"""A level crossing: two approach sections and an island in, "the road may open" out.

The road may open while the island is clear and each approach is clear or holds only a train that
is leaving. Two that seem to leave may be one vehicle, astride a short island. For each approach:

    when                                            then
    a wheel moves inward at its outer point         it is CLAIMED until it is clear
    it is disturbed or awaits its sweep             it is CLAIMED until it is clear
    an axle comes off the island                    it is LEAVING, for the re-closing time
    an axle goes out at its outer point, LEAVING    that time starts again
    a wheel moves toward the road at its inner point  it is no longer LEAVING
    the island is disturbed or awaits its sweep     it is no longer LEAVING
"""

import micropython
from micropython import const

from .. import codes
from .faults import Faults
from .layout import Layout, cycles
from .memory import Memory

_STEPS = const(0)
OWN = const(1)  # this channel would let the road open
OPEN = const(2)  # both would
_DISAGREED = const(3)  # cycles
_CLAIMED = const(4)  # for each approach
_LEAVING = const(6)  # for each approach: cycles left

_ISLAND = const(0)
_RECLOSE = const(1)
_SECTIONS = const(2)
_APPROACHES = const(3)  # then, for each approach:
_SECTION = const(0)
_IN_AT_OUTER = const(1)  # masks of moves
_OUT_AT_OUTER = const(2)
_OFF_ISLAND = const(3)
_TOWARD_ROAD = const(4)
_APPROACH_SIZE = const(5)

# If one channel alone closes, the other follows. If it cannot, that is a fault.
_FOLLOW_CYCLES = const(20)
_FAULT_CYCLES = const(40)


def _reverse(moves: int) -> int:
    return (moves << 4 | moves >> 4) & 0xFF


class Crossing:
    def __init__(self, layout: Layout, faults: Faults, state: Memory, fixed: Memory) -> None:
        crossing = layout.site["crossing"]
        island = crossing["island"]
        values = [
            layout.sections.index(island),
            cycles(1000 * crossing["reclose_s"]),
            layout.behind("crossing"),
        ]
        for name in crossing["approaches"]:
            off_island = layout.entries(name) & _reverse(layout.entries(island))
            in_at_outer = layout.entries(name) ^ off_island
            values += [layout.sections.index(name), in_at_outer, _reverse(in_at_outer)]
            values += [off_island, _reverse(off_island)]
        self.words = state.step_record(8, 2)
        self._fixed = fixed.holding(*values)
        self._faults = faults

    @micropython.viper
    def step(self, states: int, moved: int, counted: int) -> int:
        """`states` has two bits a section. Returns 1 if this channel would let the road open."""
        s = ptr32(self.words)
        fixed = ptr32(self._fixed)
        s[_STEPS] += 1
        clear = int(codes.CLEAR)
        occupied = int(codes.OCCUPIED)
        island = states >> 2 * fixed[_ISLAND] & 3
        doubted = (island != clear and island != occupied) or s[_DISAGREED] >= _FOLLOW_CYCLES
        s[OWN] = 1 if island == clear else 0
        for side in range(2):
            at = _APPROACHES + side * _APPROACH_SIZE
            state = states >> 2 * fixed[at + _SECTION] & 3
            if state == clear:
                s[_CLAIMED + side] = 0
                s[_LEAVING + side] = 0
                continue
            if state != occupied or moved & fixed[at + _IN_AT_OUTER]:
                s[_CLAIMED + side] = 1
            if doubted or moved & fixed[at + _TOWARD_ROAD]:
                s[_LEAVING + side] = 0
            elif counted & fixed[at + _OFF_ISLAND]:
                s[_LEAVING + side] = fixed[_RECLOSE]
            elif s[_LEAVING + side]:
                s[_LEAVING + side] -= 1
                if counted & fixed[at + _OUT_AT_OUTER]:
                    s[_LEAVING + side] = fixed[_RECLOSE]
            if s[_CLAIMED + side] or not s[_LEAVING + side]:
                s[OWN] = 0
        if s[_LEAVING] and s[_LEAVING + 1]:
            s[OWN] = 0
        return s[OWN]

    def agree(self, peer_open: int, both_clear: int, link_state: int) -> int:
        """Returns 1 if both channels let the road open. `both_clear` is a mask of sections."""
        s = self.words
        fixed = self._fixed
        s[_STEPS] += 1
        if s[OWN] == peer_open or not link_state:
            s[_DISAGREED] = 0
        elif s[_DISAGREED] < _FAULT_CYCLES:
            s[_DISAGREED] += 1
        else:
            self._faults.note(codes.VERDICTS_DIFFER, fixed[_SECTIONS])
        s[OPEN] = s[OWN] & peer_open & both_clear >> fixed[_ISLAND]
        return s[OPEN]
