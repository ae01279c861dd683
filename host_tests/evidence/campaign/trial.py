"""One run of the campaign: reset, traffic with faults, repair, reset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from axlecount.bench.bench import Bench
from axlecount.firmware.tables.codes import STARTING
from axlecount.model.records import Logged, Note, Output, Record
from axlecount.model.signals import Row
from axlecount.track.motion import Movement, sensor_rows, through
from axlecount.track.route import route_via
from axlecount.track.scenario import Hold, held
from host_tests.evidence import judge, physics, reset_judge
from host_tests.evidence.campaign.fault import Fault
from host_tests.evidence.campaign.passages import KEY_US, SITE, VEHICLE, Passage
from host_tests.evidence.refusals import ask, play
from host_tests.evidence.timed.faults import small_wheel_holds
from host_tests.evidence.timed.twin import twin

CLEAR_BY_US = 2_600_000
_RISEN_US = 400_000  # the relays are up again by then; a weld shows only in one that was
_FIRST_KEY_US = 1_600_000
_QUIET_US = 2_100_000  # before a reset
_VEHICLE_KMH = (300, 100, 40)


@dataclass(frozen=True)
class Trial:
    passage: Passage
    faults: tuple[tuple[int, Fault], ...]  # each with its start, in order
    seed: int  # of the power-up: the crystals, the clocks and the lag between the channels

    @property
    def first_us(self) -> int:
        return self.faults[0][0]

    @property
    def apart(self) -> bool:
        return any(fault.apart for _, fault in self.faults)

    def __str__(self) -> str:
        faults = (f"{f.kind} ({f.name}) at {time_us / 1e6:.4f} s" for time_us, f in self.faults)
        return f"a train that {self.passage.name}, seed {self.seed}: {' and '.join(faults)}"


@dataclass(frozen=True)
class Outcome:
    wrong_side: str | None
    has_twin: bool  # a false clear that a sound movement explains, and so no wrong side
    detected_us: int | None  # after the first fault began
    found_by_next_train: bool
    recovered: bool
    died: bool  # a process did


def _holds(passage: Passage, start_us: int, fault: Fault) -> list[Hold]:
    missed = small_wheel_holds(passage.movements, fault.misses) if fault.misses else []
    return fault.holds(start_us) + [hold for hold in missed if hold.start_us > start_us]


def changes_a_signal(passage: Passage, start_us: int, fault: Fault) -> bool:
    """True too for a fault that is not a signal."""
    holds = _holds(passage, start_us, fault)
    return not (holds or fault.misses) or list(held(passage.rows, holds, SITE)) != passage.rows


def power_up(bench: Bench, seed: int) -> list[Record]:
    """Up to the moment at which a trial begins, with all clear."""
    bench.power_up(seed)
    key = [Row(_FIRST_KEY_US, "reset_key", 1), Row(_FIRST_KEY_US + KEY_US, "reset_key", 0)]
    records = play(bench, key, CLEAR_BY_US)
    if not _all_clear(bench):
        notes = [record.text for record in records if isinstance(record, Note)]
        raise RuntimeError(f"not clear after power-up with seed {seed}", *notes)
    return records


def run_up(bench: Bench, trial: Trial) -> list[Record]:
    """On to just before its first fault. Up to there, all trials of its passage are alike."""
    rows = list(held(trial.passage.rows, trial.passage.key, SITE))
    return play(bench, rows, trial.first_us - 1)


def run(bench: Bench, trial: Trial, lead_in: Sequence[Record]) -> Outcome:
    """The bench is as `power_up` or `run_up` left it, and `lead_in` is what they returned."""
    passage, first_us = trial.passage, trial.first_us
    holds = passage.key
    holds += [hold for start_us, fault in trial.faults for hold in _holds(passage, start_us, fault)]
    rows, records = list(held(passage.rows, holds, SITE)), list(lead_in)

    repairs = []
    for start_us, fault in trial.faults:
        records += play(bench, rows, start_us)
        repairs.append(fault.inject(bench))
    records += play(bench, rows, passage.end_us + 100_000)
    if _detected_us(records, first_us) is None:
        shown_us = max(start_us + fault.shows_within_us for start_us, fault in trial.faults)
        records += play(bench, rows, max(bench.now_us, shown_us))
    detected_us = _detected_us(records, first_us)
    movements = list(passage.movements)
    if detected_us is None:
        records += play(bench, rows, bench.now_us + _RISEN_US)
        movements.append(vehicle_after(movements, bench.now_us))
        rows = list(held(sensor_rows(movements), holds, SITE))
        records += play(bench, rows, movements[-1].end_us + 500_000)
    found_late = detected_us is None and _detected_us(records, first_us) is not None

    for repair in reversed(repairs):
        repair()
    signals = [row for row in rows if row.time_us <= bench.now_us]
    for _, signal, value in rows[len(signals) :]:
        bench.apply(signal, value)
        signals.append(Row(bench.now_us, signal, value))
    recovered = _recover(bench, movements, records)
    truth = judge.Truth(SITE, movements, [fault.one_system for _, fault in trial.faults], signals)
    wrong_side = judge.wrong_side(truth, records)
    if has_twin := bool(wrong_side) and _has_twin(trial, truth, records):
        wrong_side = None
    wrong_side = wrong_side or reset_judge.wrongly_granted(truth, records)
    died = any(isinstance(record, Note) for record in records)
    return Outcome(wrong_side, has_twin, detected_us, found_late, recovered, died)


def _has_twin(trial: Trial, truth: judge.Truth, records: Sequence[Record]) -> bool:
    """Only a single fault of one sensor system can have one."""
    if len(trial.faults) != 1 or not trial.faults[0][1].one_system:
        return False
    outputs = [record for record in records if isinstance(record, Output)]
    ways, found = [(0, truth.movements[0].route)], judge.false_clears(truth, outputs)
    return bool(found) and all(twin(SITE, ways, truth.rows, outputs, f) is not None for f in found)


def vehicle_after(movements: Sequence[Movement], now_us: int) -> Movement:
    """The way and speed at which it is through soonest, when it has waited as physics demands."""
    at_once = (
        through(VEHICLE, route_via(SITE, points), now_us / 1e6 + 0.05, kmh)
        for points in (SITE.points, SITE.points[::-1])
        for kmh in _VEHICLE_KMH
    )
    possible = (replace(m, start_s=m.start_s + physics.delay_s(movements, m)) for m in at_once)
    return min(possible, key=lambda each: each.end_us)


def _all_clear(bench: Bench) -> bool:
    return bench.relays.up == [(1 << len(SITE.outputs())) - 1] * 2


def _detected_us(records: Iterable[Record], since_us: int) -> int | None:
    """A fault or doubt in either log, or a channel that has died."""
    for record in records:
        if record.time_us >= since_us and (isinstance(record, Note) or _reports(record)):
            return record.time_us - since_us
    return None


def _reports(record: Record) -> bool:
    if not isinstance(record, Logged):
        return False
    kind = record.event.kind
    return kind in ("lone_pulse", "doubt") or (
        kind == "fault" and record.event.details["code"] != STARTING
    )


def _recover(bench: Bench, movements: list[Movement], records: list[Record]) -> bool:
    """With the track empty, each section that needs it gets a direct reset from the office.

    Some faults stand until a wheel has proved the repair, so a second try begins with a vehicle.
    """
    for attempt in range(2):
        if attempt:
            movements.append(vehicle_after(movements, bench.now_us))
            records += bench.run(movements[-1].rows(), movements[-1].end_us)
        records += bench.run((), bench.now_us + _QUIET_US)
        for number, section in enumerate(SITE.section_names):
            if not (bench.relays.up[0] & bench.relays.up[1]) >> number & 1:
                records += ask(bench, section, "direct")
        records += bench.run((), bench.now_us + 400_000)
        if _all_clear(bench):
            return True
    return False
