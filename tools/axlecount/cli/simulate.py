"""`axlecount simulate`."""

import argparse
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.errors import CommandError, InputError

if TYPE_CHECKING:
    from axlecount.model.records import Record
    from axlecount.model.signals import Row
    from axlecount.model.station import Evaluator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", type=Path, metavar="SCENARIO", help="the scenario file (TOML)")
    add_reporting(parser)
    shared.add_encoding(parser)


def add_reporting(parser: argparse.ArgumentParser) -> None:
    """`demo` takes the same."""
    shared.add_json(parser)
    shared.add_pictures(parser)
    parser.add_argument(
        "--trace", type=Path, metavar="FILE", help="write the signals, for `replay`"
    )


def run(options: argparse.Namespace) -> int:
    from axlecount.bench.errands import office_reset
    from axlecount.bench.glances import watched
    from axlecount.files.scenario import load_station_scenario
    from axlecount.files.trace import write_trace
    from axlecount.firmware.tables.registers import KEY_BYTES
    from axlecount.model.holding import runs
    from axlecount.recordings.tape import Tape
    from axlecount.run_report.expectations import Examiner
    from axlecount.run_report.report import Account, Wanted
    from axlecount.track.scenario import CollisionError
    from axlecount.words import counted

    def play(evaluator: "Evaluator", rows: "Iterable[Row]") -> "Iterator[Record]":
        part = scenario.parts[evaluator.name]
        return watched(
            part.site,
            rows,
            tape.end_us,
            key=key if part.office_resets else None,
            each_wheel=bool(options.plot or options.vcd),
            moments_us=[each.time_us for each in part.expectations],
            errands=[
                (at, partial(office_reset, key, section, kind))
                for at, section, kind in part.office_resets
            ],
        )

    shared.check_outputs([options.plot, options.vcd, options.trace], [options.scenario])
    scenario = load_station_scenario(options.scenario, options.encoding)
    try:
        tape = Tape(scenario.rows(), options.scenario)
    except CollisionError as error:
        raise InputError(str(error), options.scenario) from None
    key = bytes(KEY_BYTES)  # it never leaves this run
    examiners = {name: Examiner(part.expectations) for name, part in scenario.parts.items()}
    with tape:
        wanted = Wanted(options.json, options.plot, options.vcd)
        account = Account(f"{scenario.name} (simulated)", scenario.station, tape, wanted)
        if options.trace:
            with options.trace.open("w", encoding="utf-8") as stream:
                write_trace(stream, tape)
        played = runs(scenario.station, tape, play)
        account.tell({name: examiners[name].examined(run) for name, run in played.items()})
    if unmet := sum(examiner.unmet for examiner in examiners.values()):
        total = sum(len(part.expectations) for part in scenario.parts.values())
        raise CommandError(f"{options.scenario}: {unmet} of {counted(total, 'expectation')} unmet")
    return 0
