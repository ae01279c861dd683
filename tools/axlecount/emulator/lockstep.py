"""Two emulated Picos of any application in lockstep, with their wires. A run repeats exactly.

Time 0 is when the first of them begins its first cycle, as on the bench. Their power comes on some
seconds earlier.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial

from axlecount.bench.plant import Plant
from axlecount.boards.pico import pins
from axlecount.emulator.cabinet import SUPPLY_FAULT_MV, Cabinet
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.channel import Event
from axlecount.model.messages import READ_INPUT, frame, values_in, with_crc
from axlecount.model.records import Logged, Note, Record
from axlecount.model.signals import END, Row

STEP_US = 250  # a byte or a read-back reaches a chip at most this much late
B_LATER_US = 3700  # B gets its power later, so that the channels' cycles are out of phase

_REPLY_WITHIN_US = 100_000
_LONGEST_START_US = 8_000_000  # then time begins, even though neither chip works


class Chips(ABC):
    def __init__(self, cabinets: Sequence[Cabinet], plant: Plant, office_byte_s: float) -> None:
        """`cabinets` are those of channel A and of channel B."""
        self.now_us = 0
        self.plant = plant
        self.cabinets = cabinets
        self._office_byte_us = office_byte_s * 1e6
        self.from_office_bus = bytearray()  # what the channels have sent
        self.on_starting: Callable[[int], None] = lambda since_power_up_us: None
        self._office_free_us = 0.0
        self._records: list[Record] = [*plant.at_power_up()]
        for index, cabinet in enumerate(self.cabinets):
            peer = self.cabinets[1 - index]
            cabinet.show_contacts(plant.up[index])
            cabinet.link.on_sent = partial(_carry_link, cabinet, peer)
            cabinet.office.on_sent = partial(self._carry_reply, cabinet, peer)
            cabinet.chip.on_watchdog = partial(self._note_restart, index)
        self.cabinets[1].chip.power_up_late(1000 * B_LATER_US)

    @abstractmethod
    def _decode_event(self, entry: Sequence[int]) -> Event: ...

    @cached_property
    def start_up_us(self) -> int:
        """From power-up to time 0. The first look at this starts the chips."""
        for time_us in range(0, _LONGEST_START_US, STEP_US):
            for cabinet in self.cabinets:
                cabinet.chip.run_until(1000 * time_us)
            if any(cabinet.cycles for cabinet in self.cabinets):
                break
            self.on_starting(time_us)
        return time_us

    def _chip_ns(self, time_us: float) -> float:
        return 1000 * (self.start_up_us + time_us)

    def run(self, rows: Iterable[Row], until_us: int = 0) -> Iterator[Record]:
        """Plays the rows, and goes on until `until_us` unless one is `end`."""
        for time_us, signal, value in rows:
            yield from self._advance(time_us)
            if signal == END:
                return
            self.apply(signal, value)
        yield from self._advance(until_us)

    def apply(self, signal: str, value: int) -> None:
        channel, _, name = signal.rpartition(":")
        self._chip_ns(0)  # a signal at time 0 must find the chips started
        for index in [CHANNELS.index(channel)] if channel else range(2):
            self._set(index, name, value)

    def office_write(self, data: bytes) -> int:
        """Sends as soon as the office has sent the last. Returns when it will have ended."""
        self._office_free_us = max(self._office_free_us, self.now_us)
        for byte in data:
            self._office_free_us += self._office_byte_us
            for cabinet in self.cabinets:
                _hear_office(cabinet, byte, self._chip_ns(self._office_free_us))
        return round(self._office_free_us)

    def read_registers(
        self, units: Sequence[int], address: int, count: int, function: int = READ_INPUT
    ) -> list[list[int]]:
        """Asks both channels over Modbus, which takes time. One that fails to answer gives [].

        Each gets a wire of its own for this, so that both can answer at once.
        """
        asked_us, byte_us = self.now_us, self._office_byte_us
        replies = [bytearray(), bytearray()]
        wiring = [cabinet.office.on_sent for cabinet in self.cabinets]
        for cabinet, unit, reply in zip(self.cabinets, units, replies, strict=True):
            cabinet.office.on_sent = partial(_collect, cabinet, reply)
            for sent, byte in enumerate(frame(unit, function, address, count), 1):
                _hear_office(cabinet, byte, self._chip_ns(asked_us + sent * byte_us))
        length = 5 + 2 * count
        deadline_us = asked_us + _REPLY_WITHIN_US + (length + 12) * byte_us
        while self.now_us < deadline_us and any(len(reply) < length for reply in replies):
            self._step(self.now_us + STEP_US)
        for cabinet, on_sent in zip(self.cabinets, wiring, strict=True):
            cabinet.office.on_sent = on_sent
        return [
            values_in(reply) if len(reply) == length and reply == with_crc(reply[:-2]) else []
            for reply in map(bytes, replies)
        ]

    def _advance(self, until_us: int) -> Iterator[Record]:
        while True:
            records, self._records = self._records, []
            yield from sorted(records, key=lambda record: record.time_us)
            if self.now_us >= until_us:
                return
            self._step(min(self.now_us + STEP_US, until_us))

    def _step(self, until_us: int) -> None:
        edges = []
        for index, cabinet in enumerate(self.cabinets):
            cabinet.chip.run_until(self._chip_ns(until_us))
            edges += [(at - self.start_up_us, index, output) for at, output in cabinet.edges]
            for chip_us, entry in cabinet.events:
                time_us = chip_us - self.start_up_us
                event = self._decode_event(entry)
                self._records.append(Logged(min(round(time_us), until_us), CHANNELS[index], event))
            cabinet.edges.clear()
            cabinet.events.clear()
        up = list(self.plant.up)
        for time_us, index, output in sorted(edges):
            self._records += self.plant.advance(time_us)
            self.plant.edge(index, 1 << output, time_us)
        self._records += self.plant.advance(until_us)
        if up != self.plant.up:
            for cabinet, relays_up in zip(self.cabinets, self.plant.up, strict=True):
                cabinet.show_contacts(relays_up)
        self.now_us = until_us

    def _set(self, index: int, signal: str, value: int) -> None:
        """An application adds its own signals."""
        cabinet = self.cabinets[index]
        if signal == "supply":
            cabinet.set_supply_mv(pins.SUPPLY_NOMINAL_MV if value else SUPPLY_FAULT_MV)
        elif signal == "link":
            cabinet.link_cut = not value
        elif signal == "reset_key":
            cabinet.set_key(value)
        elif signal == "running":
            cabinet.chip.hangs = not value
        else:
            raise KeyError(signal)

    def _carry_reply(self, cabinet: Cabinet, peer: Cabinet, byte: int, arrival_ns: float) -> None:
        if cabinet.is_serial(pins.OFFICE_TX):
            self.from_office_bus.append(byte)
            _hear_office(peer, byte, arrival_ns)

    def _note_restart(self, index: int) -> None:
        time_us = 0
        if "start_up_us" in vars(self):
            time_us = round(self.cabinets[index].chip.now_ns / 1000) - self.start_up_us
        self._records.append(Note(time_us, CHANNELS[index], "the watchdog has reset its chip"))


def _carry_link(sender: Cabinet, receiver: Cabinet, byte: int, arrival_ns: float) -> None:
    wired = sender.is_serial(pins.LINK_TX) and receiver.is_serial(pins.LINK_RX)
    if wired and not receiver.link_cut:
        receiver.link.receive(byte, arrival_ns)


def _hear_office(cabinet: Cabinet, byte: int, arrival_ns: float) -> None:
    if cabinet.is_serial(pins.OFFICE_RX):
        cabinet.office.receive(byte, arrival_ns)


def _collect(cabinet: Cabinet, reply: bytearray, byte: int, _: float) -> None:
    if cabinet.is_serial(pins.OFFICE_TX):
        reply.append(byte)
