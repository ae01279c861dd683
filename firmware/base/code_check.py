"""Holds the program, as it lies in memory, against the checksums that the build made.

MicroPython loads a precompiled function byte for byte, and the fourth machine word of the function
object points at those bytes (`mp_obj_fun_bc_t`). On an interpreter that is laid out otherwise, the
check fails at start-up and the channel stays safe.

Each `__init__` is left out, since it runs only at start-up.
"""

import struct
import sys
from array import array

import uctypes
from micropython import const

from . import crc

_SLICE_BYTES = const(128)

# The figures of one function
_LENGTH = const(0)
_CRC_LOW = const(1)
_CRC_HIGH = const(2)
_FIGURES = const(_CRC_HIGH + 1)


def code_of(module: str, name: str) -> int:
    """The address of a loaded function's code. `name` is `function` or `Class.method`."""
    function = sys.modules[module]
    for part in name.split("."):
        function = getattr(function, part)
    return int(struct.unpack("4P", uctypes.bytes_at(id(function), 32))[3])


class CodeCheck:
    def __init__(self, path: str) -> None:
        """Each line of the file is a function's module, name, length, and its CRC in two halves."""
        self._addresses = array("L")
        self._figures = array("H")
        with open(path) as lines:
            for line in lines:
                module, name, length, low, high = line.split()
                if module in sys.modules:
                    self._addresses.append(code_of(module, name))
                    self._figures.extend(array("H", (int(length), int(low), int(high))))
        self._function = self._checked = 0
        self._crc = array("H", (0, 0))

    def all_passes(self) -> bool:
        while self.slice_passes():
            if not self._function and not self._checked:
                return True
        return False

    def slice_passes(self) -> bool:
        check, figures, at = self._crc, self._figures, _FIGURES * self._function
        end = min(self._checked + _SLICE_BYTES, figures[at + _LENGTH])
        crc.extend(check, self._addresses[self._function], self._checked, end)
        self._checked = end
        if end < figures[at + _LENGTH]:
            return True
        passes = check[0] == figures[at + _CRC_LOW] and check[1] == figures[at + _CRC_HIGH]
        self._checked = check[0] = check[1] = 0
        self._function = (self._function + 1) % len(self._addresses)
        return passes
