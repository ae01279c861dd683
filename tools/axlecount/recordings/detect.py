"""Tells a trace from each kind of recording by what it holds, and reads any of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

from axlecount.errors import InputError
from axlecount.files import table
from axlecount.files.text import ZIP_MARK, as_text, notice, open_bytes
from axlecount.files.trace import find_header, read_trace
from axlecount.model.signals import Row
from axlecount.model.site import BENCH_PAIRS
from axlecount.model.station import Layout
from axlecount.recordings.columns import read_columns
from axlecount.recordings.edges import recording_rows
from axlecount.recordings.probes import Wiring, connect
from axlecount.recordings.recording import Hints, Recording
from axlecount.recordings.vcd import read_vcd

_HEAD_CHARACTERS = 8192


@dataclass(frozen=True)
class Source:
    """A file, and what the user has said of it."""

    path: Path
    wiring: Wiring = field(default_factory=Wiring)
    hints: Hints = field(default_factory=Hints)
    encoding: str | None = None


def read_rows(
    source: Source,
    site: Layout,
    pairs: int = BENCH_PAIRS,
    progress: Callable[[int, int], None] | None = None,
) -> Iterator[Row]:
    path = source.path
    with open_bytes(path) as raw:
        if raw.read(len(ZIP_MARK)) == ZIP_MARK:
            from axlecount.recordings.session import read_session  # numpy is slow to import

            yield from _played(read_session(raw, path, source.hints), source, site, pairs)
            return
        with as_text(raw, path, source.encoding, progress) as stream:
            if recording := _recording(stream, path, source.hints):
                yield from _played(recording, source, site, pairs)
                return
            rows = read_trace(stream, path, site, pairs)
            if source.wiring.mapped or source.wiring.inverted or source.hints != Hints():
                stream.seek(0)
                if not find_header(stream):
                    cause = "there are no rows of samples: numbers alone, with no empty column"
                    raise InputError(cause, path)
                flags = "--map, --invert, --sample-rate, --time-unit and --threshold"
                raise InputError(f"this is a trace; {flags} are for recordings", path)
            yield from rows


def _played(recording: Recording, source: Source, site: Layout, pairs: int) -> Iterator[Row]:
    yield from recording_rows(recording, connect(recording, source.wiring, site, pairs))
    if source.hints.threshold and not recording.comparators:
        notice(f"{source.path}: the mapped probes hold 0 and 1, so --threshold was not used")


def _recording(stream: TextIO, path: Path, hints: Hints) -> Recording | None:
    if find_header(stream):
        return None
    stream.seek(0)
    head = stream.read(_HEAD_CHARACTERS)
    if "$end" in head.lower().split() or path.suffix.lower() == ".vcd":
        if hints.time_unit:
            raise InputError("a VCD file gives its own unit; leave out --time-unit", path)
        return read_vcd(stream, path)
    for names in map(table.column_name, head.splitlines()[:60]):
        if "time_us" in names and names.count("_") < 4 and ("signal" in names or "value" in names):
            return None  # a trace that lacks a column
    return read_columns(stream, path, hints)
