"""All that the search knows of the firmware's words: which tell states apart, and which are timers.

States count as one if they differ only in totals, serial numbers, whose turn it is, how far a timer
has run, or counts beyond a few.
"""

from functools import cache
from typing import Any

from axlecount.firmware.tables import codes
from host_tests.evidence.proof.execution import Firmware

_FEW = 3
_PAUSE_SAMPLES = 70_000  # time to stop and turn anywhere
_LONG_PAUSE_CYCLES = 250_000  # more than any wait at the slowest axle's speed
_MOST_AGE = 900_000
_LONG_QUIET = 200
_FAST_KMH = 40
_LAST_CYCLES = 2  # of the re-closing time, which then run out for real


@cache
def _module(name: str) -> Any:
    return Firmware().module(f"firmware.{name}")


class StateMap:
    def __init__(self, starts: dict[str, list[int]], half: int, resets: bool) -> None:
        """Where each record of a kind begins in channel A; B's words begin at `half`.

        Without `resets`, what only they read is left out.
        """
        self._starts, self._half, self._resets = starts, half, resets
        section, request = (_module(f"evaluator.sections.{n}") for n in ("section", "request"))
        self._account, self._stretch = (
            _module("evaluator.account"),
            _module("evaluator.sections.stretch"),
        )
        self._crossing, self._chatter = (
            _module("evaluator.crossing"),
            _module("evaluator.wheels.chatter"),
        )
        counting, physics = (_module(f"evaluator.wheels.{n}") for n in ("counting", "physics"))
        at = self._both
        self._states = at("sections", section.STATE)
        self._exact = at("cross_check", _module("evaluator.crosscheck")._UNEQUAL) + self._states
        self._exact += at("approaches", self._crossing._CLAIMED)
        self._running = at("approaches", self._crossing._LEAVING)
        if resets:
            self._exact += at("requests", request.OFFER) + at("sweeps", 0)
            self._running += at("requests", request.GRANTED)
            self._running += at("faults", _module("base.faults")._UNHEALTHY)
        visit = [counting._CAME_IN_AT, counting._VERDICT, counting._CHATTERED]
        visit += [word + s for word in (counting._PULSES, counting._BRIEF_PULSES) for s in (1, 2)]
        self._visits = [word for each in visit for word in at("counters", each)]
        self._zones = list(
            zip(at("counters", counting._EDGES), at("physics", physics._CAME_FROM), strict=True)
        )
        self._outcomes = list(
            zip(at("requests", request.OUTCOMES), at("requests", request.RESULT), strict=True)
        )

    def _both(self, kind: str, word: int) -> list[int]:
        """That word of each such record, in channel A and then in channel B."""
        return [start + shift + word for shift in (0, self._half) for start in self._starts[kind]]

    def pauses(self) -> tuple[list[int], list[int]]:
        """A short and a long one: for each timer its word, a step and a limit.

        A short pause is time enough for a wheel to do anything. It is kept from the sections, so
        that the next event can also come before any of their waits is over. A long one ends them.
        """

        def timers(kind: str, word: int, step: int, limit: int) -> list[int]:
            return [each for start in self._starts[kind] for each in (start + word, step, limit)]

        short = timers("chatters", self._chatter._SINCE_STEADY, _PAUSE_SAMPLES, _PAUSE_SAMPLES)
        short += timers("chatters", self._chatter._SINCE_LATEST, _PAUSE_SAMPLES, _PAUSE_SAMPLES)
        long = timers("accounts", self._account.AGE, _LONG_PAUSE_CYCLES, _MOST_AGE)
        return short, short + long + timers("approaches", self._crossing._LEAVING, 0, _LAST_CYCLES)

    def key(self, state: bytes) -> tuple[object, ...]:
        words, a, at = memoryview(state).cast("I"), self._account, self._stretch
        key: list[object] = [words[word] for word in self._exact]
        key += (words[word] > 0 for word in self._running)
        key += (min(words[word], 2) for word in self._visits)
        key += (words[edges] and words[came_from] for edges, came_from in self._zones)
        in_question = self._resets
        for state_at, books, run in zip(
            self._states, self._both("books", 0), self._both("runs", 0), strict=True
        ):
            if self._resets or words[state_at] != codes.DISTURBED:
                key += self._books(words, books)
                in_question = in_question or words[books + at.DOUBT] == 1
            if words[state_at] == codes.AWAITING_SWEEP:
                key += (*self._books(words, run), words[run + at.PEAK] > 1)
        for books in self._both("supervisors", 0):
            is_spoilt = (
                words[books + at.SURPLUS] or words[books + at.DOUBT] or words[books + at.BLIND]
            )
            key.append(bool(is_spoilt) or min(words[books + at.AXLES], 2 * _FEW) + 2)
        for own in self._both("accounts", 0) if in_question else ():
            key += (words[own + a.SPEED] >= _FAST_KMH, words[own + a.AGE] >= _LONG_QUIET)
        return tuple(key)

    def _books(self, words: memoryview, start: int) -> tuple[int, ...]:
        at = self._stretch
        counts = (min(words[start + word], _FEW) for word in (at.SURPLUS, at.DOUBT))
        masks = (at.BLIND, at.IN_DOUBT, *(at.CROSSED, at.SILENT) * self._resets)
        axles = min(words[start + at.AXLES], 2 * _FEW)
        return axles, *counts, *(words[start + word] for word in masks)

    def is_all_disturbed(self, state: bytes) -> bool:
        words = memoryview(state).cast("I")
        return all(words[at] == codes.DISTURBED for at in self._states)

    def granted(self, before: bytes, after: bytes) -> set[int]:
        """The sections that either channel has reset in between."""
        old, new = memoryview(before).cast("I"), memoryview(after).cast("I")
        return {
            n % (len(self._outcomes) // 2)
            for n, (serial, result) in enumerate(self._outcomes)
            if old[serial] != new[serial] and new[result] == codes.ACCEPTED
        }
