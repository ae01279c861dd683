"""Which resets must be refused, by where the wheels truly were. It asks the firmware nothing."""

from collections.abc import Iterable

from axlecount.model.records import Logged, Record
from axlecount.model.site import Section
from axlecount.track.motion import Movement, presence
from axlecount.track.route import Place
from host_tests.evidence.judge import REACTION_US, Truth, during

RECENT, WENT_IN, OVER_BOUNDARY, STILL_INSIDE = REASONS = (
    "a wheel was on a point in the last 2 s",
    "the last axle went in",
    "the train stands over the boundary",
    "the last axle went out, and others that were counted in have not",
)
_QUIET_US = 1_900_000  # 2 s, less the allowance for clocks and cycles


def must_refuse(truth: Truth, name: str, kind: str, time_us: int) -> str | None:
    """Why a reset of this section may not be granted at this time, if the sensors are sound."""
    section = truth.site.section(name)
    visits = [
        (span, movement, place)
        for movement in truth.movements
        for place in movement.route
        if place.point in section.points
        for span in movement.spans_between(place, place)
        if span.start_us < time_us - REACTION_US
    ]
    if not visits:
        return None
    if max(span.end_us for span, _, _ in visits) > time_us - _QUIET_US:
        return RECENT
    if kind != "conditional" or not during(presence(truth.movements, section), time_us):
        return None
    crossed = [visit for visit in visits if visit[0].end_us < time_us]
    crossed = [visit for visit in crossed if _way(visit[1], visit[2], *visit[0])]
    if not crossed:
        return None
    span, movement, place = max(crossed, key=lambda visit: visit[0])
    if _leads_in(section, place, _way(movement, place, *span)):
        return WENT_IN
    beyond = [
        each for each in truth.site.sections if each != section and place.point in each.points
    ]
    if any(during(presence(truth.movements, each), time_us) for each in beyond):
        return OVER_BOUNDARY
    went_in = [_leads_in(section, at, _way(moving, at, *when)) for when, moving, at in crossed]
    return STILL_INSIDE if went_in.count(True) > went_in.count(False) else None


def _way(movement: Movement, place: Place, start_us: int, end_us: int) -> int:
    """1 if a wheel crossed the point up the axis in this time, -1 if down, 0 if it turned."""
    before, after = (movement.state_at(time_us / 1e6)[0] for time_us in (start_us, end_us))
    return 0 if abs(after - before) < place.sensor.spacing_m else 1 if after > before else -1


def _leads_in(section: Section, place: Place, way: int) -> bool:
    forward = (way > 0) == place.forward
    return place.point in (section.enter_forward if forward else section.enter_backward)


def wrongly_granted(truth: Truth, records: Iterable[Record]) -> str | None:
    """The first reset that a channel's log shows as accepted, and that had to be refused."""
    for record in records:
        if isinstance(record, Logged) and record.event.kind == "reset":
            section, kind, result = (
                record.event.details[k] for k in ("section", "reset", "result")
            )
            asked = kind in ("conditional", "preparatory", "direct") and result == "accepted"
            if asked and (why := must_refuse(truth, section, kind, record.time_us)):
                at_s = record.time_us / 1e6
                return f"a {kind} reset of {section} is granted at {at_s:.3f} s, though {why}"
    return None
