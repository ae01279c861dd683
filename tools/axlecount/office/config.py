"""The office's configuration file."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from axlecount.errors import InputError
from axlecount.files import toml
from axlecount.files.key import load_key
from axlecount.files.station import load_station
from axlecount.files.toml import Table
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.messages import unit_of
from axlecount.model.site import Site
from axlecount.model.station import Station
from axlecount.office.bus.ports import gateway
from axlecount.office.bus.remote import CONTROLLER_HEAD_SIZE, controller_name, head_size
from axlecount.words import folded

LANGUAGES = ("en", "hu")
MAX_EVALUATORS = 1000
SLOWEST_BAUD = 4800
LONGEST_ROUND_S = 2.0  # beyond it, sound data would go stale between two polls
_TURN_S = 0.025  # a channel's wait for silence, and its answer
_TOP = ("name", "journal", "listen", "hosts", "language")
_ADDRESS = re.compile(r"(?:\[([0-9a-fA-F:.]+)\]|([\w.-]+)):(\d{1,5})", re.ASCII)
_folded = lru_cache(2 * MAX_EVALUATORS)(folded)


@dataclass(frozen=True)
class Evaluator:
    site: Site
    port: str
    key: bytes | None = None
    station: str = ""  # evaluators with the same name here share the points of one name


@dataclass(frozen=True)
class Config:
    name: str
    journal: Path
    evaluators: tuple[Evaluator, ...]
    listen: tuple[str, int] = ("127.0.0.1", 8080)
    hosts: tuple[str, ...] = ()  # names under which the panel may be reached, beside loopback
    language: str = "en"
    stations: tuple[Station, ...] = ()  # one for each site file
    archive: bool = False  # the journal is only looked at, and no port is opened

    @property
    def station(self) -> Station | None:
        """If one file describes all."""
        return self.stations[0] if len(self.stations) == 1 else None


def address(text: str) -> tuple[str, int]:
    """Raises ValueError."""
    found = _ADDRESS.fullmatch(text)
    if not found or int(found[3]) > 65535:
        raise ValueError("write it as ADDRESS:PORT, such as 127.0.0.1:8080")
    return found[1] or found[2], int(found[3])


def load_config(path: Path, encoding: str | None = None) -> Config:
    root = toml.load(path, encoding)
    if "sections" in root:
        raise root.error("this is a site file; the office's file names it under [[evaluators]]")
    root.only(*_TOP, "evaluators")
    tables = root.tables("evaluators")
    if not 1 <= len(tables) <= MAX_EVALUATORS:
        raise root.error(f"there must be 1 to {MAX_EVALUATORS} [[evaluators]]", "evaluators")
    evaluators: list[Evaluator] = []
    stations: dict[Path, Station] = {}
    spellings: dict[str, str] = {}
    for table in tables:
        for evaluator in _evaluators(table, stations, encoding):
            if clash := _clash(evaluator, evaluators):
                raise table.error(clash, "site")
            spelt = spellings.setdefault(folded(evaluator.station), evaluator.station)
            evaluators.append(replace(evaluator, station=spelt))
        if len(evaluators) > MAX_EVALUATORS:
            raise table.error(f"an office takes {MAX_EVALUATORS:,} evaluators at most", "site")
    try:
        listen = address(root.text("listen", "{}:{}".format(*Config.listen)))
    except ValueError as error:
        raise root.error(str(error), "listen") from None
    return Config(
        name=root.text("name", "Station office"),
        journal=root.file_path("journal") if "journal" in root else path.with_suffix(".sqlite"),
        evaluators=tuple(evaluators),
        listen=listen,
        hosts=tuple(host.lower() for host in root.texts("hosts", ())),
        language=root.choice("language", LANGUAGES, Config.language),
        stations=tuple(stations.values()),
    )


def _evaluators(
    table: Table, stations: dict[Path, Station], encoding: str | None
) -> list[Evaluator]:
    """One of a site file's evaluators, or all. `stations` has the files that were read before."""
    homes = dict.fromkeys(_TOP, "at the top of the file, above the first [[evaluators]]")
    table.only("site", "evaluator", "port", "key", "station", elsewhere=homes)
    for name in ("site", "key"):
        if name in table and not table.file_path(name).is_file():
            raise table.error(f"there is no file {table.file_path(name)}", name)
    port = table.text("port")
    try:
        if "://" in port:
            gateway(port)
        elif not re.fullmatch(r"COM\d+", port, re.IGNORECASE):
            port = os.path.normpath(table.file_path("port"))
    except InputError as error:
        raise table.error(str(error), "port") from None
    key = load_key(table.file_path("key")) if "key" in table else None
    if (path := table.file_path("site").resolve()) not in stations:
        stations[path] = load_station(table.file_path("site"), encoding)
    station = stations[path]
    try:
        some = (
            [station.evaluator(table.text("evaluator"))]
            if "evaluator" in table
            else station.evaluators
        )
    except ValueError as error:
        raise table.error(str(error), "evaluator") from None
    return [Evaluator(each.site, port, key, table.text("station", station.name)) for each in some]


def _names(site: Site) -> list[str]:
    return [site.name, controller_name(site)] if site.controller else [site.name]


def _units(site: Site) -> set[int]:
    own = {unit_of(site, channel) for channel in CHANNELS}
    return own.union(site.controller.units if site.controller else ())


def round_s(sites: Sequence[Site]) -> float:
    """How long it takes to read the head of every channel on one bus."""
    heads = [(site, head_size(site)) for site in sites]
    heads += [(site, CONTROLLER_HEAD_SIZE) for site in sites if site.controller]
    return sum(2 * ((13 + 2 * size) * site.office_byte_s + _TURN_S) for site, size in heads)


def _clash(new: Evaluator, earlier: list[Evaluator]) -> str | None:
    site = new.site
    taken = {_folded(name) for each in earlier for name in _names(each.site)}
    for name in _names(site):
        if _folded(name) in taken:
            return f"two sites are named {name}, and the journal knows a site by its name"
    beside = [each.site for each in earlier if each.port == new.port]
    for other in beside:
        if shared := _units(site) & _units(other):
            return f"{other.name} has unit {min(shared)} on this port too; set unit_a and unit_b"
        if any(site.setting("office", k) != other.setting("office", k) for k in ("baud", "parity")):
            return f"{other.name} is on this port with another baud rate or parity"
    if site.setting("office", "baud") < SLOWEST_BAUD:
        return f"the office needs {SLOWEST_BAUD} baud or more to keep its picture fresh"
    if (seconds := round_s([site, *beside])) > LONGEST_ROUND_S:
        return (
            f"polling this port would take {seconds:.1f} s a round, and the limit is "
            f"{LONGEST_ROUND_S} s; raise the baud rate, or add a bus"
        )
    return None
