"""`axlecount log`."""

import argparse
from itertools import product

from axlecount.cli import options as shared
from axlecount.firmware.tables.codes import CHANNELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_bus(parser)
    shared.add_evaluator(parser)
    parser.add_argument("--channel", type=str.upper, choices=CHANNELS, help="default: both")


def run(options: argparse.Namespace) -> int:
    """Exits 1 if a channel does not answer."""
    from axlecount.files.text import notice
    from axlecount.office.bus.client import BusError
    from axlecount.office.bus.remote import pairs_of
    from axlecount.office.terminal.log_text import log_document, log_lines
    from axlecount.office.terminal.visit import sites_on_one_bus, visiting

    sites, failed = sites_on_one_bus(options.site, options.encoding, options.evaluator), False
    with visiting(options.port, sites[0]) as bus:
        pairs = [pair for site in sites for pair in pairs_of(site, bus)]
        for pair, channel in product(pairs, [options.channel] if options.channel else CHANNELS):
            try:
                status, entries = pair.whole_log(channel)
            except BusError as error:
                notice(f"{pair.name}, channel {channel}: {error}")
                failed = True
                continue
            if options.json:
                for entry in entries:
                    shared.print_json(log_document(pair.name, status, entry))
            else:
                print("\n".join(log_lines(pair.name, status, entries)))
    return int(failed)
