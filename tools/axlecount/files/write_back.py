"""Writes a station's split into its own file as pins, and leaves every other line as it is."""

import io
import os
import shutil
import tempfile
from collections.abc import MutableMapping
from contextlib import redirect_stderr
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from axlecount.errors import InputError
from axlecount.files.station import load_station
from axlecount.files.text import open_text
from axlecount.files.toml_text import repaired
from axlecount.model.site import PICO_PAIRS
from axlecount.model.station import Evaluator, Station
from axlecount.split.pin import TABLE
from axlecount.words import folded

_Keys = MutableMapping[str, Any]


def write_pins(station: Station, path: Path, encoding: str | None = None) -> bool:
    """False if the file pins it all already. The file changes whole, or not at all."""
    if not (path.is_file() and os.access(path, os.W_OK)):
        raise InputError("the pins cannot be written: this is read-only, or no plain file", path)
    with redirect_stderr(io.StringIO()), open_text(path, encoding) as stream:  # it was read before
        before = stream.read()
        saved_as, newline = stream.encoding, "\r\n" if "\r\n" in (stream.newlines or "") else "\n"
    if (after := _pinned_text(before, station, path)) == before:
        return False
    target = path.resolve()
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".pins-") as scratch:
        draft = Path(scratch, target.name)
        with draft.open("w", encoding=saved_as, errors="replace", newline=newline) as stream:
            stream.write(after)
            stream.flush()
            os.fsync(stream.fileno())
        _check_same(station, draft, encoding, path)
        shutil.copymode(target, draft)
        draft.replace(target)
    return True


def _pinned_text(text: str, station: Station, path: Path) -> str:
    """tomlkit gets the repaired text, and the lines that it leaves alone go back as typed."""
    typed, plain = text.split("\n"), repaired(text, path).rstrip().split("\n")
    try:
        edited = _pinned("\n".join(plain) + "\n", station).rstrip().split("\n")
    except (TOMLKitError, ValueError) as error:
        raise InputError(f"the pins cannot be written into this file: {error}", path) from None
    for at, new_at, length in SequenceMatcher(None, plain, edited, False).get_matching_blocks():
        edited[new_at : new_at + length] = typed[at : at + length]
    result = "\n".join(edited + typed[len(plain) :])
    return result if result == text or result.endswith("\n") else result + "\n"


def _pinned(text: str, station: Station) -> str:
    """New pins go to the end of the file, unless all stand in one inline table."""
    document: _Keys = tomlkit.parse(text)
    key = _spelling(document, TABLE)
    tables, added = document.get(key, {}), ""
    for evaluator in station.evaluators:
        if (name := _spelling(tables, evaluator.name)) in tables:
            _complete(tables[name], _values(evaluator))
        elif isinstance(tables, InlineTable):
            tables[name] = _values(evaluator)
        else:
            added += "\n" + tomlkit.dumps({key: {name: _values(evaluator)}})
    return tomlkit.dumps(document) + added


def _values(evaluator: Evaluator) -> dict[str, Any]:
    site = evaluator.site
    values: dict[str, Any] = {"sections": list(site.section_names), "points": list(site.points)}
    if site.named_outputs is not None:
        values["outputs"] = list(site.outputs())
    return values | {"units": list(evaluator.units), "bus": evaluator.bus}


def _complete(table: _Keys, values: dict[str, Any]) -> None:
    for key, value in values.items():
        given = table.get(_spelling(table, key))
        if given is None:
            table[key] = value
        elif isinstance(given, list):  # a pin is always the beginning of the whole
            given.extend(value[len(given) :])


def _spelling(table: _Keys, key: str) -> str:
    return next((each for each in table if folded(each) == folded(key)), key)


def _check_same(station: Station, draft: Path, encoding: str | None, path: Path) -> None:
    def wiring(of: Station) -> list[tuple[str, int, bytes]]:
        return [(each.name, each.bus, each.site.board_file()) for each in of.evaluators]

    sole = station.sites[0]
    if not (station.is_split or sole.crossing) and len(sole.outputs()) > PICO_PAIRS:
        cause = f"a Pico has {PICO_PAIRS} relay pairs; first say in `outputs` what they show"
        raise InputError(cause, path)
    with redirect_stderr(io.StringIO()):
        try:
            same = wiring(load_station(draft, encoding)) == wiring(station)
        except InputError as error:
            cause = f"it is left as it was, since with pins it would be refused: {error}"
            raise InputError(cause.replace(str(draft), path.name), path) from None
    if not same:
        raise InputError("it is left as it was, since with pins it would split differently", path)
