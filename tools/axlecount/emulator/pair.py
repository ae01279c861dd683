"""Two emulated Picos in lockstep, with their wires and relays. A run repeats exactly."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from axlecount.bench.inputs import LINES
from axlecount.bench.relays import Relays
from axlecount.boards.pico import pins
from axlecount.emulator.cabinet import SUPPLY_FAULT_MV, Cabinet
from axlecount.emulator.chip import Chip
from axlecount.errors import InputError
from axlecount.firmware import registers
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.firmware.codes import CHANNELS
from axlecount.image.build import pico_outputs
from axlecount.model.messages import status_request, values_in, with_crc
from axlecount.model.records import Logged, Note, Record, Summary
from axlecount.model.signals import END, Row
from axlecount.model.site import PICO_PAIRS, Site
from axlecount.model.status import Status, decode_event, decode_status

STEP_US = 250  # a byte or a read-back reaches a chip at most this much late
B_LATER_US = 3700  # B gets its power later, so that the channels' cycles are out of phase

_REPLY_WITHIN_US = 100_000


class Pair:
    def __init__(self, site: Site, image: bytes, files: Sequence[dict[str, bytes]]) -> None:
        """`files` are those of channel A and of channel B."""
        self.site = site
        self.now_us = 0
        self.relays = Relays(pico_outputs(site))
        self.cabinets = [Cabinet(Chip(image, files[n], seed=n), len(site.points)) for n in (0, 1)]
        self.from_office_bus = bytearray()  # what the channels have sent
        self._office_free_us = 0.0
        self._records: list[Record] = [*self.relays.at_power_up()]
        for index, cabinet in enumerate(self.cabinets):
            peer = self.cabinets[1 - index]
            cabinet.link.on_sent = partial(_carry_link, cabinet, peer)
            cabinet.office.on_sent = partial(self._carry_reply, cabinet, peer)
            cabinet.chip.on_watchdog = partial(self._note_restart, index)
        self.cabinets[1].chip.mcu.clock.tick(1000 * B_LATER_US)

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
        for index in [CHANNELS.index(channel)] if channel else range(2):
            self._set(index, name, value)

    def office_write(self, data: bytes) -> int:
        """Sends as soon as the office has sent the last. Returns when it will have ended."""
        self._office_free_us = max(self._office_free_us, self.now_us)
        byte_us = self.site.office_byte_s * 1e6
        for byte in data:
            self._office_free_us += byte_us
            for cabinet in self.cabinets:
                _hear_office(cabinet, byte, 1000 * self._office_free_us)
        return round(self._office_free_us)

    def summary(self) -> Summary:
        """Asks both channels over Modbus, so it takes time and shows them about 25 ms later.

        Each gets a wire of its own for this, so that both can answer at once.
        """
        asked_us, byte_us = self.now_us, self.site.office_byte_s * 1e6
        replies = [bytearray(), bytearray()]
        wiring = [cabinet.office.on_sent for cabinet in self.cabinets]
        for cabinet, unit, reply in zip(self.cabinets, ("unit_a", "unit_b"), replies, strict=True):
            cabinet.office.on_sent = partial(_collect, cabinet, reply)
            for count, byte in enumerate(status_request(self.site.setting("office", unit)), 1):
                _hear_office(cabinet, byte, 1000 * (asked_us + count * byte_us))
        length = 5 + 2 * registers.STATUS_SIZE
        deadline_us = asked_us + _REPLY_WITHIN_US + (length + 12) * byte_us
        while self.now_us < deadline_us and any(len(reply) < length for reply in replies):
            self._step(self.now_us + STEP_US)
        for cabinet, on_sent in zip(self.cabinets, wiring, strict=True):
            cabinet.office.on_sent = on_sent
        statuses = [self._status(bytes(reply)) for reply in replies]
        return Summary(asked_us, self.site, dict(zip(CHANNELS, statuses, strict=True)))

    def _status(self, reply: bytes) -> Status | None:
        if len(reply) != 5 + 2 * registers.STATUS_SIZE or reply != with_crc(reply[:-2]):
            return None
        return decode_status(values_in(reply), self.site)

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
            cabinet.chip.run_until(1000 * until_us)
            edges += [(time_us, index, output) for time_us, output in cabinet.edges]
            for time_us, entry in cabinet.events:
                event = decode_event(entry, self.site, PICO_PAIRS)
                self._records.append(Logged(min(round(time_us), until_us), CHANNELS[index], event))
            cabinet.edges.clear()
            cabinet.events.clear()
        up = list(self.relays.up)
        for time_us, index, output in sorted(edges):
            self._records += self.relays.advance(time_us)
            self.relays.edge(index, 1 << output, time_us)
        self._records += self.relays.advance(until_us)
        if up != self.relays.up:
            for cabinet, relays_up in zip(self.cabinets, self.relays.up, strict=True):
                cabinet.show_relays(relays_up)
        self.now_us = until_us

    def _set(self, index: int, signal: str, value: int) -> None:
        cabinet = self.cabinets[index]
        name, _, part = signal.rpartition(".")
        if part in LINES:
            cabinet.set_line(LINES[part] << LINES_PER_POINT * self.site.points.index(name), value)
        elif part == "welded":
            if name not in self.relays.outputs:
                raise InputError(f"{signal}: a Pico has no relay pair left for {name}")
            self.relays.weld(index, name, bool(value), self.now_us)
        elif signal == "supply":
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
        time_us = round(self.cabinets[index].chip.now_ns / 1000)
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
