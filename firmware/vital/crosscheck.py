"""What a channel reports to the other, and how the two reports must agree.

    0    healthy | road may open << 1 | relays up << 4
    1-4  a point's totals, 15 bits each: forward | backward << 15
    5-8  a section: axles | state << 16 | reset offer << 18

The clocks are not synchronised, so the reports may differ while wheels pass and for 200 ms more.
No section is clear while they do. Totals run from each channel's own start, so it is their
difference that must not change; once a change has disturbed the sections, it is the new norm.
"""

import micropython
from micropython import const

from .. import codes
from . import counting, link, reset, section
from .faults import Faults
from .layout import Layout
from .memory import Memory

_HEALTH = const(0)
_TOTALS = const(1)
_SECTIONS = const(5)
_VERDICT = const(0x3FFFF)  # axles and state
_HALF = const(0x7FFF)

_STEPS = const(0)
_UNEQUAL = const(1)  # mask of points
_NORM = const(2)  # for each point: own totals less the peer's
_POINT_WAIT = const(6)  # for each point: cycles of disagreement
_SECTION_WAIT = const(10)  # for each section

_PATIENCE = const(20)


class CrossCheck:
    def __init__(
        self, layout: Layout, peer_report: memoryview, faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_SECTION_WAIT + 4, 2 + 2 * len(layout.sections))
        self.report = state.record(link.REPORT_WORDS)
        self._peer = peer_report
        self._points = fixed.holding(*(layout.points_of(name) for name in layout.sections))
        self._faults = faults

    @micropython.viper
    def compare_totals(self, counter: ptr32, link_state: int) -> int:
        """Returns word 0 of the peer's report, or 0 while the link is down."""
        s = ptr32(self.words)
        own = ptr32(self.report)
        peer = ptr32(self._peer)
        s[_STEPS] += 1
        s[_UNEQUAL] = 0
        at = int(counting.POINTS)
        size = int(counting.POINT_SIZE)
        joined = link_state == int(link.JOINED)
        for point in range(4):
            totals = counter[at] & _HALF | (counter[at + 1] & _HALF) << 15
            at += size
            if totals != own[_TOTALS + point]:
                own[_TOTALS + point] = totals
                s[_POINT_WAIT + point] = 0
            theirs = peer[_TOTALS + point]
            gap = (totals - theirs) & _HALF | (((totals >> 15) - (theirs >> 15)) & _HALF) << 15
            if joined:
                s[_NORM + point] = gap
            if gap == s[_NORM + point] or not link_state:
                s[_POINT_WAIT + point] = 0
                continue
            s[_UNEQUAL] |= 1 << point
            s[_POINT_WAIT + point] += 1
            if s[_POINT_WAIT + point] > _PATIENCE:
                self._faults.note(codes.COUNTS_DIFFER, 1 << point)
                s[_NORM + point] = gap
        return peer[_HEALTH] if link_state else 0

    def peer_offer(self, index: int) -> int:
        return self._peer[_SECTIONS + index] >> 18

    @micropython.viper
    def compare_section(self, index: int, granted: int, link_state: int) -> bool:
        """Holds the last verdict sent against the peer's. Returns whether the peer says clear."""
        s = ptr32(self.words)
        own = ptr32(self.report)[_SECTIONS + index] & _VERDICT
        theirs = ptr32(self._peer)[_SECTIONS + index] & _VERDICT
        s[_STEPS] += 1
        waited = s[_SECTION_WAIT + index]
        s[_SECTION_WAIT + index] = 0
        if not link_state:
            return False
        if theirs >> 16 == int(codes.DISTURBED):
            if not granted:
                self._faults.disturb(codes.PEER_DISTURBED, 1 << index)
            return False
        if s[_UNEQUAL] & ptr32(self._points)[index]:
            return False
        if own != theirs and waited < _PATIENCE:
            s[_SECTION_WAIT + index] = waited + 1
        elif own != theirs:
            s[_SECTION_WAIT + index] = waited
            self._faults.note(codes.VERDICTS_DIFFER, 1 << index)
        return theirs >> 16 == int(codes.CLEAR)

    @micropython.viper
    def report_section(self, index: int, words: ptr32, reset_words: ptr32) -> object:
        s = ptr32(self.words)
        own = ptr32(self.report)
        s[_STEPS] += 1
        axles = words[int(section.AXLES)]
        if axles != own[_SECTIONS + index] & 0xFFFF:
            s[_SECTION_WAIT + index] = 0
        state = words[int(section.STATE)]
        own[_SECTIONS + index] = axles | state << 16 | reset_words[int(reset.OFFER)] << 18

    def report_health(self, healthy: int, road_open: int, relays_up: int) -> None:
        self.words[_STEPS] += 1
        self.report[_HEALTH] = (1 if healthy else 0) | road_open << 1 | relays_up << 4
