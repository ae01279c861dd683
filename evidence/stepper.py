"""Two real evaluators in one MicroPython process, whose state the host can save and put back."""

import ast
import json
import struct
import subprocess
import tempfile
from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from axlecount.bench.process import start_micropython
from axlecount.firmware import codes
from axlecount.image.compile import Changed, channel_files, source, write_files
from axlecount.model.site import Site

_PROGRAMS = ("evidence/on_micropython/stepper.py", "host_tests/on_micropython/rig.py")
_ROOT = Path(__file__).parent.parent


class Step(NamedTuple):
    """So many cycles on the same input. Each channel gets four samples, one after the other."""

    cycles: int
    a: tuple[int, ...]
    b: tuple[int, ...]
    request: int = 0  # a kind of reset for every section | 4 for channel A | 8 for B


def _words(module: str) -> dict[str, int]:
    """A module's `const` values, among them the places of its words."""
    found = {}
    for statement in ast.parse(source(f"firmware/vital/{module}.py")).body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [ast.Constant(int(value))])):
                found[name.lstrip("_")] = value
    return found


class Stepper:
    def __init__(self, site: Site, changed: Changed = None) -> None:
        self._folder = tempfile.TemporaryDirectory()
        files = channel_files(site, "A", "unix", None, changed)
        files |= {Path(path).name: (_ROOT / path).read_bytes() for path in _PROGRAMS}
        write_files(files, Path(self._folder.name))
        self._child = start_micropython(
            Path(self._folder.name),
            *("-X", "heapsize=600k", "-c", "import stepper; stepper.serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._child.stdin and self._child.stdout
        self._to, self._from = self._child.stdin, self._child.stdout
        head = json.loads(self._from.readline())
        self.first = self._from.read(head["bytes"])
        self._choose_words(head["places"], head["bytes"] // 8)

    def close(self) -> None:
        with self._child:
            self._child.kill()
        self._folder.cleanup()

    def run(self, state: bytes, steps: Sequence[Step]) -> tuple[bytes, int]:
        """The new state, and the outputs that both channels drove at once during the last step."""
        packed = (struct.pack("<10H", s.cycles, s.request, *s.a, *s.b) for s in steps)
        self._to.write(bytes((len(steps),)) + state + b"".join(packed))
        self._to.flush()
        reply = self._from.read(1 + len(state))
        if len(reply) <= len(state):
            raise RuntimeError(f"the firmware stopped: {reply.decode(errors='replace')}")
        return reply[1:], reply[0]

    def key(self, state: bytes) -> bytes:
        """Equal for two states that differ only in totals, sequence numbers and timers' progress."""
        words = memoryview(state).cast("I")
        counts = self._exact(words)
        levels = [(words[at] > 0) + (words[at] >= top) for at, top in self._timers]
        sweeps = [words[at] for state, at in self._sweeps if words[state] == codes.AWAITING_SWEEP]
        return struct.pack(f"<{len(counts) + len(sweeps)}H", *counts, *sweeps) + bytes(levels)

    def granted(self, state: bytes) -> list[int]:
        """The sections that both channels have just reset."""
        words, half = memoryview(state).cast("I"), len(state) // 8
        return [n for n, at in enumerate(self._grants) if words[at] and words[at + half]]

    def _choose_words(self, places: dict[str, list[int]], half: int) -> None:
        offsets = {module: _words(module) for module in places}

        def at(module: str, name: str, *more: int) -> list[int]:
            starts = [start + shift for shift in (0, half) for start in places[module]]
            return [start + offsets[module][name] + n for start in starts for n in more or (0,)]

        counting, section = offsets["counting"], offsets["section"]
        points = [counting["POINTS"] + counting["POINT_SIZE"] * n for n in range(4)]
        exact = at("counting", "LINES") + at("counting", "CAME_IN_AT", *points)
        exact += [w for name in ("STATE", "AXLES", "LAST", "UNPROVED") for w in at("section", name)]
        exact += at("reset", "OFFER") + at("faults", "SHOWING") + at("crosscheck", "UNEQUAL")
        exact += at("crossing", "OWN") + at("crossing", "CLAIMED", 0, 1)
        self._exact = itemgetter(*exact)
        never = 2**32
        self._timers = [(w, section["RESET_QUIET"]) for w in at("section", "QUIET")]
        self._timers += [(w, never) for w in at("crossing", "LEAVING", 0, 1) + at("reset", "GRANTED")]
        self._timers += [(w, never) for w in at("crosscheck", "SECTION_WAIT", 0, 1, 2)]
        # Two edges make a lone pulse and more do not; an idle point starts again from none.
        self._timers += [(w, 2) for w in at("counting", "EDGES", *points)]
        states = [w for w in at("section", "STATE") for _ in range(4)]
        self._sweeps = list(zip(states, at("section", "NET", 0, 1, 2, 3), strict=True))
        self._grants = at("reset", "GRANTED")[: len(places["reset"])]
