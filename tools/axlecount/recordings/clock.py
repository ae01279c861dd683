"""From a table's column of times, or from its rows' numbers, to microseconds.

A unit is never guessed: at the wrong scale wheels look like spikes, and a section stays clear.

libsigrok 0.5 numbers the samples from 1 and cuts the period to a whole unit, so that 24 MHz
advances by 41 ns. Where the sample rate is known, the true times are worked out again.
"""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from pathlib import Path

from axlecount.files import table
from axlecount.files.text import notice
from axlecount.files.trace import MAX_TIME_US
from axlecount.recordings.heading import DATE_AND_TIME, Heading
from axlecount.recordings.labels import PER_SECOND, SAMPLES
from axlecount.recordings.recording import Hints
from axlecount.words import quoted

ASK_RATE = "add --sample-rate, such as 20kHz"
_RATE = re.compile(r"(\d{1,12}(?:[.,]\d{1,9})?(?:e\+?\d\d?)?) ?([kmg]?)(?:hz|sa?/s)?", re.I)

Clock = Callable[[int, str], int]  # the time in µs of a row, from its index and its time cell


def sample_rate(text: str) -> Fraction:
    """Hertz, from 20000, 20k, "20 kHz" or "2 MS/s". Raises ValueError."""
    found = _RATE.fullmatch(text.strip())
    if not found or not (rate := Fraction(found[1].replace(",", "."))):
        raise ValueError(f"{quoted(text)} is not a sample rate, such as 20kHz")
    return rate * {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}[found[2].lower()]


def agreed_rate(own_hz: Fraction | None, hints: Hints) -> Fraction | None:
    """Raises ValueError."""
    if own_hz and hints.rate_hz and abs(hints.rate_hz / own_hz - 1) > 1e-6:
        raise ValueError(f"the file says {float(own_hz):g} Hz, and --sample-rate says otherwise")
    return own_hz or hints.rate_hz


def stands_still(heading: Heading) -> bool:
    """sigrok writes 0 for every time when it knows no rate."""
    at = heading.time_at
    return at is not None and [row[at : at + 1] for row in heading.rows[:2]] == [["0"], ["0"]]


def make_clock(heading: Heading, hints: Hints, path: Path) -> Clock:
    """Raises ValueError."""
    own_hz = sample_rate(heading.rate) if heading.rate else None
    rate_hz = agreed_rate(1 / heading.step_s if heading.step_s else own_hz, hints)
    if heading.time_at is None or (stands_still(heading) and rate_hz):
        if not rate_hz:
            raise ValueError(f"there are no times and no sample rate; {ASK_RATE}")
        period_us = 10**6 / rate_hz
        return lambda index, _: int(index * period_us)
    if stands_still(heading) and heading.by_sigrok:
        raise ValueError(f"all times are 0, and there is no sample rate; {ASK_RATE}")
    first_cell = "".join(heading.rows[0][heading.time_at :][:1]).strip()
    if DATE_AND_TIME.match(first_cell):
        start = _date(first_cell)
        notice(f"{path}: time 0 is {start.isoformat(' ')}")
        return lambda _, cell: (_date(cell) - start) // timedelta(microseconds=1)
    first = _fraction(first_cell)
    unit = _unit(heading, hints, rate_hz, first_cell)
    if unit == SAMPLES:
        if not rate_hz:
            raise ValueError(f"the times are sample numbers, and there is no rate; {ASK_RATE}")
        unit_us = 10**6 / rate_hz
        return lambda _, cell: round((_sample_number(cell) - first) * unit_us)
    if rate_hz and first and first == PER_SECOND[unit] // rate_hz:
        unit_us, origin = 10**6 / rate_hz / first, first
    else:
        unit_us, origin = Fraction(10**6, PER_SECOND[unit]), Fraction(0)
        if not 0 <= first * unit_us <= MAX_TIME_US:  # before a trigger, or since 1970
            origin = first
            notice(f"{path}: time 0 is the file's {float(first * unit_us) / 1e6:.6f} s")
    return lambda _, cell: round((_fraction(cell) - origin) * unit_us)


def _unit(heading: Heading, hints: Hints, rate_hz: Fraction | None, first_cell: str) -> str:
    own, asked = heading.time_unit, hints.time_unit
    if own and asked and PER_SECOND.get(own) != PER_SECOND.get(asked):
        raise ValueError(f"the file's times are in {own}, and --time-unit says otherwise")
    if known := own or asked:
        return known
    if heading.step_s and first_cell.isdecimal():
        return SAMPLES
    if rate_hz and first_cell.isdecimal():
        # sigrok counts in the largest unit that is no longer than a sample
        unit = next((u for u, per_second in PER_SECOND.items() if per_second >= rate_hz), "ps")
        period = PER_SECOND[unit] / rate_hz
        if heading.by_sigrok or heading.channels or int(first_cell) == int(period):
            return unit
        if period == 1 and _all_whole(heading):
            return unit  # sample numbers come to the same
        raise ValueError(
            f"the times have no unit: they may be sample numbers or {unit}; "
            f"add --time-unit samples or --time-unit {unit}"
        )
    raise ValueError(
        "the times have no unit; add --time-unit s, ms, us or ns, or for sample numbers "
        "--time-unit samples and --sample-rate"
    )


def _all_whole(heading: Heading) -> bool:
    at = heading.time_at or 0
    return all("".join(row[at : at + 1]).strip().isdecimal() for row in heading.rows)


def _fraction(cell: str) -> Fraction:
    return Fraction(table.number(cell, whole=False))


def _sample_number(cell: str) -> Fraction:
    number = Fraction(table.number(cell))
    if number.denominator > 1:
        raise ValueError(f"{quoted(cell.strip())} is not a whole number of samples")
    return number


def _date(cell: str) -> datetime:
    try:
        moment = datetime.fromisoformat(cell.strip().upper())
    except ValueError:
        raise ValueError(f"{quoted(cell.strip())} is not an ISO 8601 date and time") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
