"""Plays rows on the bench, and reads both channels' status on the way where a report needs it."""

import heapq
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from axlecount.bench.bench import Bench
from axlecount.bench.core import one_core
from axlecount.bench.crossing import open_bench
from axlecount.bench.errands import Errand
from axlecount.bench.lockstep import AHEAD_US
from axlecount.firmware.board import CYCLE_US
from axlecount.model.records import Glance, Logged, Record, starts_afresh
from axlecount.model.signals import END, Row
from axlecount.model.site import Site
from axlecount.progress import progress

_COUNTED_US = 2 * CYCLE_US + 1000  # by now both channels have waited out and judged a last edge
_PROGRESS_US = 5_000_000
_MOST_WAITING = 10_000


def watched(
    site: Site,
    rows: Iterable[Row],
    end_us: int,
    *,
    key: bytes | None = None,
    each_wheel: bool = False,
    moments_us: Iterable[int] = (),
    errands: Iterable[tuple[int, Errand]] = (),
) -> Iterator[Record]:
    """A glance follows each reset and each return to clear, and comes at each of `moments_us`."""
    with (
        one_core(),
        open_bench(site, key=key, one_process=True) as bench,
        progress("playing") as show,
    ):
        watch = _Watch(bench, each_wheel, moments_us, errands, lambda now_us: show(now_us, end_us))
        yield from watch.play(rows)


class _Watch:
    def __init__(
        self,
        bench: Bench,
        each_wheel: bool,
        moments_us: Iterable[int],
        errands: Iterable[tuple[int, Errand]],
        progress: Callable[[int], None],
    ) -> None:
        self._bench = bench
        self._each_wheel = each_wheel
        self._glances = sorted(set(moments_us))
        self._wheel_us = 0
        self._waiting: deque[Row] = deque()  # the bench is faster with many rows at a time
        self._errands = sorted(errands, key=lambda errand: errand[0], reverse=True)
        self._under_way: Iterator[None] | None = None
        self._progress = progress
        self._progress_due_us = 0

    def play(self, rows: Iterable[Row]) -> Iterator[Record]:
        """The rows must close with `end`. The summary comes last."""
        for row in rows:
            time_us, signal, value = row
            full = time_us >= self._bench.now_us + AHEAD_US or len(self._waiting) >= _MOST_WAITING
            if full or signal == END:
                yield from self._advance(time_us)
                yield from self._bench.run(self._rows_before(time_us + 1), time_us)
            if signal == END:
                break
            self._waiting.append(row)
            if self._each_wheel and not value and time_us + _COUNTED_US > self._wheel_us:
                self._wheel_us = -(-(time_us + _COUNTED_US) // CYCLE_US) * CYCLE_US
                heapq.heappush(self._glances, self._wheel_us)
        yield self._bench.summary()

    def _advance(self, until_us: int) -> Iterator[Record]:
        bench = self._bench
        while True:
            stop_us = min(until_us, bench.now_us + _PROGRESS_US, *self._glances[:1])
            if self._under_way or self._errands:
                stop_us = min(stop_us, self._run_errand())
            for record in bench.run(self._rows_before(stop_us), stop_us):
                yield record
                if isinstance(record, Logged) and starts_afresh(record):
                    yield self._glance(record.time_us)
            while self._glances and self._glances[0] <= stop_us:
                yield self._glance(heapq.heappop(self._glances))
            if stop_us >= self._progress_due_us:
                self._progress_due_us = stop_us + _PROGRESS_US
                self._progress(stop_us)
            if stop_us == until_us:
                return

    def _rows_before(self, time_us: int) -> Iterator[Row]:
        while self._waiting and self._waiting[0].time_us < time_us:
            yield self._waiting.popleft()

    def _run_errand(self) -> int:
        """One at a time, since there is one bus. Returns when to call again."""
        now_us = self._bench.now_us
        if not self._under_way:
            if self._errands[-1][0] > now_us:
                return self._errands[-1][0]
            self._under_way = self._errands.pop()[1](self._bench)
        if next(self._under_way, "done"):
            self._under_way = None
        return now_us + CYCLE_US

    def _glance(self, time_us: int) -> Glance:
        return Glance(time_us, self._bench.site, self._bench.summary().channels)
