"""The traffic under which the campaign injects its faults. A short vehicle keeps the runs short."""

from dataclasses import dataclass

from axlecount.track.motion import Movement, Run, Stop
from axlecount.track.route import route_via
from axlecount.track.train import Train
from evidence import sites

SITE = sites.crossing(12)
VEHICLE = Train("vehicle", (1.8, 3.0, 1.8))
START_S = 2.7  # all is clear by then

_KMH = 100
_GONE_M = 44  # of the first axle, when the last has passed P4
_ON_ROAD_M = 22


@dataclass(frozen=True)
class Passage:
    name: str
    movements: tuple[Movement, ...]
    key_at_s: float | None = None  # someone turns the key with the train inside

    @property
    def end_us(self) -> int:
        return max(movement.end_us for movement in self.movements)


def _passages(points: tuple[str, ...]) -> list[Passage]:
    route, against = route_via(SITE, points), route_via(SITE, points[::-1])

    def train(*stops: tuple[float, float], last_m: float = _GONE_M, after_s: float = 0) -> Movement:
        legs = [leg for to_m, wait_s in stops for leg in (Run(to_m, _KMH), Stop(wait_s))]
        return Movement(VEHICLE, route, START_S + after_s, -1, (*legs, Run(last_m, _KMH)))

    beyond = train((34, 1.0))
    opposing = Movement(VEHICLE, against, START_S + 1.7, -1, (Run(1, 30), Run(-1, 30)))
    end = f" from {points[0]}"
    return [
        Passage("runs through" + end, (train(),)),
        Passage("stops in each section" + end, (train((10, 0.4), (_ON_ROAD_M, 0.4), (34, 0.4)),)),
        Passage("stops astride a point" + end, (train((13, 0.4), (15, 0.4), (30, 0.4)),)),
        Passage("backs out" + end, (train((10, 0.4), last_m=-1),)),
        Passage("stops beyond and comes back" + end, (train((34, 0.5), last_m=-1),)),
        Passage("is followed" + end, (beyond, train((10, 0.7), after_s=1.6))),
        Passage("is opposed" + end, (beyond, opposing)),
        Passage("is keyed on the road" + end, (train((_ON_ROAD_M, 2.7)),), START_S + 2.35),
    ]


PASSAGES = _passages(SITE.points) + _passages(SITE.points[::-1])
