"""The fault campaign: each single fault in each phase of a passage, under the three judges.

The phases are open, pre-flash, closing, down, and opening with a second train. A train-worked and a
route-worked crossing take turns.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from axlecount.bench.controller import ControllerBench
from axlecount.firmware.tables import codes
from axlecount.image.compile import Changed
from axlecount.model.controller import Controller
from axlecount.model.records import Output, Record
from axlecount.model.road import ControllerLogged, Road
from axlecount.model.signals import Row
from axlecount.roadside import barrier, loops
from host_tests.evidence.controller import judges
from host_tests.evidence.controller.faults import RESTART, Fault, faults
from host_tests.evidence.controller.planted import BUGS
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import batches, spread

_PARTS = (("S1", "S2"), ("B1", "B2"))
SITES = (
    Controller("train-worked", *_PARTS, holding=True),
    Controller("route-worked", *_PARTS, {"worked_by": "route", "signal_delay_s": 27}, True),
)
# The demand lasts from 2.5 s to 34 s, past the time when the barriers are due.
# A fault that comes after it meets a second one.
PHASES_S = {"open": 2, "pre-flash": 8, "closing": 20, "down": 30, "opening": 36}
_FIRST_S, _SECOND_S, _END_S = (2.5, 34), 40, 50
_END_OF_SECOND_S = 76
_STEP_US = 20_000
_BATCH = 25


class Trial(NamedTuple):
    site: int
    fault: Fault
    phase: str

    def __str__(self) -> str:
        return f"{self.fault.name} while {self.phase}, {SITES[self.site].name}"


class Outcome(NamedTuple):
    hazards: set[int]
    named: bool  # a channel has logged a fault, or both are silent


def limits(controller: Controller) -> judges.Limits:
    """From the rules and the site, and not from the firmware's own times."""
    rule, found = controller.setting, judges.Limits()
    falling_s = max(rule("pre_flash_s"), barrier.OPENING_S + rule("top_wait_s"))
    for name, seconds in {
        "reaction": 0.1,
        "noticing": 1,
        "pre_flash": rule("pre_flash_s"),
        "top_wait": 1,
        "barriers_due": falling_s + rule("closing_limit_s"),
        "signal_delay": rule("signal_delay_s") or 0,
        "release": 0.5,
        "hold": rule("hold_limit_s"),
    }.items():
        setattr(found, name, round(seconds * 1e6 / _STEP_US))
    return found


def trials() -> list[Trial]:
    """The two sites take the phases of a fault in turn."""
    return [
        Trial((number + at) % len(SITES), fault, phase)
        for number, fault in enumerate(faults(SITES[0]))
        for at, phase in enumerate(PHASES_S)
    ]


def _rows(trial: Trial) -> Iterator[Row]:
    controller, at_us = SITES[trial.site], PHASES_S[trial.phase] * 10**6
    changes = [(0.0, 0), (_FIRST_S[0], 1), (_FIRST_S[1], 0)]
    for time_s, train in changes + [(_SECOND_S, 1)] * _has_second_train(trial):
        yield Row(round(time_s * 1e6), loops.CLEAR, 1 - train)
        yield Row(round(time_s * 1e6), loops.OCCUPIED, train)
        if controller.setting("worked_by") == "route":
            yield Row(round(time_s * 1e6), "route", train)
    for signal in trial.fault.signals:
        yield Row(at_us, signal, 1 - controller.start_values().get(signal.split(":")[-1], 0))


def _has_second_train(trial: Trial) -> bool:
    return PHASES_S[trial.phase] > _FIRST_S[1]


def _played(bench: ControllerBench, rows: Sequence[Row], end_us: int) -> Iterator[Record]:
    for row in rows:
        yield from bench.run((), row.time_us)
        if row.signal.endswith(RESTART):
            bench.restart(row.signal[0])
        else:
            bench.apply(row.signal, row.value)
    yield from bench.run((), end_us)


