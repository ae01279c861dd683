"""The office with 50 evaluators, each the real firmware, and with a million events."""

import multiprocessing
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from flask.testing import FlaskClient

from axlecount import EXAMPLES
from axlecount.files.site import load_site
from axlecount.model.site import Site
from axlecount.office import station, web
from axlecount.office.config import Config, Evaluator
from axlecount.office.database import Database
from benchmarks.bus import serve

BUSES, EACH_BUS = 10, 5
EVENTS = 1_000_000
SETTLE_S, WATCH_S = 15, 30
MOST_PAGE_S = 0.2
_FILL = """
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
INSERT INTO events SELECT NULL, i * 1000, 'Site ' || (i % 50), 'A', 1, i,
    iif(i % 997, 'traffic', 'faults'), 'state', '{"section": "T1", "state": "clear", "axles": 0}'
FROM n"""
_PAGES = (
    *("", "before=500000", "before=200", "evaluator=Site 7", "topic=faults", "topic=resets"),
    *("evaluator=Site 7&topic=faults", "evaluator=Site 7&before=9000", "evaluator=nobody"),
)


def sites(bus: int) -> list[Site]:
    site = load_site(EXAMPLES / "sites/crossing.toml")
    return [
        replace(
            site,
            name=f"Site {bus * EACH_BUS + n}",
            chosen={"office": {"unit_a": 2 * n + 1, "unit_b": 2 * n + 2}},
        )
        for n in range(EACH_BUS)
    ]


def watch(office: station.Station, client: FlaskClient) -> bool:
    """Prints how often each channel is read. Returns whether all stayed clear on the panel."""
    moments: dict[int, set[float]] = defaultdict(set)
    answers_s, shown, until_s = [], list[str](), time.monotonic() + WATCH_S
    while time.monotonic() < until_s:
        for line in (line for post in office.posts.values() for line in post.poller.lines):
            moments[id(line)].update(line.reading[1:] if line.reading else ())
        started_s = time.perf_counter()
        state = client.get("/api/state").get_json()
        answers_s.append(time.perf_counter() - started_s)
        shown += [s["state"] for each in state["evaluators"] for s in each["sections"].values()]
        time.sleep(0.2)
    gaps_s = [b - a for each in moments.values() for a, b in pairwise(sorted(each))]
    print(f"{len(office.posts)} crossings on {BUSES} buses at 19,200 baud (simulated)")
    usual_s, worst_s = statistics.median(gaps_s), max(gaps_s)
    print(f"  each channel is read every {usual_s:.2f} s, at worst {worst_s:.2f} s")
    print(f"  the panel's state takes {1000 * statistics.median(answers_s):.0f} ms")
    print(f"  {shown.count('clear'):,} of {len(shown):,} indications were clear")
    return set(shown) == {"clear"}


def pages(client: FlaskClient) -> bool:
    times_s = []
    for query in _PAGES:
        started_s = time.perf_counter()
        client.get(f"/api/journal/events?{query}").get_json()["entries"]
        times_s.append(time.perf_counter() - started_s)
    print(
        f"Slowest of {len(_PAGES)} journal pages, {EVENTS:,} events: {1000 * max(times_s):.0f} ms"
    )
    return max(times_s) < MOST_PAGE_S


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        links, done = [Path(folder, f"bus-{n}") for n in range(BUSES)], multiprocessing.Event()
        benches = [
            multiprocessing.Process(target=serve, args=(sites(n), link, done))
            for n, link in enumerate(links)
        ]
        for bench in benches:
            bench.start()
        try:
            journal = Path(folder, "journal.sqlite")
            Database(journal).connection.execute(_FILL, (EVENTS,))
            while not all(link.exists() for link in links):
                time.sleep(0.1)
            evaluators = [
                Evaluator(site, str(link)) for n, link in enumerate(links) for site in sites(n)
            ]
            with station.running(Config("Benchmark", journal, tuple(evaluators))) as office:
                time.sleep(SETTLE_S)
                client = web.make_app(office).test_client()
                met = all([watch(office, client), pages(client)])
        finally:
            done.set()
            for bench in benches:
                bench.join()
    print("Every target is met." if met else "A target is missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
