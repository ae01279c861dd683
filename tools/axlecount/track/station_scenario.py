"""A scenario on a station, as one scenario for each evaluator."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from axlecount.model.signals import Row
from axlecount.model.station import Evaluator, Station
from axlecount.model.station_signals import joined, own_signals
from axlecount.track.motion import Movement
from axlecount.track.scenario import Hold, Scenario


@dataclass(frozen=True)
class StationScenario:
    name: str
    station: Station
    parts: dict[str, Scenario]  # by evaluator

    def rows(self) -> Iterator[Row]:
        return joined(self.station, {name: part.rows() for name, part in self.parts.items()})


def own_movements(movements: Iterable[Movement], evaluator: Evaluator) -> tuple[Movement, ...]:
    """Each train that passes one of its points, with those points alone on its route."""
    return tuple(
        replace(movement, route=route)
        for movement in movements
        if (route := tuple(p for p in movement.route if p.point in evaluator.site.points))
    )


def own_holds(holds: Iterable[Hold], evaluator: Evaluator) -> tuple[Hold, ...]:
    names = own_signals(evaluator)
    return tuple(hold._replace(signal=names[hold.signal]) for hold in holds if hold.signal in names)
