"""Two real channels in one MicroPython process, whose state the host can save and put back."""

import json
import struct
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from axlecount.bench.process import start_micropython
from axlecount.image.compile import Changed
from axlecount.model.site import Site
from host_tests.evidence.player import firmware_for, install
from host_tests.evidence.search.state import StateMap

SLOTS = 8  # of a cycle
NO_PAUSE, SHORT_PAUSE, LONG_PAUSE = range(3)


class Step(NamedTuple):
    """So many cycles on the same input. Each channel gets a sample for each slot of a cycle."""

    cycles: int
    a: tuple[int, ...]
    b: tuple[int, ...]
    pause: int = NO_PAUSE  # before it
    kind: int = 0  # of a reset that every section is asked for
    channels: int = 0  # mask of those that get the request


def packed(steps: tuple[Step, ...]) -> bytes:
    layout = f"<{4 + 2 * SLOTS}H"
    return b"".join(
        struct.pack(layout, s.cycles, s.kind, s.channels, s.pause, *s.a, *s.b) for s in steps
    )


class Stepped(NamedTuple):
    state: bytes
    ever: int  # the outputs that both channels drove at once during the last step
    driven: int  # and in its last cycle


class Stepper:
    def __init__(self, site: Site, resets: bool, changed: Changed = None) -> None:
        self._folder = tempfile.TemporaryDirectory()
        site = replace(site, positions_m=dict.fromkeys(site.points, 0))  # it has no distances
        install(firmware_for(site, changed), Path(self._folder.name))
        self._child = start_micropython(
            Path(self._folder.name),
            *("-X", "heapsize=1M", "-c", "import stepper; stepper.serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._child.stdin and self._child.stdout
        self._to, self._from = self._child.stdin, self._child.stdout
        if not (line := self._from.readline()).startswith(b"{"):
            raise RuntimeError(f"the firmware did not start: {line + self._from.read()!r}")
        head = json.loads(line)
        self.first = self._from.read(head["bytes"])
        self.map = StateMap(head["starts"], head["bytes"] // 8, resets)
        self._to.write(json.dumps([[], *self.map.pauses()]).encode() + b"\n")

    def close(self) -> None:
        with self._child:
            self._child.kill()
        self._folder.cleanup()

    def run(self, state: bytes, steps: bytes) -> Stepped:
        """`steps` are packed. A request is their number, the state, and the steps."""
        self._to.write(bytes((len(steps) // (8 + 4 * SLOTS),)) + state + steps)
        self._to.flush()
        reply = self._from.read(2 + len(state))
        if len(reply) < 2 + len(state):
            raise RuntimeError(f"the firmware stopped: {reply.decode(errors='replace')}")
        return Stepped(reply[2:], reply[0], reply[1])
