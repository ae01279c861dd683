"""What the panel is told of sections, evaluators and controllers. The keys are public."""

from typing import NotRequired, TypedDict

UNKNOWN = "unknown"


class FaultShown(TypedDict):
    code: int
    name: str
    subjects: tuple[str, ...]
    unit: str
    cause: str
    remedy: str


class SectionShown(TypedDict):
    state: str
    axles: int | None
    direction: str
    cause: FaultShown | None
    resets: dict[str, str]  # by kind: the result that a request would get now
    # Only while both channels are heard, and agree:
    lift: NotRequired[str | None]
    lifted: NotRequired[bool]
    blind: NotRequired[bool]
    blind_points: NotRequired[list[str]]
    unswept: NotRequired[list[str]]


class PairShown(TypedDict):
    name: str
    problem: str | None
    fresh_ms: NotRequired[int]  # how long it may be shown without news
    channels: NotRequired[dict[str, object]]  # each one's whole status, or its problem


class EvaluatorShown(PairShown):
    sections: dict[str, SectionShown]
    crossing: NotRequired[str]


class ControllerShown(PairShown):
    state: str
    indicator: str
    health: NotRequired[str]  # the journal does not keep it


def unknown_section() -> SectionShown:
    return {"state": UNKNOWN, "axles": None, "direction": "none", "cause": None, "resets": {}}
