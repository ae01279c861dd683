"""The list of what needs a person now. Raising, acknowledging and clearing are journalled.

The list is kept in memory and written behind, so that it works while the journal does not.
"""

import json
import sqlite3
import threading
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, replace
from typing import TypedDict, cast

from axlecount.model.channel import Details
from axlecount.office.alarms.causes import Cause, Key
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import now_ms, store_event
from axlecount.office.refusal import RefusedError

GONE_FOR_S = 1.5  # before an alarm is cleared
_IN_AN_EVENT = ("name", "code", "severity", "subjects", "evaluators", "sections", "points")


class _Hit(TypedDict):
    subjects: list[str]
    channels: list[str]
    sections: list[str]
    points: list[str]


class _Described(_Hit):
    name: str
    unit: str
    cause: str
    remedy: str
    code: int | None
    severity: str
    present: bool | None
    evaluators: list[str]


class _Kept(_Described):
    """The cause as it last was, each name that it has had, and all that it ever hit."""

    names: list[str]
    ever: _Hit


class AlarmShown(_Described):
    id: int
    raised_ms: int
    acknowledged_ms: int | None
    acknowledged_by: str | None


@dataclass(frozen=True)
class _Alarm:
    id: int
    key: str
    raised_ms: int
    cleared_ms: int | None
    acknowledged_ms: int | None
    acknowledged_by: str | None
    details: _Kept

    @classmethod
    def of(cls, row: sqlite3.Row) -> "_Alarm":
        return cls(**dict(row) | {"details": json.loads(row["details"])})

    def shown(self) -> AlarmShown:
        own = ("id", "raised_ms", "acknowledged_ms", "acknowledged_by")
        details = {
            name: value for name, value in self.details.items() if name not in ("names", "ever")
        }
        return cast(AlarmShown, {name: getattr(self, name) for name in own} | details)


