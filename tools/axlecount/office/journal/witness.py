"""Opens and lengthens the journal's spans, as the pollers report what they can vouch for."""

import threading
import time
from dataclasses import dataclass

from axlecount.model.controller_status import ControllerStatus
from axlecount.office.bus.pair import AnyStatus
from axlecount.office.journal.database import Database
from axlecount.office.journal.spans import JITTER_MS, Picture, Span, subject_of

_SAVE_EVERY_S = 10  # a killed office leaves that much unknown


@dataclass
class _Open:
    span: Span
    halted: bool
    started_ms: int  # when the board started, by the office's clock


class Witness:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._open: dict[tuple[str, str], _Open] = {}
        self._unsaved: dict[int | None, Span] = {}
        self._due_s = 0.0

    def vouch(self, evaluator: str, status: AnyStatus, read_ms: int) -> None:
        """The journal has every event up to this status."""
        board, started_ms = (evaluator, status.channel), read_ms - status.uptime_ms
        with self._lock:
            known = self._open.pop(board, None)
            if status.test_mode:
                return
            if known and _goes_on(known, status, started_ms):
                span = self._unsaved[known.span.id] = known.span
                span.until_ms, span.next_sequence = read_ms, status.log_next
            else:
                times, sequences = (read_ms, read_ms), (status.log_next, status.log_next)
                span = Span(None, *board, status.boot, *times, *sequences, _picture(status))
                span.store(self._database.connection)
            self._open[board] = _Open(span, status.halted, started_ms)
        if time.monotonic() > self._due_s:
            self.save()

    def cut(self, evaluator: str, channel: str) -> None:
        """Contact was lost, or events were."""
        with self._lock:
            self._open.pop((evaluator, channel), None)

    def save(self) -> None:
        query = "UPDATE spans SET until_ms = ?, next_sequence = ? WHERE id = ?"
        with self._lock:
            self._due_s = time.monotonic() + _SAVE_EVERY_S
            if not self._unsaved:
                return
            with self._database.transaction() as connection:
                for span in self._unsaved.values():
                    values = (span.until_ms, span.next_sequence, span.id)
                    if not connection.execute(query, values).rowcount:  # it has been archived
                        self._open.pop((span.evaluator, span.channel), None)
            self._unsaved.clear()


def _goes_on(known: _Open, status: AnyStatus, started_ms: int) -> bool:
    """A halted channel logs no states. If the start seems to move, a clock has jumped."""
    same_run = (known.span.boot, known.halted) == (status.boot, status.halted)
    return same_run and abs(started_ms - known.started_ms) <= JITTER_MS


def _picture(status: AnyStatus) -> Picture:
    """The status as the events that would have led to it."""
    events: list[tuple[str, dict[str, object]]]
    if isinstance(status, ControllerStatus):
        events = [("road", {"state": status.state}), ("indicator", {"indicator": status.indicator})]
    else:
        events = [("state", {"section": n, "state": s.state}) for n, s in status.sections.items()]
        events += [("crossing", {"open": status.crossing_open})] * (
            status.crossing_open is not None
        )
    before = {"sequence": status.log_next - 1}
    return {subject_of(kind, details): details | before for kind, details in events}
