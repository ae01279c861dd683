"""The evaluator's relays on a Pico."""

import micropython
from machine import Pin
from micropython import const
from rp2 import StateMachine

from firmware.board import KEY_PRESSED, SUPPLY_GOOD

from .. import programs
from ..board import DRIVE_MACHINE, GPIO_IN, PicoBoard
from ..pins import KEY
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..board import Start

_KEY_LEVEL = const(1 << KEY)


class Pico(PicoBoard):
    pairs = len(pins.OUTPUTS)

    def __init__(self, site: "dict[str, Any]", start: "Start") -> None:
        super().__init__(site, start)
        for pin in pins.READ_BACKS:
            Pin(pin, Pin.IN, Pin.PULL_UP)
        self._read_backs = bytes(pins.READ_BACKS)
        if not self.test_mode:
            first = Pin(pins.OUTPUTS[0])
            self._drive = StateMachine(
                DRIVE_MACHINE, programs.drive, freq=programs.DRIVE_HZ, out_base=first
            )
            self._drive.active(1)

    @micropython.viper
    def read_contacts(self) -> int:
        levels = ptr32(GPIO_IN)[0]
        read_backs = ptr8(self._read_backs)
        contacts = SUPPLY_GOOD if self.supply.good() else 0
        for output in range(int(self.pairs)):
            read_back_level = 1 << read_backs[output]
            relay_up = 1 << output
            if levels & read_back_level:
                contacts |= relay_up
        return contacts | KEY_PRESSED if levels & _KEY_LEVEL else contacts

    def drive(self, outputs: int) -> None:
        if outputs and not self._drive.tx_fifo():  # bursts are never saved up
            self._drive.put(outputs)
