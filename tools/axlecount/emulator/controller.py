"""The crossing controller on two emulated Picos, with its shift registers and the roadside."""

from collections.abc import Iterator, Sequence

from rp2040py.gpio_pin import GPIOPinState

from axlecount.bench.controller import SWITCHES, as_the_controllers
from axlecount.boards.pico.controller import pins
from axlecount.emulator.cabinet import Cabinet
from axlecount.emulator.chip import Chip
from axlecount.emulator.lockstep import Chips
from axlecount.firmware.board import TEST_LINE
from axlecount.firmware.controller import wiring
from axlecount.firmware.tables import controller_registers as registers
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.channel import Event
from axlecount.model.controller import Controller
from axlecount.model.controller_status import ControllerStatus, decode_event, decode_status
from axlecount.model.records import Record
from axlecount.roadside import loops
from axlecount.roadside.plant import Roadside

_BITS = 8 * wiring.EXPANDER_BYTES


class ControllerCabinet(Cabinet):
    def __init__(self, chip: Chip) -> None:
        under_test = TEST_LINE | wiring.LINES_UNDER_TEST
        super().__init__(chip, pins.OUTPUTS, pins.LINES, loops.AT_POWER_UP, under_test)
        self._inputs = self._shifting = 0  # the bit that comes out next is the highest
        self._data = chip.mcu.gpio[pins.EXPANDER_DATA]
        chip.mcu.gpio[pins.EXPANDER_LOAD].add_listener(self._load_moved)
        chip.mcu.gpio[pins.EXPANDER_CLOCK].add_listener(self._clock_moved)

    def show_contacts(self, contacts: int) -> None:
        self._inputs = int.from_bytes(contacts.to_bytes(wiring.EXPANDER_BYTES, "little"), "big")

    def _load_moved(self, state: GPIOPinState, _: GPIOPinState) -> None:
        if state == GPIOPinState.LOW:
            self._hold(self._inputs)

    def _clock_moved(self, state: GPIOPinState, _: GPIOPinState) -> None:
        if state == GPIOPinState.HIGH:
            self._hold(self._shifting << 1 & (1 << _BITS) - 1)

    def _hold(self, bits: int) -> None:
        self._shifting = bits
        self._data.set_input_value(bits >> _BITS - 1)


class ControllerPair(Chips):
    """It takes the same signals as `ControllerBench`."""

    def __init__(
        self,
        controller: Controller,
        image: bytes,
        files: Sequence[dict[str, bytes]],
        travel: float = 1,
    ) -> None:
        """`files` are those of channel A and of channel B. `travel` is as in `Roadside`."""
        self.controller = controller
        self.roadside = Roadside(controller, travel)
        self._loops = loops.Loops()
        cabinets = [ControllerCabinet(Chip(image, each, seed)) for seed, each in enumerate(files)]
        super().__init__(cabinets, self.roadside, controller.office_byte_s)

    def apply(self, signal: str, value: int) -> None:
        channel, _, name = signal.rpartition(":")
        channels = [CHANNELS.index(channel)] if channel else [0, 1]
        if name in SWITCHES:
            super().apply(signal.removesuffix(name) + SWITCHES[name], value)
            return
        if name in loops.SIGNALS:
            self._loops.apply(channels, name, value)
        else:
            self.roadside.apply(channels, name, value, self.now_us)
        for index, cabinet in enumerate(self.cabinets):
            cabinet.set_line(self._loops.closed(index), 1)
            cabinet.set_line(wiring.ALL_LINES & ~self._loops.closed(index), 0)
            cabinet.show_contacts(self.roadside.up[index])

    def statuses(self) -> dict[str, ControllerStatus | None]:
        """Asks both channels over Modbus, which takes time."""
        blocks = self.read_registers(self.controller.units, 0, registers.STATUS_SIZE)
        return {
            name: decode_status(block, self.controller) if block else None
            for name, block in zip(CHANNELS, blocks, strict=True)
        }

    def _decode_event(self, entry: Sequence[int]) -> Event:
        return decode_event(entry, self.controller)

    def _advance(self, until_us: int) -> Iterator[Record]:
        return map(as_the_controllers, super()._advance(until_us))
