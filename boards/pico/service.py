# ruff: noqa: ANN401
"""Runs the channel of any application, for ever."""

import gc
import json
from time import sleep_ms, ticks_add, ticks_diff, ticks_us

import micropython
from micropython import const

from firmware.board import CYCLE_US
from firmware.tables import codes

from . import crash, package
from .board import PicoBoard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Little heap is left by now. More garbage than this between the channel's objects would leave no
# gap large enough for its buffers.
_GARBAGE_BYTES = const(8000)


def serve(
    wiring: "Any", heading: str, labels: "list[str]", test_mode: bool, entropy: bytes
) -> None:
    """Ends only by the watchdog, which starts the chip again. `wiring` is the application's."""
    micropython.alloc_emergency_exception_buf(256)  # for a traceback while the heap is locked
    start = crash.why_started() + (entropy,)
    crash.arm_for_start_up()
    gc.collect()
    gc.threshold(_GARBAGE_BYTES)
    try:
        board, channel, display = wiring.connect(_site(), start, heading, labels, test_mode)
        _run(board, channel, display)
    except BaseException as error:
        crash.record(codes.EXCEPTION, error)
    finally:
        while True:
            sleep_ms(1000)


def _site() -> "dict[str, Any]":
    with open(package.ROOTED_FOLDER + "/site.json") as file:
        return json.load(file)  # type: ignore[no-any-return]


def _run(board: PicoBoard, channel: "Any", display: "Any") -> None:
    gc.threshold(-1)
    gc.collect()
    watchdog = crash.arm_for_service(channel.log.entries)
    board.start_sampling()
    micropython.heap_lock()  # an allocation is now an error, so no collection can stall a cycle
    due_us = ticks_us()
    while True:
        due_us = ticks_add(due_us, CYCLE_US)
        early_us = ticks_diff(due_us, ticks_us())
        if early_us > 0:
            sleep_ms((early_us + 500) // 1000)  # `sleep_us` would keep the processor busy
        else:
            due_us = ticks_us()
        crash.count_cycle()
        channel.cycle()
        display.step(channel.has_spare_time)
        watchdog.feed()
