"""A section's reset: a request in, and if both channels agree, the section is reset.

    from      when                                            to
    idle      a request                                       offering
    offering  a reason to refuse, checked in every cycle      idle, refused
    offering  the other channel offers the same               granted: the section is reset
    offering  it does not, in time                            idle, refused
    granted   100 ms, in which the other channel must follow  idle

An offer is `kind | source << 3`. It stays on the link while granted, for the other channel to see.
"""

from array import array

import micropython
from micropython import const

from .. import codes
from . import key
from .memory import Memory
from .section import Section

_STEPS = const(0)
OFFER = const(1)
GRANTED = const(2)  # cycles left
_WAIT = const(3)  # cycles left
_AGE = const(4)  # cycles from the start of the request until it was handed in
REQUESTS = const(5)
RESULT = const(6)
OUTCOME = const(7)  # result | offer << 8 | a serial number << 16, so that each one is a change

_GRANT_CYCLES = const(10)
_WAIT_CYCLES = const(30)
_OFFICE_WAIT_CYCLES = const(200)  # the office writes to one channel after the other
_OLDEST = const(0xFFFF)


class Reset:
    def __init__(self, section: Section, key_kind: int, state: Memory, fixed: Memory) -> None:
        self.words = state.step_record(8)
        self.words[RESULT] = codes.NO_REQUEST
        self._by_key = fixed.holding(key_kind | codes.BY_KEY << 3)
        self._section = section
        # The one word that the service part writes. It is outside the guarded memory: a request
        # that appears here by a fault reaches one channel only.
        self._inbox = array("I", (0,))

    def hand_in(self, kind: int, age: int) -> None:
        """An authenticated request from the office, for the next cycle."""
        if codes.CONDITIONAL <= kind <= codes.DIRECT:
            self._inbox[0] = kind | min(age, _OLDEST) << 3

    @micropython.viper
    def step(self, key_held: int, healthy: int, peer_healthy: int, peer_offer: int) -> object:
        s = ptr32(self.words)
        inbox = ptr32(self._inbox)
        s[_STEPS] += 1
        free = True
        if key_held:
            free = bool(self._request(ptr32(self._by_key)[0], key_held))
        elif inbox[0]:
            free = bool(self._request(inbox[0] & 3 | int(codes.BY_OFFICE) << 3, inbox[0] >> 3))
            inbox[0] = 0
        elif not s[OFFER] and self._section.correction_due():
            self._request(int(codes.CORRECTION) | int(codes.BY_EVALUATOR) << 3, 0)
        if s[GRANTED]:
            s[GRANTED] -= 1
            if not s[GRANTED]:
                s[OFFER] = 0
        elif s[OFFER] and free:  # one outcome a cycle, so that each is logged
            result = int(self.refusal(s[OFFER], s[_AGE], healthy, peer_healthy))
            if not result and peer_offer == s[OFFER]:
                self._section.reset(s[OFFER] & 7)
                self._finish(s[OFFER], codes.ACCEPTED)
                s[GRANTED] = _GRANT_CYCLES
            elif result or not s[_WAIT]:
                self._finish(s[OFFER], result if result else int(codes.ONE_CHANNEL))
                s[OFFER] = 0
            else:
                s[_WAIT] -= 1

    @micropython.viper
    def refusal(self, offer: int, age: int, healthy: int, peer_healthy: int) -> int:
        """Why this request cannot be granted now, or 0. `healthy` is in cycles."""
        if offer >> 3 == int(codes.BY_KEY):
            if age < int(key.SHORTEST):
                return int(codes.KEY_TOO_SHORT)
            if age > int(key.LONGEST):
                return int(codes.KEY_TOO_LONG)
        result = int(self._section.refusal(offer & 7, age))
        if result and result <= int(codes.NOT_ALLOWED):  # repairing a fault would not help
            return result
        if healthy <= age:
            return int(codes.OWN_FAULT)
        if not peer_healthy:
            return int(codes.PEER_FAULT)
        return result

    @micropython.viper
    def _request(self, offer: int, age: int) -> bool:
        s = ptr32(self.words)
        s[REQUESTS] = (s[REQUESTS] + 1) & 0xFFFF
        if s[OFFER]:
            self._finish(offer, codes.BUSY)
            return False
        s[OFFER] = offer
        s[_AGE] = age
        s[_WAIT] = _OFFICE_WAIT_CYCLES if offer >> 3 == int(codes.BY_OFFICE) else _WAIT_CYCLES
        s[RESULT] = int(codes.PENDING)
        return True

    @micropython.viper
    def _finish(self, offer: int, result: int) -> object:
        s = ptr32(self.words)
        s[RESULT] = result
        s[OUTCOME] = result | offer << 8 | (s[OUTCOME] + 0x10000) & 0xFF0000
