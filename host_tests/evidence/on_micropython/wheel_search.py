"""Inside MicroPython: takes one shipped counting point through every state that wheels and one
stuck system can bring it to, and prints each time that its account breaks its promise.

../proof/wheels.py is the other end. It gives the classes of time, and the firmware's offsets.
"""

import gc
import hashlib
import io
import json
import sys
from array import array

import micropython

from firmware.base.faults import Faults
from firmware.base.memory import Memory
from firmware.board import BOTH_SYSTEMS, MAX_SAMPLES, OK, S1, S2
from firmware.evaluator import account
from firmware.evaluator.wheels.physics import Sensor
from firmware.evaluator.wheels.points import Points, Room
from firmware.tables import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Stuck = tuple[int, int] | None  # a system, and its level
    # The wheel's zone, the way it goes, the side from which it came into the overlap; the fault,
    # and whether this visit has had its one; real axles since the last check
    Truth = tuple[int, int, int, Stuck, bool, int]
    Signals = tuple[tuple[int, int], ...]  # since the last check: each pattern, with its samples

_ZONES = (0, S1, BOTH_SYSTEMS, S2)  # going forward
_STUCK = ((S1, 0), (S1, S1), (S2, 0), (S2, S2))
_WORDS = 200
_GARBAGE_BYTES = 500_000  # with more, allocating is slow
_DIGEST_BYTES = 7  # fit a small integer; two of a million states collide once in 100,000 searches
_MANY = 3  # counts from here on are one class


@micropython.viper
def _fill(samples: ptr16, count: int, lines: int) -> object:
    for index in range(count):
        samples[index] = lines


@micropython.viper
def _time_class(samples: int) -> int:
    """One to each doubling."""
    doublings = 0
    while samples:
        samples >>= 1
        doublings += 1
    return doublings


def _digest(data: bytes) -> int:
    return int.from_bytes(hashlib.sha256(data).digest()[:_DIGEST_BYTES], "little")


def _clipped(count: int) -> int:
    return max(-_MANY, min(count, _MANY))


