"""A whole run on two emulated Picos."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from tqdm import tqdm

from axlecount.errors import InputError
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.build import pico_files
from axlecount.image.compile import CONTROLLER
from axlecount.model.records import Record
from axlecount.model.signals import END, Row
from axlecount.model.site import Site
from axlecount.recordings.tape import Tape
from axlecount.roadside.cable import Cable

LONGEST_S = 600  # which already takes hours

_PROGRESS_US = 20_000
_START_PROGRESS_US = 200_000
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {n:.2f} of {total:.2f} s [{elapsed}<{remaining}]"


def play(site: Site, rows: Iterable[Row], uf2: Path) -> Iterator[Record]:
    """From power-up to the summary. The progress goes to standard error."""
    try:
        from axlecount.emulator.chip import load_image
        from axlecount.emulator.controller import ControllerPair
        from axlecount.emulator.pair import Pair
    except ModuleNotFoundError as missing:
        cause = f"{missing.name} is missing; install axlecount with its extra: axlecount[emulator]"
        raise InputError(cause) from None
    image, follower = load_image(uf2), None
    pair = Pair(site, image, [pico_files(site, channel) for channel in CHANNELS])
    if site.controller:
        files = [pico_files(site.controller, name, application=CONTROLLER) for name in CHANNELS]
        follower = ControllerPair(site.controller, image, files)
    cable = follower and Cable(follower)
    with Tape(rows, "the trace") as tape:
        if tape.end_us > LONGEST_S * 1e6:
            raise InputError(f"the emulator plays {LONGEST_S} s at most; the bench has no limit")
        with tqdm(total=tape.end_us / 1e6, desc="emulating", bar_format=_BAR, mininterval=1) as bar:
            for chips in filter(None, (pair, follower)):
                chips.on_starting = partial(_show_start, bar.set_description_str)
            for row in tape:
                while pair.now_us < row.time_us:
                    records = list(pair.run((), min(pair.now_us + _PROGRESS_US, row.time_us)))
                    records = list(cable.following(records, pair.now_us)) if cable else records
                    bar.set_description_str("emulating", refresh=False)
                    bar.update(pair.now_us / 1e6 - bar.n)
                    if records:
                        bar.clear()
                        yield from records
                if row.signal != END and not (cable and cable.takes(row.signal, row.value)):
                    pair.apply(row.signal, row.value)
    yield from pair.run(())
    yield replace(pair.summary(), controller=follower.statuses() if follower else None)


def _show_start(describe: Callable[[str], None], since_power_up_us: int) -> None:
    if since_power_up_us % _START_PROGRESS_US == 0:
        describe(f"starting, {since_power_up_us / 1e6:.1f} s after power-up")
