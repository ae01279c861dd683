"""Turns an oscilloscope's volts into logic levels."""

import math
import re
from dataclasses import dataclass
from typing import Self

from axlecount.words import folded, quoted

ASK_THRESHOLD = "add --threshold VOLTS, halfway between the low and the high level"
VOLTS_PER_UNIT = {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6, "kv": 1e3}
_USUAL_BAND = 0.2  # of the threshold
_BAND_AT_ZERO_V = 0.1
_VOLTS = re.compile(r"([+-]?(?:\d{1,6}(?:[.,]\d{0,9})?|[.,]\d{1,9})) ?(m?v)?", re.ASCII)


def volts(text: str) -> float:
    """From 1.65, "1,65 V" or 1650mV. Raises ValueError."""
    if not (found := _VOLTS.fullmatch(folded(text))):
        raise ValueError(f"{quoted(text)} is not a voltage, such as 1.65")
    return float(found[1].replace(",", ".")) * VOLTS_PER_UNIT[found[2] or "v"]


@dataclass(frozen=True)
class Threshold:
    """A line goes high above `rise_v`, and stays so until it is below `fall_v`."""

    fall_v: float
    rise_v: float

    @classmethod
    def around(cls, middle_v: float, band_v: float | None = None) -> Self:
        if band_v is None:
            band_v = abs(middle_v) * _USUAL_BAND or _BAND_AT_ZERO_V
        return cls(middle_v - band_v / 2, middle_v + band_v / 2)


class Comparator:
    """One probe's level, and the range of voltages that it has seen."""

    def __init__(self, threshold: Threshold) -> None:
        self.threshold = threshold
        self.level: int | None = None
        self.lowest_v, self.highest_v = math.inf, -math.inf

    def take(self, value_v: float) -> int:
        if value_v < self.lowest_v:
            self.lowest_v = value_v
        if value_v > self.highest_v:
            self.highest_v = value_v
        if value_v > self.threshold.rise_v:
            self.level = 1
        elif value_v < self.threshold.fall_v:
            self.level = 0
        elif self.level is None:
            self.level = int(2 * value_v > self.threshold.fall_v + self.threshold.rise_v)
        return self.level

    def why_no_edge(self) -> str:
        return (
            f"stays within {self.lowest_v:.3g} to {self.highest_v:.3g} V, and --threshold needs "
            f"it below {self.threshold.fall_v:.3g} V and above {self.threshold.rise_v:.3g} V"
        )
