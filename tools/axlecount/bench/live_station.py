"""A station in real time: one pseudo-terminal for each bus, with its evaluators behind it."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from axlecount.bench.crossing import open_bench
from axlecount.bench.live import LiveBench, Playable
from axlecount.bench.together import allow_files
from axlecount.model.holding import Holding
from axlecount.model.records import Output, Record
from axlecount.model.signals import Row
from axlecount.model.station import Evaluator, Station
from axlecount.model.station_signals import own_signals

OnRecord = Callable[[str, Record], None]  # gets the evaluator's name too


class _Seat:
    """One evaluator's bench, and what reaches it."""

    def __init__(self, station: Station, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.holding = Holding(station, evaluator)
        self.contacts: deque[Output] = deque()  # of holding sections; other buses' threads add
        self._names = own_signals(evaluator)

    def rows(self, now_us: int, rows: Sequence[Row]) -> list[Row]:
        own = [row._replace(signal=name) for row in rows if (name := self._names.get(row.signal))]
        if not self.holding.sections:
            return own
        changed = [self.holding.row(self.contacts.popleft()) for _ in range(len(self.contacts))]
        return [*(row._replace(time_us=now_us) for row in changed), *map(self.holding.row, own)]


class _Bus:
    """Benches that keep the same time, and hear the same requests."""

    def __init__(self, benches: dict[_Seat, Playable], on_record: OnRecord) -> None:
        self._benches, self._on_record = benches, on_record
        self._now_us = 0

    def run(self, rows: Iterable[Row], until_us: int | None = None) -> Iterator[Record]:
        """The records go to `on_record` instead, since each needs its evaluator's name."""
        due = list(rows)
        records = [
            (seat.evaluator.name, record)
            for seat, bench in self._benches.items()
            for record in bench.run(seat.rows(self._now_us, due), until_us)
        ]
        self._now_us = until_us or self._now_us
        for name, record in sorted(records, key=lambda each: each[1].time_us):
            self._on_record(name, record)
        return iter(())

    def office_write(self, data: bytes) -> None:
        for bench in self._benches.values():
            bench.office_write(data)

    def office_read(self) -> bytes:
        return b"".join(bench.office_read() for bench in self._benches.values())

    def office_backlog_us(self) -> float:
        return max(bench.office_backlog_us() for bench in self._benches.values())


def terminals(station: Station, link: Path) -> dict[int, Path]:
    """By bus. The first has the given path, and each other that path with its number."""
    first, *others = sorted({each.bus for each in station.evaluators})
    return {first: link} | {bus: link.with_name(f"{link.name}-{bus}") for bus in others}


def live_benches(
    station: Station, link: Path, key: bytes | None, on_record: OnRecord
) -> list[LiveBench]:
    """One for each bus, not started yet. Each takes all of the station's rows."""
    allow_files(len(station.evaluators))
    seats = [_Seat(station, each) for each in station.evaluators]
    lock = threading.Lock()

    def take(name: str, record: Record) -> None:
        with lock:
            for seat in seats:
                seat.contacts.extend(seat.holding.feeds([record]))
            on_record(name, record)

    @contextmanager
    def bus(number: int, seed: int) -> Iterator[_Bus]:
        with ExitStack() as stack:
            benches: dict[_Seat, Playable] = {
                seat: stack.enter_context(
                    open_bench(seat.evaluator.site, seed=seed + 2 * at, key=key)
                )
                for at, seat in enumerate(seats)
                if seat.evaluator.bus == number
            }
            yield _Bus(benches, take)

    return [
        LiveBench(station.sites[0], path, make=partial(bus, number))
        for number, path in terminals(station, link).items()
    ]


def wait_for(benches: Sequence[LiveBench]) -> None:
    """Until it is interrupted, or one of them fails."""
    errors: SimpleQueue[BaseException] = SimpleQueue()

    def watch(bench: LiveBench) -> None:
        try:
            bench.wait()
        except BaseException as error:
            errors.put(error)

    for bench in benches:
        threading.Thread(target=watch, args=(bench,), daemon=True).start()
    raise errors.get()
