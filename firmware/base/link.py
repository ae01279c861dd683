"""The link between the channels: one frame a cycle each way, and whether the peer's is fresh.

A frame is words of 32 bits, low byte first:

    0     three sync bytes, then the sender: 0 is A, 1 is B, plus 2 in test mode
    1, 2  firmware id; site id, with that of the further files
    3, 4  the sender's boot id, and the last one that it heard
    5, 6  the sender's sequence number, and the last one that it heard
    7     two halves: whether the sender is healthy, and which of its relays are up
    then  the application's report, two of its words in each
    last  CRC-32 of all before

The link is up while the peer echoes a frame that this boot sent in the last 70 ms. That one rule
covers silence in either direction, repetition and delay, and leaves room for a few bad frames.
"""

from array import array

import micropython
from micropython import const

from ..board import Board
from ..tables import codes
from . import crc, faults
from .buffers import copy
from .memory import Memory

DOWN = const(0)
JOINED = const(1)  # for one cycle: up, with a peer whose totals are new to this channel
UP = const(2)

# A frame, in words
_SENDER = const(0)
_FIRMWARE = const(1)
_SITE = const(2)
_BOOT = const(3)
_HEARD_BOOT = const(4)
_SEQUENCE = const(5)
_HEARD_SEQUENCE = const(6)
# and in halves of a word
_HEALTHY = const(14)
_RELAYS_UP = const(15)
_REPORT = const(16)
_HEADER_WORDS = const(_REPORT // 2)

_SYNC_1 = const(0x7E)
_SYNC_2 = const(0x96)
_SYNC_3 = const(0xC3)
_SYNC = const(_SYNC_1 | _SYNC_2 << 8 | _SYNC_3 << 16)
_FROM_B = const(1 << 24)
_IN_TEST_MODE = const(1 << 25)

_STEPS = const(0)
STATE = const(1)  # DOWN, JOINED or UP
PEER_HEALTHY = const(2)  # 0 while the link is down
PEER_RELAYS_UP = const(3)
LEAD = const(4)  # own sequence number less the peer's
_SENT = const(5)  # the sequence number of this cycle's frame
_PEER_BOOT = const(6)
_PEER_SEQUENCE = const(7)
_AGE = const(8)  # cycles since this channel sent the newest frame that came back as an echo
_NEW_PEER = const(9)
_GRACE = const(10)  # cycles for which silence is still a peer that is starting
_WAITING = const(11)  # bytes of an unfinished frame
_WORDS = const(_WAITING + 1)

_CRC_AT = const(0)  # in words

SEQUENCE_MASK = const(0x3FFF_FFFF)
_HALF_WAY_ROUND = const(SEQUENCE_MASK // 2)
_OLDEST = const(7)
_GRACE_CYCLES = const(100)
_FRAMES_AT_ONCE = const(2)


class Identity:
    def __init__(
        self, channel: int, firmware_id: int, site_id: int, boot_id: int, files_id: int = 0
    ) -> None:
        self.channel = channel
        self.firmware_id = firmware_id
        self.site_id = site_id
        self.boot_id = boot_id
        self.files_id = files_id  # of the application's further files, which the site id leaves out


class Link:
    def __init__(
        self,
        board: Board,
        identity: Identity,
        report_words: int,
        found: faults.Faults,
        state: Memory,
        fixed: Memory,
    ) -> None:
        self.words = state.step_record(_WORDS, 2)
        self.words[_AGE] = _OLDEST + 1
        self.words[_GRACE] = _GRACE_CYCLES
        self.report = state.record(report_words)  # only the low 16 bits of a word are sent
        self.peer_report = state.record(report_words)  # stale while the link is down
        sender = (_FROM_B if identity.channel else 0) | (_IN_TEST_MODE if board.test_mode else 0)
        ids = (identity.firmware_id, identity.site_id ^ identity.files_id, identity.boot_id)
        self._own = fixed.holding(_SYNC | sender, *ids)
        crc_at = _HEADER_WORDS + (report_words + 1) // 2
        self._sizes = fixed.holding(crc_at)
        self._board = board
        self._faults = found
        self.frame = bytearray(4 * (crc_at + 1))
        self._chunk = bytearray(_FRAMES_AT_ONCE * len(self.frame))
        self._bytes = bytearray(len(self.frame) + len(self._chunk))
        self._crc = array("I", (0,))

    @micropython.viper
    def receive(self) -> object:
        """Brings STATE and `peer_report` up to date."""
        s = ptr32(self.words)
        s[_STEPS] += 1
        if s[_AGE] <= _OLDEST:
            s[_AGE] += 1
        self._find_frames(self._board.link_read(self._chunk))
        if s[_AGE] <= _OLDEST:
            s[STATE] = JOINED if s[_NEW_PEER] else UP
            s[_NEW_PEER] = 0
            s[_GRACE] = 0
            return None
        s[STATE] = DOWN
        s[PEER_HEALTHY] = 0
        if s[_GRACE]:
            s[_GRACE] -= 1
            self._faults.note(codes.STARTING, codes.WHOLE_CHANNEL)
        else:
            self._faults.note(codes.LINK_SILENT, codes.WHOLE_CHANNEL)
        return None

    @micropython.viper
    def _find_frames(self, received: int) -> object:
        data = ptr8(self._bytes)
        s = ptr32(self.words)
        length = 4 * (ptr32(self._sizes)[_CRC_AT] + 1)
        copy(uint(data) + s[_WAITING], self._chunk, received)
        end = s[_WAITING] + received
        start = 0
        while start + length <= end:
            synced = data[start] == _SYNC_1 and data[start + 1] == _SYNC_2
            if synced and data[start + 2] == _SYNC_3 and bool(self._is_frame(start)):
                self._take_frame()
                start += length
            else:
                start += 1
        for index in range(end - start):
            data[index] = data[start + index]
        s[_WAITING] = end - start

    @micropython.viper
    def _is_frame(self, start: int) -> bool:
        crc_at = ptr32(self._sizes)[_CRC_AT]
        copy(self.frame, uint(ptr8(self._bytes)) + start, 4 * (crc_at + 1))
        check = ptr32(self._crc)
        check[0] = 0
        crc.extend(self._crc, self.frame, 0, 4 * crc_at)
        return check[0] == ptr32(self.frame)[crc_at]

    @micropython.viper
    def _take_frame(self) -> object:
        frame = ptr32(self.frame)
        own = ptr32(self._own)
        if frame[_SENDER] != own[_SENDER] ^ _FROM_B:
            self._faults.note(codes.WRONG_PEER, codes.WHOLE_CHANNEL)
        elif frame[_FIRMWARE] != own[_FIRMWARE]:
            self._faults.note(codes.OTHER_FIRMWARE, codes.WHOLE_CHANNEL)
        elif frame[_SITE] != own[_SITE]:
            self._faults.note(codes.OTHER_SITE, codes.WHOLE_CHANNEL)
        elif self._is_next():
            s = ptr32(self.words)
            s[_PEER_SEQUENCE] = frame[_SEQUENCE]
            s[LEAD] = (s[_SENT] - frame[_SEQUENCE]) & SEQUENCE_MASK
            age = (s[_SENT] - frame[_HEARD_SEQUENCE]) & SEQUENCE_MASK
            if frame[_HEARD_BOOT] == own[_BOOT] and age <= _OLDEST:
                s[_AGE] = age
                halves = ptr16(self.frame)
                s[PEER_HEALTHY] = halves[_HEALTHY]
                s[PEER_RELAYS_UP] = halves[_RELAYS_UP]
                report = ptr32(self.peer_report)
                for index in range(int(len(self.peer_report))):
                    report[index] = halves[_REPORT + index]

    @micropython.viper
    def _is_next(self) -> bool:
        """Whether the frame is newer than the last. While the link is down, any is."""
        s = ptr32(self.words)
        frame = ptr32(self.frame)
        if frame[_BOOT] != s[_PEER_BOOT]:
            if s[_PEER_BOOT]:
                self._faults.note(codes.PEER_RESTARTED, codes.WHOLE_CHANNEL)
            s[_PEER_BOOT] = frame[_BOOT]
            s[_NEW_PEER] = 1
            s[_AGE] = _OLDEST + 1
        ahead = (frame[_SEQUENCE] - s[_PEER_SEQUENCE]) & SEQUENCE_MASK
        return s[_AGE] > _OLDEST or (ahead > 0 and ahead <= _HALF_WAY_ROUND)

    @micropython.viper
    def send(self, healthy_cycles: int, relays_up: int) -> object:
        s = ptr32(self.words)
        own = ptr32(self._own)
        frame = ptr32(self.frame)
        halves = ptr16(self.frame)
        report = ptr32(self.report)
        sizes = ptr32(self._sizes)
        s[_STEPS] += 1
        for index in range(_HEARD_BOOT):
            frame[index] = own[index]
        frame[_HEARD_BOOT] = s[_PEER_BOOT]
        frame[_SEQUENCE] = s[_SENT]
        frame[_HEARD_SEQUENCE] = s[_PEER_SEQUENCE]
        halves[_HEALTHY] = 1 if healthy_cycles else 0
        halves[_RELAYS_UP] = relays_up
        for index in range(int(len(self.report))):
            halves[_REPORT + index] = report[index]
        check = ptr32(self._crc)
        check[0] = 0
        crc.extend(self._crc, self.frame, 0, 4 * sizes[_CRC_AT])
        frame[sizes[_CRC_AT]] = check[0]
        self._board.link_write(self.frame)
        s[_SENT] = (s[_SENT] + 1) & SEQUENCE_MASK
