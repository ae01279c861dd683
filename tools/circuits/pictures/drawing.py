"""Draws a layout as SVG. A layout only places parts: every wire comes from the netlist."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape

from axlecount.boards.reference.netlist import Board, Component
from circuits.pictures import symbols
from circuits.pictures.symbols import Point, Stroke, Symbol
from circuits.pictures.wiring import Router

_STEP = 12  # pixels
_LETTER = 0.52  # the width of one, in steps
_TURNS = {"right": (1, 0), "down": (0, 1), "left": (-1, 0), "up": (0, -1)}
_RAIL = re.compile(r"(GND|EARTH|3V3|24V|VSYS|BUS_5V|_12V|FIELD_VIN|GP12)$")


@dataclass(frozen=True)
class Layout:
    """`places` has lines of "name, x, y, way" for each block. The way runs from a part's first pin
    to its second, and mirrors a box if it is `left`. "name/2" is a package's second comparator."""

    title: str
    size: Point
    places: Mapping[str, str]
    labelled: str = ""  # nets that match are named at each pin and not drawn, as rails are
    notes: Mapping[Point, str] = field(default_factory=dict)


class _Canvas:
    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[str] = []
        self.blocked: set[Point] = set()

    def write(self, x: float, y: float, text: str, anchor: str, style: str) -> None:
        self.texts.append(
            f'<text x="{x * _STEP:.0f}" y="{y * _STEP:.0f}" text-anchor="{anchor}" '
            f'class="{style}">{escape(text)}</text>'
        )
        width = len(text) * _LETTER
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        columns = range(math.ceil(left - 0.25), math.floor(left + width + 0.25) + 1)
        self.blocked |= {(column, round(y - 0.3)) for column in columns}

    def place(self, part: Component, symbol: Symbol, at: Point, way: Point) -> dict[str, Point]:
        def moved(x: float, y: float) -> tuple[float, float]:
            return at[0] + x * way[0] - y * way[1], at[1] + x * way[1] + y * way[0]

        def on_grid(point: Point) -> Point:
            x, y = moved(*point)
            return round(x), round(y)

        self.strokes += [[moved(*point) for point in stroke] for stroke in symbol.strokes]
        left, top, right, bottom = symbol.body
        cells = itertools.product(range(left, right + 1), range(top, bottom + 1))
        self.blocked |= set(map(on_grid, cells))
        for x, y, text, anchor in symbol.words:
            self.write(*moved(x, y), text, anchor, "pin")
        x, y, anchor = symbol.caption or ((1.1, -0.2, "start") if way[1] else (0, -2.1, "middle"))
        self.write(at[0] + x, at[1] + y, part.reference, anchor, "part")
        self.write(at[0] + x, at[1] + y + 1, part.kind.value or part.name, anchor, "value")
        return {pin: on_grid(point) for pin, point in symbol.pins.items()}

    def label(self, net: str, pin: Point, outward: Point) -> None:
        x, y = pin
        if outward[0]:
            anchor = "start" if outward[0] > 0 else "end"
            self.write(x + 0.3 * outward[0], y + 0.3, net, anchor, "net")
        else:
            self.write(x, y + (1.1 if outward[1] > 0 else -0.5), net, "middle", "net")
        across = 0.4 * outward[1], 0.4 * outward[0]
        self.strokes.append([(x - across[0], y - across[1]), (x + across[0], y + across[1])])


def _symbol(part: Component, unit: str, way: str) -> tuple[Symbol, Point]:
    if part.kind.model == "lm2903":
        return symbols.comparator(unit or "1"), (1, 0)
    if part.kind.letter == "Q":
        return symbols.transistor(part), (1, 0)
    if len(part.kind.pins) == 2 and part.kind.letter != "J":
        return symbols.two_pins(part), _TURNS[way]
    return symbols.boxed(part, way == "left"), (1, 0)


