"""How long `axlecount check` takes on large stations, and how good its split is."""

import random
import re
import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import tomli_w

from axlecount.model.station import MAX_POINTS
from host_tests.benchmarks.bench import timed
from host_tests.benchmarks.figures import Figure

TARGET_POINTS, TARGET_S = 200, 5


class Tracks:
    """Lays track from west to east."""

    def __init__(self) -> None:
        self.points: list[str] = []
        self.sections: dict[str, dict[str, list[str]]] = {}

    def point(self) -> str:
        self.points.append(f"P{len(self.points) + 1}")
        return self.points[-1]

    def section(self, entries: list[str], exits: int) -> list[str]:
        points = [self.point() for _ in range(exits)]
        name = f"T{len(self.sections) + 1}"
        self.sections[name] = {"enter_forward": entries, "enter_backward": points}
        return points

    def toml(self, points: int) -> str:
        """Plain track at the east end makes up the number of points."""
        while len(self.points) < points:
            self.section([self.point()] if not self.points else self._open_end(), 1)
        return tomli_w.dumps({"name": "Large", "points": self.points, "sections": self.sections})

    def _open_end(self) -> list[str]:
        entered = {point for each in self.sections.values() for point in each["enter_forward"]}
        return [next(point for point in reversed(self.points) if point not in entered)]


def plain_line(points: int) -> str:
    return Tracks().toml(points)


def passing_loops(points: int) -> str:
    """Each with a siding."""
    tracks = Tracks()
    end = tracks.point()
    while len(tracks.points) + 8 <= points:
        main, loop = tracks.section(tracks.section([end], 1), 2)
        loop, siding = tracks.section(tracks.section([loop], 1), 2)
        tracks.section([siding], 0)
        (end,) = tracks.section([*tracks.section([main], 1), loop], 1)
    return tracks.toml(points)


def yard(points: int) -> str:
    """Parallel tracks between two ladders of turnouts."""
    tracks = Tracks()
    west = tracks.point()
    east: list[str] = []
    while len(tracks.points) + 4 <= points:
        road, west = tracks.section([west], 2)
        east = tracks.section(east + tracks.section([road], 1), 1)
    return tracks.toml(points)


def tangle(points: int, seed: int = 0, most_tracks: int = 8) -> str:
    """Parallel tracks with turnouts, diamonds and dead ends at random."""
    chance, tracks = random.Random(seed), Tracks()
    ends = [tracks.point()]
    while len(tracks.points) + 2 <= points:
        entries, exits = chance.choice([(1, 1), (1, 1), (1, 2), (1, 2), (2, 1), (2, 2), (1, 0)])
        if entries <= len(ends) and 0 < len(ends) - entries + exits <= most_tracks:
            at = chance.randrange(len(ends) - entries + 1)
            ends[at : at + entries] = tracks.section(ends[at : at + entries], exits)
    return tracks.toml(points)


SHAPES: tuple[Callable[[int], str], ...] = (plain_line, passing_loops, yard, tangle)


def figures() -> Iterator[Figure]:
    for points, shape in product((TARGET_POINTS, MAX_POINTS), SHAPES):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "site.toml").write_text(shape(points))
            used_s, _, said = timed("check", "site.toml", folder=folder)
        what = f"{shape.__name__.replace('_', ' ').capitalize()}, {points:,} points"
        yield Figure(what, used_s, "s", TARGET_S if points == TARGET_POINTS else None, timed=True)
        yield Figure(f"{what}: split", int(re.findall(r"The split: (\d+)", said)[0]), "evaluators")
