"""A train as a wheel sensor knows it, and the sensor's geometry, which is assumed."""

from dataclasses import dataclass
from itertools import accumulate

SYSTEM_SPACING_M = 0.060  # between s1 and s2
MIN_WHEEL_MM = 300
MAX_WHEEL_MM = 1400
MIN_GAP_M = 0.5  # more than the largest wheel's signal is long, so axles never blend


@dataclass(frozen=True)
class Train:
    name: str
    gaps_m: tuple[float, ...]  # between successive axles, from the front; () is a single axle
    wheel_mm: float = 920

    @property
    def axles(self) -> int:
        return len(self.gaps_m) + 1

    @property
    def length_m(self) -> float:
        """From the first axle to the last."""
        return sum(self.gaps_m)

    @property
    def offsets_m(self) -> list[float]:
        """How far each axle is behind the first."""
        return list(accumulate(self.gaps_m, initial=0.0))

    @property
    def damped_m(self) -> float:
        """The way over which a wheel damps one system: 120 mm at 300 mm, 200 mm at 920 mm."""
        return 0.120 + 0.080 * (self.wheel_mm - MIN_WHEEL_MM) / (920 - MIN_WHEEL_MM)
