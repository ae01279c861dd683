"""What a channel reports to the other, and how the two reports must agree.

The clocks are not synchronised, so the reports may differ while wheels pass and for 200 ms more.
No section is clear while they do. Totals run from each channel's own start, so it is their
difference that must not change; once a change has disturbed the sections, it is the new norm.
Doubt may differ, since a pulse at a threshold can reach one channel alone; the states then do.
Both go by the lower of their speeds for the last wheel, so that they wait equally long after it.
"""

import micropython
from micropython import const

from ..base import link
from ..base.cycle import Base
from ..tables import codes
from . import account
from .sections import request, section
from .settings import MAX_POINTS, MAX_SECTIONS

# The report
ROAD_MAY_OPEN = const(0)
_FORWARD = const(1)  # for each point: its totals, modulo 2**16
_BACKWARD = const(_FORWARD + MAX_POINTS)
_SPEED = const(_BACKWARD + MAX_POINTS)
_AXLES = const(_SPEED + MAX_POINTS)  # for each section
_STATE = const(_AXLES + MAX_SECTIONS)
OFFER = const(_STATE + MAX_SECTIONS)  # of a reset
REPORT_WORDS = const(OFFER + MAX_SECTIONS)

_STEPS = const(0)
_UNEQUAL = const(1)  # mask of points whose totals differ
_PEER_CLEAR = const(2)  # mask of sections that the peer finds clear, on equal totals
_WORDS = const(_PEER_CLEAR + 1)
_STEPS_A_CYCLE = const(3)

_PATIENCE = const(20)
_REPORTED = const(0xFFFF)  # the bits of a word that the link carries


class CrossCheck:
    def __init__(
        self,
        base: Base,
        accounts: "list[memoryview]",
        sections: "list[section.Section]",
        requests: "list[request.Request]",
    ) -> None:
        self.words = base.state.step_record(_WORDS, _STEPS_A_CYCLE)
        self._forward_norm = base.state.record(MAX_POINTS)  # own total less the peer's
        self._backward_norm = base.state.record(MAX_POINTS)
        self._point_wait = base.state.record(MAX_POINTS)  # cycles of disagreement
        self._section_wait = base.state.record(MAX_SECTIONS)
        self._section_points = base.fixed.holding(*(n.fixed[section.POINTS] for n in sections))
        self._link = base.link.words
        self._own = base.link.report
        self._peer = base.link.peer_report
        self._faults = base.faults
        self._sections = sections
        self._accounts = accounts
        self._states = [each.words for each in sections]
        self._requests = [each.words for each in requests]

    @micropython.viper
    def compare_accounts(self) -> object:
        s = ptr32(self.words)
        own = ptr32(self._own)
        peer = ptr32(self._peer)
        forward_norm = ptr32(self._forward_norm)
        backward_norm = ptr32(self._backward_norm)
        wait = ptr32(self._point_wait)
        link_state = ptr32(self._link)[link.STATE]
        accounts = self._accounts
        s[_STEPS] += 1
        s[_UNEQUAL] = 0
        for point in range(int(len(accounts))):
            totals = ptr32(accounts[point])
            before = own[_FORWARD + point] + own[_BACKWARD + point]
            own[_FORWARD + point] = totals[account.FORWARD] & _REPORTED
            own[_BACKWARD + point] = totals[account.BACKWARD] & _REPORTED
            counted = own[_FORWARD + point] + own[_BACKWARD + point] != before
            forward = (own[_FORWARD + point] - peer[_FORWARD + point]) & _REPORTED
            backward = (own[_BACKWARD + point] - peer[_BACKWARD + point]) & _REPORTED
            equal = forward == forward_norm[point] and backward == backward_norm[point]
            if equal and link_state == link.UP and peer[_SPEED + point] < totals[account.SPEED]:
                totals[account.SPEED] = peer[_SPEED + point]
            own[_SPEED + point] = totals[account.SPEED]
            if equal or link_state != link.UP:
                wait[point] = 0
            else:
                s[_UNEQUAL] |= 1 << point
                wait[point] = 1 if counted else wait[point] + 1
            if wait[point] > _PATIENCE:
                self._faults.note(codes.COUNTS_DIFFER, 1 << point)
            if wait[point] > _PATIENCE or link_state == link.JOINED:
                forward_norm[point] = forward
                backward_norm[point] = backward

    @micropython.viper
    def compare_sections(self) -> object:
        """Holds the last report sent against the peer's."""
        s = ptr32(self.words)
        own = ptr32(self._own)
        peer = ptr32(self._peer)
        wait = ptr32(self._section_wait)
        section_points = ptr32(self._section_points)
        link_is_up = ptr32(self._link)[link.STATE] != link.DOWN
        s[_STEPS] += 1
        s[_PEER_CLEAR] = 0
        for index in range(int(len(self._sections))):
            waited = wait[index]
            wait[index] = 0
            if not link_is_up:
                continue
            if peer[_STATE + index] == codes.DISTURBED:
                follows = ptr32(self._requests[index])[request.GRANTED] == 0
                if follows and ptr32(self._states[index])[section.STATE] != codes.DISTURBED:
                    self._sections[index].disturb(codes.PEER_DISTURBED, 1 << index)
                continue
            if s[_UNEQUAL] & section_points[index]:
                continue
            if peer[_STATE + index] == codes.CLEAR:
                s[_PEER_CLEAR] |= 1 << index
            same_axles = own[_AXLES + index] == peer[_AXLES + index]
            if same_axles and own[_STATE + index] == peer[_STATE + index]:
                continue
            if waited < _PATIENCE:
                wait[index] = waited + 1
            else:
                wait[index] = waited
                self._faults.note(codes.VERDICTS_DIFFER, 1 << index)

    @micropython.viper
    def report_sections(self) -> int:
        """Returns the mask of sections that both channels find clear."""
        s = ptr32(self.words)
        own = ptr32(self._own)
        states = self._states
        requests = self._requests
        s[_STEPS] += 1
        clear = 0
        for index in range(int(len(states))):
            axles = ptr32(states[index])[section.AXLES]
            if axles != own[_AXLES + index]:
                ptr32(self._section_wait)[index] = 0
            own[_AXLES + index] = axles
            own[_STATE + index] = ptr32(states[index])[section.STATE]
            own[OFFER + index] = ptr32(requests[index])[request.OFFER]
            if own[_STATE + index] == codes.CLEAR:
                clear |= 1 << index
        return clear & s[_PEER_CLEAR]
