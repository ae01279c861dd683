"""One answer to "why is this section still occupied?"."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    reason: str  # a fault's name, or one of those in docs/maintainer/replay.md
    point: str | None
    time_us: int
    pattern: str  # what was seen
    likely_cause: str  # what it suggests
    remedy: str
    causes: tuple[str, ...] = ()  # those of causes.py that fit, the likeliest first
    test: str = ""  # that tells them apart
