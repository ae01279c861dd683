"""`axlecount operator`."""

import argparse
import getpass
import sys
from pathlib import Path

from axlecount.cli import options as shared
from axlecount.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action",
        choices=("add", "remove", "list"),
        help="add asks for the passphrase, or reads it from a pipe; it also sets a new one",
    )
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument(
        "--office", type=Path, required=True, metavar="FILE", help="the office's configuration"
    )
    shared.add_encoding(parser)


def run(options: argparse.Namespace) -> int:
    from axlecount.office.config import load_config
    from axlecount.office.journal.database import Database
    from axlecount.office.resets.operators import Operators

    if (options.action == "list") != (options.name is None):
        raise InputError("add and remove take a name, and list takes none")
    operators = Operators(Database(load_config(options.office, options.encoding).journal))
    if options.action == "add":
        operators.add(options.name, _passphrase())
    elif options.action == "remove":
        operators.remove(options.name)
    print("\n".join(["Operators:", *(f"  {name}" for name in operators.names() or ["none"])]))
    return 0


def _passphrase() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline(1024).rstrip("\r\n")
    passphrase = getpass.getpass("Passphrase: ")
    if passphrase != getpass.getpass("Once more: "):
        raise InputError("the two passphrases differ")
    return passphrase
