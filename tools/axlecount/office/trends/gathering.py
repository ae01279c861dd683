"""Figures that show a sensor or a board ageing, gathered from the readings and kept in the journal.

Each figure is kept finely, by the hour and by the day. Nothing here acts on a section.
"""

import sqlite3
import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from axlecount.firmware.board import CYCLE_US
from axlecount.model.channel import Event
from axlecount.model.status import Status
from axlecount.office.bus.pair import AnyStatus, Gap
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import event_time_ms

MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
FINE_KEPT_MS = 7 * DAY_MS  # but for the passages' figures, which are few and all kept

OF_A_PASSAGE = ("overlap", "train_overlap", "ratio")
COUNTED = ("spikes", "touches", "doubt", "passages", "overruns")
_PASSAGE_MS = 1000  # no two passages of one point are logged within this
_TRAIN_AXLES = 4  # fewer may be a trolley, whose small wheels overlap less
_COUNTER_WRAP = 2**16


class Series(NamedTuple):
    evaluator: str
    channel: str
    point: str  # empty for a figure of the board
    figure: str

    @property
    def fine_ms(self) -> int:
        return _PASSAGE_MS if self.figure in OF_A_PASSAGE else MINUTE_MS


WHERE = "(evaluator, channel, point, figure, width_ms) = (?, ?, ?, ?, ?)"
_ADD = """
    INSERT INTO trends VALUES (?, ?, ?, ?, ?, ?, 1, ?)
    ON CONFLICT DO UPDATE SET count = count + 1, total = total + excluded.total"""


class Trends:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._unsaved: defaultdict[Series, list[tuple[int, float]]] = defaultdict(list)
        self._changed: set[Series] = set()
        self._counters: dict[Series, tuple[int, int]] = {}  # boot and value
        self._axles: dict[tuple[str, str, str], int] = {}  # of each point's last passage

    def take_status(self, evaluator: str, status: AnyStatus, read_ms: int) -> None:
        if status.test_mode:
            return
        board = (evaluator, status.channel)
        cycle_us = status.cycle_us if status.recent_cycle_us is None else status.recent_cycle_us
        self._add(Series(*board, "", "load"), read_ms, 100 * cycle_us / CYCLE_US)
        if status.supply_permille is not None:
            self._add(Series(*board, "", "supply"), read_ms, status.supply_permille / 10)
        counters = {("", "overruns"): status.overruns}
        for name, point in status.points.items() if isinstance(status, Status) else ():
            values = (point.spikes, point.touches, point.doubts, point.passages)
            counters |= {(name, figure): n for figure, n in zip(COUNTED, values, strict=False)}
        for key, value in counters.items():
            if value is not None:
                self._count(Series(*board, *key), status.boot, value, read_ms)

    def take_events(
        self, evaluator: str, status: AnyStatus, read_ms: int, found: Sequence[Event | Gap]
    ) -> None:
        for event in found:
            if isinstance(event, Gap) or event.kind not in ("passage", "shape") or status.test_mode:
                continue
            details, time_ms = event.details, event_time_ms(event, status, read_ms)
            where = (evaluator, status.channel, details["point"])
            if event.kind == "passage":
                self._axles[where] = details["axles"]
                continue
            self._add(Series(*where, "overlap"), time_ms, details["overlap_mm"])
            self._add(Series(*where, "ratio"), time_ms, details["pulse_ratio_permille"] / 10)
            if self._axles.pop(where, 0) >= _TRAIN_AXLES:
                self._add(Series(*where, "train_overlap"), time_ms, details["overlap_mm"])

    def save(self) -> None:
        """What cannot be written is dropped, so that a full disk does not fill the memory too."""
        with self._lock:
            unsaved, self._unsaved = self._unsaved, defaultdict(list)
        if unsaved:
            with self._database.transaction() as connection:
                for series, samples in unsaved.items():
                    _store(connection, series, samples)
        with self._lock:
            self._changed.update(unsaved)

    def changed(self) -> set[Series]:
        """The series that were saved since the last call."""
        with self._lock:
            changed, self._changed = self._changed, set()
        return changed

    def _count(self, series: Series, boot: int, value: int, time_ms: int) -> None:
        """What a board counted before the office first saw it has no time, and is left out."""
        last_boot, last = self._counters.get(series, (boot, value))
        self._counters[series] = (boot, value)
        if more := (value - last) % _COUNTER_WRAP if boot == last_boot else value:
            self._add(series, time_ms, more)

    def _add(self, series: Series, time_ms: int, value: float) -> None:
        with self._lock:
            self._unsaved[series].append((time_ms, value))


def _store(
    connection: sqlite3.Connection, series: Series, samples: list[tuple[int, float]]
) -> None:
    for width_ms in (series.fine_ms, HOUR_MS, DAY_MS):
        rows = [(*series, width_ms, ms - ms % width_ms, value) for ms, value in samples]
        connection.executemany(_ADD, rows)
    if series.figure not in OF_A_PASSAGE:
        old = (*series, series.fine_ms, samples[-1][0] - FINE_KEPT_MS)
        connection.execute(f"DELETE FROM trends WHERE {WHERE} AND time_ms < ?", old)
