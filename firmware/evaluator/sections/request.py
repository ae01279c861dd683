"""A request for a section's reset. If both channels agree, it is granted.

    from      when                                            to
    idle      the key, the office or the section asks         asked
    asked     it is judged, and there is a reason to refuse   idle, refused
    asked     it is judged, and there is none                 offered, and judged again and again
    offered   there is a reason to refuse after all           idle, refused
    offered   the other channel offers the same               granted
    offered   it does not, in time                            idle, refused
    granted   100 ms, in which the other channel must follow  idle

No request is remembered. An offer is the kind of reset and who asked for it. It stays on the link
while granted, for the other channel to see. One section's request is judged in each cycle,
and none in a cycle in which it has taken one. So each outcome is logged, and no cycle is long.
"""

from array import array

from micropython import const

from ...base import faults, key, link
from ...base.cycle import Base
from ...tables import codes
from . import section
from .reset_rules import ResetRules

_STEPS = const(0)
_ASKED = const(1)  # what is to be offered; 0 while idle or granted
OFFER = const(2)
GRANTED = const(3)  # cycles left
_WAIT = const(4)  # cycles left
_AGE = const(5)  # cycles from the start of the request until it was handed in
_WISH_SEEN = const(6)  # so that each wish of the section is asked for once
# For the office
REQUESTS = const(7)
RESULT = const(8)
OUTCOMES = const(9)  # how many requests have ended
LAST_OFFER = const(10)  # of the last that has
_WORDS = const(LAST_OFFER + 1)

# The inbox
_KIND = const(0)
_REQUEST_AGE = const(1)

KIND_MASK = const((1 << codes.SOURCE_SHIFT) - 1)
_SERIAL_MASK = const(0xFFFF)
_GRANT_CYCLES = const(10)
_WAIT_CYCLES = const(30)
_OFFICE_WAIT_CYCLES = const(200)  # the office writes to one channel after the other
_OLDEST = const(0xFFFF)


def office_may_ask(kind: int) -> bool:
    return codes.CONDITIONAL <= kind <= codes.DIRECT or kind == codes.LIFT


class Request:
    def __init__(self, base: Base, own: section.Section, rules: ResetRules, key_kind: int) -> None:
        self.words = base.state.step_record(_WORDS)
        self.words[RESULT] = codes.NO_REQUEST
        self._key_kind = base.fixed.holding(key_kind)
        self._rules = rules
        self._section = own.words
        self._key = base.key.words
        self._faults = base.faults.words
        self._link = base.link.words
        # All that the service part writes. It is outside the guarded memory: a request that
        # appears here by a fault reaches one channel only.
        self._inbox = array("I", (0, 0))

    def hand_in(self, kind: int, age: int) -> None:
        """An authenticated request from the office, for the next cycle."""
        self._inbox[_KIND] = kind
        self._inbox[_REQUEST_AGE] = min(age, _OLDEST)

    def step(self) -> bool:
        """Once a cycle. Returns whether a request waits to be judged."""
        s = self.words
        s[_STEPS] += 1
        asks = self._key[key.RELEASED_AFTER] or self._inbox[_KIND]
        asks = asks or self._section[section.WISH] != s[_WISH_SEEN]
        if not (asks or s[_ASKED] or s[GRANTED]):
            return False
        if s[_WAIT]:
            s[_WAIT] -= 1
        earlier_requests = s[REQUESTS]
        if asks:
            self._take()
        if s[GRANTED]:
            s[GRANTED] -= 1
            if not s[GRANTED]:
                s[OFFER] = 0
        return s[_ASKED] > 0 and s[REQUESTS] == earlier_requests

    def judge(self, peer_offer: int) -> int:
        """R12: returns the kind of reset that is now granted, or 0."""
        s = self.words
        offer, kind = s[_ASKED], s[_ASKED] & KIND_MASK
        refusal = self._key_refusal() or self.refusal(kind, s[_AGE])
        if not refusal and peer_offer == offer:
            self._finish(offer, codes.ACCEPTED)
            s[_ASKED], s[OFFER], s[GRANTED] = 0, offer, _GRANT_CYCLES
            return kind
        if refusal or not s[_WAIT]:
            self._finish(offer, refusal or codes.ONE_CHANNEL)
            s[_ASKED] = 0
        s[OFFER] = s[_ASKED]
        return 0

    def refusal(self, kind: int, age: int) -> int:
        """R13: why a request that began `age` cycles ago cannot be granted now, or 0."""
        standing = self._rules.standing_refusal(kind)
        if standing:
            return standing
        if self._faults[faults.HEALTHY] <= age:
            return codes.OWN_FAULT
        if not self._link[link.PEER_HEALTHY]:
            return codes.PEER_FAULT
        return self._rules.refusal(kind, age)

    def _take(self) -> None:
        s, inbox, wish = self.words, self._inbox, self._section[section.WISH]
        if self._key[key.RELEASED_AFTER]:
            self._ask(self._key_kind[0], codes.BY_KEY, self._key[key.RELEASED_AFTER])
        elif inbox[_KIND]:
            kind, inbox[_KIND] = inbox[_KIND], 0
            if office_may_ask(kind):
                self._ask(kind, codes.BY_OFFICE, min(inbox[_REQUEST_AGE], _OLDEST))
        elif not wish:
            s[_WISH_SEEN] = 0
        elif wish != s[_WISH_SEEN] and not s[_ASKED] | s[GRANTED] and not self.refusal(wish, 0):
            s[_WISH_SEEN] = wish
            self._ask(wish, codes.BY_EVALUATOR, 0)

    def _ask(self, kind: int, source: int, age: int) -> None:
        s = self.words
        offer = kind | source << codes.SOURCE_SHIFT
        s[REQUESTS] = (s[REQUESTS] + 1) & _SERIAL_MASK
        if s[_ASKED] or s[GRANTED]:
            self._finish(offer, codes.BUSY)
            return
        s[_ASKED] = offer
        s[_AGE] = age
        s[_WAIT] = _OFFICE_WAIT_CYCLES if source == codes.BY_OFFICE else _WAIT_CYCLES
        s[RESULT] = codes.PENDING

    def _key_refusal(self) -> int:
        s = self.words
        if (
            s[_ASKED] >> codes.SOURCE_SHIFT != codes.BY_KEY
            or key.SHORTEST <= s[_AGE] <= key.LONGEST
        ):
            return 0
        return codes.KEY_TOO_SHORT if s[_AGE] < key.SHORTEST else codes.KEY_TOO_LONG

    def _finish(self, offer: int, result: int) -> None:
        s = self.words
        s[RESULT] = result
        s[LAST_OFFER] = offer
        s[OUTCOMES] = (s[OUTCOMES] + 1) & _SERIAL_MASK
