"""The event log: a ring in memory, which the office reads by sequence number."""

from array import array

from .. import registers
from ..board import TICKS_MASK


def put_long(block: "array[int]", at: int, value: int) -> None:
    block[at] = value >> 16
    block[at + 1] = value & 0xFFFF


class Log:
    def __init__(self) -> None:
        self.entries = array("H", bytes(2 * registers.EVENT_SIZE * registers.LOG_EVENTS))
        self.next = 0
        self.uptime = 0  # cycles, modulo 2**30

    def add(self, kind: int, subject: int, first: int, second: int) -> None:
        """Overwrites the oldest event. The words are in the order of registers.py."""
        entries = self.entries
        at = self.next % registers.LOG_EVENTS * registers.EVENT_SIZE
        put_long(entries, at, self.next)
        put_long(entries, at + 2, self.uptime)
        entries[at + 4] = kind
        entries[at + 5] = subject
        entries[at + 6] = first
        entries[at + 7] = second
        self.next = self.next + 1 if self.next < TICKS_MASK else 0

    def tick(self) -> None:
        self.uptime = self.uptime + 1 if self.uptime < TICKS_MASK else 0
