"""One run of the campaign: reset, traffic with faults, repair, reset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from axlecount.bench.bench import Bench
from axlecount.firmware.codes import STARTING
from axlecount.model.records import Logged, Note, Record
from axlecount.model.signals import Row
from axlecount.track.motion import Movement, sensor_rows, through
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from evidence import judge
from evidence.faults import Fault
from evidence.passages import SITE, VEHICLE, Passage

CLEAR_BY_US = 2_400_000
_KEY_US = 550_000
_FIRST_KEY_US = 1_500_000
_SLOWEST_TEST_US = 6_000_000


@dataclass(frozen=True)
class Trial:
    passage: Passage
    faults: tuple[tuple[int, Fault], ...]  # each with its start, in order
    seed: int

    def __str__(self) -> str:
        faults = (f"{f.kind} ({f.name}) at {time_us / 1e6:.4f} s" for time_us, f in self.faults)
        return f"a train that {self.passage.name}, seed {self.seed}: {' and '.join(faults)}"


@dataclass(frozen=True)
class Outcome:
    wrong_side: str | None
    detected_us: int | None  # after the first fault began
    found_by_next_train: bool
    recovered: bool


def run(bench: Bench, trial: Trial) -> Outcome:
    bench.power_up(trial.seed)
    passage, first_us = trial.passage, trial.faults[0][0] if trial.faults else 0
    presses = [_FIRST_KEY_US] + ([round(passage.key_at_s * 1e6)] if passage.key_at_s else [])
    holds = [Hold(at_us, at_us + _KEY_US, "reset_key", 1) for at_us in presses]
    holds += [hold for start_us, fault in trial.faults for hold in fault.holds(start_us)]
    rows = list(held(sensor_rows(passage.movements), holds, SITE))

    records = _play(bench, rows, CLEAR_BY_US)
    if not _all_clear(bench):
        notes = [record.text for record in records if isinstance(record, Note)]
        raise RuntimeError(f"not clear before the fault: {trial}", *notes)
    repairs = []
    for start_us, fault in trial.faults:
        records += _play(bench, rows, start_us)
        repairs.append(fault.inject(bench))
    records += _play(bench, rows, passage.end_us + 100_000)
    if _detected_us(records, first_us) is None:
        records += _play(bench, rows, max(bench.now_us, first_us + _SLOWEST_TEST_US))
    detected_us = _detected_us(records, first_us)
    movements = list(passage.movements)
    if detected_us is None:
        movements.append(_vehicle(bench))
        rows = list(held(sensor_rows(movements), holds, SITE))
        records += _play(bench, rows, movements[-1].end_us + 500_000)
    found_late = detected_us is None and _detected_us(records, first_us) is not None

    for repair in reversed(repairs):
        repair()
    for _, signal, value in (row for row in rows if row.time_us > bench.now_us):
        bench.apply(signal, value)
    movements.append(_vehicle(bench))
    recovered = _recover(bench, movements[-1], records)
    wrong_side = judge.wrong_side(SITE, movements, records, [f.one_system for _, f in trial.faults])
    return Outcome(wrong_side, detected_us, found_late, recovered)


def _vehicle(bench: Bench) -> Movement:
    return through(VEHICLE, route_via(SITE, SITE.points), bench.now_us / 1e6 + 0.05, 300)


def _play(bench: Bench, rows: Sequence[Row], until_us: int) -> list[Record]:
    return list(
        bench.run([row for row in rows if bench.now_us < row.time_us <= until_us], until_us)
    )


def _all_clear(bench: Bench) -> bool:
    return bench.relays.up == [(1 << len(SITE.outputs())) - 1] * 2


def _detected_us(records: Iterable[Record], since_us: int) -> int | None:
    """A fault or a lone pulse in either log, or a channel that has died."""
    for record in records:
        if record.time_us >= since_us and (isinstance(record, Note) or _reports(record)):
            return record.time_us - since_us
    return None


def _reports(record: Record) -> bool:
    if not isinstance(record, Logged):
        return False
    kind = record.event.kind
    return kind == "lone_pulse" or (kind == "fault" and record.event.details["code"] != STARTING)


def _recover(bench: Bench, sweep: Movement, records: list[Record]) -> bool:
    """As the manual says: a vehicle goes through, so that the last axle went out; then the key."""
    records += bench.run(sweep.rows(), sweep.end_us + 300_000)
    for _ in range(3):
        if _all_clear(bench):
            break
        press_us = bench.now_us + 1_200_000
        key = [Row(press_us, "reset_key", 1), Row(press_us + _KEY_US, "reset_key", 0)]
        records += bench.run(key, press_us + _KEY_US + 350_000)
    return _all_clear(bench)
