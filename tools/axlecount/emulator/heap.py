"""Looks into MicroPython's heap from outside, as a debug probe would. The program feels nothing."""

import struct

from rp2040py.memory_map import RAM_START_ADDRESS

from axlecount.emulator.chip import Chip

_BLOCK_BYTES = 16
_TABLE_BYTE_COVERS = 4 * _BLOCK_BYTES  # two bits of the allocation table for each block
_HEAD = 1
_USED = bytes(sum(byte >> shift & 3 != 0 for shift in (0, 2, 4, 6)) for byte in range(256))


class Heap:
    """For a chip whose MicroPython has started."""

    def __init__(self, chip: Chip) -> None:
        self._ram = chip.mcu.sram
        words = struct.unpack(f"<{len(self._ram) // 4}I", self._ram)
        # MicroPython's `mp_state_mem_area_t` is known by how its five words relate.
        for at in range(len(words) - 4):
            table, length, _, start, end = words[at : at + 5]
            if length > 1000 and end - start == length * _TABLE_BYTE_COVERS and table < start:
                first = table - RAM_START_ADDRESS
                self._table = self._ram[first : first + length]
                self._start = start - RAM_START_ADDRESS
                self.size_bytes: int = end - start  # without the tables that keep track of it
                return
        raise LookupError("no MicroPython heap in this chip's memory")

    def used_bytes(self) -> int:
        """What `gc.mem_alloc` would return."""
        return _BLOCK_BYTES * sum(bytes(self._table).translate(_USED))

    def free_bytes(self) -> int:
        """What `gc.mem_free` would return."""
        return self.size_bytes - self.used_bytes()

    def objects(self) -> dict[int, memoryview]:
        """The first four words of everything allocated, by address."""
        blocks = range(4 * len(self._table))
        heads = (b for b in blocks if self._table[b // 4] >> b % 4 * 2 & 3 == _HEAD)
        starts = (self._start + _BLOCK_BYTES * block for block in heads)
        return {
            RAM_START_ADDRESS + at: self._ram[at : at + _BLOCK_BYTES].cast("I") for at in starts
        }
