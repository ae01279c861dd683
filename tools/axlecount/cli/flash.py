"""`axlecount flash`."""

import argparse

from axlecount.cli.build import add_inputs, load_inputs
from axlecount.firmware.codes import CHANNELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument(
        "--channel", type=str.upper, choices=CHANNELS, required=True, help="which of the two boards"
    )
    parser.add_argument(
        "--port", required=True, help="the Pico's USB serial port, such as /dev/ttyACM0"
    )


def run(options: argparse.Namespace) -> int:
    from axlecount.image.build import pico_files
    from axlecount.image.flash import flash

    site, key = load_inputs(options)
    files = pico_files(site, options.channel, key)
    done = flash(files, options.port)
    if done.last_crash:
        _say(f"This board last stopped {done.last_crash}")
    if done.backup:
        print(f"The board held other files. They are now in {done.backup}.")
    for path in done.removed:
        _say(f"Removed {path}")
    print(f"Channel {options.channel}: {len(done.copied)} files copied, all {len(files)} verified.")
    print(f"Remote reset is {'on' if key else 'off'}. Unplug USB, then switch the supply on.")
    return 0


def _say(text: str) -> None:
    """For text from a board, which must not steer the terminal."""
    print("".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text))
