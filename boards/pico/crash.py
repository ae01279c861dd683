"""The watchdog, and the record of why the last run ended, which outlasts a loss of power.

Writing flash stalls the chip for up to 400 ms. It happens only before the first cycle and after
the channel has halted for good, when no relay is driven.
"""

import io
import json
import sys

import micropython
from machine import WDT, mem32
from micropython import const
from uctypes import addressof

from firmware.board import CYCLE_US
from firmware.tables import codes

from .package import CRASH_FORMAT, CRASH_RECORD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SERVICE_TIMEOUT_MS = const(250)  # the relays fall long before; this only restarts the channel
_LONG_TIMEOUT_MS = const(8000)

# The watchdog's scratch registers keep their values through its reset, but not without power.
_MARK = const(0x4005_800C)
_CYCLES = const(0x4005_8010)
_LOG_ADDRESS = const(0x4005_8014)
_WHOLE_WORD = 0xFFFF_FFFF  # `mem32` reads signed
_ARMED = const(0x0A71_EC07)  # tells our watchdog from the one that `machine.reset` uses


def arm_for_start_up() -> None:
    """The watchdog cannot be stopped again. Call `why_started` first."""
    mem32[_MARK] = _ARMED
    mem32[_CYCLES] = 0
    WDT(timeout=_LONG_TIMEOUT_MS)


def arm_for_service(log: object) -> WDT:
    """Also leaves the address of the log's entries where a debug probe finds it."""
    mem32[_LOG_ADDRESS] = addressof(log)
    return WDT(timeout=_SERVICE_TIMEOUT_MS)


@micropython.viper
def count_cycle() -> object:
    ptr32(_CYCLES)[0] += 1


def why_started() -> "tuple[int, int]":
    """The cause, and the fault that ended the last run. Each crash is reported at one start."""
    last = _load()
    if last.get("new"):
        last["new"] = False
        _store(last)
        return codes.CRASH, last["fault"]
    if mem32[_MARK] != _ARMED:
        return codes.POWER_ON, 0
    hang = _describe(codes.WATCHDOG, 0, "")
    if hang != last:  # a channel that hangs at every start must not wear its flash out
        _store(hang)
    return codes.WATCHDOG, 0


def record(fault: int, error: "BaseException | None") -> None:
    """The heap stays unlocked afterwards, when no cycle is vital any more."""
    micropython.heap_lock()  # it counts, and may not have been locked yet
    while micropython.heap_unlock():
        pass
    text = io.StringIO()
    if error:
        sys.print_exception(error, text)
    WDT(timeout=_LONG_TIMEOUT_MS)
    _store(_describe(codes.CRASH, fault, text.getvalue()))


def _describe(cause: int, fault: int, traceback: str) -> "dict[str, Any]":
    return {
        "format": CRASH_FORMAT,
        "cause": "crash" if cause == codes.CRASH else "watchdog",
        "fault": fault,
        "uptime_s": (mem32[_CYCLES] & _WHOLE_WORD) // (1_000_000 // CYCLE_US),
        "traceback": traceback,
        "new": cause == codes.CRASH,
    }


def _load() -> "dict[str, Any]":
    try:
        with open(CRASH_RECORD) as file:
            last: dict[str, Any] = json.load(file)
        if last["format"] == CRASH_FORMAT and 0 <= last["fault"] < codes.FAULT_CODES:
            return last
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return {}


def _store(record: "dict[str, Any]") -> None:
    try:
        with open(CRASH_RECORD, "w") as file:
            file.write(json.dumps(record))
    except OSError:  # a full or worn flash must not keep the channel from working
        pass
