"""`axlecount replay`."""

import argparse
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.cli import recording
from axlecount.errors import InputError

if TYPE_CHECKING:
    from axlecount.model.records import Record
    from axlecount.model.signals import Row
    from axlecount.model.site import Site
    from axlecount.model.station import Station
    from axlecount.recordings.tape import Tape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", type=Path, metavar="TRACE", help=recording.FORMATS)
    shared.add_site(parser)
    shared.add_evaluator(parser)
    shared.add_json(parser)
    shared.add_pictures(parser)
    parser.add_argument(
        "--start-clear", action="store_true", help="begin with every section reset and clear"
    )
    recording.add_arguments(parser)
    target = parser.add_argument_group("emulated Picos, which are far slower")
    target.add_argument("--target", choices=("unix", "pico"), default="unix")
    target.add_argument("--uf2", type=Path, metavar="FILE", help="MicroPython's RPI_PICO image")


def run(options: argparse.Namespace) -> int:
    from axlecount.files.station import chosen, load_station
    from axlecount.model.holding import runs
    from axlecount.model.station import Station
    from axlecount.model.station_signals import own_rows
    from axlecount.recordings.tape import Tape
    from axlecount.run_report.report import Account, Wanted

    if (options.target == "pico") != bool(options.uf2):
        raise InputError("--target pico and --uf2 FILE go together")
    shared.check_outputs([options.plot, options.vcd], [options.trace, options.site])
    station = load_station(options.site, options.encoding)
    first, *others = chosen(station, options.evaluator, options.site)
    with ExitStack() as stack:
        tape = stack.enter_context(_read(options, station))
        if station.is_split and not others:
            tape = stack.enter_context(Tape(own_rows(station, tape, first), options.trace))
            station = Station.of(first.site)
        how = "emulated" if options.uf2 else "simulated"
        title = f"{station.name}: {options.trace.name} ({how})"
        account = Account(title, station, tape, Wanted(options.json, options.plot, options.vcd))
        account.tell(
            runs(station, tape, lambda each, rows: _records(options, each.site, rows, tape.end_us))
        )
    return 0


def _records(
    options: argparse.Namespace, site: "Site", rows: "Iterable[Row]", end_us: int
) -> "Iterator[Record]":
    from axlecount.track import lead_in

    if not options.start_clear:
        return _play(options, site, rows, end_us)
    lead_us = lead_in.lead_in_us(site)
    records = _play(options, site, lead_in.from_clear(site, rows, lead_us), end_us + lead_us)
    return lead_in.in_own_time(records, lead_us)


def _read(options: argparse.Namespace, station: "Station") -> "Tape":
    from axlecount.image.build import pico_outputs
    from axlecount.model.site import BENCH_PAIRS, PICO_PAIRS
    from axlecount.track.lead_in import key_clears

    for each in station.sites if options.uf2 else ():
        pico_outputs(each, options.site)
        if options.start_clear and not key_clears(each):
            cause = (
                "--start-clear presses the key of emulated Picos, and on this site only a sweep "
                "or the office clears a section after power-up. Put a reset and a sweep into "
                "the trace, or leave out --target pico"
            )
            raise InputError(cause, options.site)
    return recording.read(options, station.layout, PICO_PAIRS if options.uf2 else BENCH_PAIRS)


def _play(
    options: argparse.Namespace, site: "Site", rows: "Iterable[Row]", end_us: int
) -> "Iterator[Record]":
    if options.uf2:
        from axlecount.emulator.run import play

        return play(site, rows, options.uf2)
    from axlecount.bench.glances import watched

    return watched(site, rows, end_us, each_wheel=bool(options.plot or options.vcd))
