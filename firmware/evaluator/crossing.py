"""A level crossing: two approach sections and an island in, "the road may open" out.

The road may open while the island is clear and each approach is clear or holds only a train that
is leaving. Two that seem to leave may be one vehicle, astride a short island. For each approach:

    when                                             then
    it is clear                                      it is neither CLAIMED nor LEAVING
    it is disturbed or awaits its sweep              it is CLAIMED
    anything moves inward at its outer point         it is CLAIMED
    it holds no axle, and that point is damped       it is CLAIMED
    the island is disturbed or awaits its sweep      it is no longer LEAVING
    anything moves toward the road at its inner point  it is no longer LEAVING
    an axle comes off the island                     it is LEAVING, for the re-closing time
    an axle goes out at its outer point, LEAVING     that time starts again
"""

from micropython import const

from ..base import link
from ..base.cycle import Base
from ..tables import codes
from . import account, crosscheck, settings
from .layout import Layout, cycles
from .sections import section, stretch

# An approach
_CLAIMED = const(0)
_LEAVING = const(1)  # cycles left
_APPROACH_WORDS = const(_LEAVING + 1)

# The crossing
_STEPS = const(0)
ROAD_MAY_OPEN = const(1)  # 1 if both channels let it
_DISAGREED = const(2)  # cycles
_WORDS = const(_DISAGREED + 1)

_ISLAND = const(0)  # masks of sections
_SECTIONS = const(1)

# If one channel alone closes, the other follows. If it cannot, that is a fault.
_FOLLOW_CYCLES = const(20)
_FAULT_CYCLES = const(40)


class Approach:
    def __init__(self, base: Base, layout: Layout, index: int, own: section.Section) -> None:
        crossing = layout.site["crossing"]
        island = layout.sections.index(crossing["island"])
        ends = [
            stretch.End(point, way_in, end.account, base.state, base.fixed)
            for (point, way_in), end in zip(layout.ends_of([index]), own.books.ends)
        ]
        first_is_inner = ends[0].fixed[stretch.POINT] & layout.points_of(island)
        self._inner, self._outer = ends if first_is_inner else ends[::-1]
        self.words = base.state.record(_APPROACH_WORDS)
        self._reclose = base.fixed.holding(cycles(1000 * crossing["reclose_s"]))
        self._section = own.words

    def lets_road_open(self, island_is_known: bool) -> bool:
        """Once a cycle: the table above."""
        s, state = self.words, self._section[section.STATE]
        if state == codes.CLEAR:
            s[_CLAIMED] = s[_LEAVING] = 0
            return True
        inner, outer = self._inner, self._outer
        came_off_island = inner.growth(inner.fixed[stretch.WAY_IN])
        went_on = outer.growth(outer.fixed[stretch.WAY_OUT])
        is_new = outer.account[account.ON_POINT] and not self._section[section.AXLES]
        if state != codes.OCCUPIED or is_new or _moves(outer, stretch.WAY_IN):
            s[_CLAIMED] = 1
        if not island_is_known or _moves(inner, stretch.WAY_OUT):
            s[_LEAVING] = 0
        elif came_off_island:
            s[_LEAVING] = self._reclose[0]
        elif s[_LEAVING]:
            s[_LEAVING] = self._reclose[0] if went_on else s[_LEAVING] - 1
        return s[_LEAVING] > 0 and not s[_CLAIMED]


def _moves(end: stretch.End, way: int) -> int:
    return 0 if end.account[account.AGE] else end.account[account.WAY] & end.fixed[way]


class Crossing:
    def __init__(self, base: Base, layout: Layout, sections: "list[section.Section]") -> None:
        crossing = layout.site["crossing"]
        island = layout.sections.index(crossing["island"])
        indices = [layout.sections.index(name) for name in crossing["approaches"]]
        self.words = base.state.step_record(_WORDS)
        self.approaches = [Approach(base, layout, n, sections[n]) for n in indices]
        self._fixed = base.fixed.holding(1 << island, layout.behind(settings.CROSSING))
        self._island = sections[island].words
        self._link = base.link
        self._faults = base.faults

    def road_may_open(self, clear_in_both: int) -> int:
        """Once a cycle. 1 if both channels let it. `clear_in_both` is a mask of sections."""
        s, island = self.words, self._island[section.STATE]
        s[_STEPS] += 1
        one, other = self.approaches
        island_is_known = island == codes.CLEAR or island == codes.OCCUPIED
        island_is_known = island_is_known and s[_DISAGREED] < _FOLLOW_CYCLES
        one_lets = one.lets_road_open(island_is_known)
        other_lets = other.lets_road_open(island_is_known)
        both_leave = one.words[_LEAVING] and other.words[_LEAVING]
        own = 1 if island == codes.CLEAR and one_lets and other_lets and not both_leave else 0

        self._link.report[crosscheck.ROAD_MAY_OPEN] = own
        link_is_up = self._link.words[link.STATE] != link.DOWN
        peer = self._link.peer_report[crosscheck.ROAD_MAY_OPEN] if link_is_up else 0
        if own == peer or not link_is_up:
            s[_DISAGREED] = 0
        elif s[_DISAGREED] < _FAULT_CYCLES:
            s[_DISAGREED] += 1
        else:
            self._faults.note(codes.VERDICTS_DIFFER, self._fixed[_SECTIONS])
        s[ROAD_MAY_OPEN] = 1 if own and peer and clear_in_both & self._fixed[_ISLAND] else 0
        return s[ROAD_MAY_OPEN]
