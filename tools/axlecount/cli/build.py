"""`axlecount build`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared

if TYPE_CHECKING:
    from axlecount.image.pairs import BoardPair
    from axlecount.model.station import Station


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="gets the folders A and B; for a station, E1/A and so on",
    )


def add_inputs(parser: argparse.ArgumentParser) -> None:
    """What a build is made from. `flash` takes the same."""
    shared.add_site(parser)
    shared.add_evaluator(parser)
    parser.add_argument("--controller", action="store_true", help="only the crossing controller")
    shared.add_key(parser)


def load_inputs(options: argparse.Namespace) -> "tuple[Station, list[BoardPair]]":
    """The pairs of boards that the options choose, or else all."""
    from axlecount.errors import InputError
    from axlecount.files.key import load_key
    from axlecount.files.station import chosen, load_station
    from axlecount.image.build import pico_outputs
    from axlecount.image.pairs import controller_pairs, evaluator_pair

    if options.controller and options.evaluator:
        raise InputError("give --evaluator or --controller, not both")
    station = load_station(options.site, options.encoding)
    key = load_key(options.key) if options.key else None
    pairs = []
    for each in () if options.controller else chosen(station, options.evaluator, options.site):
        outputs = pico_outputs(each.site, options.site)
        if left_out := [name for name in each.site.section_names if name not in outputs]:
            _warn(
                f"no relay pair shows {', '.join(left_out)}. "
                f"The Pico's pairs show {', '.join(outputs)}; `outputs` in the site file chooses."
            )
        pairs.append(evaluator_pair(station, each, key))
    pairs += [] if options.evaluator else controller_pairs(station)
    if not pairs:
        raise InputError("this site has no [controller]", options.site)
    return station, pairs


def run(options: argparse.Namespace) -> int:
    from axlecount.image.build import write_build
    from axlecount.image.pairs import stale_builds

    station, pairs = load_inputs(options)
    for pair in pairs:
        out = options.out / pair.name
        for channel, files in write_build(pair.settings, pair.key, out, pair.application).items():
            size_kb = sum(len(data) for data in files.values()) / 1000
            print(f"{out / channel}: {len(files)} files, {size_kb:.0f} kB")
    keyed = any(pair.key for pair in pairs)
    print(f"Remote reset is {'on: these folders hold the site key' if keyed else 'off'}.")
    for folder in stale_builds(station, options.out):
        _warn(f"{folder} is from an earlier build, and no board of this site; do not use it.")
    return 0


def _warn(text: str) -> None:
    print(f"axlecount: warning: {text}", file=sys.stderr)
