"""The event log: a ring in memory, which the office reads by sequence number."""

from array import array

from ...board import TICKS_MASK
from ...tables import registers


def put_long(block: "array[int]", at: int, value: int) -> None:
    block[at] = value >> registers.REGISTER_BITS
    block[at + 1] = value & registers.REGISTER_MASK


class Log:
    def __init__(self) -> None:
        self.entries = array("H", bytes(2 * registers.EVENT_SIZE * registers.LOG_EVENTS))
        self.next = 0
        self.uptime = 0  # cycles, modulo 2**30
        self.first_map = self  # an application may keep a second log, for clients of map version 1

    def add(self, kind: int, subject: int, first: int, second: int) -> None:
        """Overwrites the oldest event."""
        entries = self.entries
        at = self.next % registers.LOG_EVENTS * registers.EVENT_SIZE
        put_long(entries, at + registers.EVENT_SEQUENCE, self.next)
        put_long(entries, at + registers.EVENT_UPTIME, self.uptime)
        entries[at + registers.EVENT_KIND] = kind
        entries[at + registers.EVENT_SUBJECT] = subject
        entries[at + registers.EVENT_FIRST] = first
        entries[at + registers.EVENT_SECOND] = second
        self.next = self.next + 1 if self.next < TICKS_MASK else 0
        if self.first_map is not self:
            self.first_map.uptime = self.uptime
            self.first_map.add(kind, subject, first, second)

    def tick(self) -> None:
        self.uptime = self.uptime + 1 if self.uptime < TICKS_MASK else 0
