"""`axlecount flash`."""

import argparse
import sys
from typing import TYPE_CHECKING

from axlecount.cli.build import add_inputs, load_inputs
from axlecount.errors import CommandError, InputError
from axlecount.firmware.tables.codes import CHANNELS

if TYPE_CHECKING:
    from axlecount.image.pairs import BoardPair


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    boards = parser.add_mutually_exclusive_group(required=True)
    boards.add_argument(
        "--channel", type=str.upper, choices=CHANNELS, help="which of the two boards"
    )
    boards.add_argument("--all", action="store_true", help="ask for each board in turn")
    parser.add_argument(
        "--port", required=True, help="the Pico's USB serial port, such as /dev/ttyACM0"
    )


def run(options: argparse.Namespace) -> int:
    station, pairs = load_inputs(options)
    if options.all:
        _flash_all(pairs, options.port)
    elif station.is_split and len(pairs) > 1:
        cause = f"choose one evaluator, as in --evaluator {pairs[0].name}, or give --all"
        raise InputError(cause, options.site)
    else:
        _flash(pairs[0], options.channel, options.port)
    return 0


def _flash_all(pairs: "list[BoardPair]", port: str) -> None:
    boards = [(pair, channel) for pair in pairs for channel in CHANNELS]
    for at, (pair, channel) in enumerate(boards):
        board = _board(pair, channel)
        print(f"Board {at + 1} of {len(boards)}. {board}: plug it in, and press Enter.", flush=True)
        try:
            if not sys.stdin.readline():
                raise CommandError("nobody pressed Enter")
            _flash(pair, channel, port)
        except (CommandError, KeyboardInterrupt):
            left = "; ".join(_board(*each) for each in boards[at:])
            print(f"Not flashed: {left}.", file=sys.stderr)
            raise


def _board(pair: "BoardPair", channel: str) -> str:
    return f"{pair.name}, channel {channel}" if pair.name else f"Channel {channel}"


def _flash(pair: "BoardPair", channel: str, port: str) -> None:
    from axlecount.image.build import pico_files
    from axlecount.image.flash import flash

    files = pico_files(pair.settings, channel, pair.key, application=pair.application)
    done = flash(files, port)
    if done.last_crash:
        _say(f"This board last stopped {done.last_crash}")
    if done.last_refusal:
        _say(f"This board last refused to start: {done.last_refusal}")
    if done.backup:
        print(f"The board held other files. They are now in {done.backup}.")
    for path in done.removed:
        _say(f"Removed {path}")
    print(f"{_board(pair, channel)}: {len(done.copied)} files copied, all {len(files)} verified.")
    print(f"Remote reset is {'on' if pair.key else 'off'}. Unplug USB, then switch the supply on.")


def _say(text: str) -> None:
    """For text from a board, which must not steer the terminal."""
    print("".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text))
