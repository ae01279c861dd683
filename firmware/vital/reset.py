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
_GRANTED = const(2)  # cycles left
_WAIT = const(3)  # cycles left
_AGE = const(4)  # cycles from the start of the request until it was handed in
REQUESTS = const(5)
RESULT = const(6)
OUTCOME = const(7)  # result | offer << 5 | a serial number << 10, so that each one is a change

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
    def step(self, key_held: int, healthy: int, peer_healthy: int, peer_offer: int) -> int:
        """Returns the cycles for which a grant still stands."""
        s = ptr32(self.words)
        s[_STEPS] += 1
        if key_held or ptr32(self._inbox)[0] or s[OFFER] or self._section.correction_due():
            self._move_on(key_held, healthy, peer_healthy, peer_offer)
        return s[_GRANTED]

    def _move_on(self, key_held: int, healthy: int, peer_healthy: int, peer_offer: int) -> None:
        s, inbox = self.words, self._inbox
        free = True
        if key_held:
            free = self._request(self._by_key[0], key_held)
        elif inbox[0]:
            free = self._request(inbox[0] & 3 | codes.BY_OFFICE << 3, inbox[0] >> 3 & _OLDEST)
            inbox[0] = 0
        elif not s[OFFER]:
            self._request(codes.CORRECTION | codes.BY_EVALUATOR << 3, 0)
        if s[_GRANTED]:
            s[_GRANTED] -= 1
            if not s[_GRANTED]:
                s[OFFER] = 0
        elif free:  # one outcome a cycle, so that each is logged
            result = self.refusal(s[OFFER], s[_AGE], healthy, peer_healthy)
            if not result and peer_offer == s[OFFER]:
                self._section.reset(s[OFFER] & 7)
                self._finish(s[OFFER], codes.ACCEPTED)
                s[_GRANTED] = _GRANT_CYCLES
            elif result or not s[_WAIT]:
                self._finish(s[OFFER], result or codes.ONE_CHANNEL)
                s[OFFER] = 0
            else:
                s[_WAIT] -= 1

    def refusal(self, offer: int, age: int, healthy: int, peer_healthy: int) -> int:
        """Why this request cannot be granted now, or 0. `healthy` is in cycles."""
        if offer >> 3 == codes.BY_KEY and not key.SHORTEST <= age <= key.LONGEST:
            return codes.KEY_TOO_SHORT if age < key.SHORTEST else codes.KEY_TOO_LONG
        result = self._section.refusal(offer & 7, age)
        if 0 < result <= codes.NOT_ALLOWED:  # repairing a fault would not help
            return result
        if healthy <= age:
            return codes.OWN_FAULT
        return result if peer_healthy else codes.PEER_FAULT

    def _request(self, offer: int, age: int) -> bool:
        s = self.words
        s[REQUESTS] = (s[REQUESTS] + 1) & 0xFFFF
        if s[OFFER]:
            self._finish(offer, codes.BUSY)
            return False
        s[OFFER] = offer
        s[_AGE] = age
        s[_WAIT] = _OFFICE_WAIT_CYCLES if offer >> 3 == codes.BY_OFFICE else _WAIT_CYCLES
        s[RESULT] = codes.PENDING
        return True

    def _finish(self, offer: int, result: int) -> None:
        s = self.words
        s[RESULT] = result
        s[OUTCOME] = result | offer << 5 | (s[OUTCOME] + 0x400) & 0xFC00
