"""The link between the channels: one frame a cycle each way, and whether the peer's is fresh.

A frame is 17 words of 32 bits, low byte first:

    0     three sync bytes, then the sender: 0 is A, 1 is B, plus 2 in test mode
    1, 2  firmware id, site id
    3, 4  the sender's boot id, and the last one that it heard
    5, 6  the sender's sequence number, and the last one that it heard
    7-15  the report, which crosscheck.py lays out
    16    CRC-32 of all before

The link is up while the peer echoes a frame that this boot sent in the last 70 ms. That one rule
covers silence in either direction, repetition and delay, and leaves room for a few bad frames.
"""

from array import array

import micropython
from micropython import const

from .. import codes
from ..board import Board
from . import crc
from .faults import Faults
from .memory import Memory

DOWN = const(0)
JOINED = const(1)  # for one cycle: up, with a peer whose totals are new to this channel
UP = const(2)
REPORT_WORDS = const(9)

# The header of a frame
_SENDER = const(0)
_FIRMWARE = const(1)
_SITE = const(2)
_BOOT = const(3)
_HEARD_BOOT = const(4)
_SEQUENCE = const(5)
_HEARD_SEQUENCE = const(6)
_REPORT = const(7)
_CRC = const(16)
_FRAME_BYTES = const(68)
_SYNC = const(0xC3_96_7E)

_STEPS = const(0)
_SENT = const(1)  # the sequence number of this cycle's frame
_PEER_BOOT = const(2)
_PEER_SEQUENCE = const(3)
_AGE = const(4)  # cycles since this channel sent the newest frame that came back as an echo
_NEW_PEER = const(5)
_GRACE = const(6)  # cycles for which silence is still a peer that is starting
_WAITING = const(7)  # bytes of an unfinished frame
LEAD = const(8)  # own sequence number less the peer's

_OLDEST = const(7)
_CHUNK_BYTES = const(160)
_MASK = const(0x3FFF_FFFF)


class Link:
    def __init__(
        self,
        board: Board,
        identity: "tuple[int, int, int, int]",
        faults: Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        """`identity` is channel, firmware id, site id and boot id."""
        sender = identity[0] | board.test_mode << 1
        self.words = state.step_record(9, 2)
        self.words[_AGE] = _OLDEST + 1
        self.words[_GRACE] = 100
        self.peer_report = state.record(REPORT_WORDS)
        self._own = fixed.holding(_SYNC | sender << 24, identity[1], identity[2], identity[3])
        self._board = board
        self._faults = faults
        self._chunk = bytearray(_CHUNK_BYTES)
        self._bytes = bytearray(_FRAME_BYTES + _CHUNK_BYTES)
        self._frame = bytearray(_FRAME_BYTES)
        self._crc = array("I", (0,))

    def receive(self) -> int:
        """Brings `peer_report` up to date. Returns DOWN, JOINED or UP."""
        s = self.words
        s[_STEPS] += 1
        if s[_AGE] <= _OLDEST:
            s[_AGE] += 1
        self._find_frames(self._board.link_read(self._chunk))
        if s[_AGE] <= _OLDEST:
            s[_GRACE] = 0
            if s[_NEW_PEER]:
                s[_NEW_PEER] = 0
                return JOINED
            return UP
        if s[_GRACE]:
            s[_GRACE] -= 1
            self._faults.note(codes.STARTING, 1)
        else:
            self._faults.note(codes.LINK_SILENT, 1)
        return DOWN

    @micropython.viper
    def _find_frames(self, received: int) -> object:
        s = ptr32(self.words)
        chunk = ptr8(self._chunk)
        data = ptr8(self._bytes)
        end = s[_WAITING]
        for index in range(received):
            data[end + index] = chunk[index]
        end += received
        start = 0
        while start + _FRAME_BYTES <= end:
            sync = data[start] | data[start + 1] << 8 | data[start + 2] << 16
            if sync == _SYNC and self._is_frame(start):
                self._take_frame()
                start += _FRAME_BYTES
            else:
                start += 1
        for index in range(end - start):
            data[index] = data[start + index]
        s[_WAITING] = end - start

    @micropython.viper
    def _is_frame(self, start: int) -> bool:
        data = ptr8(self._bytes)
        frame = ptr8(self._frame)
        for index in range(_FRAME_BYTES):
            frame[index] = data[start + index]
        check = ptr32(self._crc)
        check[0] = 0
        crc.extend(self._crc, self._frame, 0, 4 * _CRC)
        return check[0] == ptr32(self._frame)[_CRC]

    @micropython.viper
    def _take_frame(self) -> object:
        frame = ptr32(self._frame)
        own = ptr32(self._own)
        if frame[_SENDER] != own[_SENDER] ^ 1 << 24:
            self._faults.note(codes.WRONG_PEER, 1)
        elif frame[_FIRMWARE] != own[_FIRMWARE]:
            self._faults.note(codes.OTHER_FIRMWARE, 1)
        elif frame[_SITE] != own[_SITE]:
            self._faults.note(codes.OTHER_SITE, 1)
        elif self._is_next():
            s = ptr32(self.words)
            s[_PEER_SEQUENCE] = frame[_SEQUENCE]
            s[LEAD] = (s[_SENT] - frame[_SEQUENCE]) & _MASK
            age = (s[_SENT] - frame[_HEARD_SEQUENCE]) & _MASK
            if frame[_HEARD_BOOT] == own[_BOOT] and age <= _OLDEST:
                s[_AGE] = age
                report = ptr32(self.peer_report)
                for index in range(REPORT_WORDS):
                    report[index] = frame[_REPORT + index]

    @micropython.viper
    def _is_next(self) -> bool:
        """Whether the frame is newer than the last. While the link is down, any is."""
        s = ptr32(self.words)
        frame = ptr32(self._frame)
        if frame[_BOOT] != s[_PEER_BOOT]:
            if s[_PEER_BOOT]:
                self._faults.note(codes.PEER_RESTARTED, 1)
            s[_PEER_BOOT] = frame[_BOOT]
            s[_NEW_PEER] = 1
            s[_AGE] = _OLDEST + 1
        ahead = (frame[_SEQUENCE] - s[_PEER_SEQUENCE]) & _MASK
        return s[_AGE] > _OLDEST or (ahead > 0 and ahead <= _MASK >> 1)

    @micropython.viper
    def send(self, report: ptr32) -> object:
        s = ptr32(self.words)
        own = ptr32(self._own)
        frame = ptr32(self._frame)
        s[_STEPS] += 1
        for index in range(_HEARD_BOOT):
            frame[index] = own[index]
        frame[_HEARD_BOOT] = s[_PEER_BOOT]
        frame[_SEQUENCE] = s[_SENT]
        frame[_HEARD_SEQUENCE] = s[_PEER_SEQUENCE]
        for index in range(REPORT_WORDS):
            frame[_REPORT + index] = report[index]
        check = ptr32(self._crc)
        check[0] = 0
        crc.extend(self._crc, self._frame, 0, 4 * _CRC)
        frame[_CRC] = check[0]
        self._board.link_write(self._frame)
        s[_SENT] = (s[_SENT] + 1) & _MASK
