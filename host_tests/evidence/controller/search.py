"""The exhaustive search: every order of trains, keys, routes and one fault, in coarse time."""

import json
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from axlecount.bench.process import start_micropython
from axlecount.image.compile import CONTROLLER, Changed, channel_files, write_files
from axlecount.model.controller import Controller
from host_tests.evidence.controller import judges
from host_tests.evidence.controller.planted import BUGS
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import spread

_SIGNALS, _BARRIERS = ("S1", "S2"), ("B1", "B2")
_DARK = {"dark_after_s": 200, "indicator_distance_m": 700}
_BY_ROUTE = {"worked_by": "route", "signal_delay_s": 33, "second_train": "reverse"}
_OF_BARRIERS = (
    *("barrier jams", "barrier motor fails"),
    *("up contact open", "up contact shorted", "down contact open", "down contact shorted"),
    *("raise relay of A welds", "lower relay of A welds"),
)
_OTHERS = (
    *("red lamp fails", "signal has no red", "flasher sticks"),
    *("red sensor sticks", "white sensor sticks"),
    *("clear line shorted", "clear line open at B"),
    *("white relay of A welds", "protected relay of A welds", "dark relay of A welds"),
    *("channel A hangs", "link is cut"),
)
# The hazard that a fault makes by itself. A motor that comes back lowers its barrier at once,
# under the reds, since all barriers share one command.
UNAVOIDABLE = {"signal has no red": 1, "barrier jams": 3, "barrier motor fails": 3}
_HERE = Path(__file__).parent


class Search(NamedTuple):
    site: Controller
    demands: str  # that may come and go; `hand` is a key cabinet, or the route where there is one
    faults: tuple[str, ...] = ()


_TRAIN_WORKED = Controller("train-worked, with a dark state", _SIGNALS, _BARRIERS, _DARK)
_ROUTE_WORKED = Controller("route-worked, reversing", _SIGNALS, _BARRIERS, _BY_ROUTE)
SEARCHES = (
    Search(_TRAIN_WORKED, "train", _OTHERS + _OF_BARRIERS),
    Search(_ROUTE_WORKED, "hand", (*_OTHERS, *_OF_BARRIERS, "hand line shorted at A")),
    Search(Controller("lights only", _SIGNALS), "train", _OTHERS),
    Search(replace(_TRAIN_WORKED, holding=True), "train,hand,hold"),
    Search(replace(_ROUTE_WORKED, holding=True), "train,hand,hold"),
)


class Searched(NamedTuple):
    fault: str  # empty for none
    states: int
    ways: dict[int, list[str]]  # a shortest one to each hazard


def searched(search: Search, changed: Changed = None) -> list[Searched]:
    """With no fault, and then with each."""
    site, demands, faults = search
    programs = [_HERE / "judges.py", *(_HERE / "on_micropython").glob("*.py")]
    files = channel_files(site, "A", "unix", None, changed, CONTROLLER)
    with tempfile.TemporaryDirectory() as folder:
        write_files(files | {path.name: path.read_bytes() for path in programs}, Path(folder))
        words = ("-X", "heapsize=200M", "crossing_search.py", demands, *faults)
        with start_micropython(Path(folder), *words, stdout=subprocess.PIPE) as child:
            printed = child.communicate()[0].decode()
    if child.returncode:
        raise RuntimeError(f"the search has failed:\n{printed}")
    lines = map(json.loads, printed.splitlines())
    return [Searched(fault, states, dict(ways)) for fault, states, ways in lines]


def way_to_planted_bug(number: int) -> list[str]:
    bug = BUGS[number]
    search = Search(replace(_TRAIN_WORKED, chosen={}), "train", (bug.search_fault,))
    return searched(search, bug.changed)[-1].ways.get(bug.hazard, [])


def run() -> Report:
    report, rows = Report("The controller's exhaustive search (simulated)"), []
    for search, results in zip(SEARCHES, spread(searched, SEARCHES, "crossings"), strict=True):
        name = search.site.name
        found = [(each, hazard) for each in results for hazard in each.ways]
        remaining = [f"{n}: {each.fault}" for each, n in found if UNAVOIDABLE.get(each.fault) == n]
        report.failures += [
            f"{name}, {each.fault or 'no fault'}: {judges.HAZARDS[n]}: {' '.join(each.ways[n])}"
            for each, n in found
            if UNAVOIDABLE.get(each.fault) != n
        ]
        counts = (len(search.faults), sum(each.states for each in results))
        hazards = (len(found) - len(remaining), "; ".join(remaining) or "none")
        rows.append((name, search.demands.replace(",", ", "), *counts, *hazards))
    heads = ("Crossing", "Demands", "Faults", "States", "Hazards by the firmware", "By a fault")
    report.lines += [*table(heads, rows), ""]
    for bug, way in zip(BUGS, spread(way_to_planted_bug, range(len(BUGS)), "bugs"), strict=True):
        said = f"- Planted for hazard {bug.hazard}, and found in {len(way)} steps: {bug.name}."
        report.lines += [said] * bool(way)
        report.failures += [f"the planted bug is not found: {bug.name}"] * (not way)
    return report
