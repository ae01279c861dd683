"""The pairs of boards that a station needs, as `build` and `flash` see them."""

from pathlib import Path
from typing import NamedTuple

from axlecount.boards.pico.package import PACKAGE
from axlecount.firmware.tables import codes
from axlecount.model.controller import OWN, Controller
from axlecount.model.site import Site
from axlecount.model.station import Evaluator, Station


class BoardPair(NamedTuple):
    name: str  # also its folder in a build; empty for a site's sole evaluator
    settings: Site | Controller
    application: str
    key: bytes | None = None


def evaluator_pair(station: Station, evaluator: Evaluator, key: bytes | None = None) -> BoardPair:
    name = evaluator.name if station.is_split else ""
    return BoardPair(name, evaluator.site, codes.APPLICATION_NAMES[codes.EVALUATOR], key)


def controller_pairs(station: Station) -> list[BoardPair]:
    """One or none."""
    application = codes.APPLICATION_NAMES[codes.CONTROLLER]
    return [BoardPair(OWN, s.controller, application) for s in station.sites if s.controller]


def stale_builds(station: Station, out: Path) -> list[Path]:
    """Folders that were built for boards that the station no longer has."""
    pairs = [evaluator_pair(station, each) for each in station.evaluators]
    wanted = {out / pair.name for pair in pairs + controller_pairs(station)}
    found = (path.parent for depth in ("[AB]", "*/[AB]") for path in out.glob(f"{depth}/{PACKAGE}"))
    return sorted(folder for folder in found if folder.parent not in wanted)
