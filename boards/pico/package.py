"""The list of a board's files with their checksums, and the check of a board against it.

It is `package.json`, which `mpremote mip install` reads too. Paths are from the board's root.
"""

import binascii
import hashlib
import json
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1
FOLDER = "lib"  # holds every file of a build but boot.py and package.json
PACKAGE = "package.json"
CRASH_RECORD = "crash.json"  # written by the board, and kept by `flash`
CRASH_FORMAT = 1
MICROPYTHON = (1, 27)
MACHINE = "Raspberry Pi Pico with RP2040"

_DIRECTORY = 0x4000


class PackageError(Exception):
    """Its arguments are what is wrong, in at most 12 characters for the display, and the file."""


def check(root: str) -> "dict[str, Any]":
    """Returns our part of the package, if the files under `root` are exactly those of one build."""
    package = _load(root)
    checksums = package["sha256"]
    for path in _walk(root, FOLDER):
        if path not in checksums:  # a stale .py would be imported in place of its .mpy
            raise PackageError("stray file", path)
    buffer = bytearray(1024)
    for path, checksum in checksums.items():
        if _sha256(root, path, buffer) != checksum:
            raise PackageError("damaged file", path)
    return package


def _load(root: str) -> "dict[str, Any]":
    try:
        with open(root + PACKAGE) as file:
            package: dict[str, Any] = json.load(file)["axlecount"]
        if package["format"] != FORMAT:
            raise PackageError("other format", PACKAGE)
        if package["sha256"] and package["labels"] and package["channel"]:
            return package
    except OSError:
        raise PackageError("missing file", PACKAGE) from None
    except (ValueError, KeyError, TypeError):
        pass
    raise PackageError("damaged file", PACKAGE)


def _walk(root: str, folder: str) -> "list[str]":
    paths = []
    for entry in os.ilistdir(root + folder):
        path = folder + "/" + entry[0]
        paths += _walk(root, path) if entry[1] == _DIRECTORY else [path]
    return paths


def _sha256(root: str, path: str, buffer: bytearray) -> str:
    digest = hashlib.sha256()
    try:
        with open(root + path, "rb") as file:
            while length := file.readinto(buffer):
                digest.update(buffer if length == len(buffer) else buffer[:length])
    except OSError:
        raise PackageError("missing file", path) from None
    return binascii.hexlify(digest.digest()).decode()
