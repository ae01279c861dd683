"""The procedure for a reset from the panel.

    begin     notes what the section's points have counted, and gives the operator a ticket
    confirm   stores the attempt, then sends it, or leaves it for a second operator
    second    another operator sends it

Nothing is sent if a wheel has passed since the beginning: the check of the track is then void.
Lifting the restriction goes the same way, as an attempt of its own.
"""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypedDict

from axlecount.firmware.tables import codes
from axlecount.model.site import Site
from axlecount.model.status import Status
from axlecount.office.bus.client import BusError
from axlecount.office.bus.remote import LIFT, Remote, await_outcome, combined
from axlecount.office.journal.events import AWAITING_SECOND, SENDING, Journal
from axlecount.office.refusal import RefusedError
from axlecount.office.state.poller import Poller
from axlecount.words import folded, has_controls, normal

VALID_S = 300  # from the beginning until it is sent
MAX_REASON = 500
_RESETS = codes.RESET_NAMES[codes.CONDITIONAL : codes.DIRECT + 1]
KINDS = (*_RESETS, LIFT)


def kinds(site: Site) -> list[str]:
    """Those that the site allows somewhere."""
    liftable = site.setting("reset", "lift") == "all" or (
        site.setting("reset", "lift") == "dead_ends"
        and any(len(section.points) == 1 for section in site.sections)
    )
    allowed = [kind for kind in _RESETS if site.setting("reset", kind)]
    return allowed + [LIFT] * (liftable and site.setting("reset", "conditional"))


@dataclass(frozen=True)
class Post:
    """One evaluator, and the way to it."""

    remote: Remote
    poller: Poller
    key: bytes | None
    busy: threading.Lock = field(default_factory=threading.Lock)  # a channel has one challenge

    def status(self, channel: str) -> Status:
        return self.poller.in_turn(lambda: self.remote.status(channel))

    def glance(self, channel: str) -> Status:
        return self.poller.in_turn(lambda: self.remote.glance(channel))


@dataclass
class _Request:
    post: Post
    section: str
    operator: str
    counted: list[object] | None  # None if the evaluator did not answer
    until_s: float
    kind: str = ""
    reason: str = ""


def _counted(post: Post, section: str) -> list[object]:
    points = post.remote.site.section(section).points
    return [
        (
            status.boot,
            status.sections[section].last_event,
            status.sections[section].unproved,
            [status.points[p].doubts for p in points],
            [(status.points[p].forward, status.points[p].backward) for p in points],
        )
        for status in map(post.status, codes.CHANNELS)
    ]


class Waiting(TypedDict):
    """A request that needs a second operator."""

    number: int
    evaluator: str
    section: str
    kind: str
    operator: str
    reason: str


class Desk:
    def __init__(self, posts: dict[str, Post], journal: Journal) -> None:
        self._posts = posts
        self._journal = journal
        self._lock = threading.Lock()
        self._begun: dict[str, tuple[str, _Request]] = {}  # by operator: the ticket
        self._waiting: dict[int, _Request] = {}  # by the attempt's number

    def begin(self, operator: str, evaluator: str, section: str) -> str:
        post = self._posts.get(evaluator)
        if not post or section not in post.remote.site.section_names:
            raise RefusedError("no_such_section", 404)
        try:
            counted = _counted(post, section)
        except BusError:
            counted = None
        ticket = secrets.token_urlsafe(16)
        request = _Request(post, section, operator, counted, time.monotonic() + VALID_S)
        with self._lock:
            self._begun[operator] = (ticket, request)
        return ticket

    def confirm(self, operator: str, ticket: str, kind: str, reason: str) -> tuple[int, str]:
        """The attempt's number and result."""
        reason = normal(reason)
        if kind not in KINDS:
            raise RefusedError("bad_request")
        if not 0 < len(reason) <= MAX_REASON or has_controls(reason):
            raise RefusedError("reason_needed")
        with self._lock:
            if self._begun.get(operator, (None,))[0] != ticket:
                raise RefusedError("begin_again", 409)
            request = self._begun.pop(operator)[1]
            request.kind, request.reason = kind, reason
            site = request.post.remote.site
            result = AWAITING_SECOND if site.setting("reset", "second_operator") else SENDING
            number = self._journal.add_attempt(
                site.name, request.section, kind, operator, reason, result
            )
            if result == AWAITING_SECOND:
                self._waiting[number] = request
                return number, result
        return number, self._send(number, request)

    def second(self, operator: str, number: int, *, agrees: bool) -> str:
        """The result. Any operator may withdraw a request, the first one too."""
        with self._lock:
            request = self._waiting.get(number)
            if not request:
                raise RefusedError("begin_again", 409)
            if agrees and folded(operator) == folded(request.operator):
                raise RefusedError("same_operator", 403)
            self._journal.set_result(number, SENDING if agrees else "withdrawn", operator)
            del self._waiting[number]
        return self._send(number, request) if agrees else "withdrawn"

    def waiting(self) -> list[Waiting]:
        with self._lock:
            for number in [n for n, r in self._waiting.items() if r.until_s < time.monotonic()]:
                self._journal.set_result(number, "expired")
                del self._waiting[number]
            return [
                Waiting(
                    number=number,
                    evaluator=each.post.remote.site.name,
                    section=each.section,
                    kind=each.kind,
                    operator=each.operator,
                    reason=each.reason,
                )
                for number, each in self._waiting.items()
            ]

    def _send(self, number: int, request: _Request) -> str:
        with request.post.busy:
            result = _outcome(request, lambda: self._journal.note_sending(number))
        self._journal.set_result(number, result)
        return result


def _outcome(request: _Request, note_sending: Callable[[], None]) -> str:
    post, key, section = request.post, request.post.key, request.section
    if time.monotonic() > request.until_s:
        return "expired"
    if not key:
        return "no_key"
    try:
        challenges = post.poller.in_turn(post.remote.draw_challenges)
        # From the challenges on, the channels themselves watch for wheels.
        if _counted(post, section) != request.counted:
            return "wheel_since_check" if request.counted else "unreachable"
    except BusError:
        return "unreachable"
    if request.kind == LIFT and not post.remote.can_lift:
        return "not_allowed"
    note_sending()
    try:
        sent = post.poller.in_turn(
            lambda: post.remote.request(key, section, request.kind, challenges)
        )
        result = combined(await_outcome(sent, section, post))
    except BusError:
        return "interrupted"
    return "interrupted" if result == "pending" else result
