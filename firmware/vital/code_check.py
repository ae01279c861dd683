"""Holds the program, as it lies in memory, against the checksums that the build made.

MicroPython loads a precompiled function byte for byte, and the fourth machine word of the function
object points at those bytes (`mp_obj_fun_bc_t`). On an interpreter that is laid out otherwise, the
check fails at start-up and the channel stays safe.
"""

import struct
import sys
from array import array

import micropython
import uctypes
from micropython import const

from . import crc

_SLICE_BYTES = const(256)


def code_of(module: str, name: str) -> int:
    """The address of a loaded function's code. `name` is `function` or `Class.method`."""
    function = sys.modules[module]
    for part in name.split("."):
        function = getattr(function, part)
    fields = uctypes.bytes_at(id(function), struct.calcsize("4P"))
    return int(struct.unpack("4P", fields)[3])


class CodeCheck:
    def __init__(self, path: str) -> None:
        """Each line of the file is a function's module, name, length and CRC."""
        self._spans: list[bytearray] = []
        self._expected = array("I")
        with open(path) as lines:
            for line in lines:
                module, name, length, checksum = line.split()
                if module in sys.modules:
                    self._spans.append(uctypes.bytearray_at(code_of(module, name), int(length)))
                    self._expected.append(int(checksum))
        self._place = array("I", (0, 0))  # span, byte
        self._crc = array("I", (0,))

    def all_passes(self) -> bool:
        while self.slice_passes():
            if not self._place[0] and not self._place[1]:
                return True
        return False

    @micropython.viper
    def slice_passes(self) -> bool:
        place = ptr32(self._place)
        check = ptr32(self._crc)
        span = self._spans[place[0]]
        length = int(len(span))  # noqa: RUF046
        end = place[1] + _SLICE_BYTES if place[1] + _SLICE_BYTES < length else length
        crc.extend(self._crc, span, place[1], end)
        place[1] = end
        if end < length:
            return True
        passes = check[0] == ptr32(self._expected)[place[0]]
        check[0] = 0
        place[0] = (place[0] + 1) % int(len(self._spans))  # noqa: RUF046
        place[1] = 0
        return passes
