"""What goes wrong on one bus, counted by kind, and what is likely to cause it."""

import threading
from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from typing import TypedDict

KINDS = {
    "no_port": "the port could not be opened, or went away",
    "silence": "no reply came",
    "echo": "the request was heard back",
    "stray_bytes": "a few bytes came outside any frame",
    "bad_crc": "the reply had a wrong CRC",
    "cut_short": "the reply broke off",
    "garbage": "bytes came that make no frame",
    "other_reply": "a frame came that answers another request",
    "two_replies": "two boards replied to one request",
    "exception": "the reply was a Modbus exception",
    "nonsense": "the reply was sound, and its values made no sense",
}
CAUSES = {
    "port": "the adapter is unplugged, or another program has the port",
    "wiring": "no power, a broken or swapped pair, or another baud rate or parity than the boards'",
    "unit_off": "a board is off or off the bus, or has another unit number",
    "echo": "the adapter hears what it sends, which does no harm",
    "bias": "the bus has no bias resistors; fit one pair",
    "baud_or_parity": "the adapter or gateway has another baud rate or parity than the boards",
    "noise": "interference, or a bus without its two terminators",
    "same_unit": "two boards have one unit number",
    "second_master": "another program asks on this bus, or a gateway's replies come late",
}
_RECENT = 50  # requests to each unit, from which the causes are judged
_PERSISTENT = 4  # fewer damaged replies may be chance
_DAMAGE = frozenset(("bad_crc", "cut_short", "garbage"))
_UNREADABLE = _DAMAGE | {"other_reply", "two_replies", "nonsense"}
_PLAIN_CAUSES = {
    "echo": "echo",
    "stray_bytes": "bias",
    "two_replies": "same_unit",
    "other_reply": "second_master",
}


class BusSummary(TypedDict):
    requests: int
    errors: dict[str, int]  # by `KINDS`
    causes: list[str]  # of `CAUSES`


class BusErrors:
    """The bus's thread counts, and any other may read."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._requests = 0
        self._counts: Counter[str] = Counter()
        self._recent: dict[int, deque[set[str]]] = defaultdict(lambda: deque(maxlen=_RECENT))

    def add_request(self, unit: int, kinds: Iterable[str]) -> None:
        with self._lock:
            self._requests += 1
            self._recent[unit].append(set())
        for kind in kinds:
            self.add(unit, kind)

    def add(self, unit: int, kind: str) -> None:
        """To the unit's last request."""
        with self._lock:
            self._counts[kind] += 1
            self._recent[unit][-1].add(kind)

    def summary(self) -> BusSummary:
        causes = self.causes()
        with self._lock:
            errors = {kind: self._counts[kind] for kind in KINDS if self._counts[kind]}
            return {"requests": self._requests, "errors": errors, "causes": causes}

    def lost_share(self) -> float:
        """Of the recent requests to units that still answer, those with no reply to be read."""
        heard = [each for each in self._histories() if _is_sound(each[-1])]
        requests = [kinds for each in heard for kinds in each]
        return sum(bool(kinds & _UNREADABLE) for kinds in requests) / max(len(requests), _RECENT)

    def causes(self) -> list[str]:
        histories = self._histories()
        found = {cause for each in histories for cause in _causes(each, histories)}
        return [cause for cause in CAUSES if cause in found]

    def _histories(self) -> list[list[set[str]]]:
        with self._lock:
            return [[set(kinds) for kinds in each] for each in self._recent.values()]


def _is_sound(kinds: set[str]) -> bool:
    return not kinds & {"no_port", "silence", *_UNREADABLE}


def _causes(own: list[set[str]], everyone: list[list[set[str]]]) -> set[str]:
    """Two boards with one number begin their replies alike, and a wrong baud rate spoils all."""
    seen = Counter(kind for kinds in own for kind in kinds)
    causes = {cause for kind, cause in _PLAIN_CAUSES.items() if seen[kind]}
    others_sound = any(_is_sound(each[-1]) for each in everyone if each is not own)
    if "no_port" in own[-1]:
        causes.add("port")
    elif "silence" in own[-1]:
        causes.add("unit_off" if others_sound else "wiring")
    damaged = sum(bool(kinds & _DAMAGE) for kinds in own)
    if 2 * damaged > len(own) and damaged >= _PERSISTENT:
        begin_well = seen["bad_crc"] > seen["garbage"] + seen["cut_short"]
        causes.add("same_unit" if others_sound or begin_well else "baud_or_parity")
    elif damaged:
        causes.add("noise")
    return causes


def in_words(summary: BusSummary) -> str:
    """Empty if nothing went wrong."""
    if not summary["errors"]:
        return ""
    lines = [f"bus errors in {summary['requests']:,} requests:"]
    lines += [f"{count:6,} × {KINDS[kind]}" for kind, count in summary["errors"].items()]
    return "\n".join(lines + [f"  likely cause: {CAUSES[cause]}" for cause in summary["causes"]])
