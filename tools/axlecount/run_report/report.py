"""Tells a run as it goes, in words or as JSON, and then says how it ended and why."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from axlecount.bench.together import Ending, merged
from axlecount.model.records import Glance, Logged, Record, Summary
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.model.station import Station
from axlecount.model.station_signals import own_rows
from axlecount.pictures.curves import result_changes
from axlecount.pictures.lanes import Lanes, check_sheet
from axlecount.recordings.tape import Tape
from axlecount.run_report import road_words, timeline
from axlecount.run_report.timeline import Remark, Timeline
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.reasons import Why, explain
from axlecount.why_occupied.section_history import Dossiers
from axlecount.words import counted, moment, spaced


@dataclass(frozen=True)
class Wanted:
    json: bool = False
    plot: Path | None = None
    vcd: Path | None = None


class Account:
    def __init__(self, title: str, station: Station, rows: Tape, wanted: Wanted) -> None:
        self._title, self._station, self._rows, self._wanted = title, station, rows, wanted
        self._dossiers = {each.name: Dossiers(each.site) for each in station.evaluators}
        self._whys: list[Why] = []
        if wanted.plot:
            check_sheet(station)

    def tell(self, runs: Mapping[str, Iterable[Record | Remark]]) -> None:
        """Takes the run of each evaluator, by its name."""
        with Tape(self._told(runs), self._title) as results:
            if self._wanted.vcd or self._wanted.plot:
                lanes = Lanes(self._station, self._rows.signals)
                with Tape(lanes.rows(self._rows), self._title) as rows:
                    self._draw(lanes, rows, results)

    def _told(self, runs: Mapping[str, Iterable[Record | Remark]]) -> Iterator[Row]:
        """Prints, and yields what the pictures need."""
        lines, latest_us = Timeline(self._rows), 0
        summaries: dict[str, Summary] = {}
        if not self._wanted.json:
            _say([self._title, "", timeline.HEADING])
        for name, record in merged(runs, self._rows.end_us):
            if not isinstance(record, Remark):
                self._dossiers[name].take(record)
                latest_us = max(latest_us, record.time_us)
                if self._wanted.plot or self._wanted.vcd:
                    yield from (Row(latest_us, *change[1:]) for change in result_changes(record))
            if not self._wanted.json:
                _say(lines.take(record, name if self._station.is_split else ""))
            elif isinstance(record, Remark):
                _say([self._json(name, record.document)] if record.document else [])
            elif not isinstance(record, Summary):
                _say([self._json(name, record.json())])
            if isinstance(record, Summary) and not isinstance(record, Glance):
                summaries[name] = record
        _say([] if self._wanted.json else lines.rest())
        self._end(Ending(self._station, summaries))

    def _end(self, ending: Ending) -> None:
        station = self._station
        for each in station.evaluators:
            rows = own_rows(station, self._rows, each)
            self._whys += explain(self._dossiers[each.name], ending.summaries[each.name], rows)
        self._whys.sort(key=lambda why: station.section_names.index(why.section))
        if self._wanted.json:
            _say(self._json(station.holder(why.section).name, why.json()) for why in self._whys)
            _say([json.dumps(ending.json())])
        else:
            _say(_ending(ending, self._whys))

    def _json(self, evaluator: str, document: dict[str, Any]) -> str:
        return json.dumps(document | ({"evaluator": evaluator} if self._station.is_split else {}))

    def _draw(self, lanes: Lanes, rows: Tape, results: Tape) -> None:
        if self._wanted.vcd:
            from axlecount.pictures.waveform_file import write_vcd

            with self._wanted.vcd.open("w", encoding="ascii") as stream:
                write_vcd(stream, lanes.subject, rows, results)
        if self._wanted.plot:
            from axlecount.pictures.sheet import Anomaly, draw_sheet

            anomalies = [Anomaly(*place, text) for place, text in self._anomalies(lanes).items()]
            draw_sheet(self._wanted.plot, self._title, lanes.subject, (rows, results), anomalies)

    def _anomalies(self, lanes: Lanes) -> dict[tuple[int, str | None], str]:
        found: dict[tuple[int, str | None], str] = {}
        for why in reversed(self._whys):
            holder = self._station.holder(why.section).name
            for finding in why.findings:
                if finding.reason not in ("never_reset", "clear_delay", "awaiting_sweep"):
                    point = finding.point and lanes.name(holder, finding.point)
                    found[finding.time_us, point] = f"{why.section}: {finding.likely_cause}"
        for each in self._station.evaluators:
            for logged in self._dossiers[each.name].anomalies:
                if all(abs(logged.time_us - time_us) > 500_000 for time_us, _ in found):
                    point = _point_of(logged, each.site)
                    words = timeline.event_words(logged.event.kind, logged.event.details)
                    found[logged.time_us, point and lanes.name(each.name, point)] = words
        return found


def _point_of(logged: Logged, site: Site) -> str | None:
    details = logged.event.details
    named = [details.get("point"), *details.get("subjects", ())]
    return next((name for name in named if name in site.points), None)


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        tqdm.write(line)  # under a progress bar, if there is one


def _ending(ending: Ending, whys: list[Why]) -> Iterator[str]:
    station = ending.station
    yield f"\nAt the end, {moment(ending.time_us)}:"
    for name in station.section_names:
        summary = ending.of(name)
        yield (
            f"  {name} is {spaced(summary.state(name))}, "
            f"with {counted(summary.axles(name), 'axle')}"
        )
    for name in station.points:
        totals = ending.totals(name)
        places = {t: f" on {e}" * (len(set(totals.values())) > 1) for e, t in totals.items()}
        for (forward, backward), place in places.items():
            yield f"  {name} has counted {forward:,} forward and {backward:,} backward{place}"
    for summary in ending.summaries.values():
        if summary.controller:
            yield from road_words.ending_words(summary.controller)
    for why in whys:
        place = f", on {station.holder(why.section).name}," * station.is_split
        yield f"\nWhy is {why.section}{place} not clear?"
        for number, finding in enumerate(why.findings):
            yield from ["  and also"] * bool(number)
            yield from _finding(finding)
        yield _field("reset", why.reset)


def _finding(finding: Finding) -> Iterator[str]:
    place = f" at {finding.point}" if finding.point else ""
    yield _field("when", moment(finding.time_us) + place)
    yield _field("pattern", finding.pattern)
    yield _field("likely cause", finding.likely_cause)
    if finding.test:
        yield _field("to tell which", finding.test)
    yield _field("what to do", finding.remedy)


def _field(name: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {name:<14}", subsequent_indent=" " * 16)
