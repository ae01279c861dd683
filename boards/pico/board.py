"""firmware/board.py on a Pico."""

import os
import time

import micropython
from machine import Pin
from micropython import const
from rp2 import StateMachine

from firmware.board import KEY_PRESSED, SUPPLY_GOOD, Board

from . import crash, pins, programs
from .inputs import Sampler, Supply
from .ports import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

_DRIVE_MACHINE = const(1)
_GPIO_IN = const(0xD000_0004)


class Pico(Board):
    pairs = len(pins.READ_BACKS)
    test_mode = False

    def __init__(self, site: "dict[str, Any]", start: "tuple[int, int]") -> None:
        self.start_cause, self.start_detail = start
        self.entropy = os.urandom(32)
        self.answered_office = False  # the main loop clears it
        office = site["office"]
        parity = office["parity"]
        stop = 2 if parity == "none" else 1  # a Modbus character always has 11 bits
        self._office = Port(
            pins.OFFICE_UART, pins.OFFICE_TX, pins.OFFICE_RX, office["baud"], parity, stop
        )
        self._link = Port(pins.LINK_UART, pins.LINK_TX, pins.LINK_RX, pins.LINK_BAUD, "none", 1)
        self._sampler = Sampler()
        self._supply = Supply()
        for pin in pins.READ_BACKS:
            Pin(pin, Pin.IN, Pin.PULL_UP)
        Pin(pins.KEY, Pin.IN, Pin.PULL_DOWN)
        self._contacts = bytes(pins.READ_BACKS)
        if not self.test_mode:
            first = Pin(pins.FIRST_DRIVE)
            self._drive = StateMachine(
                _DRIVE_MACHINE, programs.drive, freq=programs.DRIVE_HZ, out_base=first
            )
            self._drive.active(1)

    def start_sampling(self) -> None:
        self._supply.start()
        self._sampler.machine.active(1)

    def ticks_us(self) -> int:
        return time.ticks_us()  # type: ignore[return-value]

    def read_samples(self, samples: "array[int]") -> int:
        return self._sampler.read(samples)

    @micropython.viper
    def read_contacts(self) -> int:
        levels = ptr32(_GPIO_IN)[0]
        pin = ptr8(self._contacts)
        contacts = int(SUPPLY_GOOD) if self._supply.good() else 0
        for output in range(3):
            contacts |= (levels >> pin[output] & 1) << output
        return contacts | int(KEY_PRESSED) if levels >> int(pins.KEY) & 1 else contacts

    def pulse_input_test(self) -> None:
        machine = self._sampler.machine
        if not machine.tx_fifo():  # `put` would wait for a machine that has stopped
            machine.put(1)

    def drive(self, outputs: int) -> None:
        if outputs and not self._drive.tx_fifo():  # bursts are never saved up
            self._drive.put(outputs)

    def link_read(self, buffer: bytearray) -> int:
        count = self._link.ring.take(buffer)
        return count if count > 0 else 0

    def link_write(self, frame: bytearray) -> None:
        self._link.sender.send(frame, len(frame))

    def office_read(self, buffer: bytearray) -> int:
        count = self._office.ring.take(buffer)
        return count if count > 0 else 0

    def office_write(self, buffer: bytearray, length: int) -> None:
        self._office.sender.send(buffer, length)
        self.answered_office = True

    def crashed(self, fault: int, error: "BaseException | None") -> None:
        crash.record(fault, error)
