"""Writes a run for PulseView or GTKWave. PulseView reads single bits only, so all is bits."""

import heapq
import re
import unicodedata
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import TextIO

from vcd import VCDWriter

from axlecount.firmware.tables import codes
from axlecount.model.signals import END
from axlecount.pictures.curves import ASPECTS, ROAD, Change, Subject, input_changes
from axlecount.recordings.tape import Tape


def write_vcd(stream: TextIO, site: Subject, rows: Tape, results: Tape) -> None:
    """An input that the channels get differently is there for each, and any other once."""
    own = {signal.rpartition(":")[2] for signal in rows.signals if ":" in signal}
    inputs = [
        shown
        for name in site.inputs
        for shown in ([f"{c}:{name}" for c in codes.CHANNELS] if name in own else [name])
        if name in own or name in rows.signals or name.endswith((".s1", ".s2", ".ok"))
    ]
    contacts = [name for name in results.signals if ":" not in name]
    states = [
        f"{c}:{s}.{state}"
        for c in codes.CHANNELS
        for s in site.section_names
        for state in codes.STATE_NAMES
    ]
    road = [bit for name in results.signals if name.startswith(ROAD) for bit in _aspect_bits(name)]
    most = max((value for _, name, value in results if name.endswith(".axles")), default=0)
    places = range(max(most.bit_length(), 1))
    counts = [f"A:{name}.axles{place}" for name in site.section_names for place in places]
    with VCDWriter(stream, timescale="1 us", date="", version="axlecount") as writer:
        wires, taken = {}, set[str]()
        for name in (*inputs, *contacts, *states, *counts, *road):
            first = int(name.endswith(".disturbed"))
            wires[name] = writer.register_var("axlecount", _wire(name, taken), "wire", 1, first)
        changes = heapq.merge(input_changes(rows, site), _bits(results, places), key=itemgetter(0))
        for time_us, name, value in changes:
            if wire := wires.get(name) or (name.startswith("A:") and wires.get(name[2:])):
                writer.change(wire, time_us, value)
        writer.flush(rows.end_us)


def _bits(results: Iterable[tuple[int, str, int]], places: range) -> Iterator[Change]:
    for time_us, name, value in results:
        owner, _, part = name.rpartition(".")
        if name.startswith(ROAD):
            bits = enumerate(_aspect_bits(name))
            yield from (Change(time_us, bit, int(n == value)) for n, bit in bits)
        elif part == "state":
            yield from (
                Change(time_us, f"{owner}.{s}", int(n == value))
                for n, s in enumerate(codes.STATE_NAMES)
            )
        elif part == "axles":
            yield from (Change(time_us, f"{name}{place}", value >> place & 1) for place in places)
        elif name != END:
            yield Change(time_us, name, value)


def _aspect_bits(name: str) -> list[str]:
    owner, _, kind = name.rpartition(".")
    return [f"{owner}.shows_{aspect}" for aspect in ASPECTS[kind]]


def _wire(name: str, taken: set[str]) -> str:
    """A name that any reader takes: ASCII with no spaces. `replay` still knows its signal."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    wire = re.sub(r"\W", "_", letters)
    while wire in taken:
        wire += "_"
    taken.add(wire)
    return wire
