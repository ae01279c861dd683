"""Cycle time, reaction time and heap on two emulated Picos."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from axlecount.emulator.pair import Pair
from axlecount.firmware.tables import registers
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.build import pico_files
from axlecount.model import messages
from axlecount.model.records import Output, Record
from axlecount.model.signals import Row
from axlecount.model.site import Crossing, Section, Site
from axlecount.progress import progress
from axlecount.track.lead_in import KEY_DOWN_US, after_reset, lead_in_us
from axlecount.track.motion import through
from axlecount.track.route import Place
from axlecount.track.train import Train
from host_tests.benchmarks import pico_figures
from host_tests.benchmarks.figures import VARIES, Figure

POINTS = ("P1", "P2", "P3", "P4")
ROW = tuple(Section(f"T{n}", (f"P{n}",), (f"P{n + 1}",)) for n in (1, 2, 3))
IN_ONE_PLACE = Site("", POINTS, ROW, positions_m=dict.fromkeys(POINTS, 0))  # so a train is on all
CROSSING = replace(IN_ONE_PLACE, name="Crossing", crossing=Crossing(("T1", "T3"), "T2"))
FOUR_SECTIONS = replace(
    IN_ONE_PLACE, name="Four sections", sections=(*ROW, Section("T4", ("P1",), ("P4",)))
)
KEY = bytes(range(32))
PHASE_US = 1_300_000  # longer than the display's round and the input test's
USUAL_START_US = 3_700_000
SPEEDS_KMH = (250, 500)
MOST_REACTION_MS = 40


class Meter:
    def __init__(self, site: Site, image: bytes) -> None:
        self.pair = Pair(site, image, [pico_files(site, name, KEY) for name in CHANNELS])
        self.cycles_us: list[float] = []
        self.axles = 0
        for cabinet in self.pair.cabinets:
            cabinet.on_cycle = self.cycles_us.append

    def start(self) -> None:
        """From power-up until the key has cleared every section. Keeps the reset's cycles."""
        with progress("starting") as show:
            self.pair.on_starting = lambda time_us: show(time_us, max(time_us, USUAL_START_US))
            self.start_up_s = self.pair.start_up_us / 1e6
        if not self.pair.cabinets[0].cycles + self.pair.cabinets[1].cycles:
            raise SystemExit(f"no start: {self.pair.cabinets[0].chip.files().get('crash.json')!r}")
        key = list(after_reset((), 0))
        self._play("waiting", key, KEY_DOWN_US)
        self.cycles_us.clear()
        self._play("resetting", key, lead_in_us(self.pair.site) - KEY_DOWN_US, polling()[:4])

    def _play(
        self, what: str, rows: list[Row], length_us: int, frames: Sequence[bytes] = ()
    ) -> list[Record]:
        """The office's frames are spread evenly over the time."""
        start_us, records = self.pair.now_us, list[Record]()
        frames = frames or [b""] * 20
        with progress(what) as show:
            for number, frame in enumerate(frames, 1):
                self.pair.office_write(frame)
                until_us = start_us + length_us * number // len(frames)
                due = [row for row in rows if self.pair.now_us < row.time_us <= until_us]
                records += self.pair.run(due, until_us)
                show(number, len(frames))
        return records

    def phase(self, kmh: int, length_us: int, office: Sequence[bytes] = ()) -> list[Record]:
        """A train of 300 mm wheels, 700 mm apart, on all four points at once."""
        start_us, rows = self.pair.now_us, list[Row]()
        if kmh:
            train = Train("dense", (0.7,) * int(kmh / 3.6 * (length_us / 1e6 - 0.15) / 0.7), 300)
            route = tuple(Place(point, 0.715 * n) for n, point in enumerate(POINTS))
            rows = through(train, route, start_us / 1e6, kmh).rows()
            self.axles += train.axles
        self.cycles_us.clear()
        self.first_edge_us = rows[0].time_us if rows else 0
        return self._play(f"{kmh} km/h", rows, length_us, office)

    def judge(self, what: str) -> Iterator[Figure]:
        return pico_figures.cycles(what, self.pair, self.cycles_us)


def polling() -> list[bytes]:
    return [messages.status_request(1 + n % 2) for n in range(8)]


def flood() -> list[bytes]:
    """Challenges and forged requests, the dearest things to ask for, between bursts of noise."""
    chance = random.Random(1)
    forged = messages.write_frame(0, registers.REQUEST, [0, 1, *range(24)])
    draw = messages.frame(0, messages.WRITE_ONE, registers.DRAW, 1)
    return [each for _ in range(7) for each in (draw, forged, chance.randbytes(60))]


def _figures(site: Site, image: bytes) -> Iterator[Figure]:
    meter, reactions_us = Meter(site, image), []
    meter.start()
    free_bytes = pico_figures.free_bytes(meter.pair)
    yield Figure("Power-up to the first cycle", meter.start_up_s, "s")
    yield from meter.judge("The key resets all")
    meter.phase(0, PHASE_US, polling())
    yield from meter.judge("Idle")
    for kmh in SPEEDS_KMH:
        records = meter.phase(kmh, PHASE_US, polling())
        yield from meter.judge(f"{kmh} km/h")
        opened_us = next(r.time_us for r in records if isinstance(r, Output) and not r.clear)
        reactions_us.append(opened_us - meter.first_edge_us)
        meter.phase(0, 600_000)
    meter.phase(500, PHASE_US, flood())
    yield from meter.judge("500 km/h, bus flooded")
    meter.phase(0, 600_000)
    reaction_ms = max(reactions_us) / 1000  # it depends on where in a cycle the wheel comes
    yield Figure("Wheel to contacts open", reaction_ms, "ms", MOST_REACTION_MS, margin=VARIES)
    summary = meter.pair.summary()
    counts = [s.points[p].forward if s else 0 for s in summary.channels.values() for p in POINTS]
    miscounted = sum(abs(count - meter.axles) for count in counts)
    yield Figure(f"Miscounted, of {meter.axles} axles at each point", miscounted, "", 0)
    not_clear = sum(summary.state(name) != "clear" for name in site.section_names)
    yield Figure("Sections not clear at the end", not_clear, "", 0)
    yield from pico_figures.heap(meter.pair, free_bytes)


of_four_sections, of_a_crossing = partial(_figures, FOUR_SECTIONS), partial(_figures, CROSSING)
