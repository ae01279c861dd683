"""The traffic under which the campaign injects its faults.

A short vehicle that starts and brakes as hard as a tram, and short sections, keep the runs short.
"""

from dataclasses import dataclass
from functools import cached_property

from axlecount.model.signals import Row
from axlecount.track.motion import Driving, Movement, Run, Stop, sensor_rows
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold
from axlecount.track.train import Train
from host_tests.evidence import sites

SITE = sites.SHORT_CROSSING
VEHICLE = Train("vehicle", (1.8, 3.0, 1.8), mixed_wheels_mm=(920, 920, 400, 400))
START_S = 2.9  # all is clear by then
KEY_US = 550_000

_DRIVING = Driving(2.5, 2.5)
_KMH = 100
_ON = Run(400, _KMH)
_BACK = Run(-400, _KMH)
_ON_ROAD_M = 22
_BEYOND_M = 32


@dataclass(frozen=True)
class Passage:
    name: str
    movements: tuple[Movement, ...]
    key_at_s: float | None = None  # someone turns the key with the train inside

    @cached_property
    def rows(self) -> list[Row]:
        return list(sensor_rows(self.movements))

    @property
    def key(self) -> list[Hold]:
        presses_us = [round(self.key_at_s * 1e6)] if self.key_at_s else []
        return [Hold(at_us, at_us + KEY_US, "reset_key", 1) for at_us in presses_us]

    @property
    def end_us(self) -> int:
        return self.rows[-1].time_us


def _passages(points: tuple[str, ...]) -> list[Passage]:
    route, against = route_via(SITE, points), route_via(SITE, points[::-1])

    def train(*legs: Run | Stop, start_s: float = START_S) -> Movement:
        return Movement(VEHICLE, route, start_s, -1, legs, _DRIVING)

    def halting(at_m: float, wait_s: float, then: Run = _ON) -> Movement:
        return train(Run(at_m, _KMH), Stop(wait_s), then)

    def halt_s(at_m: float) -> float:
        return train(Run(at_m, _KMH)).end_us / 1e6

    beyond, beyond_s = halting(_BEYOND_M, 2), halt_s(_BEYOND_M)
    follower = train(Run(8, _KMH), Stop(2), _BACK, start_s=beyond_s - 1)
    nose = (Run(0.7, 30), Run(-50, 30))
    opposing = Movement(VEHICLE, against, beyond_s - 0.6, -1, nose, _DRIVING)
    keyed = (halting(_ON_ROAD_M, 1.5),), halt_s(_ON_ROAD_M) + 1
    end = f" from {points[0]}"
    return [
        Passage("runs through" + end, (train(_ON),)),
        Passage("runs through slowly" + end, (train(Run(400, 40)),)),
        Passage("stops with a wheel on a point" + end, (halting(13.8, 0.4),)),
        Passage("backs out" + end, (halting(8, 0.4, _BACK),)),
        Passage("backs off the road" + end, (halting(15, 0.4, _BACK),)),
        Passage("stays beyond until the road closes" + end, (halting(_BEYOND_M, 9.5),)),
        Passage("is followed" + end, (beyond, follower)),
        Passage("is opposed" + end, (beyond, opposing)),
        Passage("is keyed on the road" + end, *keyed),
    ]


PASSAGES = _passages(SITE.points) + _passages(SITE.points[::-1])
