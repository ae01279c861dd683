"""Counts at one point: steps in, axles and doubt into its account.

A visit is all that happens between two idle times. It is judged as one wheel, so stopping and
rocking cost nothing. One system may have been stuck for some of that time, and the other then saw
every real wheel. So what is not a plain axle may be as many axles as the busier system had pulses.

    the visit                          its pattern    counted   doubt
    has an edge that no wheel makes    IMPOSSIBLE, or TOO_LONG  an axle for each pulse
    in at one side, out at the other   PASSED         one axle  one for each extra, brief pulse
    the same, too close to the last    IMPOSSIBLE               one for each pulse
    both damped, out where it came in  TURNED                   one for each pulse
    one system only                    LONE                     one for each pulse

A pulse is brief if it lasts under 0.2 s. Wheels that roll past make those; a rocking one hardly.
A wheel that turns on the far system pulses the near one twice. Its first and last edge are true
whichever system stuck, and both lie on the near side, so its doubt is one axle and not two.
A wheel that is counted, but came while the point was blind, is as blind as that time was.
Five cases have more doubt than the table says:
- A visit is surely a wheel if it crossed, or had a pulse that was not brief. Two such that are too
  close are one wheel on a faulty sensor, which may have gone the other way: two axles more.
- Where the speed may have been high, each gap that chatter.py took out may lie between two wheels.
- A PASSED wheel that is too fast to chatter, and has such gaps, may be hum: one axle for each two.
- A PASSED wheel that paused in the overlap, having come or gone faster than the nominal lengths
  allow for that, may be a slow brake magnet: one axle.
- An impossible pattern with one system alone for 20 ms is no surge, but a slow wheel on a faulty
  sensor, whose vehicle may have stopped astride: two axles at least.
"""

import micropython
from micropython import const

from ...base.memory import Memory
from ...board import BOTH_SYSTEMS, S1, S2, SAMPLE_US
from ...tables import codes
from .. import account
from . import chatter, physics
from .head_control import HeadControl

# The last visit, for the office: the samples in each zone if it ran cleanly through
WAY_IN = const(0)
OVERLAP = const(1)
WAY_OUT = const(2)
PATTERN = const(3)
# The last one with doubt, for the office too
DOUBTS = const(4)  # how many there have been
DOUBT = const(5)
DOUBT_PATTERN = const(6)
DOUBT_LEFT_AT = const(7)  # the last system to be damped
LAST_WAS_A_WHEEL = const(8)  # 1 if the last visit surely was
# The visit under way
_CAME_IN_AT = const(9)
_VERDICT = const(10)  # of the first edge that no wheel makes
_TOO_CLOSE = const(11)
_BEGAN_BLIND = const(12)
_EDGES = const(13)
_CHATTERED = const(14)  # how often
_WAY_IN = const(15)
_OVERLAP = const(16)
_ONE_ALONE = const(17)  # samples in which just one system was damped
_DAMPED_FOR = const(18 - S1)  # for each system: samples of its present pulse
_PULSES = const(20 - S1)
_BRIEF_PULSES = const(22 - S1)
_WORDS = const(_BRIEF_PULSES + S2 + 1)

# Its settings, in samples
_LAG_AT_ONE_KMH = const(0)
_LEAST_LAGS = const(1)
_LEAST_LAG_TO_REST = const(2)

