"""Does a point's account keep its promise? A search that goes on until no new state appears.

Wheels of the smallest and the largest size pass at each class of speed, as close as axles can be or
further apart. Creeping ones stop and turn anywhere. In each visit one system may stick, damped or
idle, and come free again: at an edge, just after one, in the middle of a zone, or just before one.

Two states count as one if their times lie within the same doubling, or the same half of a limit,
and their counts agree up to three. A visit that breaks the promise is an escape. Each kind of
escape needs a sound twin, with the nominal sensor or one at the limits of its tolerance. Chatter
is taken out first, since a sound system may make that.
"""

import json
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from axlecount.bench.process import start_micropython
from axlecount.firmware.board import BOTH_SYSTEMS, S1, S2, SAMPLE_US
from axlecount.image.compile import Changed
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.route import route_via
from host_tests.evidence import sites
from host_tests.evidence.judge import FalseClear
from host_tests.evidence.player import firmware_for, install
from host_tests.evidence.proof.execution import Firmware
from host_tests.evidence.timed.twin import twin

CREEPING = 0  # in place of a speed
SPEEDS_KMH = (CREEPING, 3, 6, 15, 40, 100, 250, 500)

_SITE = sites.PLAIN
_LENGTHS = ("system_spacing_mm", "shortest_damping_mm", "longest_damping_mm")
_SAMPLES_A_SECOND = 1_000_000 // SAMPLE_US
_GAPS_MM = (700, 1800)  # between axles
_CREEPING_S = (0.13, 0.5)  # in a zone; it can turn in the longer time
_CREEPING_GAP_S = 1
_PAUSE_S = 3.4  # after which any wheel may come
_NEAR_SAMPLES = (0, 8, 100)  # from an edge, or from the middle of a zone
_CHATTER_SAMPLES = 200
_NAMES = ("idle", "s1", "s2", "both")
_AHEAD = {0: S1, S1: BOTH_SYSTEMS, BOTH_SYSTEMS: S2, S2: 0}


