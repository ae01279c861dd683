"""A list of vital words, each with the register that shows it."""

from array import array

import micropython
from micropython import const

from ...tables import registers
from ..memory import Memory

# One copy
_WORD = const(0)
_SHIFT = const(1)
_ADDRESS = const(2)
_SIZE = const(_ADDRESS + 1)


class Copies:
    def __init__(self, state: Memory, block: "array[int]") -> None:
        self._state = state
        self._block = block
        self._table = array("H")

    def add(self, record: memoryview, word: int, address: int, shift: int = 0) -> None:
        self._table.extend(array("H", (self._state.index_of(record) + word, shift, address)))

    def add_long(self, record: memoryview, word: int, address: int) -> None:
        """Into two registers, high word first."""
        self.add(record, word, address, registers.REGISTER_BITS)
        self.add(record, word, address + 1)

    @micropython.viper
    def refresh(self) -> object:
        state = ptr32(self._state.words)
        block = ptr16(self._block)
        table = ptr16(self._table)
        for at in range(0, int(len(self._table)), _SIZE):
            block[table[at + _ADDRESS]] = state[table[at + _WORD]] >> table[at + _SHIFT]
