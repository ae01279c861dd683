"""The one place where a user's file becomes text, however it was saved."""

import codecs
import io
import re
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TextIO

from axlecount.errors import InputError
from axlecount.words import quoted

LEGACY = "cp1250"
MAX_BYTES = 16 * 2**30
ZIP_MARK = b"PK\x03\x04"
_CHUNK_BYTES = 2**20  # also about the longest line
_MARKS = {  # UTF-32's marks begin like UTF-16's, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")  # Central European words mix in plain letters
_ACCENTED_WORD = re.compile(rb"[\w-]{0,30}[\x80-\xff][\w\x80-\xff-]{0,30}")


@contextmanager
def open_text(
    path: Path | str,
    encoding: str | None = None,
    max_bytes: int = MAX_BYTES,
    progress: Callable[[int, int], None] | None = None,
) -> Iterator[TextIO]:
    """A seekable stream whose lines end in \\n and which is known to decode to its end.

    Unicode shows itself by its mark, its zero bytes or by being valid UTF-8. `encoding` is for any
    other file, so one command can read an old site and a new trace. Without it such a file is
    read as Windows-1250, and standard error says so. `progress` gets bytes read and all bytes.
    """
    with open_bytes(path, max_bytes) as raw, as_text(raw, path, encoding, progress) as stream:
        yield stream


@contextmanager
def open_bytes(path: Path | str, max_bytes: int = MAX_BYTES) -> Iterator[IO[bytes]]:
    """A seekable stream, even of a pipe."""
    with ExitStack() as stack:
        raw = _open(stack, Path(path), max_bytes)
        raw.seek(0)
        yield raw


def as_text(
    raw: IO[bytes],
    path: Path | str,
    encoding: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> TextIO:
    """What `open_text` gives, for a file that `open_bytes` has opened."""
    found = _choose_encoding(raw, path, encoding)
    return io.TextIOWrapper(_Watched(raw.fileno(), progress), found)


def notice(text: str) -> None:
    """Tells the user how a file was read, where that is not plain from the file."""
    print(f"axlecount: {text}", file=sys.stderr)


class _Watched(io.BufferedReader):
    def __init__(self, descriptor: int, progress: Callable[[int, int], None] | None) -> None:
        super().__init__(io.FileIO(descriptor, closefd=False))
        self._progress = progress
        self._size = self.seek(0, io.SEEK_END)
        self.seek(0)

    def read1(self, size: int = -1, /) -> bytes:
        if self._progress:
            self._progress(self.tell(), self._size)
        return super().read1(size)


def _open(stack: ExitStack, path: Path, max_bytes: int) -> IO[bytes]:
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode) and not stat.S_ISFIFO(mode):
            raise InputError("this is a folder or a device, not a file", path)
        raw: IO[bytes] = stack.enter_context(path.open("rb"))
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from None
    if not raw.seekable():  # a pipe can be read only once
        pipe, raw = raw, stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        while raw.tell() <= max_bytes and (chunk := pipe.read(_CHUNK_BYTES)):
            raw.write(chunk)
    if raw.seek(0, io.SEEK_END) > max_bytes:
        raise InputError(f"larger than the limit of {max_bytes:,} bytes for such a file", path)
    return raw


def _chunks(raw: IO[bytes]) -> Iterator[bytes]:
    raw.seek(0)
    while chunk := raw.read(_CHUNK_BYTES):
        yield chunk


def _choose_encoding(raw: IO[bytes], path: Path | str, asked: str | None) -> str:
    head = next(_chunks(raw), b"")[:4096]
    if head.startswith((ZIP_MARK, b"\xd0\xcf\x11\xe0")):
        cause = "this is a workbook or another archive; export it as text"
        raise InputError(cause, path)
    shown = _marked(head) or _unmarked_utf16(head)
    line = _undecodable_line(raw, path, shown or "utf-8")
    if line is None:
        return shown or "utf-8"
    if not shown and not asked:
        return _legacy(raw, path, line)
    if not shown and asked and not (line := _undecodable_line(raw, path, asked)):
        return asked
    raise InputError(f"this line is not valid {shown or asked}".removesuffix("-sig"), path, line)


def _marked(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _undecodable_line(raw: IO[bytes], path: Path | str, encoding: str) -> int | None:
    raw.seek(0)
    text = io.TextIOWrapper(raw, encoding, errors="replace")
    line = 1
    try:
        while chunk := text.read(_CHUNK_BYTES):
            if (at := chunk.find("\0")) >= 0:
                cause = "a zero byte: this is not a text file, or it is damaged"
                raise InputError(cause, path, line + chunk.count("\n", 0, at))
            if (at := chunk.find("\ufffd")) >= 0 and not _decodes(raw, encoding):
                return line + chunk.count("\n", 0, at)
            if len(chunk) == _CHUNK_BYTES and "\n" not in chunk:
                raise InputError("a line of more than a million characters", path, line)
            line += chunk.count("\n")
    except UnicodeError:  # UTF-16 was asked for, and there is no mark to give its byte order
        return line
    finally:
        text.detach()
    return None


def _decodes(raw: IO[bytes], encoding: str) -> bool:
    """Tells a replacement character that the file really holds from one made by bad bytes."""
    place, decoder = raw.tell(), codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in _chunks(raw):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    finally:
        raw.seek(place)
    return True


def _legacy(raw: IO[bytes], path: Path | str, line: int) -> str:
    """Windows-1250, unless the bytes speak against it."""
    fix = "save it as UTF-8, or name its code page with --encoding"
    word = b""
    for chunk in _chunks(raw):
        if chunk.isascii():
            continue
        if _UTF8_LETTER.search(chunk) or _OTHER_SCRIPT.search(chunk):
            cause = f"not all UTF-8, and it does not look like Windows-1250: {fix}"
            raise InputError(cause, path, line)
        if not word and (found := _ACCENTED_WORD.search(chunk)):
            word = found[0]
    if _undecodable_line(raw, path, LEGACY):
        raise InputError(f"neither UTF-8 nor Windows-1250: {fix}", path, line)
    reading = quoted(word.decode(LEGACY))
    notice(f"{path}:{line}: not UTF-8, so read as Windows-1250: {reading}. If wrong, {fix}.")
    return LEGACY
