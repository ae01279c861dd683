"""The office with 50 evaluators, each the real firmware."""

import multiprocessing
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from flask.testing import FlaskClient

from axlecount import EXAMPLES
from axlecount.files.site import load_site
from axlecount.model.site import Site
from axlecount.office import station
from axlecount.office.config import Config, Evaluator
from axlecount.office.state.channel import FRESH_S
from axlecount.office.web import app
from host_tests.benchmarks.bus import serve
from host_tests.benchmarks.figures import VARIES, Figure

BUSES, EACH_BUS = 10, 5
SETTLE_S, WATCH_S = 30, 30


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


def watch(office: station.Station, client: FlaskClient) -> Iterator[Figure]:
    moments: dict[int, set[float]] = defaultdict(set)
    answers_s, shown, until_s = [], list[str](), time.monotonic() + WATCH_S
    while time.monotonic() < until_s:
        for line in (line for poller in office.pollers for line in poller.lines):
            moments[id(line)].update([line.reading.asked_s] if line.reading else ())
        started_s = time.perf_counter()
        state = client.get("/api/state").get_json()
        answers_s.append(time.perf_counter() - started_s)
        shown += [s["state"] for each in state["evaluators"] for s in each["sections"].values()]
        time.sleep(0.2)
    gaps_s = [b - a for each in moments.values() for a, b in pairwise(sorted(each))]
    yield Figure("Each channel is read every", statistics.median(gaps_s), "s", margin=VARIES)
    yield Figure("At worst, every", max(gaps_s), "s", FRESH_S, margin=VARIES)
    yield Figure("The panel's state", 1000 * statistics.median(answers_s), "ms", 200, timed=True)
    yield Figure("Sections shown as other than clear", len(shown) - shown.count("clear"), "", 0)


def figures() -> Iterator[Figure]:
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
            while not all(link.exists() for link in links):
                time.sleep(0.1)
            evaluators = [
                Evaluator(site, str(link)) for n, link in enumerate(links) for site in sites(n)
            ]
            with station.running(Config("Benchmark", journal, tuple(evaluators))) as office:
                time.sleep(SETTLE_S)
                client = app.make_app(office).test_client()
                yield from watch(office, client)
        finally:
            done.set()
            for bench in benches:
                bench.join()
