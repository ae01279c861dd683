"""Takes the processor from MicroPython's 125 MHz to 200, its rating at a core voltage of 1.15 V.

Call it before any PIO machine is made, since each gets its divider from the clock of that moment.
The timer and the watchdog run from the crystal, and the UARTs and the converter from the USB PLL,
so none of them changes. MicroPython sets the flash's divider itself.
"""

import time

import machine
from micropython import const

_HZ = const(200_000_000)
_REGULATOR = const(0x4006_4000)
_VOLTAGE_BITS = const(0xF0)
_1150_MV = const(0xC0)
_SETTLING_US = const(1000)  # as long as the Pico SDK waits


def speed_up() -> None:
    machine.mem32[_REGULATOR] = machine.mem32[_REGULATOR] & ~_VOLTAGE_BITS | _1150_MV
    time.sleep_us(_SETTLING_US)
    machine.freq(_HZ)
