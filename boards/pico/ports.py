"""The serial ports. DMA serves both, so no traffic, however dense, interrupts the processor."""

from machine import UART, Pin, mem32
from micropython import const

from .dma import Ring, Sender

_UARTS = (0x4003_4000, 0x4003_8000)  # the data register comes first
_INTERRUPT_MASK = const(0x38)
_DMA_CONTROL = const(0x48)
_BOTH_WAYS = const(3)
_FIRST_REQUEST = const(20)  # DMA requests: UART 0 sends, receives; UART 1 sends, receives

_LONGEST_MESSAGE = const(256)
_UNUSED_BUFFER = const(32)  # the least that `machine.UART` takes; it keeps two for ever
_PARITIES = {"even": 0, "odd": 1, "none": None}


class Port:
    """`machine.UART` sets the port up, and is not used again: its reads can wait."""

    def __init__(self, number: int, tx: int, rx: int, baud: int, parity: str, stop: int) -> None:
        Pin(rx, Pin.IN, Pin.PULL_UP)  # a cut wire is silent
        UART(
            number,
            baud,
            parity=_PARITIES[parity],
            stop=stop,
            tx=Pin(tx),
            rx=Pin(rx),
            txbuf=_UNUSED_BUFFER,
            rxbuf=_UNUSED_BUFFER,
        )
        uart = _UARTS[number]
        mem32[uart + _INTERRUPT_MASK] = 0
        mem32[uart + _DMA_CONTROL] = _BOTH_WAYS
        request = _FIRST_REQUEST + 2 * number
        self.sender = Sender(uart, request, _LONGEST_MESSAGE)
        self.ring = Ring(uart, request + 1, 1, 256)
