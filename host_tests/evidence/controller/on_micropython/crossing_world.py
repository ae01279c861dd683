"""Both channels' real decisions, a coarse crossing and the judges, all in one array of bytes.

Time is coarse: a step is half a period of the flasher, and every time is a few steps. Channel B
hears A's report of the same step, and A hears B's of the step before. The base is left out; it is
taken to stop a channel whose peer hangs or whose link is cut, and to notice nothing else.
"""

from firmware.base.faults import HEALTHY
from firmware.controller import findings, wiring
from firmware.controller.logic import Logic
from firmware.controller.times import Times
from firmware.tables import codes

import judges

TIMES = {
    "pre_flash": 4,
    "top_wait": 1,
    "signal_delay": 7,
    "closing_limit": 3,
    "opening_limit": 4,
    "hold_limit": 2,
    "release": 1,
    "lines_equal": 1,
    "demands_differ": 1,
    "states_differ": 3,
    "leaving_top": 2,
    "contact_bounce": 1,
    "flash_slot": 1,
    "flash_slots": 0,
    "lamps_settle": 2,
}
DARK_AFTER = 2
LIMITS = {
    "reaction": 0,
    "noticing": 2,
    "pre_flash": 4,
    "top_wait": 1,
    "barriers_due": 8,
    "release": 3,
    "hold": 2,
}
BOTTOM = 2  # a barrier's travel, in steps
BOTH = 3  # the set of both signals
POSITIONS = ("up", "closing", "down", "opening")

# The bytes of the world outside the channels. Events invert the first four.
TRAIN, HAND, HOLD, FAULTY, PHASE, RELAYS, FALLEN, POSITION = 0, 1, 2, 3, 4, 5, 7, 9
JUST_CHANGED = 11
KEY = 12  # an event, and not a byte


class Bytes:
    """Stands in for the guarded memory."""

    def __init__(self) -> None:
        self.data = bytearray(220)
        self.used = 0
        self.step_counters = []

    def record(self, size: int) -> memoryview:
        self.used += size
        return memoryview(self.data)[self.used - size : self.used]

    def step_record(self, size: int, _steps: int = 1) -> memoryview:
        self.step_counters.append(self.used)
        return self.record(size)

    def holding(self, *values: int) -> "tuple[int, ...]":
        return values


class BaseFaults:
    def __init__(self) -> None:
        self.words = bytearray(HEALTHY + 1)

    def note(self, _fault: int, _subjects: int) -> None:
        self.words[HEALTHY] = 0

    def show(self, _fault: int, _subjects: int) -> None:
        pass


