"""Reads the chain of shift registers that brings lamp currents, end contacts and read-backs."""

import micropython
from machine import Pin

from firmware.controller import wiring
from firmware.controller.controller import Expander

from ..board import GPIO_IN
from . import pins

_LEVELS = 0  # registers from GPIO_IN on, in words
_RAISE_PINS = 4  # GPIO_OUT_SET
_LOWER_PINS = 5  # GPIO_OUT_CLR
_LOAD = 1 << pins.EXPANDER_LOAD
_CLOCK = 1 << pins.EXPANDER_CLOCK
_DATA = 1 << pins.EXPANDER_DATA
_BYTE_BITS = 8
_SETTLE = 7  # turns of an empty loop: a pulse of about 1 µs at 200 MHz


class ShiftRegisters(Expander):
    def __init__(self) -> None:
        Pin(pins.EXPANDER_LOAD, Pin.OUT, value=1)
        Pin(pins.EXPANDER_CLOCK, Pin.OUT, value=0)
        Pin(pins.EXPANDER_DATA, Pin.IN, Pin.PULL_DOWN)  # a cut cable then spoils the pattern
        self._bytes = bytearray(wiring.EXPANDER_BYTES)

    def latest(self) -> bytearray:
        return self._bytes

    @micropython.viper
    def scan(self) -> int:
        """Reads every byte, highest bit first. Returns the read-backs."""
        gpio = ptr32(GPIO_IN)
        data = ptr8(self._bytes)
        gpio[_LOWER_PINS] = _LOAD
        for _ in range(_SETTLE):
            pass
        gpio[_RAISE_PINS] = _LOAD
        for index in range(wiring.EXPANDER_BYTES):
            byte = 0
            for _bit in range(_BYTE_BITS):
                for _ in range(_SETTLE):
                    pass
                byte = 2 * byte + (1 if gpio[_LEVELS] & _DATA else 0)
                gpio[_RAISE_PINS] = _CLOCK
                for _ in range(_SETTLE):
                    pass
                gpio[_LOWER_PINS] = _CLOCK
            data[index] = byte
        return data[wiring.READ_BACKS]
