"""What the station office does in a scenario, frame by frame on the bench's bus."""

from collections.abc import Callable, Generator, Iterator

from axlecount.bench.bench import Bench
from axlecount.firmware.tables import registers
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model import messages

# Work on the bench that takes simulated time. It is resumed once a cycle.
Errand = Callable[[Bench], Iterator[None]]

_ANSWER_WITHIN_US = 100_000
_REPLY_FRAMING = 5  # bytes: unit, function, byte count and CRC


def exchange(bench: Bench, frame: bytes) -> Generator[None, None, bytes]:
    """Returns the reply, or nothing if none comes."""
    bench.office_read()
    bench.office_write(frame)
    reply, patience_us = b"", _ANSWER_WITHIN_US + 12e6 * bench.site.office_byte_s
    deadline_us = bench.now_us + bench.office_backlog_us() + patience_us
    while bench.now_us < deadline_us:
        yield
        if heard := bench.office_read():
            reply, deadline_us = reply + heard, bench.now_us + patience_us
        if len(reply) >= 5 and reply == messages.with_crc(reply[:-2]):
            return reply
    return b""


def challenge(bench: Bench, channel: str) -> Generator[None, None, list[int]]:
    unit = messages.unit_of(bench.site, channel)
    yield from exchange(bench, messages.frame(unit, messages.WRITE_ONE, registers.DRAW, 1))
    read = messages.frame(
        unit, messages.READ_HOLDING, registers.CHALLENGE, registers.CHALLENGE_SIZE
    )
    reply = yield from exchange(bench, read)
    whole = len(reply) == _REPLY_FRAMING + 2 * registers.CHALLENGE_SIZE == _REPLY_FRAMING + reply[2]
    return messages.values_in(reply) if whole else []  # damaged code may say anything


def office_reset(key: bytes, section: str, kind: str, bench: Bench) -> Iterator[None]:
    challenges = {}
    for channel in CHANNELS:
        challenges[channel] = yield from challenge(bench, channel)
    for channel in filter(challenges.get, CHANNELS):
        request = messages.signed_request(
            key, bench.site, channel, section, kind, challenges[channel]
        )
        unit = messages.unit_of(bench.site, channel)
        yield from exchange(bench, messages.write_frame(unit, registers.REQUEST, request))