class World:
    def __init__(self, site: dict) -> None:
        self.memory = memory = Bytes()
        self.outside = memory.record(KEY)
        self.fault = ""
        times, limits = Times(site), judges.Limits()
        for target, values in ((times, TIMES), (limits, LIMITS)):
            for name, steps in values.items():
                setattr(target, name, steps)
        times.dark_after = DARK_AFTER if site["dark_after_s"] else 0
        limits.hold *= site["holding"]
        by_route = site["worked_by"] == "route"
        limits.signal_delay = times.signal_delay if by_route else 0
        times.signal_delay = limits.signal_delay
        self._hand_line = wiring.ROUTE_LINE if by_route else wiring.CABINET_A_LINE
        self._barriers = range(len(site["barriers"]))
        self.reports = a, b = memory.record(findings.WORDS), memory.record(findings.WORDS)
        a[findings.HEALTH] = b[findings.HEALTH] = codes.STOP
        self._faults = BaseFaults()
        self._channels = [
            Logic(site, times, self._faults, reports, (memory, memory))
            for reports in ((a, b), (b, a))
        ]
        self._no_failures = bytes(codes.FAULT_CODES - codes.FIRST_CONTROLLER_FAULT)
        kinds = (judges.OpenRoad, judges.FalseProtected, judges.Trap)
        self._judges = [kind(limits, memory.record(judges.COUNTS)) for kind in kinds]
        self._scene = judges.Scene()
        self._expander = bytearray(wiring.EXPANDER_BYTES)
        self._expander[wiring.PROOF] = wiring.PATTERN

    def allows(self, event: "int | None") -> bool:
        """A demand's change lasts two steps. The key is pressed only when it could do something."""
        if event == KEY:
            return max(report[findings.HEALTH] for report in self.reports) >= codes.FAILURE
        if event == FAULTY:  # a repair
            return bool(self.outside[FAULTY])
        return event is None or not self.outside[JUST_CHANGED]

    def step(self, event: "int | None") -> "list[int]":
        """`event` is a byte to invert, KEY or None. Returns the hazards that the judges find."""
        outside = self.outside
        outside[JUST_CHANGED] = event in (TRAIN, HAND, HOLD)
        if outside[JUST_CHANGED]:
            outside[event] ^= 1
        fault = self.fault if outside[FAULTY] else ""
        driven = [0, 0]
        for channel in (0, 1):
            if fault == "channel A hangs" and channel == 0:
                continue
            self._faults.words[HEALTHY] = fault not in ("channel A hangs", "link is cut")
            self._sense(channel, fault)
            lines = self._lines(channel, fault)
            driven[channel] = self._channels[channel].step(lines, self._expander, event == KEY)
        for counter in self.memory.step_counters:
            self.memory.data[counter] = 0
        for logic in self._channels:  # which failure it was is only for the office
            logic.health._failures[:] = self._no_failures
        outside[FAULTY] ^= event == FAULTY  # as the relays move: too late for this step's inputs
        fault = self.fault if outside[FAULTY] else ""
        if fault.endswith(" relay of A welds"):
            driven[0] |= outside[RELAYS] & 1 << wiring.RELAY_NAMES.index(fault.split()[0])
        outside[RELAYS], outside[RELAYS + 1] = driven
        return self._judge(fault)

    def _lines(self, channel: int, fault: str) -> int:
        outside = self.outside
        closed = wiring.ALL_LINES & ~(wiring.CLEAR_LINE if outside[TRAIN] else wiring.OCCUPIED_LINE)
        closed &= ~(self._hand_line * outside[HAND] | wiring.HOLD_LINE * outside[HOLD])
        if fault == "clear line shorted":
            closed |= wiring.CLEAR_LINE
        elif fault == "clear line open at B" and channel == 1:
            closed &= ~wiring.CLEAR_LINE
        elif fault == "hand line shorted at A" and channel == 0:
            closed |= self._hand_line
        return closed

    def _working_lamps(self, fault: str) -> "tuple[int, int, int]":
        """The sets of signals in which the first red, the second red and the white can light."""
        acting = self.outside[RELAYS] & self.outside[RELAYS + 1]
        reds = 0 if acting & (wiring.WHITE | wiring.DARK) else BOTH
        red1 = reds & 2 if fault in ("red lamp fails", "signal has no red") else reds
        red2 = reds & 2 if fault == "signal has no red" else reds
        return red1, red2, BOTH if acting & wiring.WHITE else 0

    def _sense(self, channel: int, fault: str) -> None:
        outside, data = self.outside, self._expander
        red1, red2, white = self._working_lamps(fault)
        second_phase = outside[PHASE]
        data[wiring.READ_BACKS] = outside[RELAYS + channel]
        data[wiring.RED1_CURRENT] = 0 if second_phase else red1
        data[wiring.RED2_CURRENT] = red2 if second_phase else 0
        data[wiring.WHITE_CURRENT] = 0 if second_phase else white
        data[wiring.UP_CONTACTS] = data[wiring.DOWN_CONTACTS] = 0
        for barrier in self._barriers:
            data[wiring.UP_CONTACTS] |= (outside[FALLEN + barrier] == 0) << barrier
            data[wiring.DOWN_CONTACTS] |= (outside[FALLEN + barrier] == BOTTOM) << barrier
        if channel == 1 and fault in _SENSED_WRONG:
            byte, level = _SENSED_WRONG[fault]
            data[byte] = data[byte] & ~1 | level

    def _move_barriers(self, fault: str) -> None:
        outside = self.outside
        lower = outside[RELAYS] & outside[RELAYS + 1] & wiring.LOWER
        for barrier in self._barriers:
            own_fault = fault if barrier == 0 else ""
            if own_fault != "barrier jams":
                falls = lower and own_fault != "barrier motor fails"
                fallen = max(0, min(BOTTOM, outside[FALLEN + barrier] + (1 if falls else -1)))
                moving = "closing" if falls else "opening"
                position = "up" if fallen == 0 else "down" if fallen == BOTTOM else moving
                outside[FALLEN + barrier] = fallen
                outside[POSITION + barrier] = POSITIONS.index(position)

    def _positions(self) -> "list[str]":
        return [POSITIONS[self.outside[POSITION + barrier]] for barrier in self._barriers]

    def _judge(self, fault: str) -> "list[int]":
        outside, scene = self.outside, self._scene
        self._judges[2].before = self._positions()
        self._move_barriers(fault)
        if fault != "flasher sticks":
            outside[PHASE] ^= 1
        red1, red2, white = self._working_lamps(fault)
        scene.lights = [
            "white" if white & signal else "red" if (red1 | red2) & signal else "dark"
            for signal in (1, 2)
        ]
        scene.barriers = self._positions()
        scene.protected = bool(outside[RELAYS] & outside[RELAYS + 1] & wiring.PROTECTED)
        scene.train = outside[TRAIN]
        scene.demand = bool(outside[TRAIN] or outside[HAND] or fault == "clear line open at B")
        scene.hold = outside[HOLD]
        scene.dead = fault in ("channel A hangs", "link is cut")
        return [number for number in (1, 2, 3) if self._judges[number - 1].broken(scene)]


# What channel B then reads of the first signal or barrier
_SENSED_WRONG = {
    "red sensor sticks": (wiring.RED1_CURRENT, 1),
    "white sensor sticks": (wiring.WHITE_CURRENT, 1),
    "up contact open": (wiring.UP_CONTACTS, 0),
    "up contact shorted": (wiring.UP_CONTACTS, 1),
    "down contact open": (wiring.DOWN_CONTACTS, 0),
    "down contact shorted": (wiring.DOWN_CONTACTS, 1),
}
