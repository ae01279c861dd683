"""`axlecount build`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared

if TYPE_CHECKING:
    from axlecount.model.site import Site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="gets the folders A and B"
    )


def add_inputs(parser: argparse.ArgumentParser) -> None:
    """What a build is made from. `flash` takes the same."""
    shared.add_site(parser)
    shared.add_key(parser)


def load_inputs(options: argparse.Namespace) -> "tuple[Site, bytes | None]":
    from axlecount.files.key import load_key
    from axlecount.files.site import load_site
    from axlecount.image.build import pico_outputs

    site = load_site(options.site, options.encoding)
    outputs = pico_outputs(site, options.site)
    key = load_key(options.key) if options.key else None
    if left_out := [name for name in site.section_names if name not in outputs]:
        print(
            f"axlecount: warning: no relay pair shows {', '.join(left_out)}. "
            f"The Pico's pairs show {', '.join(outputs)}; `outputs` in the site file chooses.",
            file=sys.stderr,
        )
    return site, key


def run(options: argparse.Namespace) -> int:
    from axlecount.image.build import write_build

    site, key = load_inputs(options)
    for channel, files in write_build(site, key, options.out).items():
        size_kb = sum(len(data) for data in files.values()) / 1000
        print(f"{options.out / channel}: {len(files)} files, {size_kb:.0f} kB")
    print(f"Remote reset is {'on: these folders hold the site key' if key else 'off'}.")
    return 0
