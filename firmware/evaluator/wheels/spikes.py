"""The spike filter: samples in, clean edges out.

Each line has a counter from 0 to 4 that goes up with an active sample and down with an idle one.
The line turns active at 4 and idle at 0. A spike of 100 µs covers three samples at most, and a
pulse of 300 µs at least five. All twelve counters move at once: bit n of `two` says that line n's
counter is at 2 or more.

From here on a line is 1 when it is damped or not ok. An edge is all twelve lines, and how many
samples ago they became so. The last edge of a cycle changes nothing, and marks the cycle's end.
"""

import micropython
from micropython import const

from ...base.faults import Faults
from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, LINES_PER_POINT, OK, TEST_LINE
from ...tables import codes
from ..settings import MAX_POINTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

_STEPS = const(0)
SAMPLES = const(1)  # in this cycle
EDGES = const(2)
LINES = const(3)  # at the cycle's end
CHANGED = const(4)  # the lines that had an edge
SPIKED = const(5)  # mask of points
_ONE = const(6)
_TWO = const(7)
_THREE = const(8)
_FOUR = const(9)
_WORDS = const(_FOUR + 1)

OK_LINES = const(0b100_100_100_100)

# A cycle has 200 samples. Noise can outvote a wheel only if about half of them are spikes.
_MOST_SPIKE_SAMPLES = const(70)
_MOST_OK_SPIKE_SAMPLES = const(20)


class SpikeFilter:
    def __init__(
        self, points: int, room: "list[array[int]]", faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self.edge_lines, self.edge_ago, self._spikes = room
        self._used = fixed.holding((1 << LINES_PER_POINT * points) - 1)
        self._faults = faults

    @micropython.viper
    def step(self, samples: ptr16, count: int) -> object:
        s = ptr32(self.words)
        one = s[_ONE]
        two = s[_TWO]
        three = s[_THREE]
        four = s[_FOUR]
        lines = s[LINES]
        used = ptr32(self._used)[0]
        edge_lines = ptr16(self.edge_lines)
        edge_ago = ptr16(self.edge_ago)
        spikes = ptr16(self._spikes)
        edges = spike_samples = changed = 0
        for index in range(count):
            now = (samples[index] ^ OK_LINES) & used
            if (now == one and now == four) or samples[index] & TEST_LINE:
                continue
            going_back = (one ^ four) & ~(now ^ lines)  # so an earlier sample was a spike
            if going_back:
                spikes[spike_samples] = going_back
                spike_samples += 1
            was_one = one
            was_three = three
            one = now | two
            three = now & two | four
            two = now & was_one | was_three
            four = now & was_three
            flipped = ((lines | four) & one) ^ lines
            if flipped:
                lines ^= flipped
                changed |= flipped
                edge_lines[edges] = lines
                edge_ago[edges] = count - index
                edges += 1
        edge_lines[edges] = lines
        edge_ago[edges] = 0
        s[_STEPS] += 1
        s[SAMPLES] = count
        s[EDGES] = edges + 1
        s[LINES] = lines
        s[CHANGED] = changed
        s[SPIKED] = 0
        s[_ONE] = one
        s[_TWO] = two
        s[_THREE] = three
        s[_FOUR] = four
        if spike_samples:
            self._weigh_spikes(spike_samples)

    @micropython.viper
    def _weigh_spikes(self, count: int) -> object:
        s = ptr32(self.words)
        spikes = ptr16(self._spikes)
        for point in range(MAX_POINTS):
            systems = BOTH_SYSTEMS << LINES_PER_POINT * point
            ok = OK << LINES_PER_POINT * point
            on_systems = on_ok = 0
            for index in range(count):
                if spikes[index] & systems:
                    on_systems += 1
                if spikes[index] & ok:
                    on_ok += 1
            if on_systems or on_ok:
                s[SPIKED] |= 1 << point
            if on_systems > _MOST_SPIKE_SAMPLES:
                self._faults.note(codes.POINT_NOISE, 1 << point)
            if on_ok > _MOST_OK_SPIKE_SAMPLES:
                self._faults.note(codes.LOOP_CHATTER, 1 << point)
