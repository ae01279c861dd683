"""The flags that say how to read a recording, and the reading of it."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.errors import InputError

if TYPE_CHECKING:
    from axlecount.model.signals import Row
    from axlecount.model.station import Layout
    from axlecount.recordings.recording import Hints
    from axlecount.recordings.tape import Tape

FORMATS = "a trace (time_us,signal,value), or an instrument's CSV, VCD or sigrok session (.sr)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a logic analyser's or an oscilloscope's recording")
    group.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="PROBE=SIGNAL,...",
        help="such as D0=P1.s1,D1=P1.s2; a probe that bears a signal's name needs none",
    )
    group.add_argument(
        "--invert",
        action="append",
        default=[],
        metavar="PROBE,...",
        help="probes that are active low",
    )
    group.add_argument("--sample-rate", metavar="RATE", help="such as 20kHz, if the file has none")
    group.add_argument(
        "--time-unit",
        choices=("s", "ms", "us", "ns", "ps", "samples"),
        help="of the column of times, if the file does not say",
    )
    group.add_argument(
        "--threshold", metavar="VOLTS", help="turns voltages into levels; such as 1.65"
    )
    group.add_argument(
        "--hysteresis",
        metavar="VOLTS",
        help="width of the band around the threshold (default: a fifth of the threshold)",
    )


def read(options: argparse.Namespace, site: "Layout", pairs: int) -> "Tape":
    """All of it is checked before any is played."""
    from axlecount.progress import progress
    from axlecount.recordings.detect import Source, read_rows
    from axlecount.recordings.probes import Wiring
    from axlecount.recordings.tape import Tape

    lists = (",".join(given).split(",") for given in (options.map, options.invert))
    wiring = Wiring(*([each.strip() for each in names if each.strip()] for names in lists))
    source = Source(options.trace, wiring, _hints(options), options.encoding)
    with progress("reading") as show:
        rows = read_rows(source, site, pairs, show)
        return Tape(_lasting(rows, source.path) if options.start_clear else rows, source.path)


def _lasting(rows: "Iterable[Row]", path: Path) -> "Iterator[Row]":
    """A trace need have no edge. But one with no length would show nothing but the reset."""
    last = None
    for last in rows:
        yield last
    if last is None or last[:2] == (0, "end"):
        raise InputError("it is 0 s long, so with --start-clear it would only seem clear", path)


def _hints(options: argparse.Namespace) -> "Hints":
    from axlecount.recordings.clock import sample_rate
    from axlecount.recordings.recording import Hints
    from axlecount.recordings.threshold import Threshold, volts

    flag = "--sample-rate"
    try:
        rate_hz = sample_rate(options.sample_rate) if options.sample_rate else None
        flag = "--threshold"
        middle_v = None if options.threshold is None else volts(options.threshold)
        flag = "--hysteresis"
        band_v = None if options.hysteresis is None else volts(options.hysteresis)
        if band_v is not None and (band_v < 0 or middle_v is None):
            raise ValueError("it needs --threshold, and must not be negative")
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    threshold = None if middle_v is None else Threshold.around(middle_v, band_v)
    return Hints(rate_hz, options.time_unit, threshold)
