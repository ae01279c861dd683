"""What a line that is high when all is well, such as `ok` or `supply`, did around a fault."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from axlecount.model.signals import Row
from axlecount.why_occupied import causes
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.causes import Diagnosis
from axlecount.words import counted, duration

_SHAKING_US = 2_000_000  # before and after a wheel, the rail still shakes
_CHATTER_DIPS = 3


def with_low_line(finding: Finding, rows: Iterable[Row], line: str, channel: str) -> Finding:
    """Adds when the line last went low before the finding's moment, and for how long."""
    last = None
    for dip in _dips(rows, line, channel):
        last = dip if dip[0] <= finding.time_us else last
    if last is None:
        return finding
    fell_us, rose_us = last
    length = "until the end" if rose_us is None else f"for {duration(rose_us - fell_us)}"
    return replace(finding, time_us=fell_us, pattern=f"{line} low {length}")


def with_loop(finding: Finding, rows: Iterable[Row], channel: str, since_us: int) -> Finding:
    """A loop that fails again and again chatters, however long each dip is."""
    point = finding.point or ""
    count = first_us = last_us = longest_us = 0
    for fell_us, rose_us in _dips(rows, f"{point}.ok", channel):
        if rose_us is not None and rose_us > since_us:
            count, first_us, last_us = count + 1, first_us if count else fell_us, rose_us
            longest_us = max(longest_us, rose_us - fell_us)
    if count < (_CHATTER_DIPS if finding.reason == "point_loop" else 1):
        return with_low_line(finding, rows, f"{point}.ok", channel)
    pattern = (
        f"{point}.ok dipped {counted(count, 'time')} in {duration(last_us - first_us)}, "
        f"for up to {duration(longest_us)}"
    )
    if _only_under_trains(rows, point, channel, since_us):
        found = (causes.LOOSE_SENSOR, causes.LOOSE_CONTACT)
        return Diagnosis(point, first_us, pattern + ", only as wheels passed", found).told(finding)
    return Diagnosis(point, first_us, pattern, (causes.LOOSE_CONTACT,)).told(finding)


def _dips(rows: Iterable[Row], line: str, channel: str) -> Iterator[tuple[int, int | None]]:
    fell_us = None
    for time_us, signal, value in rows:
        if signal not in (line, f"{channel}:{line}"):
            continue
        if not value and fell_us is None:
            fell_us = time_us
        elif value and fell_us is not None:
            yield fell_us, time_us
            fell_us = None
    if fell_us is not None:
        yield fell_us, None


def _only_under_trains(rows: Iterable[Row], point: str, channel: str, since_us: int) -> bool:
    wheel_us, waiting_us = -_SHAKING_US, None  # the last wheel, and the first dip with none near
    for time_us, signal, value in rows:
        name = signal.removeprefix(f"{channel}:")
        if waiting_us is not None and time_us > waiting_us + _SHAKING_US:
            return False
        if name in (f"{point}.s1", f"{point}.s2") and value:
            wheel_us, waiting_us = time_us, None
        elif name == f"{point}.ok" and not value and waiting_us is None:
            waiting_us = time_us if time_us >= max(since_us, wheel_us + _SHAKING_US) else None
    return waiting_us is None
