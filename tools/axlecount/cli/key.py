"""`axlecount key`."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as as17.key")


def run(options: argparse.Namespace) -> int:
    from axlecount.files.key import make_key

    make_key(options.file)
    print(f"Wrote {options.file}. Give it to both boards and the office, and keep it secret.")
    return 0
