"""The parts of the RP2040 that rp2040py lacks, or models too loosely or too slowly."""

from collections import deque
from collections.abc import Callable
from random import Random
from typing import Any

from rp2040py.peripherals import uart as registers
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.peripherals.uart import RPUART

from axlecount.emulator.clocks import CYCLE_NS

_NEVER = 1 << 62
_UART_CLOCK_HZ = 48_000_000  # MicroPython runs the UARTs from the USB clock
_UART_FIFO = 32
_UART_DMA_CONTROL = 0x48
_UART_LEVELS = 0x34
_RANDOM_BIT = 0x1C


class PacedPio:
    """Steps a PIO block at the moments that its instructions are due, and only then.

    rp2040py steps it with each of the processor's instructions. That is slow, and while the
    processor sleeps it drops the steps.
    """

    def __init__(self, pio: Any, clock: Any) -> None:  # noqa: ANN401 - rp2040py's
        """`clock` is the one that counts the processor's cycles."""
        self._pio = pio
        self._clock = clock
        self._alarm = clock.create_alarm(self._step)

    def read_uint32(self, offset: int) -> int:
        self._catch_up()
        value: int = self._pio.read_uint32(offset)
        self._plan()
        return value

    def write_uint32_atomic(self, offset: int, value: int, atomic_type: int) -> None:
        self._catch_up()
        self._pio.write_uint32_atomic(offset, value, atomic_type)
        self._plan()

    def _step(self) -> None:
        self._catch_up()
        self._plan()

    def _catch_up(self) -> None:
        self._pio.advance(int(self._clock.nanos) // CYCLE_NS - (self._pio.cycle_fp >> 8))

    def _plan(self) -> None:
        due = self._pio.next_due_fp  # in 256ths of a clock
        if due < _NEVER:
            self._alarm.schedule(max(((due + 255) >> 8) * CYCLE_NS - self._clock.nanos, 0))


class PacedUart(RPUART):  # type: ignore[misc]
    """A UART whose bytes take their time on the wire, with DMA requests in both directions."""

    def __init__(self, plain: RPUART) -> None:
        super().__init__(plain.rp2040, plain.name, plain.irq, plain.dreq)
        self.on_sent: Callable[[int, float], None] = lambda byte, arrival_ns: None
        self._clock = self.rp2040.clock
        self._dma_control = 0
        self._sent_by_ns = 0.0
        self._coming: deque[tuple[float, int]] = deque()
        self._arrival = self._clock.create_alarm(self._arrive)
        self._room = self._clock.create_alarm(self._request_sending)

    @property
    def byte_ns(self) -> float:
        """From the divider and the format that the program has set."""
        line = self._line_ctrl_register
        bits = 1 + self.word_length + (line >> 1 & 1) + 1 + (line >> 3 & 1)
        return float(bits * 16e9 * self.baud_divider / _UART_CLOCK_HZ)

    def receive(self, byte: int, arrival_ns: float) -> None:
        self._coming.append((arrival_ns, byte))
        if len(self._coming) == 1:
            self._await_byte()

    def reset(self) -> None:
        super().reset()
        self._dma_control = 0
        self._request_sending()
        self._request_receiving()

    def check_interrupts(self) -> None:
        """Unlike the original, it does not raise the transmit interrupt for ever."""
        self.rp2040.set_interrupt(self.irq, bool(self._interrupt_status & self._interrupt_mask))

    def read_uint32(self, offset: int) -> int:
        if offset in (_UART_DMA_CONTROL, _UART_LEVELS):
            return self._dma_control if offset == _UART_DMA_CONTROL else 0
        value: int = super().read_uint32(offset)
        self._request_receiving()
        return value

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == registers.UARTDR:
            self._sent_by_ns = max(self._sent_by_ns, self._clock.nanos) + self.byte_ns
            self.on_sent(value & 0xFF, self._sent_by_ns)
        elif offset == _UART_DMA_CONTROL:
            self._dma_control = value
            self._request_receiving()
        else:
            super().write_uint32(offset, value)
        self._request_sending()

    def _await_byte(self) -> None:
        self._arrival.schedule(max(self._coming[0][0] - self._clock.nanos, 0))

    def _arrive(self) -> None:
        _, byte = self._coming.popleft()
        if self.enabled:
            self.feed_byte(byte)
            self._request_receiving()
        if self._coming:
            self._await_byte()

    def _request_receiving(self) -> None:
        self._request(self.dreq.rx, bool(self._dma_control & 1) and not self.rx_fifo.empty)

    def _request_sending(self) -> None:
        full_ns = self._sent_by_ns - _UART_FIFO * self.byte_ns - self._clock.nanos
        self._request(self.dreq.tx, bool(self._dma_control & 2) and self.enabled and full_ns < 1)
        if full_ns >= 1:
            self._room.schedule(full_ns)

    def _request(self, line: int, raised: bool) -> None:
        dma = self.rp2040.dma
        (dma.set_dreq if raised else dma.clear_dreq)(line)


class RingOscillator(BasePeripheral):  # type: ignore[misc]
    """The source of `os.urandom`. It is seeded, so that a run repeats, or else stuck."""

    def __init__(self, mcu: Any, seed: int | None) -> None:  # noqa: ANN401 - rp2040py's
        super().__init__(mcu, "ROSC")
        self._random = None if seed is None else Random(seed)

    def read_uint32(self, offset: int) -> int:
        if offset == _RANDOM_BIT and self._random:
            return self._random.getrandbits(1)
        return 0xFFFF_FFFF
