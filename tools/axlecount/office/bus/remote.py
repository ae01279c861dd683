"""An evaluator and a crossing controller as the office reaches them, and the signed reset."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from axlecount.firmware.tables import codes, controller_registers
from axlecount.firmware.tables import registers as at
from axlecount.model import controller_status
from axlecount.model.channel import Event, has_detail
from axlecount.model.controller_status import ControllerStatus
from axlecount.model.messages import signed_request, unit_of
from axlecount.model.site import Site
from axlecount.model.status import Status, decode_event, decode_status
from axlecount.office.bus.client import Bus
from axlecount.office.bus.pair import Pair

LIFT = codes.RESET_NAMES[codes.LIFT]
CONTROLLER_HEAD_SIZE = controller_registers.FAULTS
_OUTCOME_WITHIN_S = 4  # a channel waits 2 s for the other
_LOOK_EVERY_S = 0.1
# Of two different refusals, these say least.
_VAGUE = ("accepted", "one_channel", "peer_fault")


@dataclass(frozen=True)
class Sent:
    """What each channel said to the signature, and its count of requests before this one."""

    verdicts: dict[str, str]
    requests: dict[str, int]


class Reader(Protocol):
    def status(self, channel: str) -> Status: ...

    def glance(self, channel: str) -> Status: ...


def head_size(site: Site) -> int:
    """The registers of the status block that come before the unused sections and the points."""
    return at.SECTIONS + at.SECTION_SIZE * len(site.sections)


def controller_name(site: Site) -> str:
    return f"{site.name} controller"


def combined(results: dict[str, str]) -> str:
    """One result from both channels'. It is `accepted` only if both are."""
    return min(results.values(), key=lambda each: -_VAGUE.index(each) if each in _VAGUE else -9)


def pairs_of(site: Site, bus: Bus) -> list[Pair[Any]]:
    """The evaluator, and its crossing controller if it has one."""
    return [Remote(site, bus), *([RemoteController(site, bus)] if site.controller else [])]


class RemoteController(Pair[ControllerStatus]):
    detail_size = controller_registers.DETAIL_SIZE

    def __init__(self, site: Site, bus: Bus) -> None:
        assert site.controller
        self.controller = own = site.controller
        super().__init__(controller_name(site), site, bus, own.id, own.units, CONTROLLER_HEAD_SIZE)

    def _decode_status(self, block: Sequence[int]) -> ControllerStatus:
        return controller_status.decode_status(block, self.controller)

    def _decode_event(self, entry: Sequence[int], status: ControllerStatus) -> Event:
        return controller_status.decode_event(entry, self.controller)


class Remote(Pair[Status]):
    detail_size = at.DETAIL_SIZE

    def __init__(self, site: Site, bus: Bus) -> None:
        units = [unit_of(site, channel) for channel in codes.CHANNELS]
        super().__init__(site.name, site, bus, site.id, units, head_size(site))

    def _decode_status(self, block: Sequence[int]) -> Status:
        return decode_status(block, self.site)

    def _decode_event(self, entry: Sequence[int], status: Status) -> Event:
        return decode_event(entry, self.site, status.relay_pairs)

    @property
    def can_lift(self) -> bool:
        """Boards of release 1 cannot. Ask after both channels have been read."""
        return all(has_detail(block) for block in self._blocks.values())

    def draw_challenges(self) -> dict[str, list[int]]:
        challenges = {}
        for channel, unit in self.units.items():
            self.bus.write(unit, at.DRAW, [1])
            challenges[channel] = self.bus.read_holding(unit, at.CHALLENGE, at.CHALLENGE_SIZE)
        return challenges

    def request(
        self, key: bytes, section: str, kind: str, challenges: dict[str, list[int]]
    ) -> Sent:
        """Sends a reset to both channels, once: a request is never repeated."""
        counter = at.SECTIONS + at.SECTION_SIZE * self.site.section_names.index(section)
        counter += at.RESET_REQUESTS
        before = {c: self.bus.read_input(unit, counter, 1)[0] for c, unit in self.units.items()}
        for channel, unit in self.units.items():
            request = signed_request(key, self.site, channel, section, kind, challenges[channel])
            self.bus.write(unit, at.REQUEST, request)
        verdicts = {c: self.bus.read_holding(u, at.VERDICT, 1)[0] for c, u in self.units.items()}
        return Sent(
            {c: codes.RESULT_NAMES.get(v, "no_request") for c, v in verdicts.items()},
            before,
        )


def await_outcome(sent: Sent, section: str, reader: Reader) -> dict[str, str]:
    """Each channel's result. `pending` stands for one that cannot be told."""
    results, deadline = dict(sent.verdicts), time.monotonic() + _OUTCOME_WITHIN_S
    while (
        waiting := [c for c in results if results[c] == "pending"]
    ) and time.monotonic() < deadline:
        for channel in waiting:
            own = reader.glance(channel).sections[section]
            counted = own.reset_requests == (sent.requests[channel] + 1) & 0xFFFF
            if counted and own.reset_result != "pending":
                results[channel] = reader.status(channel).sections[section].reset_result
        time.sleep(_LOOK_EVERY_S * ("pending" in results.values()))
    return results
