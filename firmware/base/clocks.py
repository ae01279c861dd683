"""Checks the cycle's pace, and the processor's clock against the sampler's and the peer's."""

import micropython
from micropython import const

from ..board import CYCLE_US, SAMPLE_US, TICKS_MASK
from ..tables import codes
from . import link
from .faults import Faults
from .memory import Memory

_STEPS = const(0)
_STARTED = const(1)
_TICKS = const(2)
_WINDOW = const(3)  # cycles into the present window
_DRIFT_US = const(4)  # clock less sampler in this window, plus _ZERO
_PEER_WINDOW = const(5)
_LEAD = const(6)  # over the peer at the start of its window, in cycles
_SUSPECT = const(7)  # cycles left; a wrong clock stays a fault until a whole window has passed
_WORDS = const(_SUSPECT + 1)

_WINDOW_CYCLES = const(300)
_MOST_DRIFT_US = const(5000)  # so 0.2 % in a window, or half a cycle at once
_MOST_PEER_DRIFT = const(6)  # so 2 % in a window; a frame may be late by less than this
_SETTLED = const(10)  # cycles after the link came up, when old frames have been read away
_ZERO = const(0x100000)


class Clocks:
    def __init__(self, faults: Faults, state: Memory) -> None:
        self.words = state.step_record(_WORDS, 2)
        self._faults = faults

    @micropython.viper
    def step(self, ticks_us: int, samples: int) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        elapsed_us = (ticks_us - s[_TICKS]) & TICKS_MASK
        s[_TICKS] = ticks_us
        if s[_WINDOW] == 0:
            s[_WINDOW] = _WINDOW_CYCLES
            s[_DRIFT_US] = _ZERO
        s[_WINDOW] -= 1
        if not s[_STARTED]:
            s[_STARTED] = 1
        elif elapsed_us > 2 * CYCLE_US:
            self._faults.note(codes.CYCLE_LATE, codes.WHOLE_CHANNEL)
        elif samples <= 0:
            self._faults.note(codes.SAMPLER, codes.WHOLE_CHANNEL)
        else:
            s[_DRIFT_US] += elapsed_us - samples * SAMPLE_US
            if s[_DRIFT_US] > _ZERO + _MOST_DRIFT_US or s[_DRIFT_US] < _ZERO - _MOST_DRIFT_US:
                s[_SUSPECT] = _WINDOW_CYCLES + _SETTLED
                s[_WINDOW] = 0
        if s[_SUSPECT]:
            s[_SUSPECT] -= 1
            self._faults.note(codes.CLOCK, codes.WHOLE_CHANNEL)

    @micropython.viper
    def compare_with_peer(self, peer: ptr32) -> object:
        s = ptr32(self.words)
        s[_STEPS] += 1
        s[_PEER_WINDOW] = s[_PEER_WINDOW] + 1 if peer[link.STATE] == link.UP else 0
        lead = peer[link.LEAD]
        drift = (lead - s[_LEAD] + _MOST_PEER_DRIFT) & link.SEQUENCE_MASK
        if s[_PEER_WINDOW] > _SETTLED and drift > 2 * _MOST_PEER_DRIFT:
            s[_SUSPECT] = _WINDOW_CYCLES + _SETTLED
            s[_PEER_WINDOW] = _SETTLED
        if s[_PEER_WINDOW] == _SETTLED or s[_PEER_WINDOW] > _SETTLED + _WINDOW_CYCLES:
            s[_PEER_WINDOW] = _SETTLED
            s[_LEAD] = lead
