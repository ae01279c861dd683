"""Shows the state, what the driver is told, and each fault in turn with its first subject.

A    closed
not prot.  F56.2
"""

import micropython
from machine import Pin

from firmware.tables import codes
from firmware.tables import controller_registers as registers

from .. import pins, screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.base.service.status import Status

_PAGE_CYCLES = 100
_WORD = 9  # letters. The words are in the order of their codes.
_STATES = b"stopped  opening  open     pre-flashclosed   failed   dark     "
_INDICATOR = b"not prot.protecteddefect   "
_STATE_AT = 7  # places in a page
_FAULT_AT = screen.SECOND_LINE + 11
_DIGITS = b"0123456789"
_NO_FAULT = b"     "
_FAULT = b"F00.0"


class Display:
    def __init__(self, status: "Status", heading: str) -> None:
        self._status = status
        self._machine = screen.connect()
        self._led = Pin(pins.LED)
        self._page = screen.page(heading, "")
        self._fault = 0
        self._cycle = 0

    def step(self, spare_time: bool) -> None:
        """Once a cycle: reads the status, or makes a page of it, or sends one byte of the page."""
        cycle = self._cycle
        if cycle < 2:
            if not spare_time:
                return
            if cycle == 0:
                self._status.refresh()
                self._status.refresh_detail()
            else:
                self._compose()
                self._led.toggle()
        elif cycle - 2 < len(self._page) and not self._machine.tx_fifo():
            self._machine.put(self._page[cycle - 2])
        self._cycle = (cycle + 1) % _PAGE_CYCLES

    def _compose(self) -> None:
        block, page = self._status.block, self._page
        _copy(page, _STATE_AT, _STATES, block[registers.STATE], _WORD)
        _copy(page, screen.SECOND_LINE, _INDICATOR, block[registers.INDICATOR], _WORD)
        self._fault = fault = _next_fault(self._status.detail, self._fault)
        subjects = self._status.detail[registers.EXACT_FAULTS + fault]
        _copy(page, _FAULT_AT, _FAULT if subjects else _NO_FAULT, 0, len(_FAULT))
        if subjects:
            page[_FAULT_AT + 1] = _DIGITS[fault // 10]
            page[_FAULT_AT + 2] = _DIGITS[fault % 10]
            page[_FAULT_AT + 4] = _DIGITS[_first(subjects)]


@micropython.viper
def _next_fault(detail: ptr16, after: int) -> int:
    """The next code that shows, round the table; 0 if none does."""
    for _ in range(codes.FAULT_CODES):
        after = after + 1 if after < codes.FAULT_CODES - 1 else 0
        if detail[registers.EXACT_FAULTS + after]:
            return after
    return 0


def _copy(page: bytearray, at: int, words: bytes, word: int, letters: int) -> None:
    start = word * letters
    for place in range(letters):
        page[at + place] = words[start + place]


def _first(subjects: int) -> int:
    """Counted from 1."""
    number = 1
    while subjects % 2 == 0:
        subjects //= 2
        number += 1
    return number
