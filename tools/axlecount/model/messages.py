"""What the office says to a channel: the signed reset request, and raw frames for simulations."""

import hmac
import struct
from collections.abc import Sequence

from axlecount.firmware.tables import codes, registers
from axlecount.model.site import Site

READ_HOLDING = 3
READ_INPUT = 4
WRITE_ONE = 6
WRITE_MANY = 16
EXCEPTION = 0x80  # set in the function of a reply
_CRC_POLYNOMIAL = 0xA001


def unit_of(site: Site, channel: str) -> int:
    unit: int = site.setting("office", f"unit_{channel.lower()}")
    return unit


def signed_request(
    key: bytes, site: Site, channel: str, section: str, kind: str, challenge: Sequence[int]
) -> list[int]:
    """The registers to write at `registers.REQUEST`."""
    head = [site.section_names.index(section), codes.RESET_NAMES.index(kind), *challenge]
    signed = struct.pack(f">II{len(head)}H", site.id, codes.CHANNELS.index(channel), *head)
    signature = hmac.digest(key, registers.SIGNED_PREFIX + signed, "sha256")
    return [*head, *struct.unpack(">16H", signature)]


def with_crc(frame: bytes) -> bytes:
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (_CRC_POLYNOMIAL if crc & 1 else 0)
    return frame + crc.to_bytes(2, "little")


def frame(unit: int, function: int, address: int, quantity_or_value: int) -> bytes:
    return with_crc(struct.pack(">BBHH", unit, function, address, quantity_or_value))


def write_frame(unit: int, address: int, values: Sequence[int]) -> bytes:
    count = len(values)
    return with_crc(
        struct.pack(f">BBHHB{count}H", unit, WRITE_MANY, address, count, 2 * count, *values)
    )


def status_request(unit: int) -> bytes:
    return frame(unit, READ_INPUT, 0, registers.STATUS_SIZE)


def values_in(reply: bytes) -> list[int]:
    """The registers of a reply to a read."""
    return list(struct.unpack(f">{reply[2] // 2}H", reply[3:-2]))
