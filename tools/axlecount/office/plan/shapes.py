"""A track plan as the panel gets it: in pixels at full size, with y downwards."""

from typing import NotRequired, TypedDict

Spot = tuple[float, float]


class DrawnSection(TypedDict):
    name: str
    text: str
    rails: list[list[Spot]]
    label: dict[str, float]  # its room `from` and `to`, its `y` and its `width`
    stops: list[Spot]
    road: Spot | None
    evaluator: NotRequired[str]


class DrawnPoint(TypedDict):
    name: str
    text: str
    at: Spot
    text_side: int  # where the name stands: -1 left, 1 right, 0 below
    beyond: int  # the side on which the track leaves the drawing, or 0
    continued: bool
    end_name: str
    evaluators: NotRequired[list[str]]


class Piece(TypedDict):
    """Track that hangs together."""

    sections: list[DrawnSection]
    points: list[DrawnPoint]
    title: NotRequired[str]
