"""The plan of all that an office watches, with the evaluator of each section and point."""

from collections import defaultdict
from collections.abc import Iterator

from axlecount.model.site import Site
from axlecount.model.station import Station
from axlecount.office.config import Config
from axlecount.office.plan.drawing import Track, draw
from axlecount.office.plan.shapes import Piece


def pieces_of(config: Config) -> list[Piece]:
    """Equal names mean one point only among the evaluators of one station."""
    groups, found = list(_groups(config)), []
    for title, sites in groups:
        pieces = draw(_track(sites, config.stations))
        pieces[0]["title"] = title if len(groups) > 1 else ""
        holders = {name: site.name for site in sites for name in site.section_names}
        readers = defaultdict(list)
        for site in sites:
            for point in site.points:
                readers[point].append(site.name)
        for piece in pieces:
            for section in piece["sections"]:
                section["evaluator"] = holders[section["name"]]
            for drawn in piece["points"]:
                drawn["evaluators"] = readers[drawn["name"]]
        found += pieces
    return found


def _groups(config: Config) -> Iterator[tuple[str, list[Site]]]:
    """A station in which two evaluators use one name for a section cannot have one plan."""
    stations = defaultdict(list)
    for each in config.evaluators:
        stations[each.station or each.site.name].append(each.site)
    for name, sites in stations.items():
        sections = [section for site in sites for section in site.section_names]
        if len(set(sections)) == len(sections):
            yield name, sites
        else:
            yield from ((site.name, [site]) for site in sites)


def _track(sites: list[Site], files: tuple[Station, ...]) -> Track:
    """Positions count only if one file gives them, since two may measure from different places."""
    names = {site.name for site in sites}
    own = [each for each in files if any(site.name in names for site in each.sites)]
    own = own or [Station.of(site) for site in sites]
    watched = {name for site in sites for name in site.section_names}
    return Track(
        [section for each in own for section in each.sections if section.name in watched],
        own[0].positions_m if len(own) == 1 else {},
        [site.crossing.island for site in sites if site.crossing],
        {name: row for each in own for name, row in each.plan.rows.items()},
        any(each.plan.mirror for each in own),
        {point: text for each in own for point, text in each.plan.ends.items()},
    )
