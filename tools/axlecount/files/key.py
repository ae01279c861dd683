"""The site key's file: a line that names the format, then 64 hexadecimal digits."""

import os
import re
import secrets
from pathlib import Path

from axlecount.errors import InputError
from axlecount.files.text import open_text
from axlecount.firmware.tables.registers import KEY_BYTES

FORMAT = 1
_TITLE = "axlecount site key, format"
_FORM = re.compile(rf"{_TITLE} (\d{{1,6}})\b(.*)", re.IGNORECASE | re.DOTALL)


def make_key(path: Path) -> None:
    """Readable by its owner alone. It never replaces a file."""
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        raise InputError("this file exists, and boards may depend on it", path) from None
    with open(descriptor, "w", encoding="ascii") as file:
        file.write(f"{_TITLE} {FORMAT}\n{secrets.token_hex(KEY_BYTES)}\n")


def load_key(path: Path) -> bytes:
    """No message quotes the file."""
    with open_text(path, "ascii", max_bytes=4096) as stream:
        found = _FORM.search(stream.read())
    if not found:
        raise InputError("this is not a site key; `axlecount key` makes one", path)
    if int(found[1]) != FORMAT:
        raise InputError(f"this key has format {found[1]}: install a newer axlecount", path)
    digits = "".join(found[2].split())
    if not re.fullmatch(f"[0-9a-fA-F]{{{2 * KEY_BYTES}}}", digits):
        raise InputError(f"the key is damaged: expected {2 * KEY_BYTES} hexadecimal digits", path)
    key = bytes.fromhex(digits)
    if len(set(key)) < KEY_BYTES // 4:
        raise InputError("this key is not random; `axlecount key` makes one that is", path)
    return key
