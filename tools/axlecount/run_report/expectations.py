"""Holds a run against what its scenario expects."""

from collections.abc import Iterable, Iterator

from axlecount.firmware.tables import codes
from axlecount.model.records import Logged, Output, Record, Summary
from axlecount.model.road import ControllerLogged, Indicator, Road
from axlecount.run_report.timeline import Remark
from axlecount.track.scenario import Expectation
from axlecount.words import spaced


class Examiner:
    def __init__(self, expectations: Iterable[Expectation]) -> None:
        self.unmet = 0
        self._due = sorted(expectations, key=lambda each: each.time_us)
        self._clear: dict[str, int] = {}
        self._resets: dict[str, str] = {}
        self._road = Road(0, {}, {})
        self._indicator = ""
        self._controller_faults: set[tuple[str, str, str]] = set()  # fault, channel, subject

    def examined(self, records: Iterable[Record]) -> Iterator[Record | Remark]:
        """The run needs a status at each expectation's time."""
        for record in records:
            if isinstance(record, Output):
                self._clear[record.section] = record.clear
            elif isinstance(record, Logged) and record.event.kind == "reset":
                self._take_reset(record.event.details["section"], record.event.details["result"])
            elif isinstance(record, Road):
                self._road = record
            elif isinstance(record, Indicator):
                self._indicator = record.aspect
            elif isinstance(record, ControllerLogged) and "fault" in record.event.details:
                self._take_controller_fault(record)
            elif isinstance(record, Summary):
                while self._due and self._due[0].time_us <= record.time_us:
                    yield self._verdict(self._due.pop(0), record)
            yield record

    def _take_reset(self, section: str, result: str) -> None:
        """Of one request's two results, the one that names the cause is kept."""
        echo = result in ("peer_fault", "one_channel")
        if not echo or self._resets.get(section) in (None, "accepted", "already_clear"):
            self._resets[section] = result

    def _take_controller_fault(self, record: ControllerLogged) -> None:
        details = record.event.details
        named = {(details["fault"], record.channel, each) for each in details["subjects"] or [""]}
        if record.event.kind == "fault":
            self._controller_faults |= named
        else:
            self._controller_faults -= named

    def _verdict(self, expectation: Expectation, summary: Summary) -> Remark:
        time_us, subject, quantity, wanted = expectation
        found = self._found(subject, quantity, summary)
        if quantity == "fault" and wanted in str(found).split(", "):
            found = wanted
        self.unmet += found != wanted
        claim = f"{subject} {quantity}: {spaced(str(wanted))}".replace(
            "crossing crossing", "crossing"
        )
        text = (
            f"{claim}, as expected"
            if found == wanted
            else f"UNMET {claim}, but it is {spaced(str(found))}"
        )
        document = {
            "type": "expectation",
            **expectation._asdict(),
            "found": found,
            "met": found == wanted,
        }
        return Remark(time_us, "check", text, document)

    def _found(self, subject: str, quantity: str, summary: Summary) -> str | int:
        match quantity:
            case "state":
                return summary.state(subject)
            case "axles":
                return summary.axles(subject)
            case "contacts":
                return "clear" if self._clear[subject] else "occupied"
            case "crossing":
                return "open" if self._clear[subject] else "closed"
            case "light":
                return self._road.lights[subject]
            case "position":
                return self._road.barriers[subject]
            case "indicator":
                return self._indicator
            case "fault":
                return ", ".join(sorted({each[0] for each in self._controller_faults})) or "none"
            case "reset":
                return self._resets.get(subject, "no_request")
            case "cause":
                causes = [s.sections[subject].cause for s in summary.channels.values() if s]
                known = sorted(filter(None, causes), key=lambda c: c.code == codes.PEER_DISTURBED)
                return known[0].name if known else "none"
        return summary.totals(subject)[quantity == "backward"]
