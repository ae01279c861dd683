"""The journal's pages with ten million events of 50 evaluators, through the panel's own routes.

The events are made up, one every 3 s for about a year. The file takes about 2 GB.
"""

import json
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import combinations, product
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.site import Site
from axlecount.office import station
from axlecount.office.config import Config, Evaluator
from axlecount.office.journal import facets
from axlecount.office.journal.database import Database
from axlecount.office.journal.events import now_ms, store_event
from axlecount.office.trends import drift
from axlecount.office.trends.gathering import DAY_MS, HOUR_MS
from axlecount.office.web import app
from axlecount.progress import progress
from host_tests.benchmarks.figures import Figure
from host_tests.benchmarks.office import BUSES, sites

EVENTS = 10_000_000
RARE = 20_000  # resets with their attempts, and as many alarms
MOST_PAGE_S = 0.2
_APART_MS = 3000
_START_MS = now_ms() - EVENTS * _APART_MS
_ROUNDS_AT_ONCE = 100
_COUNT = "WITH RECURSIVE n(i) AS (SELECT ?1 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < ?2)"
_FILL = f"""{_COUNT}
    INSERT INTO events SELECT NULL, {_START_MS} + (i * ?3 + usual.rowid) * {_APART_MS}, evaluator,
        channel, 1, i * ?3 + usual.rowid, topic, kind, details, facet FROM n CROSS JOIN usual"""


def usual_events(site: Site) -> Iterator[tuple[str, dict[str, Any]]]:
    """Those of one train."""
    for state, section in product(("occupied", "clear"), site.section_names):
        yield "state", {"section": section, "state": state, "axles": int(state == "occupied")}
    for point in site.points:
        yield "passage", {"point": point, "axles": 24, "speed_kmh": 80, "direction": "forward"}
        yield "shape", {"point": point, "overlap_mm": 140, "pulse_ratio_permille": 1000}
    yield from (("crossing", {"open": is_open}) for is_open in (False, True))


def fill(connection: sqlite3.Connection, every_site: list[Site], events: int) -> int:
    """Returns the time of the last event."""
    connection.execute("CREATE TEMP TABLE usual (evaluator, channel, topic, kind, details, facet)")
    for site in every_site:
        for (kind, details), channel in product(usual_events(site), CHANNELS):
            facet = facets.facet_of(connection, site.name, channel, kind, facets.names_in(details))
            row = (site.name, channel, facets.topic_of(kind), kind, json.dumps(details), facet)
            connection.execute("INSERT INTO usual VALUES (?, ?, ?, ?, ?, ?)", row)
    each_round = connection.execute("SELECT count(*) FROM usual").fetchone()[0]
    rounds = -(-events // each_round)
    with progress("filling the journal") as show:
        for first in range(0, rounds, _ROUNDS_AT_ONCE):
            connection.execute(_FILL, (first, min(first + _ROUNDS_AT_ONCE, rounds), each_round))
            show(first, rounds)
    end_ms: int = _START_MS + rounds * each_round * _APART_MS
    for number in range(RARE):
        site = every_site[number % len(every_site)]
        _add_rare(connection, site, number, _START_MS + (end_ms - _START_MS) * number // RARE)
    for site, channel, day_ms in product(every_site, CHANNELS, range(_START_MS, end_ms, DAY_MS)):
        span = (site.name, channel, day_ms, day_ms + DAY_MS - 60_000, 2**30)
        connection.execute("INSERT INTO spans VALUES (NULL, ?, ?, 1, ?, ?, 0, ?, '{}')", span)
    for series in drift.series_of(every_site[7].name, every_site[7].points):
        for width_ms in (HOUR_MS, DAY_MS):
            rows = ((*series, width_ms, ms) for ms in range(_START_MS, end_ms, width_ms))
            connection.executemany("INSERT INTO trends VALUES (?, ?, ?, ?, ?, ?, 1, 100)", rows)
    return end_ms


def _add_rare(connection: sqlite3.Connection, site: Site, number: int, time_ms: int) -> None:
    section, operator = site.section_names[number % 3], f"operator {number % 7}"
    reset = {"section": section, "reset": "conditional", "operator": operator}
    alarm = {"action": "raised", "points": [site.points[number % 4]], "ever": {}}
    store_event(connection, time_ms, (site.name, "A", 1, 0), "reset", reset)
    store_event(connection, time_ms, (site.name, "", None, None), "alarm", alarm)
    attempt = (time_ms, site.name, section, "conditional", operator)
    connection.execute("INSERT INTO attempts VALUES (NULL, ?, ?, ?, ?, ?, '', NULL, '')", attempt)
    row = (time_ms, time_ms + HOUR_MS, json.dumps(alarm))
    connection.execute("INSERT INTO alarms VALUES (NULL, '[]', ?, ?, NULL, NULL, ?)", row)


def pages(events: int, end_ms: int) -> dict[str, list[str]]:
    """Every mix of filters, of which many find nothing, at both ends and in the middle."""
    middle_ms = (_START_MS + end_ms) // 2
    names = {"evaluator": "Site 7", "topic": "traffic", "kind": "state", "section": "T1"}
    names |= {"point": "P2", "operator": "operator 3"}
    mixes = [dict(some) for n in range(len(names) + 1) for some in combinations(names.items(), n)]
    mixes += [{"kind": "alarm"}, {"topic": "resets"}, {"evaluator": "nobody"}]
    places = [{}, {"before": events // 2}, {"until": middle_ms}, {"until": _START_MS + HOUR_MS}]
    places += [{"since": middle_ms, "until": middle_ms + DAY_MS}]
    queries = [urlencode(mix | place) for mix, place in product(mixes, places)]
    moments = range(_START_MS + 1, end_ms, (end_ms - _START_MS) // 20)
    return {
        "events": [f"journal/events?{query}" for query in queries],
        "attempts": [f"journal/attempts?{query}" for query in queries[::5]],
        "filter names": ["journal/choices"],
        "playback": [f"playback?at={time_ms}" for time_ms in moments],
        "trends": [f"trends?evaluator=Site+7&hours={24 * days}" for days in (1, 30, 365)],
    }


def figures(events: int = EVENTS) -> Iterator[Figure]:
    every_site = [site for bus in range(BUSES) for site in sites(bus)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "journal.sqlite")
        with closing(Database(path)) as database:
            database.connection.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -200000"
            )
            with database.transaction() as connection:
                end_ms = fill(connection, every_site, events)
            count = database.connection.execute("SELECT max(id) FROM events").fetchone()[0]
        yield Figure("An event on the disk", path.stat().st_size / count, "bytes")
        evaluators = tuple(Evaluator(site, site.name) for site in every_site)
        with station.running(Config("Benchmark", path, evaluators, archive=True)) as office:
            client = app.make_app(office).test_client()
            for name, routes in pages(events, end_ms).items():
                slowest_s = 0.0
                for route in routes:
                    started_s = time.process_time()
                    assert client.get(f"/api/{route}").status_code == 200, route
                    slowest_s = max(slowest_s, time.process_time() - started_s)
                what = f"{name.capitalize()}: slowest of {len(routes)}"
                yield Figure(what, 1000 * slowest_s, "ms", 1000 * MOST_PAGE_S, timed=True)
