"""`axlecount archive`."""

import argparse
from pathlib import Path

from axlecount.cli import options as shared
from axlecount.errors import CommandError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--office", type=Path, required=True, metavar="FILE", help="the office's configuration"
    )
    parser.add_argument(
        "--before",
        required=True,
        metavar="DATE",
        help="move the events before this, such as 2026-01-01; local time unless a zone is given",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="a new file, or an earlier archive"
    )
    shared.add_encoding(parser)


def run(options: argparse.Namespace) -> int:
    import sqlite3
    from contextlib import closing

    from axlecount.office.config import load_config
    from axlecount.office.journal.archive import archive
    from axlecount.office.journal.database import Database
    from axlecount.office.journal.events import now_ms
    from axlecount.office.journal.queries import calendar_ms
    from axlecount.words import counted

    try:
        before_ms = min(calendar_ms(options.before), now_ms())
    except ValueError:
        cause = f"{options.before!r} is no date; write it as 2026-01-01 or 2026-01-01T06:00"
        raise InputError(f"--before: {cause}") from None
    journal = load_config(options.office, options.encoding).journal
    if not journal.is_file():
        raise InputError("there is no journal here yet", journal)
    shared.check_outputs([options.out], [journal, options.office])
    try:
        with closing(Database(journal)) as database:
            moved = archive(database, options.out, before_ms)
    except sqlite3.OperationalError as error:
        raise CommandError(f"{error}. No event is lost; mend that, and run this again") from None
    print(f"Moved {counted(moved, 'event')} to {options.out}. To look at them:")
    print(f"  axlecount office {options.office} --archive {options.out}")
    return 0
