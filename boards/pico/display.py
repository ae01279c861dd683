"""Shows each section in turn: its name, axles and state, and the fault with its first subject.

A T1          12
disturbed  F03.2
"""

from machine import Pin
from micropython import const

from firmware import codes, registers

from . import pins, screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.service.status import Status

_PAGE_CYCLES = const(100)
_STATES = b"disturbedoccupied sweep    clear    "  # in the order of their codes
_STATE_WIDTH = const(9)
_AXLES_END = const(17)  # the last digit of each number, in a page
_FAULT = const(31)  # `F`, two digits, a dot and the subject
_FIRST_SUBJECT = b" 121312141213121"  # by mask
_WITH_SUBJECTS = codes.POINT_FAULTS + codes.SECTION_FAULTS + codes.OUTPUT_FAULTS


class Display:
    def __init__(self, status: "Status", heading: str, labels: "list[str]") -> None:
        self._status = status
        self._machine = screen.connect()
        self._led = Pin(pins.LED)
        self._pages = [screen.page((heading + " " + label)[:10], "") for label in labels]
        self._page = self._pages[0]
        self._section = 0
        self._cycle = 0

    def step(self, spare_time: bool) -> None:
        """Once a cycle: reads the status, or makes a page of it, or sends one byte of the page."""
        cycle = self._cycle
        if cycle < 2:
            if not spare_time:
                return
            if cycle == 0:
                self._status.refresh()
            else:
                self._compose()
                self._led.toggle()
        elif cycle - 2 < len(self._page) and not self._machine.tx_fifo():
            self._machine.put(self._page[cycle - 2])
        self._cycle = (cycle + 1) % _PAGE_CYCLES

    def _compose(self) -> None:
        block = self._status.block
        at = registers.SECTIONS + self._section * registers.SECTION_SIZE
        self._page = page = self._pages[self._section]
        word = block[at + registers.STATE] * _STATE_WIDTH
        for place in range(_STATE_WIDTH):
            page[screen.SECOND_LINE + place] = _STATES[word + place]
        self._section = (self._section + 1) % len(self._pages)
        _write_axles(page, block[at + registers.AXLES])
        # A fault that lasts comes first. After it has gone, the section still shows its cause.
        found = _first_fault(block)
        fault = found >> 4 or block[at + registers.CAUSE]
        subjects = found & 15 or block[at + registers.CAUSE_SUBJECTS]
        _write_fault(page, fault, subjects if fault in _WITH_SUBJECTS else 0)


def _first_fault(block: "array[int]") -> int:
    """16 times its code plus its subjects, or 0."""
    for register in range(registers.FAULTS, registers.SECTIONS):
        if masks := block[register]:
            fault = 4 * (register - registers.FAULTS)
            while not masks & 15:
                masks >>= 4
                fault += 1
            return fault << 4 | masks & 15
    return 0


def _write_axles(page: bytearray, axles: int) -> None:
    for place in range(5):
        page[_AXLES_END - place] = 0x30 + axles % 10 if axles or place == 0 else 0x20
        axles //= 10


def _write_fault(page: bytearray, fault: int, subjects: int) -> None:
    page[_FAULT] = 0x46 if fault else 0x20
    page[_FAULT + 1] = 0x30 + fault // 10 if fault else 0x20
    page[_FAULT + 2] = 0x30 + fault % 10 if fault else 0x20
    page[_FAULT + 3] = 0x2E if subjects else 0x20
    page[_FAULT + 4] = _FIRST_SUBJECT[subjects]
