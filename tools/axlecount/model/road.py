"""What a run reports of a crossing controller, beside the `protected` output."""

from dataclasses import asdict, dataclass
from typing import Any

from axlecount.model.channel import Event

LIGHTS = ("white", "red", "dark")
POSITIONS = ("up", "closing", "down", "opening")


@dataclass(frozen=True)
class Road:
    """What road users see, worked out from the relays through the model of lamps and barriers."""

    time_us: int
    lights: dict[str, str]
    barriers: dict[str, str]

    def json(self) -> dict[str, Any]:
        return {"type": "road"} | asdict(self)


@dataclass(frozen=True)
class Indicator:
    """What the driver sees, worked out from the relays: protected, defect or not_protected."""

    time_us: int
    aspect: str

    def json(self) -> dict[str, Any]:
        return {"type": "indicator"} | asdict(self)


@dataclass(frozen=True)
class ControllerLogged:
    """An event from the log of one of the controller's channels."""

    time_us: int
    channel: str
    event: Event

    def json(self) -> dict[str, Any]:
        head = {"type": "controller_event", "time_us": self.time_us, "channel": self.channel}
        return head | {"event": self.event.kind} | self.event.details


CrossingRecord = Road | Indicator | ControllerLogged