class Search:
    def __init__(self, plan: "Any") -> None:
        self._plan, self._at = plan, plan["offsets"]
        self._state = Memory(_WORDS)
        faults = Faults(codes.EVALUATOR_FAULT_CODES, Memory(_WORDS))
        limits, sensor = [(False, 1, 0)], Sensor(*plan["sensor"])
        self._points = Points(limits, sensor, Room(), faults, self._state, Memory(_WORDS))
        self._counter = self._points.counters[0]
        self._words = memoryview(self._state.words)[: self._state.used]
        self._samples = array("H", bytes(2 * MAX_SAMPLES))
        self._bytes = len(bytes(self._words))

    def run(self) -> None:
        """Waiting states are in a file, since MicroPython is slow to allocate in a full heap."""
        seen, steps = set(), 0
        with open("waiting", "wb") as waiting, open("waiting", "rb") as queue:
            self._keep(waiting, (0, 1, 0, None, False, 0), ())
            while line := queue.readline():
                (truth, signals), words = json.loads(line), queue.read(self._bytes)
                for samples, onward in self._courses(truth).items():
                    for changes in self._changes(truth, samples):
                        io.BytesIO(words).readinto(self._words)
                        crossed, since = self._cross(truth, tuple(signals), samples, changes)
                        steps += 1
                        for after in (_moved(crossed, way) for way in onward):
                            if (key := _digest(self._key(after))) not in seen:
                                seen.add(key)
                                self._keep(waiting, after, since)
        print(json.dumps({"states": len(seen), "steps": steps}))

    def _keep(self, file: "Any", truth: "Truth", signals: "Signals") -> None:
        file.write(json.dumps((truth, signals)).encode() + b"\n" + bytes(self._words))
        file.flush()

    def _courses(self, truth: "Truth") -> "dict[int, list[int]]":
        """How long the wheel may stay in its zone, and the ways that it may then go."""
        zone, way, times = truth[0], truth[1], self._plan["zones"]
        found = {samples: [way] for samples in times["crossing"][zone]}
        for samples in times["turning"][zone]:
            found[samples].append(-way)
        if not zone:
            found[self._plan["pause"]] = [1, -1]
        return found

    def _changes(self, truth: "Truth", samples: int) -> "list[tuple[tuple[int, Stuck], ...]]":
        """When a system sticks or comes free in this zone."""
        near = self._plan["near"]
        marks = [at for n in near for at in (n, samples // 2 + n, samples - n) if 0 <= at < samples]
        marks = sorted(set(marks))
        if truth[3]:
            return [()] + [((at, None),) for at in marks]
        found: list[tuple[tuple[int, Stuck], ...]] = [()]
        for stuck in () if truth[4] else _STUCK:
            for at in marks:
                found.append(((at, stuck),))
                found += [((at, stuck), (end, None)) for end in marks if end > at]
        return found

    def _cross(
        self,
        truth: "Truth",
        signals: "Signals",
        samples: int,
        changes: "Any",
    ) -> "tuple[Truth, Signals]":
        zone, way, side, stuck, spent, real = truth
        own, done = self._counter.account, 0
        for until, following in changes + ((samples, stuck),):
            pattern = _ZONES[zone] & ~stuck[0] | stuck[1] if stuck else _ZONES[zone]
            if until > done:
                self._hold(pattern, until - done)
                if signals and signals[-1][0] == pattern:
                    signals = signals[:-1] + ((pattern, signals[-1][1] + until - done),)
                elif signals or pattern:
                    signals += ((pattern, until - done),)
                if not own[account.ON_POINT] and not pattern:
                    self._check(real, signals)
                    signals, real, spent = (), 0, bool(stuck)
            done = until
            if until < samples:
                stuck, spent = following, True
        return (zone, way, side, stuck, spent, real), signals

    def _hold(self, pattern: int, samples: int) -> None:
        _fill(self._samples, MAX_SAMPLES, pattern | OK)
        for left in range(samples, 0, -MAX_SAMPLES):
            self._points.read(self._samples, min(left, MAX_SAMPLES))

    def _check(self, real: int, signals: "Signals") -> None:
        """The account says that no wheel is on the point."""
        own = self._counter.account
        counted, doubt = own[account.FORWARD] - own[account.BACKWARD], own[account.DOUBT]
        if abs(real - counted) > doubt:
            escape = {"signals": signals, "real": real, "counted": counted, "doubt": doubt}
            print(json.dumps(escape))
        own[account.FORWARD] = own[account.BACKWARD] = own[account.DOUBT] = 0

    def _key(self, truth: "Truth") -> bytes:
        """States are one if they differ only within a class of time, in counts beyond a few, or in
        words that nothing will read."""
        counter, at = self._counter, self._at
        own, visit, edges = counter.account, counter.words, counter.chatter.words
        zone, way, side, stuck, spent, real = truth
        missed = real - own[account.FORWARD] + own[account.BACKWARD]
        spare = own[account.DOUBT] + edges[at["_BLIPS"]] - abs(missed)
        key = [zone, way, side, int(spent), _clipped(missed), visit[at["_VERDICT"]]]
        key += stuck or (0, 0)
        key += self._points.filter.words[at["_ONE"] :]
        key += (edges[at["_STEADY"]], edges[at["_LATEST"]], _clipped(edges[at["_BLIPS"]]))
        key += (edges[at["_BLIPS"]] and edges[at["_BLIP_SYSTEM"]], min(visit[at["_CHATTERED"]], 1))
        key += (self._share(edges, "_SINCE_LATEST"), self._share(visit, "_ONE_ALONE"))
        pulses = visit[at["_PULSES"] + S1], visit[at["_PULSES"] + S2]
        key += (_clipped(pulses[0]), _clipped(pulses[1]))
        key.append(_clipped(spare + max(pulses) + visit[at["_CHATTERED"]]))
        if not visit[at["_VERDICT"]]:  # otherwise the visit is impossible, whatever follows
            key += self._key_of_a_possible_visit(spare, max(pulses))
        return bytes(array("h", key))

    def _key_of_a_possible_visit(self, spare: int, pulses: int) -> "list[int]":
        counter, at = self._counter, self._at
        visit, edges = counter.words, counter.chatter.words
        brief = visit[at["_BRIEF_PULSES"] + S1], visit[at["_BRIEF_PULSES"] + S2]
        key = [_clipped(brief[0]), _clipped(brief[1]), _clipped(spare + max(brief))]
        if not edges[at["_STEADY"]] and not visit[at["LAST_WAS_A_WHEEL"]]:  # this gap is not timed
            return key
        came_from, slowest, fastest = counter.physics.words[:3]
        since = min(edges[at["_SINCE_STEADY"]], at["LONGEST"])
        key += (came_from, _time_class(slowest), _time_class(fastest), _time_class(since))
        key += (min(visit[at["_EDGES"]], 3), visit[at["_CAME_IN_AT"]], visit[at["_TOO_CLOSE"]])
        key += (self._share(visit, "on s1"), self._share(visit, "on s2"))
        if visit[at["_EDGES"]] < 2:
            key.append(visit[at["LAST_WAS_A_WHEEL"]])
        if pulses < 2:  # it may yet be a clean wheel
            key += (self._share(visit, "_WAY_IN"), self._share(visit, "_OVERLAP"))
        return key

    def _share(self, record: memoryview, name: str) -> int:
        """The class of a time that the firmware holds against one limit."""
        word, limit = self._plan["timers"][name]
        return int(min(2 * record[word] // limit, 2))


def _moved(truth: "Truth", way: int) -> "Truth":
    """The wheel goes on into the next zone. It has passed once it leaves the overlap beyond."""
    zone, _, side, stuck, spent, real = truth
    following = (zone + way) % len(_ZONES)
    if _ZONES[zone] == BOTH_SYSTEMS:
        real += way if way == side else 0
    side = way if _ZONES[following] == BOTH_SYSTEMS else 0
    return following, way, side, stuck, spent, real


def serve() -> None:
    gc.threshold(_GARBAGE_BYTES)
    Search(json.loads(sys.stdin.readline())).run()
