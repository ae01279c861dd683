"""Small pieces of wording, and how users' own words are compared and quoted."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from axlecount.firmware.tables import codes

RESULT_WORDS = {result.name: result.cause.en for result in codes.RESULTS.values()}
REMEDIES = {result.name: result.remedy.en for result in codes.RESULTS.values() if result.remedy}
_HIDDEN = ("Cc", "Cf", "Cs", "Zl", "Zp")
_JOINERS = "\u200c\u200d"  # part of the spelling of some scripts, and of emoji


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], joint: str = "and") -> str:
    *others, last = list(names) or ["none"]
    return f"{', '.join(others)} {joint} {last}" if others else last


def moment(time_us: float) -> str:
    return f"{time_us / 1e6:.3f} s"


def duration(length_us: float) -> str:
    if length_us < 1000:
        return f"{length_us:.0f} µs"
    return f"{length_us / 1e3:.3g} ms" if length_us < 999_500 else f"{length_us / 1e6:.1f} s"


def spaced(name: str) -> str:
    """One of the firmware's names, as words."""
    return name.replace("_", " ")


def normal(text: str) -> str:
    """Accents composed and spaces made plain, so that what looks the same is the same."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def folded(text: str) -> str:
    """The form in which names and keys are compared."""
    return normal(unicodedata.normalize("NFKC", text).casefold())


def has_controls(text: str) -> bool:
    return any(unicodedata.category(c) in _HIDDEN and c not in _JOINERS for c in text)


def quoted(text: str, most: int = 60) -> str:
    """A user's text for a message: short, and harmless to a terminal."""
    return repr(text if len(text) <= most else text[:most] + "...")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all."""
    spellings = {folded(each): each for each in known}
    if near := get_close_matches(folded(word)[:100], spellings, 1, 0.7):
        return f"did you mean {spellings[near[0]]}?"
    return "expected " + (", ".join(spellings.values()) or "none here")
