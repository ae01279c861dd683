"""What a run reports, in time order, on the bench and on the emulated chips alike."""

from dataclasses import asdict, dataclass
from typing import Any

from axlecount.firmware.tables import codes
from axlecount.model.channel import Event
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.road import CrossingRecord
from axlecount.model.site import Site
from axlecount.model.status import Status


@dataclass(frozen=True)
class Output:
    """The two contact lines of an output, worked out from the relays."""

    time_us: int
    section: str
    clear: int
    occupied: int

    def json(self) -> dict[str, Any]:
        return {"type": "output"} | asdict(self)


@dataclass(frozen=True)
class Logged:
    """An event from one channel's own log."""

    time_us: int
    channel: str
    event: Event

    def json(self) -> dict[str, Any]:
        head = {"type": "event", "time_us": self.time_us, "channel": self.channel}
        return head | {"event": self.event.kind} | self.event.details


@dataclass(frozen=True)
class Note:
    """Something that befell a channel outside its firmware, such as the death of its process."""

    time_us: int
    channel: str
    text: str

    def json(self) -> dict[str, Any]:
        return {"type": "note"} | asdict(self)


@dataclass(frozen=True)
class Summary:
    """The last record of a run. A channel that is dead or hangs has no status."""

    time_us: int
    site: Site
    channels: dict[str, Status | None]
    controller: dict[str, ControllerStatus | None] | None = None  # its channels, if there is one

    def state(self, section: str) -> str:
        """The more restrictive of the two channels' states."""
        states = [s.sections[section].state if s else "disturbed" for s in self.channels.values()]
        return min(states, key=codes.STATE_NAMES.index)

    def axles(self, section: str) -> int:
        """The higher of the two channels' counts."""
        return max((status.sections[section].axles for status in self._running()), default=0)

    def totals(self, point: str) -> tuple[int, int]:
        """Forward and backward, from the channel that has counted more."""
        seen = [(s.points[point].forward, s.points[point].backward) for s in self._running()]
        return max(seen, key=sum, default=(0, 0))

    def json(self) -> dict[str, Any]:
        controller = {name: s and asdict(s) for name, s in (self.controller or {}).items()}
        return {
            "type": "summary",
            "time_us": self.time_us,
            "sections": {
                name: {"state": self.state(name), "axles": self.axles(name)}
                for name in self.site.section_names
            },
            "points": {
                name: dict(zip(("forward", "backward"), self.totals(name), strict=True))
                for name in self.site.points
            },
            "channels": {name: status and asdict(status) for name, status in self.channels.items()},
        } | ({"controller": controller} if controller else {})

    def _running(self) -> list[Status]:
        return [status for status in self.channels.values() if status]


@dataclass(frozen=True)
class Glance(Summary):
    """The status at some moment before the end."""


def starts_afresh(record: Logged) -> bool:
    """The section's count has been zeroed, or proved to be zero."""
    details = record.event.details
    return details.get("state") == "clear" or details.get("result") == "accepted"


Record = Output | Logged | Note | Summary | CrossingRecord
