"""What is sampled all the time, whatever the program does: the sensor lines and the supply."""

from array import array

import micropython
from machine import ADC, Pin, mem32
from micropython import const
from rp2 import StateMachine

from firmware.board import SAMPLE_US

from . import pins, programs
from .dma import Ring

_SAMPLER_MACHINE = const(0)  # the first of PIO 0, which the next three lines assume
_SAMPLER_FIFO = const(0x5020_0020)
_SAMPLER_REQUEST = const(4)
_FIFO_DEBUG = const(0x5020_0008)
_STALLED = const(1)

_ADC_CONTROL = const(0x4004_C000)
_ADC_FIFO_CONTROL = const(0x4004_C008)
_ADC_FIFO = const(0x4004_C00C)
_ADC_DIVIDER = const(0x4004_C010)
_ADC_REQUEST = const(36)
_RUN_ON_INPUT_0 = const(0x9)
_REQUEST_EACH_RESULT = const(0x100_0009)
_EVERY_500_US = const(23_999 << 8)  # of a 48 MHz clock


class Sampler:
    def __init__(self) -> None:
        for pin in range(pins.FIRST_SENSOR, pins.TEST):
            Pin(pin, Pin.IN, Pin.PULL_DOWN)  # an open `ok` line is a fault
        self.machine = StateMachine(
            _SAMPLER_MACHINE,
            programs.sample,
            freq=programs.SAMPLE_CLOCKS * 1_000_000 // SAMPLE_US,
            in_base=Pin(pins.FIRST_SENSOR),
            out_base=Pin(pins.TEST),
        )
        self._ring = Ring(_SAMPLER_FIFO, _SAMPLER_REQUEST, 2, 512)

    @micropython.viper
    def read(self, samples: object) -> int:
        """Returns -1 if the ring overran, or if PIO had to wait because DMA had stopped."""
        count = int(self._ring.take(samples))
        debug = ptr32(_FIFO_DEBUG)
        if debug[0] & _STALLED:
            debug[0] = _STALLED
            return -1
        return count


class Supply:
    def __init__(self) -> None:
        ADC(Pin(pins.SUPPLY))
        self._lowest = pins.SUPPLY_LOW_MV * pins.ADC_STEPS // pins.ADC_REFERENCE_MV
        self._highest = pins.SUPPLY_HIGH_MV * pins.ADC_STEPS // pins.ADC_REFERENCE_MV
        self._readings = array("H", bytes(2 * 48))
        self._ring = Ring(_ADC_FIFO, _ADC_REQUEST, 2, 128)

    def start(self) -> None:
        mem32[_ADC_DIVIDER] = _EVERY_500_US
        mem32[_ADC_FIFO_CONTROL] = _REQUEST_EACH_RESULT
        mem32[_ADC_CONTROL] = _RUN_ON_INPUT_0

    @micropython.viper
    def good(self) -> bool:
        """Whether there were readings since the last call, and all were within tolerance."""
        count = int(self._ring.take(self._readings))
        readings = ptr16(self._readings)
        lowest = int(self._lowest)
        highest = int(self._highest)
        good = count > 0
        while count > 0:
            count -= 1
            reading = int(readings[count])
            if reading < lowest or reading > highest:
                good = False
        return good
