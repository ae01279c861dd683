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
_ONE_CLOCK = const(256)  # the divider counts fractions
_EVERY_500_US = const(23_999 * _ONE_CLOCK)  # of a 48 MHz clock

_LOWEST = const(pins.SUPPLY_TRIP_LOW_MV * pins.ADC_STEPS // pins.ADC_REFERENCE_MV)
_HIGHEST = const(pins.SUPPLY_TRIP_HIGH_MV * pins.ADC_STEPS // pins.ADC_REFERENCE_MV)
_NOMINAL = const(pins.SUPPLY_NOMINAL_MV * pins.ADC_STEPS // pins.ADC_REFERENCE_MV)
_TRIP_SCORE = const(3)  # 1.5 ms outside the window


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
    """A reading outside the window scores one, and a reading inside takes one off again.

    So a lone wrong reading is forgotten, and a supply that is mostly outside is not.
    """

    def __init__(self) -> None:
        ADC(Pin(pins.SUPPLY))
        self._score = self._total = self._count = 0
        self._readings = array("H", bytes(2 * 48))
        self._ring = Ring(_ADC_FIFO, _ADC_REQUEST, 2, 128)

    def start(self) -> None:
        mem32[_ADC_DIVIDER] = _EVERY_500_US
        mem32[_ADC_FIFO_CONTROL] = _REQUEST_EACH_RESULT
        mem32[_ADC_CONTROL] = _RUN_ON_INPUT_0

    @micropython.viper
    def good(self) -> bool:
        """Whether there were readings since the last call, and their score stayed low."""
        count = int(self._ring.take(self._readings))
        readings = ptr16(self._readings)
        score = int(self._score)
        total = 0
        good = count > 0
        for index in range(count):
            reading = readings[index]
            total += reading
            if reading >= _LOWEST and reading <= _HIGHEST:
                if score:
                    score -= 1
            elif score < _TRIP_SCORE - 1:
                score += 1
            else:
                good = False
        self._score = score
        self._total = total
        self._count = count
        return good

    def permille(self) -> int:
        """Of nominal: the mean of the readings that `good` last saw."""
        return 1000 * self._total // (self._count * _NOMINAL) if self._count > 0 else 0
