"""Resets that must be refused, asked for by key and from the office while sound trains move.

The log must show each request, and must not show it accepted. In half of them the link was cut or a
point was blind since the last wheel, which must not erase a count.
"""

import random
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import count, product
from typing import NamedTuple

from axlecount.bench.bench import Bench
from axlecount.bench.errands import office_reset
from axlecount.firmware.board import CYCLE_US
from axlecount.image.compile import Changed
from axlecount.model.records import Logged, Record
from axlecount.model.signals import Row
from axlecount.track.motion import presence
from host_tests.evidence import judge, reset_judge
from host_tests.evidence.player import FIRST_KEY, START_US
from host_tests.evidence.report import Report, table
from host_tests.evidence.timed import episodes
from host_tests.evidence.timed.faults import sound_rows
from host_tests.evidence.work import batches, spread

RUNS = 240
KEY = bytes(range(32))

_KEY_US = 600_000
_DECIDED_US = 1_200_000  # after the request began
_BATCH = 40
_UPSET_US = 500_000
_SETTLED_US = 3_000_000  # between an upset and the request, so that it is no reason by itself

CUT_LINK, BLIND_POINT = "after a cut link", "after a blind point"
# Each reason to refuse, and what has happened since the last wheel. Neither erases a count.
CASES = (
    *((why, "") for why in reset_judge.REASONS),
    *product((reset_judge.WENT_IN, reset_judge.STILL_INSIDE), (CUT_LINK, BLIND_POINT)),
)


class Request(NamedTuple):
    truth: judge.Truth
    section: str
    kind: str
    by_key: bool
    time_us: int
    upset: list[Row]


class Outcome(NamedTuple):
    case: tuple[str, str]
    result: str  # in channel A's log
    failure: str | None


def request(number: int) -> Request:
    """The cases take turns."""
    wanted, upset = CASES[number % len(CASES)]
    for attempt in count():
        chance = random.Random(f"refusal {number}/{attempt}")
        episode = episodes.episode(chance.randrange(len(episodes.SITES)), chance)
        truth, rows = judge.Truth(episode.site, episode.movements), sound_rows(episode.movements)
        section, by_key = chance.choice(episode.site.section_names), chance.random() < 0.4
        kind = chance.choice(("conditional", "preparatory", "direct"))
        kind = episode.site.setting("reset", "key") if by_key else kind
        time_us = (chance.choice(rows).time_us if rows else 0) + chance.randrange(4_000_000)
        upset_rows = []
        if upset and rows:
            point = chance.choice(episode.site.section(section).points)
            signal = "link" if upset == CUT_LINK else f"{point}.ok"
            from_us = rows[-1].time_us + chance.randrange(100_000, 2_000_000)
            upset_rows = [Row(from_us, signal, 0), Row(from_us + _UPSET_US, signal, 1)]
            time_us = from_us + _UPSET_US + _SETTLED_US
        window = range(time_us, time_us + _DECIDED_US + 1, _DECIDED_US // 6)
        whys = {reset_judge.must_refuse(truth, section, kind, each) for each in window}
        held = judge.during(presence(episode.movements, episode.site.section(section)), time_us)
        if whys == {wanted} and held and time_us > START_US:
            return Request(truth, section, kind, by_key, time_us, upset_rows)
    raise AssertionError


def play(bench: Bench, rows: Sequence[Row], until_us: int) -> list[Record]:
    """Those of the rows that lie between now and then."""
    due = [row for row in rows if bench.now_us < row.time_us <= until_us]
    return list(bench.run(due, until_us))


def ask(bench: Bench, section: str, kind: str, rows: Sequence[Row] = ()) -> list[Record]:
    """As the office does, while the rows go on."""
    errand = office_reset(KEY, section, kind, bench)
    return [record for _ in errand for record in play(bench, rows, bench.now_us + CYCLE_US)]


def _outcome(bench: Bench, number: int, asked: Request) -> Outcome:
    truth, section, kind, by_key, time_us, upset = asked
    press = [Row(time_us, "reset_key", 1), Row(time_us + _KEY_US, "reset_key", 0)]
    rows = sorted([*FIRST_KEY, *sound_rows(tuple(truth.movements)), *press * by_key, *upset])
    bench.power_up(number)
    records = play(bench, rows, time_us)
    records += [] if by_key else ask(bench, section, kind, rows)
    records += play(bench, rows, time_us + _DECIDED_US)
    results = [
        each.event.details["result"]
        for each in records
        if isinstance(each, Logged) and each.channel == "A" and each.time_us > time_us
        if each.event.kind == "reset" and each.event.details["section"] == section
    ]
    late = [each for each in records if each.time_us > time_us]
    failure = reset_judge.wrongly_granted(truth, late) if results else "no answer is logged"
    wrong = (each for each in judge.false_clears(truth, records) if each.output == section)
    failure = failure or next(map(str, wrong), None)
    case = CASES[number % len(CASES)]
    return Outcome(case, "".join(results[:1]), failure and f"{failure}, in request {number}")


def outcomes(numbers: Sequence[int], changed: Changed = None) -> list[Outcome]:
    found, benches = [], dict[str, Bench]()
    with ExitStack() as stack:
        for number in numbers:
            site = (asked := request(number)).truth.site
            if site.name not in benches:
                bench = Bench(site, key=KEY, changed=changed, one_process=True)
                benches[site.name] = stack.enter_context(bench)
            found.append(_outcome(benches[site.name], number, asked))
    return found


def run(numbers: Sequence[int] = range(RUNS), workers: int | None = None) -> Report:
    done = spread(outcomes, batches(numbers, _BATCH), "resets to refuse", workers)
    found = [outcome for batch in done for outcome in batch]
    rows = []
    for case in CASES:
        why, own = ", ".join(filter(None, case)), [each for each in found if each.case == case]
        answers = Counter(each.result for each in own).most_common()
        logged = ", ".join(f"{result} {times}" for result, times in answers)
        rows.append((why, len(own), sum(bool(each.failure) for each in own), logged))
    lines = table(("To be refused because", "Requests", "Not refused", "Logged as"), rows)
    failures = [each.failure for each in found if each.failure]
    return Report("Resets that must be refused (simulated)", lines, failures)
