"""Checks the files and chooses the mode, before the watchdog is armed and any output can rise."""

import os
import sys
import time

from machine import ADC, Pin, mem32
from micropython import const, kbd_intr

from . import clock, entropy, package, pins, screen

_USB_CONTROL = const(0x5011_0040)
_RESETS_DONE = const(0x4000_C008)
_USB_BLOCK = const(0x100_0000)
_USB_ENABLED = const(1)
_FULL_SCALE = const(0x1_0000)  # of `read_u16`
_BOARD_FILES = const(31)  # codes.BOARD_FILES; the firmware is not to be trusted before the check


def main() -> "str | None":
    """Returns only if the channel is not to run, with the reason if that is a fault.

    MicroPython then starts USB for mpremote.
    """
    if _usb_has_started():  # a soft reset, such as mpremote's: never into service with USB up
        return None
    try:
        _check_micropython()
        build = package.check("/")
        if _supply_mv() < pins.SUPPLY_ABSENT_MV:
            _show(build["channel"] + " maintenance", "no supply")
            return None
        fresh_bytes = entropy.for_this_start("/")
    except package.RefusedError as error:
        problem, path = error.args
        _show(f"F{_BOARD_FILES} {problem}", path.split("/")[-1])
        return f"F{_BOARD_FILES} {problem}: {path}"
    clock.speed_up()
    folder = "boards.pico." + build["application"]
    for output in __import__(folder + ".pins", None, None, ["OUTPUTS"]).OUTPUTS:
        Pin(output, Pin.OUT, value=0)
    from .service import serve

    wiring = __import__(folder + ".wiring", None, None, ["connect"])
    _forget_refusal()
    kbd_intr(-1)
    test_mode = _test_strap_fitted()
    heading, labels = "TEST" if test_mode else build["channel"], build["labels"]
    serve(wiring, heading, labels, test_mode, fresh_bytes)
    return None


def _forget_refusal() -> None:
    try:
        os.remove(package.REFUSAL)
    except OSError:
        pass


def _usb_has_started() -> bool:
    return bool(mem32[_RESETS_DONE] & _USB_BLOCK and mem32[_USB_CONTROL] & _USB_ENABLED)


def _check_micropython() -> None:
    if sys.implementation.version[:2] != package.MICROPYTHON:
        raise package.RefusedError(
            "wrong build", "MicroPython {}.{}".format(*sys.implementation.version)
        )
    if sys.implementation._machine != package.MACHINE:
        raise package.RefusedError("wrong build", "not a plain Pico")


def _supply_mv() -> int:
    converter = ADC(Pin(pins.SUPPLY))  # first, because it turns the pin's pulls off
    Pin(pins.SUPPLY, Pin.IN, Pin.PULL_DOWN)  # the open pin of a bare Pico must read low
    time.sleep_ms(1)
    return converter.read_u16() * pins.ADC_REFERENCE_MV // _FULL_SCALE


def _test_strap_fitted() -> bool:
    pin = Pin(pins.DISPLAY, Pin.IN, Pin.PULL_UP)
    time.sleep_ms(1)
    return not pin.value()


def _show(first: str, second: str) -> None:
    time.sleep_ms(screen.START_UP_MS)
    screen.connect().put(screen.page(first, second))
