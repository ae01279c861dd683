"""Checks that a reset request comes from the station office, now, and for the first time.

A challenge is the hash of this start's random bytes and a counter, so nobody can foresee it. Any
request uses it up, good or bad. A good one goes to the vital path, which may still refuse it.
"""

import struct
from array import array

import micropython
from micropython import const

from ...board import CYCLE_US, TICKS_MASK
from ...tables import codes, registers
from . import sha256
from .log import Log
from .status import Status

_SIGNED_WORDS = const(11)
_SIGNATURE = const(registers.REQUEST_SIZE - registers.SIGNATURE_SIZE)  # its place in a request


def _block(data: bytes, bytes_before: int) -> "array[int]":
    """The last block of a message, padded."""
    padded = data + b"\x80" + bytes(59 - len(data))
    return array("I", struct.unpack(">15I", padded) + (8 * (bytes_before + len(data)),))


def _keyed(key: bytes, pad: int) -> "array[int]":
    """The hash's state after HMAC's first block."""
    padded = bytes(byte ^ pad for byte in key + bytes(64 - len(key)))
    state = array("I", sha256.START)
    sha256.compress(state, array("I", struct.unpack(">16I", padded)), state)
    return state


class RemoteReset:
    def __init__(self, key: "bytes | None", entropy: bytes, status: Status, log: Log) -> None:
        if key is not None and len(key) != registers.KEY_BYTES:
            raise ValueError("reset.key has the wrong length")
        self.block = array("H", bytes(2 * registers.READABLE_SIZE))
        self.block[registers.VERDICT] = codes.NO_REQUEST
        self._has_key = key is not None
        self._inner_state = _keyed(key or b"", 0x36)
        self._outer_state = _keyed(key or b"", 0x5C)
        site_id = status.block[registers.SITE_ID : registers.SITE_ID + 2]
        own = struct.pack(">HHI", site_id[0], site_id[1], status.block[registers.CHANNEL])
        self._inner = _block(registers.SIGNED_PREFIX + own + bytes(2 * _SIGNATURE), 64)
        self._outer = _block(bytes(32), 64)
        self._seed = _block(bytes(4) + entropy, 0)  # its first word counts the challenges
        self._digest = array("H", bytes(2 * registers.SIGNATURE_SIZE))
        self._drawn = 0  # the uptime
        self._status = status
        self._log = log

    def draw(self) -> None:
        self._seed[0] = self._seed[0] + 1 if self._seed[0] < TICKS_MASK else 0
        sha256.compress(sha256.START, self._seed, self._digest)
        for index in range(registers.CHALLENGE_SIZE):
            self.block[registers.CHALLENGE + index] = self._digest[index]
        self.block[registers.DRAW] = 1
        self._drawn = self._log.uptime

    def take(self, request: "array[int]") -> bool:
        """Returns False, and does nothing, if there is no such section or kind of reset."""
        section, kind = request[0], request[1]
        service = self._status.service
        if not service.takes(section, kind):
            return False
        age = (self._log.uptime - self._drawn) & TICKS_MASK
        self.block[registers.VERDICT] = verdict = self._verdict(request, age)
        self.block[registers.DRAW] = 0
        if verdict == codes.PENDING:
            service.hand_in(section, kind, age + 1)  # it is judged in the next cycle
        else:
            request_word = kind | codes.BY_OFFICE << codes.SOURCE_SHIFT
            self._log.add(codes.EVENT_RESET, section, request_word, verdict)
        return True

    def _verdict(self, request: "array[int]", age: int) -> int:
        if not self._has_key:
            return codes.REMOTE_OFF
        if not self._is_signed(request):
            return codes.FORGED
        if not self._answers_challenge(request):
            return codes.NO_CHALLENGE
        if age > registers.CHALLENGE_LIFE_MS * 1000 // CYCLE_US:
            return codes.LATE
        return codes.OWN_FAULT if self._status.halted else codes.PENDING

    def _answers_challenge(self, request: "array[int]") -> bool:
        for index in range(registers.CHALLENGE_SIZE):
            if self.block[registers.CHALLENGE + index] != request[2 + index]:
                return False
        return self.block[registers.DRAW] == 1

    @micropython.viper
    def _is_signed(self, request: ptr16) -> bool:
        """Takes the same time wherever the signature is wrong. A word's halves lie low first."""
        inner = ptr16(self._inner)
        for index in range(_SIGNATURE):
            inner[2 * _SIGNED_WORDS - _SIGNATURE + (index ^ 1)] = request[index]
        sha256.compress(self._inner_state, self._inner, self._outer)
        sha256.compress(self._outer_state, self._outer, self._digest)
        digest = ptr16(self._digest)
        differing = 0
        for index in range(registers.SIGNATURE_SIZE):
            differing |= digest[index ^ 1] ^ request[_SIGNATURE + index]
        return differing == 0
