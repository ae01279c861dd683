"""The symbol of each kind of part, in grid steps around its own origin. y runs down."""

from dataclasses import dataclass, field

from axlecount.boards.reference import parts
from axlecount.boards.reference.netlist import Component

Point = tuple[int, int]
Stroke = list[tuple[float, float]]


@dataclass
class Symbol:
    pins: dict[str, Point]
    body: tuple[int, int, int, int]  # left, top, right, bottom: no wire may enter
    strokes: list[Stroke]
    words: list[tuple[float, float, str, str]] = field(default_factory=list)  # with their anchor
    caption: tuple[float, float, str] | None = None  # where its name goes, if not beside it


def _box(left: float, top: float, right: float, bottom: float) -> Stroke:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def _leads(gap: float) -> list[Stroke]:
    return [[(-2, 0), (-gap, 0)], [(gap, 0), (2, 0)]]


def _triangle(base: float, tip: float) -> Stroke:
    return [(base, -0.6), (tip, 0), (base, 0.6), (base, -0.6)]


def two_pins(part: Component) -> Symbol:
    """From the first pin on the left to the second on the right."""
    kind = part.kind
    bar: Stroke = [(0.5, -0.6), (0.5, 0.6)]
    hooked: Stroke = [(0.2, -0.8), *bar, (0.8, 0.8)]
    if kind.letter == "C":
        strokes = [*_leads(0.25), [(-0.25, -0.8), (-0.25, 0.8)], [(0.25, -0.8), (0.25, 0.8)]]
        if "CP_" in kind.footprint:
            strokes += [[(-1.1, -0.6), (-0.5, -0.6)], [(-0.8, -0.9), (-0.8, -0.3)]]
    elif kind.letter == "D" and "k" in part.nets:
        breaks_down = kind.model.startswith(("smb", "zener"))
        strokes = [*_leads(0.5), _triangle(-0.5, 0.5), hooked if breaks_down else bar]
    elif kind.letter == "D":
        middle = [(x - 0.5, y) for x, y in hooked]
        strokes = [*_leads(1), _triangle(-1, 0), _triangle(1, 0), middle]
    elif kind.letter == "JP":
        strokes = [*_leads(0.7), [(-0.7, 0), (-0.7, -0.6), (0.7, -0.6), (0.7, 0)]]
    else:
        strokes = [*_leads(0 if kind.letter == "F" else 1.1), _box(-1.1, -0.45, 1.1, 0.45)]
    first, second = part.nets
    if "k" in part.nets:
        first, second = "a", "k"
    return Symbol({first: (-2, 0), second: (2, 0)}, (-1, 0, 1, 0), strokes)


def transistor(part: Component) -> Symbol:
    """Emitter or source of a P type is at the top, and of an N type at the bottom."""
    strokes: list[Stroke] = [[(-0.8, -1), (-0.8, 1)]]
    if part.kind is parts.PNP:
        strokes += [[(-3, 0), (-0.8, 0)], [(0, -2), (0, -1), (-0.8, -0.4)]]
        strokes += [[(0, 2), (0, 1), (-0.8, 0.4)], [(-0.6, -0.9), (-0.8, -0.4), (-0.25, -0.45)]]
        pins = {"b": (-3, 0), "e": (0, -2), "c": (0, 2)}
    else:
        source = 1 if part.kind is parts.NMOS else -1
        tip, tail = (-0.8, -0.4) if source > 0 else (0.0, -0.4)
        strokes += [[(-3, 0), (-1.15, 0)], [(-1.15, -0.8), (-1.15, 0.8)]]
        strokes += [[(0, 2 * source), (0, 0), (-0.8, 0)], [(0, 0.8 * source), (-0.8, 0.8 * source)]]
        strokes += [[(0, -2 * source), (0, -0.8 * source), (-0.8, -0.8 * source)]]
        strokes += [[(tail, -0.25), (tip, 0), (tail, 0.25)]]
        pins = {"g": (-3, 0), "s": (0, 2 * source), "d": (0, -2 * source)}
    return Symbol(pins, (-2, -1, 0, 1), strokes, caption=(0.6, -0.2, "start"))


def comparator(unit: str) -> Symbol:
    """The first of a package's two carries its supply."""
    pins = {f"plus{unit}": (-3, -1), f"minus{unit}": (-3, 1), f"out{unit}": (3, 0)}
    strokes: list[Stroke] = [[(-2, -2), (2, 0), (-2, 2), (-2, -2)], [(2, 0), (3, 0)]]
    strokes += [[(-3, y), (-2, y)] for y in (-1, 1)]
    if unit == "1":
        pins |= {"vcc": (0, -2), "gnd": (0, 2)}
        strokes += [[(0, y), (0, 2 * y)] for y in (-1, 1)]
    words = [(-1.4, -0.6, "+", "middle"), (-1.4, 1.2, "−", "middle")]
    return Symbol(pins, (-2, -1, 2, 1), strokes, words, (4.1, -2.7, "start"))


# The pins on the left and on the right of a box, from the top. A dot leaves a gap.
_SIDES = {
    "h11l1": ("a . k", "vcc out gnd"),
    "vo617a": ("a k", "c e"),
    "or2": ("vcc a b", ". y gnd"),
    "nor2": ("vcc a b", ". y gnd"),
    "ixdn609": ("vcc in gnd", ". out ."),
    "converter": ("in in0", "out out0"),
    "arrester": ("a b", "earth ."),
    "iso7721": ("vcc1 in1 out1 gnd1", "vcc2 out2 in2 gnd2"),
    "max13487": ("re di ro shdn", "vcc a b gnd"),
    "g7sa": ("plus minus . break2a break2b", "make1a make1b . break1a break1b"),
}
_SHIFTER = ("d0 d1 d2 d3 d4 d5 d6 d7", "vcc q serial load clock . inhibit gnd")
_SHOWN = {"plus": "+", "minus": "−", "in0": "0 V", "out0": "0 V"}


def boxed(part: Component, mirrored: bool) -> Symbol:
    kind = part.kind
    sides = _SHIFTER if kind is parts.SHIFT_REGISTER else _SIDES.get(kind.model)
    left, right = (side.split() for side in sides or ("", " ".join(part.nets)))
    if mirrored:
        left, right = right, left
    half = 1 if kind.letter == "J" else 4 if kind is parts.RELAY else 3 if len(left) > 3 else 2
    if kind.letter == "J" and max(map(len, part.nets)) > 5:
        half = 2
    bottom = 2 * max(len(left), len(right)) - 1
    symbol = Symbol({}, (-half, -1, half, bottom), [_box(-half, -1, half, bottom)])
    symbol.caption = 0, -2.4, "middle"
    for side, names in ((-1, left), (1, right)):
        for row, name in enumerate(names):
            if name in part.nets:
                symbol.pins[name] = side * (half + 1), 2 * row
                symbol.strokes.append([(side * half, 2 * row), (side * (half + 1), 2 * row)])
                anchor = "start" if side < 0 else "end"
                symbol.words.append(
                    (side * (half - 0.2), 2 * row + 0.3, _SHOWN.get(name, name), anchor)
                )
    return symbol
