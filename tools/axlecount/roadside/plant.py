"""Relays, lamps and barriers together: drive edges in, aspects and each channel's expander out."""

from collections.abc import Sequence

from axlecount.firmware.controller import settings, wiring
from axlecount.model.controller import LAMPS, OWN, Controller
from axlecount.model.records import Output, Record
from axlecount.model.road import Indicator, Road
from axlecount.roadside.barrier import Barrier
from axlecount.roadside.lamps import Lamps
from axlecount.roadside.relays import Relays

_LAMP_BYTES = {
    "red1": wiring.RED1_CURRENT,
    "red2": wiring.RED2_CURRENT,
    "white": wiring.WHITE_CURRENT,
}
_CONTACT_BYTES = {"up": wiring.UP_CONTACTS, "down": wiring.DOWN_CONTACTS}
_WHOLE_EXPANDER = (1 << 8 * wiring.EXPANDER_BYTES) - 1
_BOTH = (0, 1)


class Roadside:
    """Channels are 0 and 1. Call `advance` for a time before anything else at that time."""

    def __init__(self, controller: Controller, travel: float = 1) -> None:
        """`travel` multiplies the barriers' times."""
        self.relays = Relays(wiring.RELAY_NAMES)
        self.lamps = Lamps(controller.signals)
        self.barriers = {name: Barrier(travel=travel) for name in controller.barriers}
        self.up = [0, 0]  # each channel's expander, first byte lowest
        self._read_low = [0, 0]  # expander bits that a fault holds
        self._read_high = [0, 0]
        self._cut_off: set[int] = set()
        self._shown: dict[type, object] = {}
        self._records: list[Record] = []
        self._own_due_us = 0.0
        self._settle(0)

    @property
    def due_us(self) -> float:
        """Nothing changes before this."""
        return min(self._own_due_us, self.relays.due_us)

    def at_power_up(self) -> list[Record]:
        return self.advance(0)

    def edge(self, channel: int, outputs: int, time_us: float) -> None:
        self.relays.edge(channel, outputs, time_us)

    def steady_until_us(self, channel: int, outputs: int, next_cycle_us: float) -> float:
        return min(self._own_due_us, self.relays.steady_until_us(channel, outputs, next_cycle_us))

    def advance(self, time_us: float) -> list[Record]:
        """Moves everything up to this time, and returns what was seen to change."""
        while (due_us := self.due_us) <= time_us:
            self.relays.advance(due_us)
            self._settle(due_us)
        records, self._records = self._records, []
        return records

    def apply(self, channels: Sequence[int], signal: str, value: int, time_us: int) -> None:
        """A trace signal. Given to one channel, a lamp's is about that channel's sensor."""
        owner, _, part = signal.rpartition(".")
        if owner in self.barriers:
            self._break_barrier(channels, owner, part, value)
        elif owner in self.lamps.signals:
            self._break_lamp(channels, owner, part, value)
        elif part == "flasher":
            self.lamps.run_flasher(bool(value), time_us)
        elif part == "expander":
            self._cut_off = self._cut_off - {*channels} if value else self._cut_off | {*channels}
        else:
            self._break_relay(channels, owner.removeprefix(f"{OWN}."), part, value, time_us)
        self._settle(time_us)
        self._own_due_us = time_us  # so that the next `advance` hands out the records

    def _break_barrier(self, channels: Sequence[int], name: str, part: str, value: int) -> None:
        end, _, fault = part.partition("_contact_")
        if fault:
            bit = 1 << 8 * _CONTACT_BYTES[end] + list(self.barriers).index(name)
            _hold(self._read_low if fault == "open" else self._read_high, channels, bit, value)
        else:
            setattr(self.barriers[name], part, bool(value))

    def _break_lamp(self, channels: Sequence[int], name: str, part: str, value: int) -> None:
        lamp = part.removesuffix("_sensor_stuck")
        bit = 1 << 8 * _LAMP_BYTES[lamp] + self.lamps.signals.index(name)
        if lamp != part:
            _hold(self._read_high, channels, bit, value)
        elif value:
            _hold(self._read_low, channels, bit, 0)
            self.lamps.broken.discard((name, lamp))
        elif len(channels) == 1:
            _hold(self._read_low, channels, bit, 1)
        else:
            self.lamps.broken.add((name, lamp))

    def _break_relay(
        self, channels: Sequence[int], relay: str, part: str, value: int, time_us: int
    ) -> None:
        for channel in channels:
            if part == "welded":
                self.relays.weld(channel, relay, bool(value), time_us)
            else:
                self.relays.relays[channel][wiring.RELAY_NAMES.index(relay)].dead = not value

    def _settle(self, time_us: float) -> None:
        acting = self.relays.up[0] & self.relays.up[1]  # their make contacts are in series
        self.lamps.advance(time_us)
        self.lamps.whites_connected = bool(acting & wiring.WHITE)
        self.lamps.reds_connected = not acting & (wiring.WHITE | wiring.DARK)
        for barrier in self.barriers.values():
            barrier.lower, barrier.rise = bool(acting & wiring.LOWER), bool(acting & wiring.RAISE)
            barrier.advance(time_us)
        self._own_due_us = min([self.lamps.due_us, *(b.due_us for b in self.barriers.values())])
        self._sense()
        self._report(round(time_us), acting)

    def _sense(self) -> None:
        true = wiring.PATTERN << 8 * wiring.PROOF
        for lamp in LAMPS:
            true |= self.lamps.current(lamp) << 8 * _LAMP_BYTES[lamp]
        for index, barrier in enumerate(self.barriers.values()):
            if barrier.position in _CONTACT_BYTES:
                true |= 1 << 8 * _CONTACT_BYTES[barrier.position] + index
        for channel in _BOTH:
            low = _WHOLE_EXPANDER if channel in self._cut_off else self._read_low[channel]
            self.up[channel] = (true | self.relays.up[channel] | self._read_high[channel]) & ~low

    def _report(self, time_us: int, acting: int) -> None:
        protected = int(bool(acting & wiring.PROTECTED))
        aspect = "protected" if acting & wiring.SOUND else "defect"
        lights = self.lamps.aspects()
        positions = {name: barrier.position for name, barrier in self.barriers.items()}
        self._show((lights, positions), Road(time_us, lights, positions))
        aspect = aspect if protected else "not_protected"
        self._show(aspect, Indicator(time_us, aspect))
        self._show(protected, Output(time_us, settings.PROTECTED, protected, 1 - protected))

    def _show(self, seen: object, record: Record) -> None:
        if self._shown.get(type(record)) != seen:
            self._shown[type(record)] = seen
            self._records.append(record)


def _hold(held: list[int], channels: Sequence[int], bit: int, value: int) -> None:
    for channel in channels:
        held[channel] = held[channel] | bit if value else held[channel] & ~bit