def draw(board: Board, layout: Layout) -> str:
    canvas = _Canvas()
    ends: dict[str, list[tuple[Point, Point]]] = defaultdict(list)  # each pin, and its way out
    drawn = set()
    for block, lines in layout.places.items():
        for line in lines.strip().splitlines():
            name, x, y, way = (cell.strip() for cell in line.split(","))
            name, _, unit = name.partition("/")
            part = board.part(block, name)
            drawn.add(part)
            symbol, turn = _symbol(part, unit, way)
            for pin, point in canvas.place(part, symbol, (int(x), int(y)), turn).items():
                sideways = symbol.pins[pin][0] != 0 and not turn[1]
                dx, dy = point[0] - int(x), point[1] - int(y)
                outward = (dx // abs(dx), 0) if sideways else (0, dy // abs(dy))
                if pin in part.nets:
                    ends[part.nets[pin]].append((point, outward))
    for (x_at, y_at), note in layout.notes.items():
        canvas.write(x_at, y_at, note, "start", "note")
    canvas.write(1, 1.6, layout.title, "start", "title")

    elsewhere = {
        net for part in board.components if part not in drawn for net in part.nets.values()
    }
    wired = {}
    for net, pins in ends.items():
        if len(pins) == 1 or _RAIL.search(net) or re.fullmatch(layout.labelled, net):
            for pin_at, outward in pins:
                canvas.label(net, pin_at, outward)
        else:
            wired[net] = [pin_at for pin_at, _ in pins]
    owners = {point: net for net, pins in ends.items() for point, _ in pins}
    if len(owners) < len({(point, net) for net, pins in ends.items() for point, _ in pins}):
        raise ValueError(f"{layout.title}: pins of two nets lie on each other")
    router = Router(layout.size, canvas.blocked - owners.keys(), owners)
    wires = []
    for net, points in sorted(wired.items(), key=lambda item: len(item[1])):
        segments = router.connect(net, points)
        wires += segments
        if net in elsewhere:
            _name_wire(canvas, net, segments)
    return _svg(layout, canvas, wires, router.junctions())


def _name_wire(canvas: _Canvas, net: str, segments: list[tuple[Point, Point]]) -> None:
    """Over the level piece of the wire that has the most room."""
    level = {min(a, b) for a, b in segments if a[1] == b[1]} or {segments[0][0]}
    span = range(round(len(net) * _LETTER) + 1)

    def room(at: Point) -> int:
        x, y = at
        return sum(((x + n, y) in level) - 3 * ((x + n, y - 1) in canvas.blocked) for n in span)

    x, y = max(sorted(level), key=room)
    canvas.write(x + 0.3, y - 0.35, net, "start", "net")


def _svg(
    layout: Layout, canvas: _Canvas, wires: list[tuple[Point, Point]], dots: list[Point]
) -> str:
    def path(strokes: list[Stroke]) -> str:
        return "".join(
            "M" + "L".join(f"{x * _STEP:.5g} {y * _STEP:.5g}" for x, y in stroke)
            for stroke in strokes
        )

    width, height = (steps * _STEP for steps in layout.size)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="10">',
            f"<title>{escape(layout.title)}</title>",
            "<style>path{fill:none;stroke-width:1.3;stroke-linecap:round;stroke-linejoin:round}"
            ".part{font-weight:bold}.net{fill:#0b5394}.pin{font-size:9px;fill:#555}"
            ".note{font-style:italic;font-size:12px;fill:#555}.title{font-size:14px}</style>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            f'<path stroke="#0b5394" d="{path([list(wire) for wire in wires])}"/>',
            f'<path stroke="#111" d="{path(canvas.strokes)}"/>',
            *(
                f'<circle cx="{x * _STEP}" cy="{y * _STEP}" r="2.6" fill="#0b5394"/>'
                for x, y in dots
            ),
            *canvas.texts,
            "</svg>\n",
        ]
    )