class Alarms:
    def __init__(self, database: Database, *, live: bool) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._saving = threading.Lock()
        ask = database.connection.execute
        stored = map(_Alarm.of, ask("SELECT * FROM alarms WHERE cleared_ms IS NULL"))
        self._open = {tuple(json.loads(each.key)): each for each in stored} if live else {}
        self._last_id = ask("SELECT coalesce(max(id), 0) FROM alarms").fetchone()[0]
        self._seen_since_s: dict[Key, float] = {}
        self._gone_since_s: dict[Key, float] = {}
        self._unsaved: dict[int, _Alarm] = {}
        self._unsaved_events: list[tuple[int, Details]] = []

    def open(self) -> list[AlarmShown]:
        """Newest first."""
        with self._lock:
            return [each.shown() for each in sorted(self._open.values(), key=lambda a: -a.id)]

    def open_at(self, time_ms: int) -> list[AlarmShown]:
        """Each with all that it ever hit. Whether its fault was `present` then is not kept."""
        query = """
            SELECT * FROM alarms WHERE id IN (
                SELECT id FROM alarms WHERE cleared_ms > ?1 AND raised_ms <= ?1
                UNION SELECT id FROM alarms WHERE cleared_ms IS NULL AND raised_ms <= ?1)
            ORDER BY id DESC"""
        alarms = map(_Alarm.of, self._database.connection.execute(query, (time_ms,)))
        then = [_unacknowledged(a) if (a.acknowledged_ms or 0) > time_ms else a for a in alarms]
        return [{**each.shown(), **each.details["ever"], "present": None} for each in then]

    def acknowledge(self, number: int, operator: str) -> None:
        """The first acknowledgement stands."""
        with self._lock:
            key = next((key for key, each in self._open.items() if each.id == number), None)
            if key is None:
                raise RefusedError("no_such_alarm", 404)
            if not self._open[key].acknowledged_by:
                alarm = replace(self._open[key], acknowledged_by=operator, acknowledged_ms=now_ms())
                self._keep(key, alarm, "acknowledged", operator=operator)
        self.save()

    def follow(self, causes: Mapping[Key, Cause], unseen: Collection[str], now_s: float) -> None:
        """An alarm stays while one of its evaluators is `unseen`: unknown is not mended."""
        with self._lock:
            self._seen_since_s = {key: self._seen_since_s.get(key, now_s) for key in causes}
            self._gone_since_s = {
                key: self._gone_since_s.get(key, now_s)
                for key, alarm in self._open.items()
                if key not in causes and not _is_hidden(key, alarm, unseen, causes)
            }
            for key, cause in causes.items():
                if key in self._open:
                    self._update(key, cause)
                elif now_s - self._seen_since_s[key] >= cause.settle_s:
                    self._last_id += 1
                    head = (self._last_id, json.dumps(key), now_ms())
                    self._keep(key, _Alarm(*head, None, None, None, _details(cause)), "raised")
            for key, since_s in self._gone_since_s.items():
                if now_s - since_s >= GONE_FOR_S:
                    self._keep(key, replace(self._open[key], cleared_ms=now_ms()), "cleared")
                    del self._open[key]

    def save(self) -> None:
        """Raises sqlite3.Error, and then keeps all for the next try."""
        with self._saving:
            with self._lock:
                alarms, events = list(self._unsaved.values()), list(self._unsaved_events)
            if not alarms:
                return
            with self._database.transaction() as connection:
                for alarm in alarms:
                    row = asdict(alarm) | {"details": json.dumps(alarm.details, ensure_ascii=False)}
                    connection.execute(
                        "REPLACE INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?)", [*row.values()]
                    )
                for time_ms, details in events:
                    evaluator = details["evaluators"][0] if len(details["evaluators"]) == 1 else ""
                    store_event(connection, time_ms, (evaluator, "", None, None), "alarm", details)
            with self._lock:
                del self._unsaved_events[: len(events)]
                for alarm in alarms:
                    if self._unsaved[alarm.id] is alarm:
                        del self._unsaved[alarm.id]

    def _update(self, key: Key, cause: Cause) -> None:
        """One that has spread since it was acknowledged must be acknowledged again."""
        old = self._open[key]
        new = replace(old, details=_details(cause, old.details))
        has_spread = _reach(new.details) != _reach(old.details)
        if has_spread and old.acknowledged_by:
            self._keep(key, _unacknowledged(new), "spread")
        elif new != old:
            self._open[key] = self._unsaved[new.id] = new

    def _keep(self, key: Key, alarm: _Alarm, action: str, **more: str) -> None:
        self._open[key] = self._unsaved[alarm.id] = alarm
        details = {name: value for name, value in alarm.details.items() if name in _IN_AN_EVENT}
        self._unsaved_events.append(
            (now_ms(), {"action": action, "alarm": alarm.id} | details | more)
        )


def _unacknowledged(alarm: _Alarm) -> _Alarm:
    return replace(alarm, acknowledged_by=None, acknowledged_ms=None)


def _reach(details: _Kept) -> tuple[list[str], ...]:
    return details["names"], details["evaluators"], details["ever"]["subjects"]


def _details(cause: Cause, old: _Kept | None = None) -> _Kept:
    details = {k: sorted(v) if isinstance(v, set) else v for k, v in vars(cause).items()}
    del details["settle_s"]
    before = cast(dict[str, list[str]], old["ever"] if old else {})
    details["evaluators"] = sorted(cause.evaluators.union(old["evaluators"] if old else ()))
    details["names"] = sorted({cause.name, *(old["names"] if old else ())})
    details["ever"] = {
        each: sorted({*details[each], *before.get(each, ())}) for each in _Hit.__annotations__
    }
    return cast(_Kept, details)


def _is_hidden(
    key: Key, alarm: _Alarm, unseen: Collection[str], causes: Mapping[Key, Cause]
) -> bool:
    """An alarm for silence ends when its boards answer, or when another names their silence."""
    hidden = {name for name in alarm.details["evaluators"] if name in unseen}
    if key[0] in ("bus", "contact"):
        hidden -= {n for k, c in causes.items() if k[0] in ("bus", "contact") for n in c.evaluators}
    return bool(hidden)
