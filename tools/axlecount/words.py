"""Small pieces of wording that the reports share."""

from collections.abc import Iterable

from axlecount.firmware.tables import codes

RESULT_WORDS = {result.name: result.cause.en for result in codes.RESULTS.values()}
REMEDIES = {result.name: result.remedy.en for result in codes.RESULTS.values() if result.remedy}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], joint: str = "and") -> str:
    *others, last = list(names) or ["none"]
    return f"{', '.join(others)} {joint} {last}" if others else last


def moment(time_us: float) -> str:
    return f"{time_us / 1e6:.3f} s"


def duration(length_us: float) -> str:
    if length_us < 1000:
        return f"{length_us:.0f} µs"
    return f"{length_us / 1e3:.3g} ms" if length_us < 999_500 else f"{length_us / 1e6:.1f} s"


def spaced(name: str) -> str:
    """One of the firmware's names, as words."""
    return name.replace("_", " ")
