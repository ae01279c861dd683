"""The benches of a rehearsal, and what the trainer does to them."""

import secrets
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from axlecount.bench.live import LiveBench
from axlecount.bench.live_station import live_benches, terminals
from axlecount.errors import InputError
from axlecount.firmware.tables.registers import KEY_BYTES
from axlecount.model.road import Indicator, Road
from axlecount.model.signals import Row
from axlecount.model.station import Station
from axlecount.office.config import Config, Evaluator
from axlecount.office.refusal import RefusedError
from axlecount.office.rehearsal import traffic
from axlecount.office.rehearsal.journeys import journeys
from axlecount.office.rehearsal.switches import switches

OPERATORS = ("demo", "demo2")  # two, for a site that demands a second
MAX_EVALUATORS = 64  # each is two processes
_FIRST_KEY_US = 3_500_000  # by then, the points have been watched for as long as a reset needs
_KEY_US = 1_000_000
_NOTICE_S = 0.2


class Seen(TypedDict, total=False):
    """What one would see at the crossing, whatever its controller reports."""

    lights: dict[str, str]
    barriers: dict[str, str]
    indicator: str


class StageState(TypedDict):
    thrown: list[int]  # the switches, by their place in the offer
    trains: int
    seen: Seen


class Stage:
    """The trains' clock is that of the benches, which fall behind on a busy computer."""

    def __init__(self, station: Station, benches: Sequence[LiveBench]) -> None:
        """There is a bench for each bus."""
        self._station, self._benches = station, benches
        self._journeys = journeys(station)
        self._switches = list(switches(station))
        self._thrown: set[int] = set()
        self._traffic = traffic.Traffic(station)
        self._origins_us: dict[LiveBench, int] = {}  # each bench's time at the trains' zero
        self._seen = Seen()
        self._lock = threading.Lock()

    def offer(self) -> dict[str, object]:
        return {
            "journeys": [
                {
                    "from": each.route[0].point,
                    "to": None if each.returns else each.route[-1].point,
                    "sections": each.sections,
                }
                for each in self._journeys
            ],
            "speed_kmh": traffic.usual_speed_kmh(self._station),
            "stop_s": traffic.STOP_S,
            "island": self._station.crossing and self._station.crossing.island,
            "switches": [{"kind": each.kind, "subject": each.subject} for each in self._switches],
        }

    def state(self) -> StageState:
        with self._lock:
            trains = self._traffic.under_way(min(self._times_s()))
            return {"thrown": sorted(self._thrown), "trains": trains, "seen": self._seen.copy()}

    def note(self, _evaluator: str, record: object) -> None:
        if isinstance(record, Road):
            self._seen.update({"lights": record.lights, "barriers": record.barriers})
        elif isinstance(record, Indicator):
            self._seen["indicator"] = record.aspect

    def send_train(self, journey: int, speed_kmh: int, stop_in: str) -> int:
        """Returns how many seconds it must wait for other trains."""
        if journey not in range(len(self._journeys)) or speed_kmh not in traffic.SPEEDS_KMH:
            raise RefusedError("bad_request")
        with self._lock:
            if not self._traffic.under_way(min(self._times_s())):
                self._origins_us = {bench: bench.now_us for bench in self._benches}
            start_s = max(self._times_s()) + _NOTICE_S
            train = self._traffic.send(self._journeys[journey], speed_kmh, stop_in, start_s)
            rows = train.rows()
            for bench, origin_us in self._origins_us.items():
                bench.schedule(self._sensed(rows, origin_us))
        return round(train.start_s - start_s)

    def throw(self, number: int, *, on: bool) -> None:
        if number not in range(len(self._switches)):
            raise RefusedError("bad_request")
        switch = self._switches[number]
        with self._lock:
            self._thrown = self._thrown | {number} if on else self._thrown - {number}
            value = switch.thrown if on else switch.rest
            for bench in self._benches:
                bench.schedule([Row(bench.now_us, switch.signal, value)])

    def turn_keys(self, earliest_us: int = 0) -> None:
        for bench in self._benches:
            at_us = max(bench.now_us, earliest_us)
            bench.schedule([Row(at_us, "reset_key", 1), Row(at_us + _KEY_US, "reset_key", 0)])

    def _times_s(self) -> list[float]:
        return [(each.now_us - self._origins_us.get(each, 0)) / 1e6 for each in self._benches]

    def _sensed(self, rows: list[Row], origin_us: int) -> Iterator[Row]:
        """The bench draws these as the train runs, so a system broken meanwhile stays so."""
        for time_us, signal, value in rows:
            held = (self._switches[number] for number in self._thrown)
            forced = next((each.thrown for each in held if each.signal == signal), value)
            yield Row(origin_us + time_us, signal, forced)


@contextmanager
def on_benches(station: Station) -> Iterator[tuple[Config, Stage]]:
    """The keys are turned in the first seconds. The journal ends with the rehearsal."""
    if len(station.evaluators) > MAX_EVALUATORS:
        raise InputError(
            f"a rehearsal runs at most {MAX_EVALUATORS} evaluators, and this station has "
            f"{len(station.evaluators)}; rehearse a part of it"
        )
    # A bus for each evaluator, so that a slow computer does not make the whole plan stale.
    apart = tuple(replace(each, bus=number) for number, each in enumerate(station.evaluators, 1))
    station = replace(station, evaluators=apart)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="axlecount-")))
        link, key = folder / "bus", secrets.token_bytes(KEY_BYTES)
        benches: list[LiveBench] = []
        stage = Stage(station, benches)
        benches += map(stack.enter_context, live_benches(station, link, key, stage.note))
        ports = terminals(station, link)
        evaluators = [
            Evaluator(e.site, str(ports[e.bus]), key, station.name) for e in station.evaluators
        ]
        stage.turn_keys(_FIRST_KEY_US)
        journal = folder / "journal.sqlite"
        yield Config(station.name, journal, tuple(evaluators), stations=(station,)), stage
