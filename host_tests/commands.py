"""Runs the `axlecount` command, in this process or as one of its own."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("axlecount"))


@dataclass(frozen=True)
class Done:
    status: int
    out: str
    err: str

    def json(self, kind=None):
        records = [json.loads(line) for line in self.out.splitlines()]
        return [record for record in records if kind in (None, record.get("type"))]


@contextmanager
def started(*words):
    command = [COMMAND, *map(str, words)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def until(condition, patience_s=40):
    """Returns the condition's first true value. The patience is no measure of speed."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.05)
    return value
