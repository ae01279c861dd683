"""Both channels in lockstep. The same site, rows and seed always give the same records."""

import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Self

from axlecount.bench.cabinet import Cabinet
from axlecount.bench.inputs import LINES
from axlecount.bench.process import Process, ProcessDiedError
from axlecount.bench.relays import Relays
from axlecount.bench.wire import Wire
from axlecount.boards.unix import protocol
from axlecount.firmware import codes, registers
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.image.compile import Changed, channel_files
from axlecount.model.records import Logged, Note, Record, Summary
from axlecount.model.signals import END, TAIL_US, Row
from axlecount.model.site import BENCH_PAIRS, Site
from axlecount.model.status import Status, decode_event, decode_status

WORK_US = 3000  # from the start of a cycle until its drive edge and its frames, assumed


def play(site: Site, rows: Iterable[Row], seed: int = 0) -> Iterator[Record]:
    """A whole run, from power-up to the summary."""
    with Bench(site, seed=seed) as bench:
        yield from bench.run(rows)
        yield bench.summary()


class Bench:
    def __init__(
        self, site: Site, *, seed: int = 0, key: bytes | None = None, changed: Changed = None
    ) -> None:
        self.site = site
        self._files = [channel_files(site, name, "unix", key, changed) for name in codes.CHANNELS]
        self.processes = [Process(files) for files in self._files]
        self.power_up(seed)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for process in self.processes:
            process.close()

    def power_up(self, seed: int) -> None:
        """Begins a new run at time 0, in the same processes."""
        self.now_us = 0
        self.relays = Relays(self.site.outputs())
        self._chance = random.Random(seed)
        self.cabinets = [
            Cabinet(n, p, self.site, self._chance) for n, p in enumerate(self.processes)
        ]
        self._to_office = Wire(self.site.office_byte_s * 1e6)
        self._records: list[Record] = [*self.relays.at_power_up()]
        self._setters: dict[str, list[Callable[[int], None]]] = {}
        for name in codes.CHANNELS:
            self.restart(name)

    def restart(self, channel: str, *, new_process: bool = False, test_mode: bool = False) -> None:
        """Switches one channel off and on. A new process also loads its code afresh."""
        cabinet = self.cabinets[codes.CHANNELS.index(channel)]
        if new_process:
            cabinet.process.close()
            cabinet.process = self.processes[cabinet.index] = Process(self._files[cabinet.index])
        try:
            cabinet.process.power_on(self._chance.randbytes(32), test_mode)
            cabinet.alive = True
        except ProcessDiedError as death:
            self._bury(cabinet, death, self.now_us)

    def run(self, rows: Iterable[Row], until_us: int | None = None) -> Iterator[Record]:
        """Plays the rows, then goes on until `until_us`, an `end` row, or 2 s after the last."""
        for time_us, signal, value in rows:
            yield from self._advance(time_us)
            if signal == END:
                return
            self.apply(signal, value)
        yield from self._advance(self.now_us + TAIL_US if until_us is None else until_us)

    def apply(self, signal: str, value: int) -> None:
        """Changes a signal now."""
        if signal not in self._setters:
            channel, _, name = signal.rpartition(":")
            chosen = [self.cabinets[codes.CHANNELS.index(channel)]] if channel else self.cabinets
            self._setters[signal] = [self._setter(cabinet, name) for cabinet in chosen]
        for setter in self._setters[signal]:
            setter(value)

    def office_write(self, data: bytes) -> None:
        """Starts to send on the office bus now, at the site's baud rate."""
        for cabinet in self.cabinets:
            cabinet.office.send(self.now_us, data)

    def office_backlog_us(self) -> float:
        """How long the bus still needs for what has been written."""
        return self.cabinets[0].office.free_us - self.now_us

    def office_read(self) -> bytes:
        return self._to_office.receive(self.now_us)

    def status(self, channel: str) -> Status | None:
        """None if the channel is dead or hangs."""
        cabinet = self.cabinets[codes.CHANNELS.index(channel)]
        if not (cabinet.alive and cabinet.running):
            return None
        try:
            return decode_status(cabinet.process.status_block(), self.site)
        except ProcessDiedError as death:
            self._bury(cabinet, death, self.now_us)
            return None

    def run_in(self, channel: str, source: str) -> Any:  # noqa: ANN401
        """For fault injection, as `Process.run`. None if the channel is dead."""
        cabinet = self.cabinets[codes.CHANNELS.index(channel)]
        try:
            return cabinet.process.run(source) if cabinet.alive else None
        except ProcessDiedError as death:
            self._bury(cabinet, death, self.now_us)
            return None

    def summary(self) -> Summary:
        return Summary(self.now_us, self.site, {name: self.status(name) for name in codes.CHANNELS})

    def _advance(self, until_us: int) -> Iterator[Record]:
        a, b = self.cabinets
        while (cabinet := a if a.next_us <= b.next_us else b).next_us <= until_us:
            self._cycle(cabinet)
            if self._records:
                yield from self._take_records()
        if self.relays.due_us <= until_us:
            self._records += self.relays.advance(until_us)
        self.now_us = max(self.now_us, until_us)
        if self._records:
            yield from self._take_records()

    def _take_records(self) -> list[Record]:
        records, self._records = self._records, []
        return records

    def _cycle(self, cabinet: Cabinet) -> None:
        time_us = cabinet.next_us
        if self.relays.due_us <= time_us:
            self._records += self.relays.advance(time_us)
        if not (cabinet.alive and cabinet.running):
            cabinet.stand_still()
        else:
            try:
                self._carry(cabinet, *cabinet.cycle(self.relays.up[cabinet.index]))
            except ProcessDiedError as death:
                self._bury(cabinet, death, round(time_us))
            except LookupError:
                self._bury(cabinet, ProcessDiedError("its log makes no sense"), round(time_us))
        cabinet.wait()

    def _carry(
        self, cabinet: Cabinet, driven: int, flags: int, link: bytes, office: bytes, log: bytes
    ) -> None:
        """Takes what a cycle put out to where it goes."""
        done_us = cabinet.next_us + WORK_US
        peer = self.cabinets[1 - cabinet.index]
        if driven:
            self.relays.edge(cabinet.index, driven, done_us)
        peer.link.send(done_us, link)
        if flags & protocol.TEST_PULSE:
            cabinet.inputs.test_pulse = True
        if office:
            self._to_office.send(done_us, office)
            peer.office.send(done_us, office)
        if log:
            words = memoryview(log).cast("H").tolist()
            for at in range(0, len(words), registers.EVENT_SIZE):
                event = decode_event(words[at:], self.site, BENCH_PAIRS)
                name = codes.CHANNELS[cabinet.index]
                self._records.append(Logged(round(cabinet.next_us), name, event))

    def _bury(self, cabinet: Cabinet, death: ProcessDiedError, time_us: int) -> None:
        cabinet.alive = False
        text = f"{death}; its relays get no more drive"
        self._records.append(Note(time_us, codes.CHANNELS[cabinet.index], text))

    def _setter(self, cabinet: Cabinet, signal: str) -> Callable[[int], None]:
        name, _, part = signal.rpartition(".")
        if part in LINES:
            line = LINES[part] << LINES_PER_POINT * self.site.points.index(name)
            return lambda value: cabinet.change_line(self.now_us, line, value)
        if part == "welded":
            return lambda value: self.relays.weld(cabinet.index, name, bool(value), self.now_us)
        return partial(_SWITCHES[signal], cabinet)


def _supply(cabinet: Cabinet, value: int) -> None:
    cabinet.supply_good = bool(value)
    cabinet.supply_dipped |= not value


_SWITCHES: dict[str, Callable[[Cabinet, int], None]] = {
    "supply": _supply,
    "link": lambda cabinet, value: setattr(cabinet.link, "cut", not value),
    "reset_key": lambda cabinet, value: setattr(cabinet, "key_pressed", bool(value)),
    "running": lambda cabinet, value: setattr(cabinet, "running", bool(value)),
}
