"""What the panel is told once, because it does not change while the office runs."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

from axlecount.firmware.tables import codes
from axlecount.office import wording
from axlecount.office.bus import errors
from axlecount.office.bus.remote import controller_name
from axlecount.office.config import Config
from axlecount.office.plan.pieces import pieces_of
from axlecount.office.resets import desk

Words = dict[str, Mapping[str, str | Mapping[str, str]]]  # by kind, and by name


def plan(config: Config) -> dict[str, object]:
    sites = [each.site for each in config.evaluators]
    return {
        "name": config.name,
        "language": config.language,
        "archive": config.archive,
        "pieces": pieces_of(config),
        "evaluators": [
            {"name": site.name, "points": site.points, "kinds": desk.kinds(site)}
            | {"dead_ends": [each.name for each in site.sections if len(each.points) == 1]}
            | {"lifts_anywhere": site.setting("reset", "lift") == "all"}
            for site in sites
        ],
        "controllers": [
            {"name": site.name, "in_journal": controller_name(site)}
            | {"signals": site.controller.signals, "barriers": site.controller.barriers}
            for site in sites
            if site.controller
        ],
        "words": {"en": english(), "hu": of_the_boards("hu")},
    }


def english() -> Words:
    """By the names under which hu.faults.json translates those that are the office's own."""
    return of_the_boards("en") | {
        "findings": {name: _explained(words) for name, words in wording.OWN.items()},
        "bus_errors": errors.KINDS,
        "bus_causes": errors.CAUSES,
    }


def of_the_boards(language: str) -> Words:
    said, results = attrgetter(language), codes.RESULTS.values()
    return {
        "faults": {
            row.name: _explained([said(row.unit), said(row.cause), said(row.remedy)])
            for row in codes.FAULTS.values()
        },
        "results": {row.name: said(row.cause) for row in results},
        "remedies": {row.name: said(row.remedy) for row in results if row.remedy},
        "events": {row.name: said(row.title) for row in codes.EVENTS.values()},
    }


def _explained(words: Sequence[str]) -> dict[str, str]:
    return dict(zip(("unit", "cause", "remedy"), words, strict=True))
