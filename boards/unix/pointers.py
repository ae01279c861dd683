"""Viper's casts as ordinary functions, for an interpreter that has no viper. They allocate.

Unlike viper's, a pointer to a buffer knows where that ends, and an index past it raises.
"""

import uctypes

_ANY_BYTES = 0x40_0000  # behind a bare address
_MACHINE_WORD = 0xFFFF_FFFF_FFFF_FFFF


def ptr8(target: object) -> object:
    return _pointer(target, uctypes.UINT8, 1)


def ptr16(target: object) -> object:
    return _pointer(target, uctypes.UINT16, 2)


def ptr32(target: object) -> object:
    return _pointer(target, uctypes.UINT32, 4)


def uint(value: object) -> int:
    return _address(value) & _MACHINE_WORD


def _pointer(target: object, item: int, item_bytes: int) -> object:
    size = _ANY_BYTES if isinstance(target, int) else _size(target)
    return uctypes.struct(_address(target), (uctypes.ARRAY, item | size // item_bytes))


def _size(target: object) -> int:
    if isinstance(target, uctypes.struct):
        return uctypes.sizeof(target)
    return len(bytes(target))  # type: ignore[call-overload]


def _address(target: object) -> int:
    """Of a buffer or a pointer. A number is an address already."""
    return target if isinstance(target, int) else uctypes.addressof(target)
