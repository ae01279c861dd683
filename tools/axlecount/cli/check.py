"""`axlecount check`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.errors import InputError

if TYPE_CHECKING:
    from axlecount.model.station import Station


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_file(parser)
    parser.add_argument(
        "--pin",
        action="store_true",
        help="write the split into the site file, so that later changes rewire nothing",
    )
    parser.add_argument("--wiring", type=Path, metavar="FILE", help="write the wiring list (CSV)")
    office = parser.add_argument_group("the office's file")
    office.add_argument("--office", type=Path, metavar="FILE", help="write it")
    office.add_argument(
        "--port",
        action="append",
        default=[],
        help="once for each bus (default: /dev/ttyUSB0 and so on)",
    )
    office.add_argument("--key", type=Path, metavar="FILE", help="the site key, for resets")


def add_site_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", type=Path, metavar="SITE", help="the site file (TOML)")
    shared.add_encoding(parser)


def run(options: argparse.Namespace) -> int:
    from axlecount.files.station import load_station
    from axlecount.files.text import notice
    from axlecount.paperwork.site_text import explanation

    if (options.port or options.key) and not options.office:
        raise InputError("--port and --key go with --office FILE")
    inputs = [path for path in (options.site, options.key) if path]
    shared.check_outputs([options.wiring, options.office], inputs)
    station = load_station(options.site, options.encoding)
    files = _files(options, station)
    if options.pin:
        from axlecount.files.write_back import write_pins

        changed = write_pins(station, options.site, options.encoding)
        notice(f"{options.site}: the split is {'now' if changed else 'already'} pinned")
        station = load_station(options.site, options.encoding)
    for path, content in files.items():
        path.write_bytes(content)
        notice(f"{path}: written")
    print("\n".join(explanation(station)))
    return 0


def _files(options: argparse.Namespace, station: "Station") -> dict[Path, bytes]:
    from axlecount.files.key import load_key
    from axlecount.image.build import pico_outputs
    from axlecount.paperwork.office_file import office_file
    from axlecount.paperwork.wiring_list import wiring_list

    files = {}
    if options.wiring:
        for site in station.sites:
            pico_outputs(site, options.site)
        files[options.wiring] = wiring_list(station)
    if path := options.office:
        if options.key:
            load_key(options.key)
        files[path] = office_file(station, options.site, path, options.port, options.key)
        if path.is_file() and path.read_bytes() not in (b"", files[path]):
            cause = "this exists, and may hold your own settings; remove it, or choose another name"
            raise InputError(cause, path)
    return files
