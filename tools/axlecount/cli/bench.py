"""`axlecount bench`."""

import argparse
import json
from contextlib import ExitStack, suppress
from pathlib import Path

from axlecount.cli import options as shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_site(parser)
    parser.add_argument(
        "--office-port", type=Path, required=True, metavar="PATH", help="where to link the terminal"
    )
    shared.add_key(parser)
    parser.add_argument("--trace", type=Path, help="play these signals, in real time")
    shared.add_json(parser, "the contacts and events, one JSON object a line")


def run(options: argparse.Namespace) -> int:
    from axlecount.bench.live_station import live_benches, terminals, wait_for
    from axlecount.files.key import load_key
    from axlecount.files.station import load_station
    from axlecount.files.text import notice, open_text
    from axlecount.files.trace import read_trace
    from axlecount.model.records import Record
    from axlecount.recordings.tape import Tape
    from axlecount.run_report.timeline import line_of
    from axlecount.words import listed

    def show(evaluator: str, record: Record) -> None:
        name = evaluator if station.is_split else ""
        document = record.json() | ({"evaluator": name} if name else {})
        if line := json.dumps(document) if options.json else line_of(record, name):
            print(line, flush=True)

    station = load_station(options.site, options.encoding)
    key = load_key(options.key) if options.key else None
    shared.end_on_termination()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        benches = live_benches(station, options.office_port, key, show)
        if options.trace:
            with open_text(options.trace, options.encoding) as stream:
                rows = read_trace(stream, options.trace, station.layout)
                tape = stack.enter_context(Tape(rows, options.trace))
            for bench in benches:
                bench.schedule(stack.enter_context(Tape(tape, options.trace)))  # for its own thread
        for bench in benches:
            stack.enter_context(bench)
        for bus, path in terminals(station, options.office_port).items():
            here = [each for each in station.evaluators if each.bus == bus]
            pairs = [each.units for each in here]
            pairs += [each.site.controller.units for each in here if each.site.controller]
            units = listed(str(unit) for pair in pairs for unit in pair)
            baud = station.setting("office", "baud")
            notice(f"Modbus RTU on {path}, {baud} baud, units {units}. Ctrl-C ends it.")
        wait_for(benches)
    return 0
