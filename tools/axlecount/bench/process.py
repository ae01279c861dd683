"""One process of MicroPython's unix port, running the files of one channel or of both."""

import json
import os
import select
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from axlecount.boards.unix import protocol
from axlecount.image.compile import write_files
from axlecount.image.unix_port import has_viper, micropython

# A Pico's heap is about 230 kB. Objects and machine code are up to twice as large here.
HEAP_KB = 400

_REQUEST = struct.Struct(protocol.REQUEST)
_REPLY = struct.Struct(protocol.REPLY)
# The unix port would print a traceback to its standard output, in the middle of the replies.
_START = """
import sys
try:
    from boards.unix.main import Server
    Server({seats}, {locks_heap}).serve()
except Exception as error:
    sys.print_exception(error, sys.stderr)
    sys.exit(1)
"""
_PATIENCE_MS = 20_000  # of real time, for one reply


class ProcessDiedError(Exception):
    """Its message says how."""


class Outcome(NamedTuple):
    """How many cycles of a plan were run, and what the last one put out."""

    cycles: int
    driven: int
    link: bytes
    office: bytes
    log: bytes


def start_micropython(folder: Path, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":  # noqa: ANN401
    """Starts the unix port with one channel's heap, importing from the folder alone."""
    command = [micropython(), "-X", f"heapsize={HEAP_KB}k", *arguments]
    return subprocess.Popen(command, cwd=folder, env=os.environ | {"MICROPYPATH": "."}, **options)


class Process:
    def __init__(self, *channels: dict[str, bytes], heap_kb: int = HEAP_KB) -> None:
        """Each channel's files, which must hold the same program."""
        self.seats = len(channels)
        self._folder = tempfile.TemporaryDirectory(prefix="axlecount-")
        folder = Path(self._folder.name)
        write_files(channels[0], folder)
        for seat, files in enumerate(channels):
            write_files(
                {f"{seat}/{path}": files[path] for path in files if "/" not in path}, folder
            )
        start = _START.format(seats=self.seats, locks_heap=has_viper())
        self._errors = folder / "errors.txt"
        self.patience_ms = _PATIENCE_MS
        with self._errors.open("wb") as errors:
            self._child = start_micropython(
                folder,
                *("-X", f"heapsize={heap_kb * self.seats}k", "-c", start),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                bufsize=0,
                process_group=0,  # Ctrl-C is for the host, which then closes the pipes
            )
        assert self._child.stdin and self._child.stdout
        self.pid = self._child.pid
        self._to, self._from = self._child.stdin.fileno(), self._child.stdout.fileno()
        self._poll = select.poll()
        self._poll.register(self._from, select.POLLIN)

    def power_on(self, seat: int, entropy: bytes, test_mode: bool, empty_link: bool) -> None:
        """Starts a new channel from the files, forgetting any earlier one."""
        if empty_link:
            self._ask(protocol.EMPTY_LINK, seat, b"")
        self._ask(protocol.TEST_MODE_ON if test_mode else protocol.POWER_ON, seat, entropy)

    def status_block(self, seat: int = 0) -> list[int]:
        return memoryview(self._ask(protocol.STATUS, seat, b"").link).cast("H").tolist()

    def run(self, source: str, seat: int = 0) -> Any:  # noqa: ANN401
        """For fault injection: runs up to 16 kB beside `channel`, `board` and `seat`.

        Returns `result`.
        """
        return json.loads(self._ask(protocol.RUN, seat, source.encode()).link)

    def cycles(self, plan: bytes | bytearray) -> Outcome:
        return self._ask(protocol.CYCLES, 0, plan)

    def close(self) -> None:
        with self._child:
            self._child.kill()
        self._folder.cleanup()

    def errors(self) -> str:
        """What the process has written to its standard error."""
        return self._errors.read_text(errors="replace").strip()

    def _ask(self, operation: int, seat: int, data: bytes | bytearray) -> Outcome:
        if len(data) > protocol.MOST_BYTES:
            raise ValueError(f"a request holds {protocol.MOST_BYTES} bytes at most")
        try:
            os.write(self._to, _REQUEST.pack(operation, seat, len(data)) + data)
        except BrokenPipeError:
            raise self._died() from None
        reply = self._read()
        while len(reply) < _REPLY.size:
            reply += self._read()
        cycles, driven, link, office, events = _REPLY.unpack_from(reply)
        link += _REPLY.size
        office += link
        while len(reply) < office + events:
            reply += self._read()
        if len(reply) > office + events:
            raise self._died("its process answered out of turn")
        parts = reply[_REPLY.size : link], reply[link:office], reply[office:]
        return Outcome(cycles, driven, *parts)

    def _read(self) -> bytes:
        if not self._poll.poll(self.patience_ms):
            raise self._died("its process no longer answers")
        if data := os.read(self._from, 4096):
            return data
        raise self._died()

    def _died(self, how: str | None = None) -> ProcessDiedError:
        if how:
            self._child.kill()
        status = self._child.wait()
        ending = f"signal {-status}" if status < 0 else f"exit status {status}"
        last_words = self.errors().splitlines()[-1:]
        return ProcessDiedError(": ".join([how or f"its process died ({ending})", *last_words]))
