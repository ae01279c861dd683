"""The evaluator on two emulated Picos: counting points in, relays out."""

from collections.abc import Sequence

from axlecount.bench.inputs import LINES, UNDER_TEST, at_rest
from axlecount.boards.pico import pins
from axlecount.boards.pico.evaluator.pins import OUTPUTS, READ_BACKS
from axlecount.emulator.cabinet import Cabinet
from axlecount.emulator.chip import Chip
from axlecount.emulator.lockstep import Chips
from axlecount.errors import InputError
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.firmware.tables import registers
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.build import pico_outputs
from axlecount.model.channel import Event, has_detail
from axlecount.model.records import Summary
from axlecount.model.site import PICO_PAIRS, Site
from axlecount.model.status import decode_event, decode_status
from axlecount.roadside.relays import Relays


class EvaluatorCabinet(Cabinet):
    def __init__(self, chip: Chip, points: int) -> None:
        super().__init__(chip, OUTPUTS, pins.TEST - pins.FIRST_SENSOR, at_rest(points), UNDER_TEST)

    def show_contacts(self, contacts: int) -> None:
        for output, pin in enumerate(READ_BACKS):
            self.chip.mcu.gpio[pin].set_input_value(contacts >> output & 1)


class Pair(Chips):
    def __init__(
        self,
        site: Site,
        image: bytes,
        files: Sequence[dict[str, bytes]],
        stuck_random: bool = False,
    ) -> None:
        """`files` are those of channel A and of channel B."""
        self.site = site
        self.relays = Relays(pico_outputs(site))
        chips = [
            Chip(image, each, None if stuck_random else seed) for seed, each in enumerate(files)
        ]
        cabinets = [EvaluatorCabinet(chip, len(site.points)) for chip in chips]
        super().__init__(cabinets, self.relays, site.office_byte_s)

    def summary(self) -> Summary:
        """Asks both channels over Modbus, so it takes time and shows them a little later."""
        asked_us = self.now_us
        units = [self.site.setting("office", unit) for unit in ("unit_a", "unit_b")]
        blocks = self.read_registers(units, 0, registers.STATUS_SIZE)
        if any(block and has_detail(block) for block in blocks):
            details = self.read_registers(units, registers.DETAIL, registers.DETAIL_SIZE)
            blocks = [block and block + more for block, more in zip(blocks, details, strict=True)]
        statuses = [decode_status(block, self.site) if block else None for block in blocks]
        return Summary(asked_us, self.site, dict(zip(CHANNELS, statuses, strict=True)))

    def _decode_event(self, entry: Sequence[int]) -> Event:
        return decode_event(entry, self.site, PICO_PAIRS)

    def _set(self, index: int, signal: str, value: int) -> None:
        name, _, part = signal.rpartition(".")
        if part in LINES:
            line = LINES[part] << LINES_PER_POINT * self.site.points.index(name)
            self.cabinets[index].set_line(line, value)
        elif part == "welded":
            if name not in self.relays.outputs:
                raise InputError(f"{signal}: a Pico has no relay pair left for {name}")
            self.relays.weld(index, name, bool(value), self.now_us)
        else:
            super()._set(index, signal, value)
