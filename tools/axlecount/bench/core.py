"""Keeps a run on one processor core.

The host and the channels take strict turns, so a second core gains nothing, and waking each other
across cores can take a third of the time.
"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_CORE_FIELD = 36  # of a thread's `stat`, counted after its name


@contextmanager
def one_core() -> Iterator[None]:
    """For this thread and the processes that it starts, where the system allows it."""
    with ExitStack() as stack:
        with suppress(OSError):
            fields = Path("/proc/thread-self/stat").read_bytes().rpartition(b")")[2].split()
            allowed = os.sched_getaffinity(0)
            os.sched_setaffinity(0, {int(fields[_CORE_FIELD])})
            stack.callback(os.sched_setaffinity, 0, allowed)
        yield
