"""A wheel sensor's geometry. That the damped way grows evenly with the wheel is assumed."""

from typing import NamedTuple

from axlecount.model.station import Layout
from axlecount.track.train import MIN_WHEEL_MM

USUAL_WHEEL_MM = 920


class Sensor(NamedTuple):
    spacing_m: float = 0.060  # between s1 and s2
    shortest_m: float = 0.120  # the way over which the smallest wheel damps one system
    longest_m: float = 0.200  # and a usual one

    def damped_m(self, wheel_mm: float) -> float:
        share = (wheel_mm - MIN_WHEEL_MM) / (USUAL_WHEEL_MM - MIN_WHEEL_MM)
        return self.shortest_m + share * (self.longest_m - self.shortest_m)


def sensor_of(site: Layout) -> Sensor:
    keys = ("system_spacing_mm", "shortest_damping_mm", "longest_damping_mm")
    return Sensor(*(site.setting("sensor", key) / 1000 for key in keys))
