"""Plans each train that is sent, and holds it back until its way is free of the others."""

from axlecount.model.site import Section
from axlecount.model.station import Station
from axlecount.office.refusal import RefusedError
from axlecount.office.rehearsal.journeys import Journey
from axlecount.track.motion import CLEARANCE_M, Movement, Run, Span, Stop, presence
from axlecount.track.stock import TRAINS

SPEEDS_KMH = range(5, 161)
STOP_S = 30
LONGEST_WAIT_S = 300
TRAIN = TRAINS["type-9"]
_USUAL_KMH = 80
_WARNING_S = 32  # for the pre-flash and the barriers
_TURN_ROUND_S = 10
_SHORT_OF_POINT_M = 10
_HEADWAY_US = 700_000  # so that a second train strikes in before the first is off a crossing
_OPPOSING_US = 3_500_000  # sooner than this, no wheel can pass a point against the last one


def usual_speed_kmh(station: Station) -> int:
    """Slow enough for a crossing's barriers to be down in time."""
    at = station.positions_m
    if not (station.crossing and at and any(site.controller for site in station.sites)):
        return _USUAL_KMH
    ends = (station.section(name).points for name in station.crossing.approaches)
    shortest_m = min(abs(at[one] - at[other]) for one, other in ends)
    return max(SPEEDS_KMH[0], min(_USUAL_KMH, int(3.6 * shortest_m / _WARNING_S / 5) * 5))


class Traffic:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._trains: list[Movement] = []

    def under_way(self, now_s: float) -> int:
        self._trains = [train for train in self._trains if train.end_us > now_s * 1e6]
        return len(self._trains)

    def send(self, journey: Journey, speed_kmh: int, stop_in: str, now_s: float) -> Movement:
        """It starts as soon as it will share no section with another train."""
        sections = [self._station.section(name) for name in journey.sections]
        legs = _legs(journey, speed_kmh, stop_in)
        wait_us = self._wait_us(Movement(TRAIN, journey.route, now_s, -CLEARANCE_M, legs), sections)
        if wait_us > LONGEST_WAIT_S * 1e6:
            raise RefusedError("train_under_way", 409)
        train = Movement(TRAIN, journey.route, now_s + wait_us / 1e6, -CLEARANCE_M, legs)
        self._trains.append(train)
        return train

    def _wait_us(self, train: Movement, sections: list[Section]) -> int:
        barred = sorted(  # the delays with which it would meet another
            Span(other.start_us - own.end_us - apart_us, other.end_us - own.start_us + apart_us)
            for ahead in self._trains
            for apart_us in [_HEADWAY_US if _follows(train, ahead) else _OPPOSING_US]
            for section in sections
            for own in presence([train], section)
            for other in presence([ahead], section)
        )
        wait_us = 0
        for span in barred:
            if span.start_us < wait_us < span.end_us:
                wait_us = span.end_us
        return wait_us


def _follows(train: Movement, ahead: Movement) -> bool:
    """They come in at the same point, and neither comes back."""
    returns = any(each.phases[-1].to_m < 0 for each in (train, ahead))
    return train.route[0].point == ahead.route[0].point and not returns


def _legs(journey: Journey, speed_kmh: int, stop_in: str) -> tuple[Run | Stop, ...]:
    places = [place.position_m for place in journey.route]
    legs: list[Run | Stop] = []
    if stop_in in journey.sections[: len(places) - 1]:
        entry_m, exit_m = places[journey.sections.index(stop_in) :][:2]
        legs += [
            Run(max(exit_m - _SHORT_OF_POINT_M, (entry_m + exit_m) / 2), speed_kmh),
            Stop(STOP_S),
        ]
    legs.append(Run(places[-1] + TRAIN.length_m + CLEARANCE_M, speed_kmh))
    if journey.returns:
        legs += [Stop(STOP_S if stop_in == journey.sections[-1] else _TURN_ROUND_S)]
        legs += [Run(-CLEARANCE_M, speed_kmh)]
    return tuple(legs)
