"""Both channels of any application in lockstep. The same rows and seed give the same records.

A channel has a process of its own, so that a fault injected into one cannot touch the other. With
`one_process`, both are in one, which then runs many cycles on one request. That is several times
faster and gives the same records, but the link cannot be tampered with and a crash ends both.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, Self, TypeVar

from axlecount.bench.cabinet import WORK_US, Cabinet
from axlecount.bench.inputs import Inputs
from axlecount.bench.plant import Plant
from axlecount.bench.process import HEAP_KB, Outcome, Process, ProcessDiedError
from axlecount.bench.wire import Wire
from axlecount.boards.unix import protocol
from axlecount.firmware.tables import registers
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.channel import Event
from axlecount.model.records import Logged, Note, Record
from axlecount.model.signals import END, TAIL_US, Row

StatusT = TypeVar("StatusT")

AHEAD_US = 500_000  # how far `run` may read its rows ahead, in one process

_SHORTEST_PLAN, _LONGEST_PLAN = 8, 128  # cycles
_FULL_PLAN_BYTES = protocol.MOST_BYTES - 4096  # leaves room for the largest cycle


class Lockstep(ABC, Generic[StatusT]):
    heap_kb = HEAP_KB  # for each channel

    def __init__(
        self,
        files: Sequence[dict[str, bytes]],
        office_byte_s: float,
        seed: int = 0,
        one_process: bool = False,
    ) -> None:
        """`files` are those of channel A and of channel B."""
        self._files = files
        self._office_byte_us = office_byte_s * 1e6
        self._one_process = one_process
        self._start = start = partial(Process, heap_kb=self.heap_kb)
        self.processes = [start(*files)] * 2 if one_process else [start(each) for each in files]
        self.power_up(seed)

    @abstractmethod
    def _new_plant(self) -> Plant: ...

    @abstractmethod
    def _new_inputs(self) -> Inputs: ...

    @abstractmethod
    def _line(self, signal: str) -> int:
        """The signal's bit in a sample, or 0 if it is not sampled."""

    @abstractmethod
    def _decode_event(self, entry: Sequence[int]) -> Event: ...

    @abstractmethod
    def _decode_status(self, block: Sequence[int]) -> StatusT: ...

    def _setter(self, cabinet: Cabinet, signal: str) -> Callable[[int], None]:
        """For a signal that is not sampled. An application adds its own."""
        return partial(_SWITCHES[signal], cabinet)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for process in set(self.processes):
            process.close()

    def power_up(self, seed: int) -> None:
        """Begins a new run at time 0, in the same processes."""
        self.now_us = 0
        self.plant = self._new_plant()
        self._chance = random.Random(seed)
        a, b = self.cabinets = [
            Cabinet(index, process, self._new_inputs(), self._office_byte_us, self._chance)
            for index, process in enumerate(self.processes)
        ]
        a.peer, b.peer = b, a
        self._to_office = Wire(self._office_byte_us)
        self._records: list[Record] = [*self.plant.at_power_up()]
        self._wiring: dict[str, tuple[list[Cabinet], str, int]] = {}
        self._plan_length = _SHORTEST_PLAN
        for cabinet in self.cabinets:
            self._switch_on(cabinet, test_mode=False, empty_link=True)

    def restart(self, channel: str, *, new_process: bool = False, test_mode: bool = False) -> None:
        """Switches one channel off and on. A new process also loads its code afresh."""
        cabinet = self.cabinets[CHANNELS.index(channel)]
        if new_process:
            if self._one_process:
                raise ValueError("a channel that shares its process cannot get a new one")
            cabinet.process.close()
            cabinet.process = self.processes[cabinet.index] = self._start(
                self._files[cabinet.index]
            )
        self._switch_on(cabinet, test_mode, empty_link=False)

    def run(self, rows: Iterable[Row], until_us: int | None = None) -> Iterator[Record]:
        """Plays the rows, then goes on until `until_us`, an `end` row, or 2 s after the last."""
        last_us = self.now_us
        for time_us, signal, value in rows:
            last_us = max(last_us, time_us, self.now_us)
            if signal == END:
                yield from self._advance(last_us)
                return
            sampled = self._wired(signal)[2]
            if not (self._one_process and sampled and last_us < self.now_us + AHEAD_US):
                yield from self._advance(last_us)
            self._set(signal, value, last_us)
        yield from self._advance(last_us + TAIL_US if until_us is None else max(last_us, until_us))

    def apply(self, signal: str, value: int) -> None:
        """Changes a signal now."""
        self._set(signal, value, self.now_us)

    def office_write(self, data: bytes) -> None:
        """Starts to send on the office bus now, at the site's baud rate."""
        for cabinet in self.cabinets:
            cabinet.office.send(self.now_us, data)

    def office_backlog_us(self) -> float:
        """How long the bus still needs for what has been written."""
        return self.cabinets[0].office.free_us - self.now_us

    def office_read(self) -> bytes:
        return self._to_office.receive(self.now_us)

    def status(self, channel: str) -> StatusT | None:
        """None if the channel is dead or hangs."""
        cabinet = self.cabinets[CHANNELS.index(channel)]
        if not (cabinet.alive and cabinet.running):
            return None
        try:
            return self._decode_status(cabinet.process.status_block(cabinet.seat))
        except ProcessDiedError as death:
            self._bury(cabinet.process, death, self.now_us)
            return None

    def run_in(self, channel: str, source: str) -> Any:  # noqa: ANN401
        """For fault injection, as `Process.run`. None if the channel is dead."""
        cabinet = self.cabinets[CHANNELS.index(channel)]
        try:
            return cabinet.process.run(source, cabinet.seat) if cabinet.alive else None
        except ProcessDiedError as death:
            self._bury(cabinet.process, death, self.now_us)
            return None

    def _switch_on(self, cabinet: Cabinet, test_mode: bool, empty_link: bool) -> None:
        cabinet.alive, cabinet.driven = True, 0
        entropy = self._chance.randbytes(32)
        try:
            cabinet.process.power_on(cabinet.seat, entropy, test_mode, empty_link)
        except ProcessDiedError as death:
            self._bury(cabinet.process, death, self.now_us)

    def _wired(self, signal: str) -> tuple[list[Cabinet], str, int]:
        """The cabinets that a signal reaches, its name there, and its bit if it is sampled."""
        if signal not in self._wiring:
            channel, _, name = signal.rpartition(":")
            chosen = [self.cabinets[CHANNELS.index(channel)]] if channel else self.cabinets
            self._wiring[signal] = chosen, name, self._line(name)
        return self._wiring[signal]

    def _set(self, signal: str, value: int, time_us: int) -> None:
        cabinets, name, line = self._wired(signal)
        for cabinet in cabinets:
            if line:
                cabinet.inputs.change(time_us, line, value)
            else:
                self._setter(cabinet, name)(value)

    def _advance(self, until_us: int) -> Iterator[Record]:
        a, b = self.cabinets
        while (cabinet := a if a.next_us <= b.next_us else b).next_us <= until_us:
            if self.plant.due_us <= cabinet.next_us:
                self._records += self.plant.advance(cabinet.next_us)
            self._run_from(cabinet, until_us)
            if self._records:
                yield from self._take_records()
        if self.plant.due_us <= until_us:
            self._records += self.plant.advance(until_us)
        self.now_us = max(self.now_us, until_us)
        if self._records:
            yield from self._take_records()

    def _take_records(self) -> list[Record]:
        records, self._records = self._records, []
        return records

    def _run_from(self, cabinet: Cabinet, until_us: int) -> None:
        """Runs the cabinet's cycle, and in one process as many more as bring nothing new."""
        peer = cabinet.peer
        try:
            if self._one_process and cabinet.alive and cabinet.predictable and peer.predictable:
                cabinet, outcome = self._run_plan(cabinet, until_us)
            else:
                cycle = cabinet.plan_cycle(self.plant.up[cabinet.index])
                if not cabinet.alive or not (cabinet.running or self._one_process):
                    return
                outcome = cabinet.process.cycles(cycle)
            self._carry(cabinet, outcome)
        except ProcessDiedError as death:
            self._bury(cabinet.process, death, round(cabinet.last_us))
        except LookupError:
            nonsense = ProcessDiedError("its log makes no sense")
            self._bury(cabinet.process, nonsense, round(cabinet.last_us))

    def _run_plan(self, cabinet: Cabinet, until_us: int) -> tuple[Cabinet, Outcome]:
        """Plans as if no output changed, and takes back what the process did not come to."""
        a, b = self.cabinets
        plant, started_us = self.plant, cabinet.next_us
        steady_us = min(plant.steady_until_us(c.index, c.driven, c.next_us) for c in (a, b))
        plan, marks = bytearray(), []
        for _ in range(self._plan_length):
            marks.append((cabinet, cabinet.mark()))
            plan += cabinet.plan_cycle(plant.up[cabinet.index])
            cabinet = a if a.next_us <= b.next_us else b
            next_us = cabinet.next_us
            if next_us > until_us or next_us >= steady_us or len(plan) > _FULL_PLAN_BYTES:
                break
        outcome = a.process.cycles(plan)
        for cabinet, mark in reversed(marks[outcome.cycles :]):
            cabinet.go_back(mark)
        self._plan_length = max(_SHORTEST_PLAN, min(2 * outcome.cycles, _LONGEST_PLAN))
        last, (last_but_one_us, *_) = marks[outcome.cycles - 1]
        for cabinet, cycle_us in ((last, last_but_one_us), (last.peer, last.peer.last_us)):
            if cabinet.driven and cycle_us >= started_us:
                plant.edge(cabinet.index, cabinet.driven, cycle_us + WORK_US)
        if plant.due_us <= last.last_us:
            self._records += plant.advance(last.last_us)
        return last, outcome

    def _carry(self, cabinet: Cabinet, outcome: Outcome) -> None:
        """Takes what a cycle put out to where it goes."""
        done_us = cabinet.last_us + WORK_US
        cabinet.driven = outcome.driven
        if outcome.driven:
            self.plant.edge(cabinet.index, outcome.driven, done_us)
        if isinstance(link := cabinet.peer.link, Wire):
            link.send(done_us, outcome.link)
        if outcome.office:
            self._to_office.send(done_us, outcome.office)
            cabinet.peer.office.send(done_us, outcome.office)
        if outcome.log:
            words = memoryview(outcome.log).cast("H").tolist()
            for at in range(0, len(words), registers.EVENT_SIZE):
                event = self._decode_event(words[at:])
                self._records.append(Logged(round(cabinet.last_us), CHANNELS[cabinet.index], event))

    def _bury(self, process: Process, death: ProcessDiedError, time_us: int) -> None:
        for cabinet in self.cabinets:
            if cabinet.process is process and cabinet.alive:
                cabinet.alive = False
                text = f"{death}; its relays get no more drive"
                self._records.append(Note(time_us, CHANNELS[cabinet.index], text))


def _supply(cabinet: Cabinet, value: int) -> None:
    cabinet.supply_good = bool(value)
    cabinet.supply_dipped |= not value


_SWITCHES: dict[str, Callable[[Cabinet, int], None]] = {
    "supply": _supply,
    "link": lambda cabinet, value: setattr(cabinet.link, "cut", not value),
    "reset_key": lambda cabinet, value: setattr(cabinet, "key_pressed", bool(value)),
    "running": lambda cabinet, value: setattr(cabinet, "running", bool(value)),
}
