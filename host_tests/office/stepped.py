"""The office and the real firmware on one simulated clock, so that no test waits for a bus."""

import heapq
from contextlib import ExitStack, contextmanager
from importlib import import_module

from axlecount.bench.crossing import open_bench
from axlecount.model.signals import Row
from axlecount.office.alarms.watch import Watch
from axlecount.office.bus import ports
from axlecount.office.config import Config, Evaluator
from axlecount.office.state.poller import Poller
from axlecount.office.station import running
from host_tests.sites import KEY

EPOCH_MS = 1_800_000_000_000
_STEP_S = 0.02
_WITH_CLOCKS = (
    "alarms.watch",
    "bus.client",
    "bus.remote",
    "journal.events",
    "journal.witness",
    "resets.desk",
    "state.channel",
    "state.indication",
    "state.poller",
)


class Railway:
    """Benches on one bus. It is also the office's port and its `time` module."""

    def __init__(self, benches):
        self.benches, self.now_us, self.calendar_ms = benches, 0, EPOCH_MS
        self.off_the_bus = set()  # of benches
        # What the office hears at once, what reaches the boards, and what becomes of a reply
        self.habit = lambda request: (b"", request, lambda reply: reply)
        self._rows, self._heard, self._reply, self._spoil = [], b"", b"", None

    def monotonic(self):
        return 1000 + self.now_us / 1e6

    def time_ns(self):
        return self.calendar_ms * 10**6 + self.now_us * 1000

    def now_ms(self):
        return self.time_ns() // 10**6

    def sleep(self, seconds):
        until_us, due = self.now_us + round(seconds * 1e6), []
        while self._rows and self._rows[0][0] <= until_us:
            due.append(heapq.heappop(self._rows)[-1])
        for bench in self.benches:
            list(bench.run([row for row, where in due if bench in where], until_us))
        self.now_us = until_us

    def schedule(self, rows, benches=None):
        for row in rows:
            point = row.signal.rpartition(":")[2].partition(".")[0]
            readers = [each for each in self.benches if point in each.site.points]
            where = benches or readers or self.benches
            heapq.heappush(self._rows, (row.time_us, row.signal, id(row), (row, where)))

    def set(self, signal, value, for_s=None, benches=None):
        back = [Row(self.now_us + round(for_s * 1e6), signal, 1 - value)] if for_s else []
        self.schedule([Row(self.now_us + 1, signal, value), *back], benches)

    def write(self, request):
        heard, sent, self._spoil = self.habit(request)
        self._heard += heard
        for bench in self.benches:
            if bench not in self.off_the_bus:
                bench.office_write(sent)

    def read(self, wait_s):
        for _ in range(round(wait_s / _STEP_S)):
            self.sleep(_STEP_S)
            more = b"".join(bench.office_read() for bench in self.benches)
            if self._reply and not more:
                self._heard, self._reply = self._heard + self._spoil(self._reply), b""
            self._reply += more
            heard, self._heard = self._heard, b""
            yield heard

    def close(self):
        pass


class Stepped:
    """A running office, whose threads' work is done by `run`."""

    def __init__(self, office, railway):
        self.office, self.railway = office, railway

    def run(self, seconds):
        until_us = self.railway.now_us + seconds * 1e6
        while self.railway.now_us < until_us:
            for poller in self.office.pollers:
                poller.round()
            self.office.watch.look()
            self.railway.sleep(0.2)

    def key(self):
        self.railway.set("reset_key", 1, for_s=0.8)
        self.run(4)

    def alarms(self, *keys):
        return [tuple(alarm[key] for key in keys) for alarm in self.office.alarms.open()]

    def events(self, **filters):
        return [each["details"] for each in self.office.journal.everything("events", filters)]

    def states(self, time_ms=None):
        shown = (
            self.office.playback(time_ms)["evaluators"] if time_ms else self.office.indications()
        )
        return {name: s["state"] for each in shown for name, s in each["sections"].items()}


@contextmanager
def railway_of(sites, monkeypatch):
    """The boards have run for as long as a reset has to wait after a start."""
    with ExitStack() as stack:
        benches = [stack.enter_context(open_bench(s, seed=n, key=KEY)) for n, s in enumerate(sites)]
        railway = Railway(benches)
        for name in _WITH_CLOCKS:
            monkeypatch.setattr(import_module(f"axlecount.office.{name}"), "time", railway)
        monkeypatch.setattr(ports, "open_port", lambda name, site: railway)
        monkeypatch.setattr(Poller, "start", lambda self: None)
        monkeypatch.setattr(Watch, "start", lambda self: None)
        railway.sleep(2.2)
        yield railway


@contextmanager
def office_of(railway, journal, sites, station="Station", **more):
    evaluators = tuple(Evaluator(site, "bus", KEY, station) for site in sites)
    with running(Config("Office", journal, evaluators, **more)) as office:
        yield Stepped(office, railway)


@contextmanager
def stepped(sites, monkeypatch, folder):
    """With every section clear."""
    with (
        railway_of(sites, monkeypatch) as railway,
        office_of(railway, folder / "journal.sqlite", sites) as own,
    ):
        own.key()
        yield own
