"""Shows each section in turn: its name, axles and state, and the fault with its first subject.

A T1          12
disturbed  F03.2
"""

from machine import Pin
from micropython import const

from firmware.tables import codes, registers

from .. import pins, screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.base.service.status import Status

_PAGE_CYCLES = const(100)
_READ_STATUS = const(0)  # the first cycles of a page
_READ_DETAIL = const(1)
_SEND = const(3)
_STATES = b"disturbedoccupied sweep    clear    "  # in the order of their codes
_STATE_WIDTH = const(9)
_AXLES_END = const(17)  # the last digit of each number, in a page
_FAULT = const(31)  # `F`, two digits, a dot and the subject
_FIRST_SUBJECT = b" 121312141213121"  # by mask
_ALL_SUBJECTS = const((1 << registers.SUBJECT_BITS) - 1)
_DIGITS = b"0123456789"
_BLANK = const(0x20)
_DOT = const(0x2E)
_LETTER_F = const(0x46)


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
        if cycle < _SEND:
            if not spare_time:
                return
            if cycle == _READ_STATUS:
                self._status.refresh()
            elif cycle == _READ_DETAIL:
                self._status.refresh_detail()
            else:
                self._compose()
                self._led.toggle()
        elif cycle - _SEND < len(self._page) and not self._machine.tx_fifo():
            self._machine.put(self._page[cycle - _SEND])
        self._cycle = (cycle + 1) % _PAGE_CYCLES

    def _compose(self) -> None:
        block, detail = self._status.block, self._status.detail
        detail_at = registers.SECTION_DETAILS + self._section * registers.SECTION_DETAIL_SIZE
        at = registers.SECTIONS + self._section * registers.SECTION_SIZE
        self._page = page = self._pages[self._section]
        word = block[at + registers.STATE] * _STATE_WIDTH
        for place in range(_STATE_WIDTH):
            page[screen.SECOND_LINE + place] = _STATES[word + place]
        self._section = (self._section + 1) % len(self._pages)
        _write_axles(page, block[at + registers.AXLES])
        # A fault that lasts comes first. After it has gone, the section still shows its cause.
        fault = _first_fault(detail)
        subjects = _subjects(detail, fault) if fault else block[at + registers.CAUSE_SUBJECTS]
        fault = fault or detail[detail_at + registers.EXACT_CAUSE]
        _write_fault(page, fault, 0 if codes.SUBJECTS[fault] == codes.OF_CHANNEL else subjects)


def _first_fault(block: "array[int]") -> int:
    """Its code, or 0."""
    for register in range(registers.ALL_FAULTS, registers.SECTION_DETAILS):
        if block[register]:
            fault = registers.FAULTS_PER_REGISTER * (register - registers.ALL_FAULTS)
            while not _subjects(block, fault):
                fault += 1
            return fault
    return 0


def _subjects(block: "array[int]", fault: int) -> int:
    register = block[registers.ALL_FAULTS + fault // registers.FAULTS_PER_REGISTER]
    place = fault % registers.FAULTS_PER_REGISTER * registers.SUBJECT_BITS
    return register >> place & _ALL_SUBJECTS


def _write_axles(page: bytearray, axles: int) -> None:
    for place in range(5):
        page[_AXLES_END - place] = _DIGITS[axles % 10] if axles or place == 0 else _BLANK
        axles //= 10


def _write_fault(page: bytearray, fault: int, subjects: int) -> None:
    page[_FAULT] = _LETTER_F if fault else _BLANK
    page[_FAULT + 1] = _DIGITS[fault // 10] if fault else _BLANK
    page[_FAULT + 2] = _DIGITS[fault % 10] if fault else _BLANK
    page[_FAULT + 3] = _DOT if subjects else _BLANK
    page[_FAULT + 4] = _FIRST_SUBJECT[subjects]
