"""A route: counting points laid along one axis, on which a train's nose points up."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from axlecount.model.site import Section
from axlecount.model.station import Layout
from axlecount.track.sensor import Sensor, sensor_of

DEFAULT_SPACING_M = 100.0  # between the points of a site that gives no positions
MIN_SPACING_M = 1.0


class Place(NamedTuple):
    point: str
    position_m: float
    forward: bool = True  # a wheel that moves up the axis meets s1 first
    sensor: Sensor = Sensor()


Route = tuple[Place, ...]


class RouteError(ValueError):
    """No train can pass the points in this order."""


def route_via(site: Layout, points: Sequence[str]) -> Route:
    """The points in the order of travel, the first at 0 m, each facing as the sections imply.

    With a single point, the train enters the first section that the point bounds.
    """
    if not points or len(set(points)) < len(points):
        raise RouteError("name at least one point, and each only once")
    inward = next(points[0] in s.enter_forward for s in site.sections if points[0] in s.points)
    route = max(_follow(site, points, inward), _follow(site, points, not inward), key=len)
    if len(route) < len(points):
        before, after = points[len(route) - 1 : len(route) + 1]
        raise RouteError(f"no section leads on from {before} to {after}")
    for here, there in pairwise(route):
        if there.position_m - here.position_m < MIN_SPACING_M:
            raise RouteError(f"{here.point} and {there.point} lie at the same position")
    return route


def stretches(route: Route, section: Section) -> list[tuple[Place, Place]]:
    """The parts of the axis inside the section, open-ended where no point closes them."""
    found: list[tuple[Place, Place]] = []
    for place in sorted(route, key=lambda place: place.position_m):
        if place.point not in section.points:
            continue
        if _enters(section, place):
            found.append((place, Place("", math.inf)))
        else:
            found.append((found.pop()[0] if found else Place("", -math.inf), place))
    return found


def _enters(section: Section, place: Place) -> bool:
    return place.point in (section.enter_forward if place.forward else section.enter_backward)


def _follow(site: Layout, points: Sequence[str], forward: bool) -> Route:
    """As far along the points as sections lead."""
    route = [Place(points[0], 0.0, forward, sensor_of(site))]
    for point in points[1:]:
        last = route[-1]
        ahead = [s for s in site.sections if _enters(s, last) and point in s.points]
        if not ahead:
            break
        at = site.positions_m
        way_m = abs(at[point] - at[last.point]) if at else DEFAULT_SPACING_M
        forward = point in ahead[0].enter_backward
        route.append(Place(point, last.position_m + way_m, forward, last.sensor))
    return tuple(route)
