"""A sensor drifts slowly off its place under mixed traffic. Does the warning come in time?

The real firmware counts on the bench, and the office's rules judge what it logs. How a loose sensor
changes its pulses is assumed: when it sinks, both shorten; when it tilts, one does.
"""

import math
import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from axlecount.bench.bench import Bench
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.records import Logged
from axlecount.model.signals import Row
from axlecount.model.site import Section, Site
from axlecount.office.journal.database import Database
from axlecount.office.trends import drift
from axlecount.office.trends.gathering import HOUR_MS, Trends
from axlecount.track.lead_in import after_reset, lead_in_us
from axlecount.track.motion import through
from axlecount.track.route import route_via
from axlecount.track.sensor import Sensor
from axlecount.track.stock import TRAINS
from axlecount.track.train import Train
from host_tests.benchmarks.figures import Figure

SITE = Site(
    "Drift", ("P1", "P2"), (Section("T1", ("P1",), ("P2",)),), positions_m={"P1": 0, "P2": 30}
)
# How much of the drift each system of P1 gets
DRIFTS = {"none": (0, 0), "sinks": (1, 1), "tilts to s1": (0, 1), "tilts to s2": (1, 0)}
_LOCOMOTIVE = Train("locomotive", (2.6, 6.0, 2.6), 1250)
_LOW_WAGON = Train("low wagon", (0.7, 0.7, 0.7, 11.0, 0.7, 0.7, 0.7), 380)
SHORT_TRAINS = (_LOCOMOTIVE, _LOW_WAGON, *(TRAINS[n] for n in ("wagon", "railcar", "trolley")))
MIXED = (*SHORT_TRAINS, *(TRAINS[n] for n in ("type-1", "type-5", "type-9", "hslm-a1")))
_AFTER_A_TRAIN_US = 6_000_000


@dataclass
class Outcome:
    passages: int = 0
    warning: str | None = None
    warned_at_mm: float | None = None  # of drift
    failed_at_mm: float | None = None  # the first miscount, doubt or fault


def train_rows(
    train: Train, forward: bool, start_us: int, kmh: float, shorter_mm: Sequence[float]
) -> list[Row]:
    """P1's systems are damped over a way that is shorter by so much."""
    route, rows = route_via(SITE, SITE.points[:: 1 if forward else -1]), []
    for system, mm in zip(("s1", "s2"), shorter_mm, strict=True):
        spacing_m, shortest_m, longest_m = route[0].sensor
        worn = Sensor(spacing_m, shortest_m - mm / 1000, longest_m - mm / 1000)
        own = tuple(
            place._replace(sensor=worn) if place.point == "P1" else place for place in route
        )
        rows += [r for r in through(train, own, start_us / 1e6, kmh).rows() if system in r.signal]
    return sorted(rows)


def run(
    shares: Sequence[float],
    trains: Sequence[Train],
    *,
    step_mm: float = 1,
    sound_for: int = 20,
    most: int = 200,
    speeds_kmh: tuple[int, int] = (25, 160),
) -> Outcome:
    """One train an hour, until the first failure. The drift begins after `sound_for` trains."""
    chance, outcome = random.Random(1), Outcome()
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(Path(folder, "journal.sqlite"))) as database,
        Bench(SITE) as bench,
    ):
        trends, axles = Trends(database), 0
        list(bench.run(after_reset((), 0), lead_in_us(SITE)))
        while outcome.passages < most and outcome.failed_at_mm is None:
            outcome.passages += 1
            mm, time_ms = step_mm * max(outcome.passages - sound_for, 0), outcome.passages * HOUR_MS
            train, kmh = chance.choice(trains), chance.uniform(*speeds_kmh)
            shorter_mm = [share * mm for share in shares]
            rows = train_rows(train, chance.random() < 0.5, bench.now_us + 10_000, kmh, shorter_mm)
            records = list(bench.run(rows, rows[-1].time_us + _AFTER_A_TRAIN_US))
            axles += train.axles
            for channel in CHANNELS:
                status = bench.status(channel)
                assert status
                events = [
                    r.event for r in records if isinstance(r, Logged) and r.channel == channel
                ]
                trends.take_events(SITE.name, status, time_ms, events)
                trends.take_status(SITE.name, status, time_ms)
                point, odd = status.points["P1"], {"fault", "doubt"} & {e.kind for e in events}
                if odd or point.forward + point.backward != axles:
                    outcome.failed_at_mm = mm
            trends.save()
            for series in drift.series_of(SITE.name, SITE.points) if not outcome.warning else ():
                if name := drift.warning(database.connection, series, SITE, time_ms):
                    outcome = replace(outcome, warning=name, warned_at_mm=mm)
    return outcome


def figures() -> Iterator[Figure]:
    large_wheels = [train for train in SHORT_TRAINS if train.wheel_mm > 800]
    cases = [(name, shares, list(MIXED)) for name, shares in DRIFTS.items()]
    cases.append(("sinks, under large wheels only", DRIFTS["sinks"], large_wheels))
    for name, shares, trains in cases:
        found = run(shares, trains)
        if any(shares):
            ahead_mm = (found.failed_at_mm or 0) - (found.warned_at_mm or math.inf)
            yield Figure(f"It {name}: warned ahead by", ahead_mm, "mm", 0, more_is_better=True)
        else:
            alarms = bool(found.warning) + (found.failed_at_mm is not None)
            yield Figure(f"Warnings or faults in {found.passages} sound passages", alarms, "", 0)