_BRIEF_SAMPLES = const(200_000 // SAMPLE_US)
_PAUSE_SAMPLES = const(350_000 // SAMPLE_US)
_SURGE_SAMPLES = const(20_000 // SAMPLE_US)
_SYSTEMS = const(2)
_LONE_EDGES = const(2)
_MANY = const(0x3FFF)  # counts stop here
_SERIAL_MASK = const(0xFFFF)


class Counter:
    def __init__(
        self,
        own: memoryview,
        edges: chatter.Chatter,
        head_control: HeadControl,
        sensor: physics.Sensor,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.record(_WORDS)
        self.account = own
        self.chatter = edges
        self.physics = physics.Physics(sensor, state, fixed)
        self.head_control = head_control
        least_lags = 2 * (sensor.lag_at_one_kmh // physics.TOP_SPEED_KMH)
        self._fixed = fixed.holding(sensor.lag_at_one_kmh, least_lags, sensor.least_lag_to_rest)

    @micropython.viper
    def step(self, filtered: object, blind: int) -> object:
        """For each cycle in which the point is not idle."""
        s = ptr32(self.words)
        own = ptr32(self.account)
        steps = ptr16(self.chatter.steps)
        end = int(self.chatter.step(filtered))
        self.physics.judge(self.chatter.steps, end)
        moved = 0
        for at in range(0, end, chatter.STEP_SIZE):
            old = steps[at + chatter.OLD]
            new = steps[at + chatter.NEW]
            amount = steps[at + chatter.AMOUNT]
            if steps[at + chatter.KIND] == chatter.CHATTER:
                s[_CHATTERED] += amount if s[_CHATTERED] < _MANY else 0
                continue
            if steps[at + chatter.KIND] == chatter.BLIPS:
                moved = codes.EITHER_WAY
                self._take_blips(old, new, amount, blind)
                continue
            s[_EDGES] += 1 if s[_EDGES] < _MANY else 0
            if s[_EDGES] == 1:
                s[_CAME_IN_AT] = new
            elif s[_EDGES] == 2:
                s[_WAY_IN] = amount
            elif s[_EDGES] == 3:
                s[_OVERLAP] = amount
            if (old == S1 or old == S2) and s[_ONE_ALONE] < _SURGE_SAMPLES:
                s[_ONE_ALONE] += amount
            if steps[at + chatter.VERDICT] == physics.TOO_CLOSE:
                s[_TOO_CLOSE] = s[LAST_WAS_A_WHEEL]
            elif s[_VERDICT] == physics.POSSIBLE:
                s[_VERDICT] = steps[at + chatter.VERDICT]

            # Forward is idle, s1, both, s2, idle: s2 takes the level that s1 had.
            if old ^ new == BOTH_SYSTEMS:
                moved = codes.EITHER_WAY
            elif new & S2 == (S2 if old & S1 else 0):
                moved |= codes.FORWARD
            else:
                moved |= codes.BACKWARD

            for system in range(S1, S2 + 1):
                if old & system and s[_DAMPED_FOR + system] < _BRIEF_SAMPLES:
                    s[_DAMPED_FOR + system] += amount
                if old & ~new & system and s[_PULSES + system] < _MANY:
                    s[_PULSES + system] += 1
                    if s[_DAMPED_FOR + system] < _BRIEF_SAMPLES:
                        s[_BRIEF_PULSES + system] += 1
                    s[_DAMPED_FOR + system] = 0
            if not new:
                self._end_visit(old, amount, blind)
        if moved or not own[account.ON_POINT]:
            own[account.WAY] = moved
        own[account.ON_POINT] = ptr32(self.chatter.words)[chatter.UNFINISHED]
        s[_BEGAN_BLIND] |= blind & own[account.ON_POINT]

    def _take_blips(self, damped: int, system: int, count: int, blind: int) -> None:
        s = self.words
        s[_PULSES + system] = min(s[_PULSES + system] + count, _MANY)
        s[_BRIEF_PULSES + system] = min(s[_BRIEF_PULSES + system] + count, _MANY)
        if not damped:
            s[_CAME_IN_AT] = system
            self._end_visit(system, 0, blind)

    @micropython.viper
    def _end_visit(self, left_at: int, way_out: int, blind: int) -> object:
        """R02 R03 R06: the point is idle again. This counts a PASSED wheel."""
        s = ptr32(self.words)
        own = ptr32(self.account)
        fixed = ptr32(self._fixed)
        crossed = left_at != s[_CAME_IN_AT] and s[_VERDICT] == physics.POSSIBLE
        crossed = crossed and s[_WAY_IN] + way_out >= fixed[_LEAST_LAGS]
        pulses = s[_PULSES + S1] + s[_PULSES + S2]
        is_slow = pulses > s[_BRIEF_PULSES + S1] + s[_BRIEF_PULSES + S2]
        s[LAST_WAS_A_WHEEL] = 1 if crossed or is_slow else 0
        own[account.SPEED] = 0
        if crossed and not s[_TOO_CLOSE]:
            s[PATTERN] = codes.PASSED
            total = account.FORWARD if left_at == S2 else account.BACKWARD
            own[total] = (own[total] + 1) & account.TOTAL_MASK
            own[account.BLIND] = (own[account.BLIND] + s[_BEGAN_BLIND]) & account.TOTAL_MASK
            rest = fixed[_LEAST_LAG_TO_REST]
            if pulses > _SYSTEMS:
                self._add_doubt(self._extra_brief_pulses(), left_at)
            elif s[_OVERLAP] >= _PAUSE_SAMPLES and (s[_WAY_IN] < rest or way_out < rest):
                self._add_doubt(1, left_at)  # it may be a slow brake magnet
            elif s[_CHATTERED] >= _SYSTEMS and s[_WAY_IN] < chatter.WAIT_SAMPLES:
                self._add_doubt(s[_CHATTERED] // _SYSTEMS, left_at)  # it may be hum
            else:
                kmh = fixed[_LAG_AT_ONE_KMH] // (s[_WAY_IN] if s[_WAY_IN] > way_out else way_out)
                own[account.SPEED] = kmh if kmh else 1
                s[WAY_IN] = s[_WAY_IN]
                s[OVERLAP] = s[_OVERLAP]
                s[WAY_OUT] = way_out
        else:
            self._end_uncounted(left_at, way_out, blind)
        for word in range(_CAME_IN_AT, _WORDS):
            s[word] = 0

    def _extra_brief_pulses(self) -> int:
        s = self.words
        on_s1 = min(s[_BRIEF_PULSES + S1], s[_PULSES + S1] - 1)
        on_s2 = min(s[_BRIEF_PULSES + S2], s[_PULSES + S2] - 1)
        return max(on_s1, on_s2)

    def _end_uncounted(self, left_at: int, way_out: int, blind: int) -> None:
        """R21: the other rows of the table."""
        s = self.words
        doubt = max(s[_PULSES + S1], s[_PULSES + S2])
        if s[_VERDICT] != physics.POSSIBLE:
            pattern = s[_VERDICT]
            doubt += s[_CHATTERED]  # at such a speed a gap may have been between wheels
        elif left_at != s[_CAME_IN_AT]:
            pattern = codes.IMPOSSIBLE  # too close, or too fast for a wheel
        elif not s[_PULSES + S1] or not s[_PULSES + S2]:
            pattern = codes.LONE
        elif s[_EDGES] == _LONE_EDGES:  # the other system only blipped, as under a fast wheel
            pattern = codes.TURNED if way_out >= _BRIEF_SAMPLES else codes.IMPOSSIBLE
            doubt += s[_CHATTERED]
        else:
            pattern = codes.TURNED
            turned_once_on_far_system = doubt == 2 and s[_PULSES + (BOTH_SYSTEMS ^ left_at)] == 1
            if turned_once_on_far_system:
                doubt = 1
        if s[_TOO_CLOSE] and s[LAST_WAS_A_WHEEL]:
            doubt += codes.A_VEHICLE
        no_wheel_makes_it = pattern == codes.IMPOSSIBLE or pattern == codes.TOO_LONG
        if no_wheel_makes_it and s[_ONE_ALONE] >= _SURGE_SAMPLES:
            doubt = max(doubt, codes.A_VEHICLE)
        s[PATTERN] = pattern
        self._add_doubt(self.head_control.doubt_of(pattern, doubt, s[_BEGAN_BLIND], blind), left_at)

    @micropython.viper
    def _add_doubt(self, axles: int, left_at: int) -> object:
        s = ptr32(self.words)
        own = ptr32(self.account)
        if axles:
            own[account.DOUBT] = (own[account.DOUBT] + axles) & account.TOTAL_MASK
            s[DOUBTS] = (s[DOUBTS] + 1) & _SERIAL_MASK
            s[DOUBT] = axles
            s[DOUBT_PATTERN] = s[PATTERN]
            s[DOUBT_LEFT_AT] = left_at
