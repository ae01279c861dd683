"""Finds a path on the grid for each net. Two nets meet only where they cross at a right angle."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from circuits.pictures.symbols import Point

Segment = tuple[Point, Point]
_WAYS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_BEND, _CROSSING = 3, 4  # what each costs, in steps


class Router:
    def __init__(self, size: Point, blocked: set[Point], pins: Mapping[Point, str]) -> None:
        self._size = size
        self._blocked = blocked
        self._pins = pins
        self._leaving: dict[Point, dict[str, set[Point]]] = defaultdict(lambda: defaultdict(set))

    def connect(self, net: str, ends: Sequence[Point]) -> list[Segment]:
        tree, waiting, segments = {ends[0]}, list(ends[1:]), list[Segment]()
        while waiting:
            end = min(waiting, key=lambda p: min(abs(p[0] - x) + abs(p[1] - y) for x, y in tree))
            waiting.remove(end)
            path = self._path(net, end, tree)
            for a, b in pairwise(path):
                self._leaving[a][net].add((b[0] - a[0], b[1] - a[1]))
                self._leaving[b][net].add((a[0] - b[0], a[1] - b[1]))
                segments.append((a, b))
            tree.update(point for point in path if not self._others(point, net))
        return segments

    def junctions(self) -> list[Point]:
        return sorted(
            point
            for point, nets in self._leaving.items()
            if any(len(ways) + (point in self._pins) > 2 for ways in nets.values())
        )

    def _others(self, point: Point, net: str) -> set[Point]:
        nets = self._leaving.get(point, {})
        return {way for other, ways in nets.items() if other != net for way in ways}

    def _path(self, net: str, start: Point, tree: set[Point]) -> list[Point]:
        queue: list[tuple[int, Point, Point, list[Point]]] = [(0, start, (0, 0), [start])]
        seen = set()
        while queue:
            cost, here, came, path = heapq.heappop(queue)
            if here in tree and not self._others(here, net):
                return path
            if (here, came) in seen:
                continue
            seen.add((here, came))
            for way in [came] if self._others(here, net) else _WAYS:
                there = here[0] + way[0], here[1] + way[1]
                inside = 0 < there[0] < self._size[0] and 0 < there[1] < self._size[1]
                if not inside or there in self._blocked or self._pins.get(there, net) != net:
                    continue
                crossed = self._others(there, net)
                if crossed and crossed != {way[::-1], (-way[1], -way[0])}:
                    continue
                price = 1 + _BEND * (came not in (way, (0, 0))) + _CROSSING * bool(crossed)
                heapq.heappush(queue, (cost + price, there, way, [*path, there]))
        raise ValueError(f"no room to draw {net} from {start}")
