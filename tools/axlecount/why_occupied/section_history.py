"""What has befallen each section since it was last clear or reset. Its size is bounded."""

from dataclasses import dataclass, field

from axlecount.model.records import Logged, Note, Record, Summary, starts_afresh
from axlecount.model.site import Section, Site

_MOST_ANOMALIES = 20


@dataclass
class Dossier:
    section: Section
    since_us: int = 0
    # Forward and backward totals at `since_us`; None if the run gave no status then.
    totals: dict[str, tuple[int, int]] | None = None
    faults: dict[tuple[int, str], Logged] = field(
        default_factory=dict
    )  # the first of each code and subject
    doubts: dict[str, Logged] = field(default_factory=dict)  # at each point, the first not lifted
    refusal: Logged | None = None  # the last


class Dossiers:
    def __init__(self, site: Site) -> None:
        zero = dict.fromkeys(site.points, (0, 0))
        self.of = {section.name: Dossier(section, totals=zero) for section in site.sections}
        self.deaths: dict[str, Note] = {}
        self.anomalies: list[Logged] = []  # the first few faults and doubts

    def take(self, record: Record) -> None:
        if isinstance(record, Summary):
            for dossier in self.of.values():
                if dossier.totals is None and dossier.since_us == record.time_us:
                    dossier.totals = {point: record.totals(point) for point in record.site.points}
        elif isinstance(record, Note):
            self.deaths.setdefault(record.channel, record)
        elif isinstance(record, Logged):
            self._take_event(record)

    def _take_event(self, record: Logged) -> None:
        kind, details = record.event.kind, record.event.details
        if starts_afresh(record) and record.time_us:
            name = details["section"]
            self.of[name] = Dossier(self.of[name].section, record.time_us)
        elif kind == "reset" and details["result"] != "already_clear":
            self.of[details["section"]].refusal = record
        elif kind == "doubt_lifted":
            self.of[details["section"]].doubts.clear()
        elif kind == "doubt":
            self.anomalies += [record] * (len(self.anomalies) < _MOST_ANOMALIES)
            for dossier in self.of.values():
                if details["point"] in dossier.section.points:
                    dossier.doubts.setdefault(details["point"], record)
        elif kind == "fault" and details["fault"] != "starting":
            self.anomalies += [record] * (len(self.anomalies) < _MOST_ANOMALIES)
            for dossier in self.of.values():
                for subject in details["subjects"] or [""]:
                    dossier.faults.setdefault((details["code"], subject), record)
