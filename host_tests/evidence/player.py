"""Both real channels in one MicroPython process, for the many runs whose faults are signals.

It is several times faster than the bench, because no cycle crosses a pipe and each run starts from
a saved state: powered up, and the key turned once.
"""

import json
import select
import struct
import subprocess
import tempfile
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

from axlecount.bench.process import start_micropython
from axlecount.firmware import board
from axlecount.image.compile import Changed, channel_files, write_files
from axlecount.model.records import Output
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.roadside.relays import HOLD_US, MOVE_US
from axlecount.track.motion import FOREVER_US, joined
from host_tests.rigging.units import RIGS

START_US = 3_200_000  # of every run, after power-up
PROGRAMS = Path(__file__).parent / "on_micropython"
FIRST_KEY = (Row(2_000_000, "reset_key", 1), Row(2_600_000, "reset_key", 0))

_LINES = {"s1": board.S1, "s2": board.S2, "ok": board.OK}
_CONTACTS_SHIFT = 12
_NEVER_US = 2**30 - 1
_WORK_US = 3000  # from the start of a cycle until its drive edge, assumed as on the bench


class PlayerDiedError(Exception):
    """The process ended or hung. Only changed firmware does that."""


class Played(NamedTuple):
    outputs: list[Output]  # from power-up
    end_us: int
    halted: int  # the fault that stopped a channel for good, or 0


class Firmware(NamedTuple):
    """Each channel's files."""

    a: dict[str, bytes]
    b: dict[str, bytes]


def firmware_for(site: Site, changed: Changed = None) -> Firmware:
    a, b = (channel_files(site, name, "unix", None, changed) for name in "AB")
    return Firmware(a, b)


def install(firmware: Firmware, folder: Path) -> None:
    """The program and channel A's files at the top, and channel B's files in B/."""
    programs = [RIGS / "fake_board.py", *PROGRAMS.glob("*.py")]
    write_files(firmware.a | {path.name: path.read_bytes() for path in programs}, folder)
    write_files({n: data for n, data in firmware.b.items() if "/" not in n}, folder / "B")


def changes(site: Site, rows: Iterable[Row]) -> bytes:
    """As the other end reads them: pairs of a time and all the signals from then on."""
    bits = {"reset_key": board.KEY_PRESSED, "supply": board.SUPPLY_GOOD}
    bits = {name: bit << _CONTACTS_SHIFT for name, bit in bits.items()} | {
        f"{point}.{line}": bit << board.LINES_PER_POINT * number
        for number, point in enumerate(site.points)
        for line, bit in _LINES.items()
    }
    words = array("I", (0, bits["supply"] + sum(bits[f"{point}.ok"] for point in site.points)))
    for time_us, signal, value in rows:
        words.extend((time_us, words[-1] | bits[signal] if value else words[-1] & ~bits[signal]))
    return (words + array("I", (_NEVER_US, 0))).tobytes()


class Player:
    def __init__(
        self, site: Site, firmware: Firmware | None = None, patience_s: float = 120
    ) -> None:
        """`patience_s` is the real time that one run may take."""
        self.site, self._patience_s = site, patience_s
        firmware = firmware or firmware_for(site)
        self._folder = tempfile.TemporaryDirectory(prefix="axlecount-")
        folder = Path(self._folder.name)
        install(firmware, folder)
        self._child = start_micropython(
            folder,
            *("-X", "heapsize=2M", "-c", "import player; player.serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        try:
            self._lead_in, _, _ = self._ask(FIRST_KEY, START_US - board.CYCLE_US, _NEVER_US)
        except PlayerDiedError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._child.kill()
        self._child.communicate()
        self._folder.cleanup()

    def play(self, rows: Iterable[Row], end_us: int, rest_us: int = _NEVER_US) -> Played:
        """Rows count from power-up. After `rest_us`, the run ends as soon as all is clear."""
        drives, end_us, halted = self._ask(rows, end_us, rest_us)
        return Played(contacts(self.site, self._lead_in + drives), end_us, halted)

    def _ask(
        self, rows: Iterable[Row], end_us: int, rest_us: int
    ) -> tuple[list[list[int]], int, int]:
        """A request is four words, and then the changes."""
        played = changes(self.site, (row for row in rows if row.time_us <= end_us))
        all_clear = (1 << len(self.site.outputs())) - 1
        head = struct.pack("<4I", len(played), end_us, rest_us, all_clear)
        assert self._child.stdin and self._child.stdout
        try:
            self._child.stdin.write(head + played)
            self._child.stdin.flush()
        except BrokenPipeError:
            raise PlayerDiedError("the firmware did not start") from None
        if not select.select([self._child.stdout], [], [], self._patience_s)[0]:
            raise PlayerDiedError("the firmware hangs")
        line = self._child.stdout.readline()
        if not line.startswith(b"{"):
            raise PlayerDiedError((line + self._child.stdout.read()).decode(errors="replace"))
        reply = json.loads(line)
        return reply["drives"], reply["end_us"], reply["halted"]


def contacts(site: Site, drives: list[list[int]]) -> list[Output]:
    """The clear line is closed while both relays of a pair are up. They fall as on the bench,
    and pick as fast as they move, which errs toward clear."""
    outputs = []
    for number, name in enumerate(site.outputs()):
        moves = sorted(
            (time_us, step)
            for channel in (0, 1)
            for span in joined(_up([d for d in drives if d[1] == channel], 1 << number))
            for time_us, step in zip(span, (1, -1), strict=True)
        )
        outputs.append(Output(0, name, 0, 1))
        up = 0
        for time_us, step in moves:
            up += step
            if up + (step < 0) == 2 and time_us < FOREVER_US:
                outputs.append(Output(time_us, name, int(step > 0), int(step < 0)))
    return outputs


def _up(drives: list[list[int]], output: int) -> Iterable[tuple[int, int]]:
    since_us = None
    for time_us, _, driven in drives:
        if driven & output and since_us is None:
            since_us = time_us + _WORK_US + MOVE_US
        elif not driven & output and since_us is not None:
            yield since_us, time_us - board.CYCLE_US + _WORK_US + HOLD_US + MOVE_US
            since_us = None
    if since_us is not None:
        yield since_us, FOREVER_US
