"""A request for a section's reset. If both channels agree, it is granted.

    from      when                                            to
    idle      the key, the office or the section asks         offering
    offering  a reason to refuse, checked in every cycle      idle, refused
    offering  the other channel offers the same               granted
    offering  it does not, in time                            idle, refused
    granted   100 ms, in which the other channel must follow  idle

No request is remembered. An offer is the kind of reset and who asked for it. It stays on the link
while granted, for the other channel to see.
"""

from array import array

from micropython import const

from ... import codes
from ...base import faults, key, link
from ...base.cycle import Base
from ...registers import SOURCE_SHIFT
from . import section
from .reset_rules import ResetRules

_STEPS = const(0)
OFFER = const(1)  # 0 while idle
GRANTED = const(2)  # cycles left
_WAIT = const(3)  # cycles left
_AGE = const(4)  # cycles from the start of the request until it was handed in
_WISH_SEEN = const(5)  # so that each wish of the section is asked for once
# For the office
REQUESTS = const(6)
RESULT = const(7)
OUTCOMES = const(8)  # how many requests have ended
LAST_OFFER = const(9)  # of the last that has
_WORDS = const(LAST_OFFER + 1)

# The inbox
_KIND = const(0)
_REQUEST_AGE = const(1)

KIND_MASK = const((1 << SOURCE_SHIFT) - 1)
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

    def step(self, peer_offer: int) -> int:
        """Returns the kind of reset that is granted in this cycle, or 0."""
        s = self.words
        s[_STEPS] += 1
        asked = self._key[key.RELEASED_AFTER] or self._inbox[_KIND]
        if asked or s[OFFER] or self._section[section.WISH] != s[_WISH_SEEN]:
            return self._move_on(peer_offer)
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

    def _move_on(self, peer_offer: int) -> int:
        s = self.words
        turned_away = self._take_request()
        if s[GRANTED]:
            s[GRANTED] -= 1
            if not s[GRANTED]:
                s[OFFER] = 0
            return 0
        if not s[OFFER] or turned_away:  # one outcome a cycle, so that each is logged
            return 0
        kind = s[OFFER] & KIND_MASK
        refusal = self._key_refusal() or self.refusal(kind, s[_AGE])
        if not refusal and peer_offer == s[OFFER]:
            self._finish(s[OFFER], codes.ACCEPTED)
            s[GRANTED] = _GRANT_CYCLES
            return kind
        if refusal or not s[_WAIT]:
            self._finish(s[OFFER], refusal or codes.ONE_CHANNEL)
            s[OFFER] = 0
        else:
            s[_WAIT] -= 1
        return 0

    def _take_request(self) -> bool:
        """Returns True if one came while another was under way."""
        s, inbox, wish = self.words, self._inbox, self._section[section.WISH]
        if self._key[key.RELEASED_AFTER]:
            return self._offer(self._key_kind[0], codes.BY_KEY, self._key[key.RELEASED_AFTER])
        if inbox[_KIND]:
            kind, inbox[_KIND] = inbox[_KIND], 0
            age = min(inbox[_REQUEST_AGE], _OLDEST)
            return office_may_ask(kind) and self._offer(kind, codes.BY_OFFICE, age)
        if not wish:
            s[_WISH_SEEN] = 0
        elif wish != s[_WISH_SEEN] and not s[OFFER] and not self.refusal(wish, 0):
            s[_WISH_SEEN] = wish
            self._offer(wish, codes.BY_EVALUATOR, 0)
        return False

    def _offer(self, kind: int, source: int, age: int) -> bool:
        s = self.words
        offer = kind | source << SOURCE_SHIFT
        s[REQUESTS] = (s[REQUESTS] + 1) & _SERIAL_MASK
        if s[OFFER]:
            self._finish(offer, codes.BUSY)
            return True
        s[OFFER] = offer
        s[_AGE] = age
        s[_WAIT] = _OFFICE_WAIT_CYCLES if source == codes.BY_OFFICE else _WAIT_CYCLES
        s[RESULT] = codes.PENDING
        return False

    def _key_refusal(self) -> int:
        s = self.words
        if s[OFFER] >> SOURCE_SHIFT != codes.BY_KEY or key.SHORTEST <= s[_AGE] <= key.LONGEST:
            return 0
        return codes.KEY_TOO_SHORT if s[_AGE] < key.SHORTEST else codes.KEY_TOO_LONG

    def _finish(self, offer: int, result: int) -> None:
        s = self.words
        s[RESULT] = result
        s[LAST_OFFER] = offer
        s[OUTCOMES] = (s[OUTCOMES] + 1) & _SERIAL_MASK
