"""What every channel tells the office, decoded into names: its header, faults and events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from axlecount.firmware.board import CYCLE_US
from axlecount.firmware.tables import codes
from axlecount.firmware.tables import registers as at
from axlecount.firmware.tables.rows import Value

Subjects = Mapping[int, Sequence[str]]  # a pair's names for each kind, such as codes.OF_POINT
Detail = str | int | bool | list[str] | list[int] | None
Details = dict[str, Any]  # each a `Detail`. The table of events gives each kind its keys and types.

_EVENT_WORDS = {"subject": at.EVENT_SUBJECT, "first": at.EVENT_FIRST, "second": at.EVENT_SECOND}


@dataclass(frozen=True)
class Fault:
    code: int
    name: str
    subjects: tuple[str, ...]  # the points, sections, signals or the like that it concerns
    unit: str
    cause: str
    remedy: str


@dataclass(frozen=True)
class Event:
    sequence: int
    uptime_ms: int
    kind: str  # one of codes.EVENT_NAMES
    details: Details


@dataclass(frozen=True, kw_only=True)
class Header:
    channel: str
    release: str
    firmware_id: int
    site_id: int
    boot: int
    uptime_ms: int
    log_next: int
    halted: bool
    test_mode: bool
    cycle_us: int
    worst_cycle_us: int
    driven: tuple[str, ...]
    relays_up: tuple[str, ...]
    # From the detail block. None if that was not read.
    overruns: int | None = None
    recent_cycle_us: int | None = None
    supply_permille: int | None = None
    log_address: int = at.LOG  # of the log whose sequence numbers `log_next` counts


def has_detail(block: Sequence[int]) -> bool:
    return bool(block[at.FLAGS] & at.FLAG_DETAIL)


def decode_header(block: Sequence[int], outputs: Sequence[str]) -> Header:
    """`block` is the status block, followed by the detail block if that was read."""
    release, flags, detail = block[at.RELEASE], block[at.FLAGS], block[at.STATUS_SIZE :]
    return Header(
        channel=codes.CHANNELS[block[at.CHANNEL]],
        release=f"{release // 10000}.{release // 100 % 100}.{release % 100}",
        firmware_id=long_value(block, at.FIRMWARE_ID),
        site_id=long_value(block, at.SITE_ID),
        boot=long_value(block, at.BOOT),
        uptime_ms=long_value(block, at.UPTIME) * CYCLE_US // 1000,
        log_next=long_value(block, at.LOG_NEXT),
        halted=bool(flags & at.FLAG_HALTED),
        test_mode=bool(flags & at.FLAG_TEST_MODE),
        cycle_us=block[at.CYCLE_US],
        worst_cycle_us=block[at.WORST_CYCLE_US],
        driven=named(block[at.DRIVEN], outputs),
        relays_up=named(block[at.RELAYS_UP], outputs),
        overruns=detail[at.OVERRUNS] if detail else None,
        recent_cycle_us=detail[at.RECENT_CYCLE_US] if detail else None,
        supply_permille=detail[at.SUPPLY_PERMILLE] if detail else None,
    )


def decode_fault(code: int, mask: int, subjects: Subjects) -> Fault:
    row = codes.FAULTS[code]
    concerned = named(mask, subjects.get(row.of, ()))
    return Fault(code, row.name, concerned, *row.in_english())


def decode_entry(entry: Sequence[int], subjects: Subjects) -> Event:
    """One of the log's. Raises LookupError on a number that has no meaning."""
    row = codes.EVENTS[entry[at.EVENT_KIND]]
    details = {value.key: _detail(value, entry, subjects) for value in row.values}
    uptime_ms = long_value(entry, at.EVENT_UPTIME) * CYCLE_US // 1000
    return Event(long_value(entry, at.EVENT_SEQUENCE), uptime_ms, row.name, details)


def _detail(value: Value, entry: Sequence[int], subjects: Subjects) -> Detail:
    number = entry[_EVENT_WORDS[value.word]] % (1 << value.bits.stop) >> value.bits.start
    if value.set_of == codes.OF_THE_FAULT:
        return list(decode_fault(entry[at.EVENT_SUBJECT], number, subjects).subjects)
    if value.set_of is not None:
        return list(named(number, subjects[value.set_of]))
    if value.one_of is not None:
        return subjects[value.one_of][number]
    if value.names:
        return value.names[number]
    return bool(number) if value.is_flag else number


def long_value(block: Sequence[int], address: int) -> int:
    return block[address] << at.REGISTER_BITS | block[address + 1]


def named(mask: int, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for index, name in enumerate(names) if mask >> index & 1)
