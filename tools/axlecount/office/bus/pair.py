"""Two channels on a bus, as the office reads them: their status and their logs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from axlecount.firmware.board import CYCLE_US, TICKS_MASK
from axlecount.firmware.evaluator import settings
from axlecount.firmware.tables import codes
from axlecount.firmware.tables import registers as at
from axlecount.model.channel import Event, has_detail, long_value
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.site import Site
from axlecount.model.status import Status
from axlecount.office.bus.client import Bus, BusError

AnyStatus = Status | ControllerStatus
Own = TypeVar("Own", Status, ControllerStatus)

_EVENTS_AT_ONCE = 15  # 120 registers
_PLACE = 4  # a signature's first words: the boot, and the log's next number
_MOST_TRIES = 3  # for a status that does not change while it is read


class Gap(NamedTuple):
    """Events that the board had overwritten before they were read."""

    sequence: int
    missing: int


class Pair(ABC, Generic[Own]):
    """The head is the part of the status block that is read in every round."""

    detail_size: int

    def __init__(
        self, name: str, site: Site, bus: Bus, site_id: int, units: Sequence[int], head_size: int
    ) -> None:
        self.name = name  # in the journal
        self.site = site
        self.bus = bus
        self.units = dict(zip(codes.CHANNELS, units, strict=True))
        self._site_id = site_id
        self._head_size = head_size
        self._blocks: dict[str, list[int]] = {}
        self._details: dict[str, list[int]] = {}
        self._whole_at: dict[str, list[int]] = {}  # the head that the rest belongs to
        self._earlier_boots: dict[str, int] = {}

    @abstractmethod
    def _decode_status(self, block: Sequence[int]) -> Own: ...

    @abstractmethod
    def _decode_event(self, entry: Sequence[int], status: Own) -> Event: ...

    def status(self, channel: str, *, tries: int = _MOST_TRIES) -> Own:
        """All of it. Under a passing train, its details may be a moment older than its head."""
        if channel not in self._blocks:
            self._read_block(channel, at.STATUS_SIZE)
        for attempt in range(_MOST_TRIES):
            before = self._blocks[channel]
            detail = self._read_detail(channel) if has_detail(before) else []
            block = self._read_block(channel, at.STATUS_SIZE)
            if not has_detail(block):
                before, detail = block, []
            self._details[channel], self._whole_at[channel] = detail, self._signature(before)
            same_run = long_value(before, at.BOOT) == long_value(block, at.BOOT)
            if same_run and (self.is_whole(channel) or attempt + 1 >= tries):
                return self._decoded(channel, block + detail)
        text = f"{self.bus.port}: unit {self.units[channel]} restarts again and again"
        raise BusError("no_answer", text)

    def glance(self, channel: str) -> Own:
        """Reads the head alone. If that has changed, the status has no details."""
        size = self._head_size if channel in self._blocks else at.STATUS_SIZE
        block = self._read_block(channel, size)
        detail = self._details[channel] if self.is_whole(channel) else []
        return self._decoded(channel, block + detail)

    def is_whole(self, channel: str) -> bool:
        """Whether nothing has happened since all of the status was read."""
        block = self._blocks.get(channel)
        return bool(block and self._whole_at.get(channel) == self._signature(block))

    def has_logged(self, channel: str) -> bool:
        """Whether it has logged an event, or started, since all of the status was read."""
        block, whole_at = self._blocks.get(channel), self._whole_at.get(channel)
        return not (block and whole_at) or self._signature(block)[:_PLACE] != whole_at[:_PLACE]

    def events(self, status: Own, sequence: int) -> tuple[list[Event | Gap], int]:
        """The next few of the events from `sequence` up to this status, and where to go on.

        They belong to the status's boot only if a later status still has that boot.
        """
        waiting = (status.log_next - sequence) & TICKS_MASK
        lost = max(waiting - at.LOG_EVENTS, 0)
        found: list[Event | Gap] = [Gap(sequence, lost)] if lost else []
        first = (sequence + lost) & TICKS_MASK
        count = min(waiting - lost, _EVENTS_AT_ONCE, at.LOG_EVENTS - first % at.LOG_EVENTS)
        for number, entry in enumerate(self._entries(status, first, count), first):
            is_there = long_value(entry, at.EVENT_SEQUENCE) == number and entry[at.EVENT_KIND]
            found.append(self._event(entry, status) if is_there else Gap(number, 1))
        return found, (first + count) & TICKS_MASK

    def whole_log(self, channel: str) -> tuple[Own, list[Event | Gap]]:
        status, entries, sequence = self.status(channel), [], 0
        while sequence != status.log_next:
            found, sequence = self.events(status, sequence)
            entries += found
        if self.glance(channel).boot != status.boot:
            raise BusError("no_answer", "it restarted while its log was read; try again")
        return status, entries

    def _entries(self, status: Own, first: int, count: int) -> list[list[int]]:
        """A reply does not name its address, so one with other events is asked for again."""
        address = status.log_address + at.EVENT_SIZE * (first % at.LOG_EVENTS)
        for _ in range(2):
            words = self.bus.read_input(self.units[status.channel], address, at.EVENT_SIZE * count)
            entries = [words[n : n + at.EVENT_SIZE] for n in range(0, len(words), at.EVENT_SIZE)]
            numbers = [long_value(entry, at.EVENT_SEQUENCE) for entry in entries]
            if numbers == list(range(first, first + count)):
                break
        return entries

    def _event(self, entry: list[int], status: Own) -> Event:
        try:
            return self._decode_event(entry, status)
        except LookupError:  # a newer firmware's, perhaps: keep it as it is
            uptime_ms = long_value(entry, at.EVENT_UPTIME) * CYCLE_US // 1000
            details = {"words": entry[at.EVENT_KIND :]}
            return Event(long_value(entry, at.EVENT_SEQUENCE), uptime_ms, "unknown", details)

    def _signature(self, block: list[int]) -> list[int]:
        """The head, but for what changes with time alone."""
        parts = ((at.BOOT, at.UPTIME), (at.LOG_NEXT, at.CYCLE_US), (at.DAMPED, self._head_size))
        return [word for start, end in parts for word in block[start:end]]

    def _read_detail(self, channel: str) -> list[int]:
        try:
            return self.bus.read_input(self.units[channel], at.DETAIL, self.detail_size)
        except BusError:
            del self._blocks[channel]
            raise

    def _read_block(self, channel: str, size: int) -> list[int]:
        """After any failure it starts afresh, since another board may have been fitted."""
        unit, old = self.units[channel], self._blocks.pop(channel, [])
        block = self.bus.read_input(unit, 0, size) + old[size:]
        if block[at.VERSION] != at.MAP_VERSION:
            text = f"has register map {block[at.VERSION]}, not {at.MAP_VERSION}"
            raise self.bus.nonsense(unit, "not_an_evaluator", text)
        where = f"{self.bus.port}: unit {unit}"
        if long_value(block, at.SITE_ID) != self._site_id:
            raise BusError("other_site", f"{where} was flashed from another site file")
        if block[at.CHANNEL] != codes.CHANNELS.index(channel):
            raise BusError("other_site", f"{where} is not channel {channel}")
        boot = long_value(block, at.BOOT)
        if old and (last_boot := long_value(old, at.BOOT)) != boot:
            if self._earlier_boots.get(channel) == boot:  # a board never returns to a boot
                self.bus.errors.add(unit, "two_replies")
            self._earlier_boots[channel] = last_boot
        self._blocks[channel] = block
        return block

    def _decoded(self, channel: str, block: list[int]) -> Own:
        try:
            return self._decode_status(block)
        except (LookupError, settings.SiteError):
            self._whole_at.pop(channel, None)
            text = "gives a status that makes no sense"
            raise self.bus.nonsense(self.units[channel], "not_an_evaluator", text) from None
