"""One channel's board around its Pico: what every application has on its pins."""

from collections.abc import Callable, Sequence
from functools import partial

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.memory_map import RAM_START_ADDRESS
from rp2040py.peripherals import watchdog

from axlecount.boards.pico import pins
from axlecount.emulator.chip import Chip
from axlecount.emulator.peripherals import PacedUart
from axlecount.firmware.tables import registers

SUPPLY_FAULT_MV = 1400  # 70 % of nominal

_UART_FUNCTION = 2


class Cabinet:
    def __init__(
        self, chip: Chip, outputs: Sequence[int], line_count: int, lines: int, under_test: int
    ) -> None:
        """`outputs` are GPIOs. `lines` is a sample at power-up, `under_test` one in the test."""
        self.chip = chip
        self.edges: list[tuple[float, int]] = []  # time in µs, output; the pair takes them away
        self.events: list[tuple[float, list[int]]] = []  # time in µs, log entry; the same
        self.on_cycle: Callable[[float], None] = lambda work_us: None
        self.cycles = 0  # begun since the program last started
        self.link_cut = False  # its receiving wire
        self._gpio = chip.mcu.gpio
        self._line_count, self._lines, self._under_test = line_count, lines, under_test
        self._testing = False
        self._cycle_started_us: float | None = None
        self._log: memoryview | None = None
        self._next_event = 0
        self._gpio[pins.TEST].add_listener(self._test_line_moved)
        for output, pin in enumerate(outputs):
            self._gpio[pin].add_listener(partial(self._drive_moved, output))
        # The main loop counts each cycle in a scratch register first, and feeds the watchdog last.
        chip.watch(chip.mcu.watchdog, watchdog.SCRATCH1, self._cycle_started)
        chip.watch(chip.mcu.watchdog, watchdog.LOAD, self._cycle_ended)
        self._show_lines()
        self.set_key(0)
        self.set_supply_mv(pins.SUPPLY_NOMINAL_MV)

    @property
    def link(self) -> PacedUart:
        return self._uart(pins.LINK_UART)

    @property
    def office(self) -> PacedUart:
        return self._uart(pins.OFFICE_UART)

    def is_serial(self, pin: int) -> bool:
        """Whether the program has given this pin to a UART."""
        return bool(self._gpio[pin].function_select == _UART_FUNCTION)

    def set_line(self, line: int, value: int) -> None:
        """`line` is a mask of a sample's bits."""
        self._lines = self._lines | line if value else self._lines & ~line
        self._show_lines(line)

    def set_key(self, value: int) -> None:
        self._gpio[pins.KEY].set_input_value(value)

    def set_supply_mv(self, at_pin_mv: float, reference_mv: float = pins.ADC_REFERENCE_MV) -> None:
        self.chip.mcu.adc.channel_values[0] = int(at_pin_mv * pins.ADC_STEPS / reference_mv)

    def fit_test_strap(self) -> None:
        self._gpio[pins.DISPLAY].set_input_value(False)

    def show_contacts(self, contacts: int) -> None:
        """Puts what the plant reads back on the pins. Each application has its own way."""
        raise NotImplementedError

    def _uart(self, number: int) -> PacedUart:
        uart: PacedUart = self.chip.mcu.uart[number]
        return uart

    def _show_lines(self, changed: int = -1) -> None:
        levels = self._under_test if self._testing else self._lines
        for bit in range(self._line_count):
            if changed >> bit & 1:
                self._gpio[pins.FIRST_SENSOR + bit].set_input_value(levels >> bit & 1)

    def _test_line_moved(self, state: GPIOPinState, _: GPIOPinState) -> None:
        self._testing = state == GPIOPinState.HIGH
        self._gpio[pins.TEST].set_input_value(self._testing)
        self._show_lines()

    def _drive_moved(self, output: int, state: GPIOPinState, before: GPIOPinState) -> None:
        if GPIOPinState.HIGH in (state, before):
            self.edges.append((self.chip.now_ns / 1000, output))

    def _cycle_started(self, cycles: int) -> None:
        self.cycles = cycles
        if cycles == 0:  # the program starts afresh
            self._log, self._next_event = None, 0
        self._cycle_started_us = self.chip.now_ns / 1000 if cycles else None

    def _cycle_ended(self, _: int) -> None:
        if self._cycle_started_us is None:
            return
        now_us = self.chip.now_ns / 1000
        self.on_cycle(now_us - self._cycle_started_us)
        self._cycle_started_us = None
        self._read_log(now_us)

    def _read_log(self, now_us: float) -> None:
        size = registers.EVENT_SIZE
        if self._log is None:
            mcu = self.chip.mcu
            start = mcu.watchdog.read_uint32(watchdog.SCRATCH2) - RAM_START_ADDRESS
            self._log = mcu.sram[start : start + 2 * size * registers.LOG_EVENTS].cast("H")
        while True:
            entry = self._log[self._next_event % registers.LOG_EVENTS * size :][:size].tolist()
            sequence = entry[registers.EVENT_SEQUENCE] << 16 | entry[registers.EVENT_SEQUENCE + 1]
            if not entry[registers.EVENT_KIND] or sequence < self._next_event:
                return
            self.events.append((now_us, entry))
            self._next_event = sequence + 1
