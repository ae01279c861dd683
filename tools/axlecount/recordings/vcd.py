"""Reads a value change dump as a stream.

pyvcd's reader is not used: sigrok writes names with spaces, and stray lines of its own.
"""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from axlecount.errors import InputError
from axlecount.recordings.recording import Levels, Recording, Sample
from axlecount.words import folded, quoted

MAX_HEADER_WORDS = 100_000
ANALOG_LINE = re.compile(r"[^:,;#$]+: +-?[\d.]+ \S")  # sigrok-cli prints these among the data
_TIMESCALE = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)([munpf]?)s")
_TIME = re.compile(r"#-?\d{1,28}", re.ASCII)
_US_PER_UNIT = {unit: Fraction(10**6, 1000**n) for n, unit in enumerate(("", *"munpf"))}
_SECTION_MARKS = ("$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end")

Words = Iterator[tuple[int, str]]


def read_vcd(stream: TextIO, path: Path) -> Recording:
    """Its probes are the variables of one bit. Two of one name each get their scope in front."""
    words = _words(stream)
    scopes: list[str] = []
    variables: list[tuple[str, str, str]] = []  # code, name, name with its scope
    tick_us = None
    for line, keyword, body in _declarations(words, path):
        if keyword == "$timescale":
            scale = _TIMESCALE.fullmatch(folded("".join(body)).replace("\u03bc", "u"))
            if not scale or not Fraction(scale[1]):
                raise InputError(f"unknown $timescale {quoted(' '.join(body))}", path, line)
            tick_us = Fraction(scale[1]) * _US_PER_UNIT[scale[2]]
        elif keyword == "$scope":
            scopes.append(" ".join(body[1:]))
        elif keyword == "$upscope":
            del scopes[-1:]
        elif keyword == "$var" and len(body) > 3 and body[1] == "1":
            name = " ".join(body[3:])
            variables.append((body[2], name, ".".join([*scopes[-1:], name])))
    if tick_us is None:
        raise InputError("there is no $timescale, so its times have no unit", path)
    uses = Counter(name for _, name, _ in variables)
    probes = [name if uses[name] == 1 else scoped for _, name, scoped in variables]
    codes = [code for code, _, _ in variables]
    return Recording(path, probes, partial(_samples, words, path, tick_us, codes))


def _words(stream: TextIO) -> Words:
    stream.seek(0)
    for line, text in enumerate(stream, 1):
        if ": " not in text or not (text.startswith("META ") or ANALOG_LINE.match(text)):
            for word in text.split():
                yield line, word


def _declarations(words: Words, path: Path) -> Iterator[tuple[int, str, list[str]]]:
    start = 0
    body: list[str] = []
    for line, word in islice(words, MAX_HEADER_WORDS):
        if word == "$end" and body:
            if body[0] == "$enddefinitions":
                return
            yield start, body[0], body[1:]
            body = []
        elif body or word.startswith("$"):
            start = start if body else line
            body.append(word)
    raise InputError("there is no $enddefinitions: the file is cut short, or is no VCD", path)


def _samples(
    words: Words, path: Path, tick_us: Fraction, codes: list[str], wanted: set[int]
) -> Iterator[Sample]:
    probes = {code: [at for at in wanted if codes[at] == code] for code in codes}
    origin: int | None = None  # the first time, if that is before a trigger
    tick = changed_line = 0
    changed: Levels = {}
    for line, word in words:
        if word[0] == "#" and _TIME.fullmatch(word):
            if origin is None:
                origin = min(int(word[1:]), 0)
            if (next_tick := int(word[1:]) - origin) < tick:
                raise InputError(f"time goes back from #{tick + origin} to {word}", path, line)
            if next_tick > tick:
                yield Sample(tick * tick_us.numerator // tick_us.denominator, changed, changed_line)
                tick, changed = next_tick, {}
        elif word[0] != "$":
            value, code = _change(word, words, path, line)
            if code not in probes and word[0] in "01":
                raise InputError(f"{quoted(word)} changes a variable not declared", path, line)
            for probe in probes.get(code, ()):
                changed[probe], changed_line = int(value) if value in ("0", "1") else None, line
        elif word not in _SECTION_MARKS:  # a comment
            next((word for _, word in words if word == "$end"), None)
    yield Sample(tick * tick_us.numerator // tick_us.denominator, changed, changed_line)


def _change(word: str, words: Words, path: Path, line: int) -> tuple[str, str]:
    """The value, and the code of its variable."""
    if word[0] in "01xXzZ" and word[1:]:
        return word[0], word[1:]
    if word[0] in "bBrRsS" and (following := next(words, None)):
        return word[1:], following[1]
    raise InputError(f"{quoted(word)} is neither a time nor a change of value", path, line)
