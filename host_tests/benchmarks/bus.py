"""Several evaluators on one office bus, each the real firmware.

Fifty of them in real time would take the whole machine from the office that is being measured. So
each runs only while it is asked, and its answer comes when it would on the wire.
"""

import os
import time
import tty
from collections.abc import Sequence
from contextlib import ExitStack
from multiprocessing.synchronize import Event
from pathlib import Path
from select import select

from axlecount.bench.bench import Bench
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.messages import unit_of
from axlecount.model.site import Site
from axlecount.track.lead_in import after_reset, lead_in_us

_STEP_US = 1000  # more than a byte takes, so an empty step is the end of the answer
_MOST_STEPS = 500


def serve(sites: Sequence[Site], link: Path, done: Event) -> None:
    """The link appears when every section is clear."""
    with ExitStack() as stack:
        by_unit: dict[int, Bench] = {}
        for site in sites:
            bench = stack.enter_context(Bench(site))
            list(bench.run(after_reset((), 0), lead_in_us(site)))
            by_unit |= {unit_of(site, channel): bench for channel in CHANNELS}
        master, slave = os.openpty()
        tty.setraw(slave)
        link.symlink_to(os.ttyname(slave))
        while not done.is_set():
            if select([master], [], [], 0.1)[0]:
                request = os.read(master, 256)
                os.write(master, _answer(by_unit[request[0]], request))


def _answer(bench: Bench, request: bytes) -> bytes:
    due_s, reply = time.monotonic(), b""
    bench.office_write(request)
    for _ in range(_MOST_STEPS):
        list(bench.run((), bench.now_us + _STEP_US))
        due_s += _STEP_US / 1e6
        if not (more := bench.office_read()) and reply:
            break
        reply += more
    time.sleep(max(0, due_s - time.monotonic()))
    return reply