def _sound_sensors() -> Iterator[Site]:
    """The nominal one, and those at the limits of the tolerance that the firmware must allow."""
    spacing, shortest, longest = (_SITE.setting("sensor", key) for key in _LENGTHS)
    yield _SITE
    for actual in (spacing * 2 // 3, spacing, spacing * 4 // 3):
        overlaps = ((shortest - spacing) // 2, (longest - spacing) * 4 // 3)
        lengths = dict(zip(_LENGTHS, (actual, *(actual + n for n in overlaps)), strict=True))
        yield replace(_SITE, chosen=_SITE.chosen | {"sensor": lengths})


class Escape(NamedTuple):
    """A visit after which the account did not bound the axles that really passed."""

    signals: Sequence[Sequence[int]]  # each pattern, with its samples
    real: int
    counted: int
    doubt: int

    def __str__(self) -> str:
        told = ", ".join(f"{_NAMES[n]} {m * SAMPLE_US / 1000:g} ms" for n, m in self.signals[:-1])
        return f"{told}: {self.real} passed, {self.counted} counted, doubt {self.doubt}"

    def without_chatter(self) -> "Escape":
        """A sound system may flicker for under 10 ms, so a twin need not move for that."""
        kept: list[tuple[int, int]] = []
        for pattern, samples in self.signals:
            if len(kept) > 1 and kept[-2][0] == pattern and kept[-1][1] < _CHATTER_SAMPLES:
                kept[-2:] = [(pattern, kept[-2][1] + kept[-1][1] + samples)]
            else:
                kept.append((pattern, samples))
        return self._replace(signals=kept)

    @property
    def kind(self) -> tuple[object, ...]:
        """Its times within a doubling."""
        return (*((n, m.bit_length()) for n, m in self.signals[:-1]), *self[1:])

    def has_twin(self) -> bool:
        """Whether sound sensors give these signals of a movement for which the account is right."""
        patterns = [0, *(pattern for pattern, _ in self.signals)]
        quarters = sum((_AHEAD[a] == b) - (_AHEAD[b] == a) for a, b in pairwise(patterns))
        if abs(quarters / 4 - self.counted) > self.doubt:
            return False
        rows = list(self._rows())
        end_us = rows[-1].time_us + 100_000
        wrong = FalseClear(end_us, end_us + 1, "")
        ways = ((site, [(0, route_via(site, site.points))]) for site in _sound_sensors())
        return any(twin(site, way, rows, [], wrong) is not None for site, way in ways)

    def _rows(self) -> Iterator[Row]:
        """At the point that such a wheel reaches first."""
        point = _SITE.points[0 if self.signals[0][0] == S1 else -1]
        time_us, before = 1_000_000, 0
        for pattern, samples in self.signals:
            for name, system in (("s1", S1), ("s2", S2)):
                if (pattern ^ before) & system:
                    yield Row(time_us, f"{point}.{name}", int(bool(pattern & system)))
            time_us, before = time_us + samples * SAMPLE_US, pattern


class Result(NamedTuple):
    states: int
    steps: int
    with_twin: list[Escape]  # one of each kind
    without: list[Escape]


def search(kmh: int, changed: Changed = None) -> Result:
    """Changed firmware is searched only until it has shown an escape with no twin."""
    with tempfile.TemporaryDirectory() as folder:
        install(firmware_for(_SITE, changed), Path(folder))
        with start_micropython(
            Path(folder),
            *("-X", "heapsize=32M", "-c", "import wheel_search; wheel_search.serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        ) as child:
            assert child.stdin and child.stdout
            child.stdin.write(json.dumps(_plan(kmh)).encode() + b"\n")
            child.stdin.flush()
            try:
                return _sorted_out(child.stdout, to_the_end=not changed)
            finally:
                child.kill()


def _sorted_out(printed: Iterable[bytes], to_the_end: bool) -> Result:
    kinds, with_twin, without = set(), list[Escape](), list[Escape]()
    for line in printed:
        found = json.loads(line)
        if "states" in found:
            return Result(found["states"], found["steps"], with_twin, without)
        escape = Escape(**found).without_chatter()
        if escape.kind not in kinds:
            kinds.add(escape.kind)
            (with_twin if escape.has_twin() else without).append(escape)
        if without and not to_the_end:
            return Result(0, 0, with_twin, without)
    raise RuntimeError("the search broke off")


def shortest_of_each_outcome(escapes: Iterable[Escape]) -> list[Escape]:
    longest_first = sorted(escapes, key=lambda each: -len(each.signals))
    by_outcome = {(abs(each.real), abs(each.counted), each.doubt): each for each in longest_first}
    return [by_outcome[outcome] for outcome in sorted(by_outcome)]


def _plan(kmh: int) -> dict[str, Any]:
    sensor = [_SITE.setting("sensor", key) for key in _LENGTHS]
    return {
        "sensor": sensor,
        "zones": _zone_times(kmh, *sensor),
        "pause": round(_PAUSE_S * _SAMPLES_A_SECOND),
        "near": _NEAR_SAMPLES,
    } | _words(sensor)


def _zone_times(kmh: int, spacing: int, shortest: int, longest: int) -> dict[str, list[list[int]]]:
    """In samples, for the gap, the first system, the overlap and the second."""

    def samples(*seconds: float) -> list[int]:
        return [round(each * _SAMPLES_A_SECOND) for each in seconds]

    if kmh == CREEPING:
        gap, zone = samples(_CREEPING_GAP_S), samples(*_CREEPING_S)
        return {"crossing": [gap, zone, zone, zone], "turning": [gap, *[zone[1:]] * 3]}
    gaps = [gap - spacing - longest for gap in _GAPS_MM]
    zones = (gaps, [spacing], [shortest - spacing, longest - spacing], [spacing])
    crossing = [samples(*(mm * 0.0036 / kmh for mm in zone)) for zone in zones]
    return {"crossing": crossing, "turning": [[]] * len(zones)}


def _words(sensor: Sequence[int]) -> dict[str, Any]:
    """Where the firmware keeps what tells states apart. Each timer comes with its limit."""
    firmware = Firmware()
    spikes, chatter, physics, counting = (
        firmware.module(f"firmware.evaluator.wheels.{name}")
        for name in ("spikes", "chatter", "physics", "counting")
    )
    names = vars(spikes) | vars(chatter) | vars(counting)
    timers = {
        "_SINCE_LATEST": (chatter._SINCE_LATEST, chatter.WAIT_SAMPLES),
        "_WAY_IN": (counting._WAY_IN, physics.Sensor(*sensor).least_lag_to_rest),
        "_OVERLAP": (counting._OVERLAP, counting._PAUSE_SAMPLES),
        "_ONE_ALONE": (counting._ONE_ALONE, counting._SURGE_SAMPLES),
        "on s1": (counting._DAMPED_FOR + S1, counting._BRIEF_SAMPLES),
        "on s2": (counting._DAMPED_FOR + S2, counting._BRIEF_SAMPLES),
    }
    return {"offsets": {k: v for k, v in names.items() if isinstance(v, int)}, "timers": timers}
