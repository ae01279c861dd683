"""What the label of a column says: a name, and often a unit."""

import re
import unicodedata

from axlecount.files import table
from axlecount.recordings.threshold import VOLTS_PER_UNIT
from axlecount.words import folded

SAMPLES = "samples"
_TIME_WORDS = (
    "s sec secs second seconds",
    "ms msec millisecond milliseconds",
    "us usec microsecond microseconds",
    "ns nsec nanosecond nanoseconds",
    "ps picosecond picoseconds",
)
PER_SECOND = {word: 1000**n for n, words in enumerate(_TIME_WORDS) for word in words.split()}
BASES = {"hex": 16, "dec": 10, "bin": 2}
_COUNTING = re.compile(r"samples?(_?(number|num|no|nr|index))?|sequence|index|nr|n")
_BRACKETED = re.compile(r"(.*)[(\[](?:unit: ?)?([^()\[\]]*)[)\]]")
_JOINED = re.compile(r"(ch\d+)(m?v)")  # Rigol's CH1V
_NUMBERED = re.compile(r"(?:channel|chan|ch|bit|d)?(\d+)|(?:channel|ch)([a-h])")


def plain(name: str) -> str:
    """The same for P1.s1, p1_s1 and "P1 S1": analysers allow different characters in a name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", folded(name)))


def parts(label: str) -> tuple[str, str]:
    """The name and the unit, which may be empty, of `Time [s]`, `CH1V` or `1 (Unit: mV)`."""
    text = folded(label)
    if found := _BRACKETED.fullmatch(text) or _JOINED.fullmatch(text):
        return found[1].strip(), table.column_name(found[2])
    return text, ""


def short(label: str) -> str:
    """The same for `Channel 3`, `CH3(V)`, `D3` and `3`."""
    name = plain(parts(label)[0])
    return found[1] or found[2] if (found := _NUMBERED.fullmatch(name)) else name


def unit_alone(cell: str) -> str | None:
    """The unit in a cell of a row of units. None if the cell is no such thing."""
    name, unit = parts(cell)
    word = table.column_name(name).removesuffix("_dc")
    if not name:
        return unit
    if word in ("", "logic", "value"):
        return ""
    return word if word in PER_SECOND or word in VOLTS_PER_UNIT or word == "sequence" else None


def time_unit(label: str, unit: str) -> str | None:
    """A key of PER_SECOND, SAMPLES, or "" for a time with no unit. None: this is no time."""
    name = table.column_name(parts(label)[0])
    words = name.split("_")
    if unit in PER_SECOND:
        return unit
    if _COUNTING.fullmatch(unit) or _COUNTING.fullmatch(name):
        return SAMPLES
    if words[0] in ("time", "timestamp", "t") and words[-1] in PER_SECOND:
        return words[-1]
    if name in PER_SECOND:
        return name
    return "" if words[0] in ("time", "timestamp") or name in ("t", "x", "x_axis") else None
