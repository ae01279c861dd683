"""The office's file for a station."""

import os
from collections.abc import Sequence
from pathlib import Path

import tomli_w

from axlecount.errors import InputError
from axlecount.model.station import Station
from axlecount.words import counted

_HEAD = """\
# For `axlecount office`. Paths are taken from this file's folder.
# Without `key = "FILE"` under an evaluator, the office cannot reset its sections.
"""


def office_file(
    station: Station, site: Path, path: Path, ports: Sequence[str], key: Path | None
) -> bytes:
    """`ports` has one port for each bus, or none: then they are /dev/ttyUSB0 and so on."""
    buses = sorted({each.bus for each in station.evaluators})
    if ports and not len(ports) == len(set(ports)) == len(buses):
        wanted = counted(len(buses), "different port")
        raise InputError(f"--port: give {wanted}, one for each bus of this station", site)
    port_of = dict(zip(buses, ports or [f"/dev/ttyUSB{bus - 1}" for bus in buses], strict=True))
    text = _HEAD + tomli_w.dumps({"name": station.name})
    for each in station.evaluators:
        entry = {"site": _seen_from(path, site), "evaluator": each.name}
        port = port_of[each.bus]
        entry["port"] = _seen_from(path, Path(port)) if _is_relative_path(port) else port
        entry |= {"key": _seen_from(path, key)} if key else {}
        text += f"\n[[evaluators]]  # on bus {each.bus}\n{tomli_w.dumps(entry)}"
    return text.encode()


def _is_relative_path(port: str) -> bool:
    return "://" not in port and not port.upper().startswith("COM") and not os.path.isabs(port)


def _seen_from(path: Path, target: Path) -> str:
    folder = target.parent.resolve()
    return Path(os.path.relpath(folder / target.name, path.parent.resolve())).as_posix()
