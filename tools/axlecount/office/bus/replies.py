"""Finds the reply to a request in all that was heard, and names what else was there."""

from dataclasses import dataclass

from axlecount.model.messages import EXCEPTION, READ_HOLDING, READ_INPUT, WRITE_MANY, with_crc

_READS = (READ_HOLDING, READ_INPUT)
_EXCEPTION_BYTES = 5
_WRITE_REPLY_BYTES = 8
_READ_REPLY_BYTES = 5  # beside its values
_MOST_STRAYS = 4  # before a frame, or after it


@dataclass(frozen=True)
class Heard:
    reply: bytes | None  # with its CRC
    errors: tuple[str, ...]  # of `errors.KINDS`. With no reply, the last says why.


def find_reply(request: bytes, heard: bytes) -> Heard:
    """A reply has the request's unit and function, the length that it asks for, and a good CRC."""
    before, echo, after = heard.partition(request)
    heard, errors = before + after, ["echo"] if echo else []
    if span := _reply_in(request, heard):
        before, reply, after = heard[: span[0]], heard[span[0] : span[1]], heard[span[1] :]
        if _reply_in(request, after):
            return Heard(None, (*errors, "two_replies"))
        errors += dict.fromkeys(_kind_of(rest) for rest in (before, after) if rest)
        return Heard(reply, tuple(errors))
    for head, size in _shapes(request):
        if 0 <= (start := heard.find(head)) <= _MOST_STRAYS:
            return Heard(None, (*errors, "cut_short" if len(heard) < start + size else "bad_crc"))
    if len(heard) <= _MOST_STRAYS:
        return Heard(None, (*errors, *["stray_bytes"] * bool(heard), "silence"))
    return Heard(None, (*errors, _kind_of(heard)))


def left_over(answered: bytes | None, heard: bytes) -> str:
    """The kind of error in bytes that came between two requests. `answered` is the earlier one."""
    return "two_replies" if answered and _reply_in(answered, heard) else _kind_of(heard)


def _shapes(request: bytes) -> list[tuple[bytes, int]]:
    """How the reply and the exception begin, and their lengths."""
    unit, function, count = request[0], request[1], int.from_bytes(request[4:6])
    exception = (bytes([unit, function | EXCEPTION]), _EXCEPTION_BYTES)
    if function in _READS:
        return [(bytes([unit, function, 2 * count]), _READ_REPLY_BYTES + 2 * count), exception]
    return [(request[:6], _WRITE_REPLY_BYTES), exception]


def _reply_in(request: bytes, heard: bytes) -> tuple[int, int] | None:
    for head, size in _shapes(request):
        start = heard.find(head)
        while start >= 0:
            if len(heard) < start + size:
                return None  # it may still come, and its values could look like an exception
            if _is_frame(heard[start : start + size]):
                return start, start + size
            start = heard.find(head, start + 1)
    return None


def _is_frame(data: bytes) -> bool:
    return len(data) >= _EXCEPTION_BYTES and with_crc(data[:-2]) == data


def _kind_of(rest: bytes) -> str:
    """Of bytes that are neither the echo nor the reply."""
    if len(rest) <= _MOST_STRAYS:
        return "stray_bytes"
    for start in range(min(_MOST_STRAYS + 1, len(rest) - 2)):
        function = rest[start + 1]
        sizes = (_EXCEPTION_BYTES, _WRITE_REPLY_BYTES, _READ_REPLY_BYTES + rest[start + 2])
        known = function & ~EXCEPTION in (*_READS, WRITE_MANY)
        if known and any(_is_frame(rest[start : start + size]) for size in sizes):
            return "other_reply"
    return "garbage"
