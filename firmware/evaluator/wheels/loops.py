"""Watches each point's `ok` line, which falls for a broken or shorted loop or a loose sensor.

the line                                 fault
is low for 2 ms                          POINT_LOOP
falls twice in a second, however briefly LOOP_CHATTER
"""

import micropython
from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...board import LINES_PER_POINT, OK
from ...tables import codes
from ..settings import MAX_POINTS
from . import spikes

_STEPS = const(0)
_LOW = const(1)  # mask of points
_WATCHED = const(2)  # mask of points whose line is low, or fell in the last second
_WORDS = const(_WATCHED + 1)

_MOST_LOW_SAMPLES = const(38)  # 2 ms, less what sampling can take off
_CHATTER_CYCLES = const(100)


class Loops:
    def __init__(self, spike_filter: spikes.SpikeFilter, faults: Faults, state: Memory) -> None:
        self.words = state.step_record(_WORDS)
        self._low_samples = state.record(MAX_POINTS)
        self._fell_lately = state.record(MAX_POINTS)  # cycles left
        self._filter = spike_filter
        self._faults = faults

    @micropython.viper
    def step(self, filtered: ptr32) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        active = (filtered[spikes.CHANGED] | filtered[spikes.LINES]) & spikes.OK_LINES
        if active or s[_WATCHED]:
            for point in range(MAX_POINTS):
                if active & (OK << LINES_PER_POINT * point) or s[_WATCHED] & (1 << point):
                    self._watch(point, filtered)

    @micropython.viper
    def _watch(self, point: int, filtered: ptr32) -> object:
        s = ptr32(self.words)
        low_samples = ptr32(self._low_samples)
        fell_lately = ptr32(self._fell_lately)
        edge_lines = ptr16(self._filter.edge_lines)
        edge_ago = ptr16(self._filter.edge_ago)
        this_point = 1 << point
        if fell_lately[point]:
            fell_lately[point] -= 1
        before_ago = filtered[spikes.SAMPLES]
        for edge in range(filtered[spikes.EDGES]):
            if s[_LOW] & this_point and low_samples[point] < _MOST_LOW_SAMPLES:
                low_samples[point] += before_ago - edge_ago[edge]
            before_ago = edge_ago[edge]
            is_low = edge_lines[edge] & (OK << LINES_PER_POINT * point)
            if low_samples[point] >= _MOST_LOW_SAMPLES and (before_ago == 0 or is_low == 0):
                self._faults.note(codes.POINT_LOOP, this_point)
            if not is_low:
                s[_LOW] &= ~this_point
                low_samples[point] = 0
            elif not s[_LOW] & this_point:
                s[_LOW] |= this_point
                if fell_lately[point]:
                    self._faults.note(codes.LOOP_CHATTER, this_point)
                fell_lately[point] = _CHATTER_CYCLES
        s[_WATCHED] &= ~this_point
        if fell_lately[point] or s[_LOW] & this_point:
            s[_WATCHED] |= this_point
