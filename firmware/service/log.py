"""The event log: a ring in memory, which the office reads by sequence number."""

from array import array

import micropython

from .. import registers


class Log:
    def __init__(self) -> None:
        self.entries = array("H", bytes(2 * registers.EVENT_SIZE * registers.LOG_EVENTS))
        self.next = 0
        self.uptime = 0  # cycles, modulo 2**30

    @micropython.viper
    def add(self, kind: int, subject: int, first: int, second: int) -> object:
        """Overwrites the oldest event. The words are in the order of registers.py."""
        entries = ptr16(self.entries)
        sequence = int(self.next)
        uptime = int(self.uptime)
        at = (sequence & int(registers.LOG_EVENTS) - 1) * int(registers.EVENT_SIZE)
        entries[at] = sequence >> 16
        entries[at + 1] = sequence
        entries[at + 2] = uptime >> 16
        entries[at + 3] = uptime
        entries[at + 4] = kind
        entries[at + 5] = subject
        entries[at + 6] = first
        entries[at + 7] = second
        self.next = (sequence + 1) & 0x3FFF_FFFF

    @micropython.viper
    def tick(self) -> object:
        self.uptime = (int(self.uptime) + 1) & 0x3FFF_FFFF