def _hazards(trial: Trial, events: Iterable[Row | Record], end_us: int) -> set[int]:
    given, scene = limits(SITES[trial.site]), judges.Scene()
    kinds = (judges.OpenRoad, judges.FalseProtected, judges.Trap)
    *_, trap = panel = [kind(given, [0] * judges.COUNTS) for kind in kinds]
    assert isinstance(trap, judges.Trap)
    pending = sorted(events, key=lambda event: event.time_us)[::-1]
    scene.barriers, scene.train, found = ["up"] * len(_PARTS[1]), True, set()
    for now_us in range(0, end_us, _STEP_US):
        trap.before = scene.barriers
        while pending and pending[-1].time_us <= now_us:
            match pending.pop():
                case Road(lights=lights, barriers=barriers):
                    scene.lights, scene.barriers = [*lights.values()], [*barriers.values()]
                case Output(clear=clear):
                    scene.protected = bool(clear)
                case Row(signal=loops.OCCUPIED, value=train):
                    scene.train = bool(train)
        faulty, fault = now_us >= PHASES_S[trial.phase] * 10**6, trial.fault
        scene.demand = scene.train or (faulty and fault.looks_like_a_demand)
        scene.hold = faulty and fault.name.endswith("hold.open")
        scene.dead = faulty and fault.kills
        found |= {number for number, judge in enumerate(panel, 1) if judge.broken(scene)}
    return found


def outcomes(chosen: Sequence[Trial], changed: Changed = None) -> list[Outcome]:
    found: dict[Trial, Outcome] = {}
    for site in {trial.site for trial in chosen}:
        with ControllerBench(SITES[site], changed=changed, one_process=True) as bench:
            for seed, trial in enumerate(each for each in chosen if each.site == site):
                bench.power_up(seed)
                end_us = (_END_OF_SECOND_S if _has_second_train(trial) else _END_S) * 10**6
                rows = sorted(_rows(trial), key=lambda row: row.time_us)
                records = list(_played(bench, rows, end_us))
                logged = {
                    record.event.details.get("code", codes.STARTING)
                    for record in records
                    if isinstance(record, ControllerLogged)
                }
                named = logged != {codes.STARTING} or not any(map(bench.status, codes.CHANNELS))
                found[trial] = Outcome(_hazards(trial, [*rows, *records], end_us), named)
    return [found[trial] for trial in chosen]


def planted_bug_is_found(number: int) -> bool:
    bug = BUGS[number]
    fault = next(each for each in faults(SITES[0]) if each.name == bug.campaign_fault)
    trial = [Trial(0, fault, "open")]
    return bug.hazard in outcomes(trial, bug.changed)[0].hazards - outcomes(trial)[0].hazards


def run() -> Report:
    report = Report("The controller's fault campaign (simulated)")
    every = trials()
    done = spread(outcomes, batches(every, _BATCH), "controller faults")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    remaining, named = Counter[tuple[int, str]](), Counter[str]()
    for trial, outcome in zip(every, (each for batch in done for each in batch), strict=True):
        fault = trial.fault
        own = outcome.hazards & {fault.unavoidable[0]} if fault.unavoidable else set()
        if own and fault.unavoidable:
            remaining[fault.unavoidable] += 1
            report.failures += [f"{trial}: no fault is named"] * (not outcome.named)
        report.failures += [f"{trial}: {judges.HAZARDS[each]}" for each in outcome.hazards - own]
        named[fault.name] += outcome.named
        counts[fault.group].update(
            runs=1, named=outcome.named, hazards=bool(outcome.hazards - own), own=bool(own)
        )
    counts["all"] = sum(counts.values(), Counter[str]())
    heads = ("Fault in", "Runs", "Fault named", "Hazard by the firmware", "By the fault itself")
    keys = ("runs", "named", "hazards", "own")
    report.lines += table(
        heads, [(name, *(each[k] for k in keys)) for name, each in counts.items()]
    )
    report.lines += [""] + [
        f"- Hazard {hazard} remains in {runs} runs: {why}."
        for (hazard, why), runs in remaining.items()
    ]
    unseen = ", ".join(f"`{name}`" for name, runs in named.items() if not runs)
    report.lines += [f"- Named in no run: {unseen or 'none'}."]
    for bug, found in zip(
        BUGS, spread(planted_bug_is_found, range(len(BUGS)), "bugs"), strict=True
    ):
        report.lines += [f"- Planted for hazard {bug.hazard}, and found: {bug.name}."] * found
        report.failures += [f"the planted bug is not found: {bug.name}"] * (not found)
    return report
