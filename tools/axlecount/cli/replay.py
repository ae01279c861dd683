"""`axlecount replay`."""

import argparse
from pathlib import Path

from axlecount.cli import options as shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", type=Path, metavar="TRACE", help="CSV of time_us,signal,value")
    shared.add_site(parser)
    shared.add_json(parser)


def run(options: argparse.Namespace) -> int:
    from axlecount.bench.bench import play
    from axlecount.files.site import load_site
    from axlecount.files.tape import Tape
    from axlecount.files.text import open_text
    from axlecount.files.trace import read_trace

    site = load_site(options.site, options.encoding)
    with open_text(options.trace, options.encoding) as stream:
        tape = Tape(read_trace(stream, options.trace, site), options.trace)
    with tape:
        for record in play(site, tape):
            shared.print_json(record.json())
    return 0
