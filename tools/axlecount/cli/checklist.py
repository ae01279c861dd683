"""`axlecount checklist`."""

import argparse

from axlecount.cli import options as shared
from axlecount.cli.check import add_site_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_file(parser)
    shared.add_evaluator(parser)


def run(options: argparse.Namespace) -> int:
    from axlecount.files.station import chosen, load_station
    from axlecount.image.build import pico_outputs
    from axlecount.paperwork.checklist import checklist

    station = load_station(options.site, options.encoding)
    evaluators = chosen(station, options.evaluator, options.site)
    for each in evaluators:
        pico_outputs(each.site, options.site)
    print("\n".join(checklist(station, evaluators)))
    return 0
