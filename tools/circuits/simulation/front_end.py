"""The sound front end: its thresholds, its speed over each cable, surges, and a shared point."""

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from axlecount.boards.reference.blocks.front_end import LINES
from axlecount.boards.reference.netlist import Board
from axlecount.firmware.board import SAMPLE_US
from circuits.simulation import corners, field
from circuits.simulation.field import Cable, Point, Sensor
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.spice import Corner, Deck, Simulator, Waves, pwl, steps

# What the firmware needs of a wheel. The ratio is of the overlap to the time between the two
# systems' edges, before it and after it. The firmware allows each of those times some slack.
SLACK_US = 300
LEAST_OVERLAP_US = 300
LEAST_RATIO, MOST_RATIO = 3 / 8, 4.6
LINE_SPEED_KMH = 250
SPEEDS_KMH = range(LINE_SPEED_KMH, 525, 25)  # the firmware is made for no more
SURGE_VOLTS, SURGE_OHMS = 1000, 42  # assumed: 1.2/50 µs between the cores


def thresholds(simulator: Simulator, board: Board) -> dict[str, corners.Span]:
    """The loop current at which each line changes, on a slow ramp."""
    ramp = [(0.0, 5.0), (0.1, 0.5), (0.2, 5.0), (0.24, 6.8)]

    def measure(title: str, corner: Corner) -> Mapping[str, float]:
        point = Point(f"ramp {title}", board, corner)
        point.connect(field.SHORT, [ramp, [(0, 5)]])
        waves = point.play(simulator, ramp[-1][0], 4e-4)
        ((damped, idle),) = point.highs(waves, "A:s1")
        (_, broken), (_, shorted) = point.highs(waves, "A:ok")
        times = {"damped": damped, "idle": idle, "broken": broken, "shorted": shorted}
        seconds, milliamperes = np.array(ramp).T
        return {name: float(np.interp(t, seconds, milliamperes)) for name, t in times.items()}

    turned = [
        p for p in field.parts_of(board, "A") if p.block != "P1.A.inputs" and "s2" not in p.name
    ]
    return corners.spans(simulator, measure, corners.knobs(turned))


@dataclass(frozen=True)
class Case:
    name: str
    sensors: tuple[Sensor, Sensor]
    corner: Corner
    hum_degrees: tuple[float, float]


NOMINAL = Case("nominal", (field.NOMINAL, field.NOMINAL), {}, (0, 180))


def cases(found: Mapping[str, corners.Span]) -> list[Case]:
    """The sensor's extremes, alike and opposed, each against the thresholds that suit it least."""
    low, high = found["damped"].low_corner, found["idle"].high_corner
    brief, lingering = field.BRIEF, field.LINGERING
    return [
        Case("brief", (brief, brief), low, (0, 180)),
        Case("lingering", (lingering, lingering), high, (90, 90)),
        Case("s1 lingers", (lingering, brief), high, (0, 180)),
        Case("s2 lingers", (brief, lingering), high, (90, 270)),
        Case("s1 lingers low", (lingering, brief), low, (90, 270)),
        Case("s2 lingers low", (brief, lingering), low, (0, 180)),
    ]


def train(
    simulator: Simulator, board: Board, cable: Cable, case: Case, kmh: float, lengths: list[int]
) -> tuple[Point, Waves]:
    title = f"{cable.name} {case.name} {kmh} kmh {len(lengths)} of {lengths[0]} mm"
    point = Point(title, board, case.corner)
    point.connect(cable, field.wheels(case.sensors, lengths, kmh, 0.002), case.hum_degrees)
    end_s = 0.004 + field.seconds(len(lengths) * field.AXLES_MM, kmh)
    return point, point.play(simulator, end_s, 2e-5)


@dataclass(frozen=True)
class Passage:
    overlaps_us: list[float]
    ratios: list[float]
    whole: bool  # one pulse on each system for each wheel, and ok high throughout

    @property
    def countable(self) -> bool:
        proportioned = all(LEAST_RATIO <= ratio <= MOST_RATIO for ratio in self.ratios)
        return self.whole and proportioned and min(self.overlaps_us) >= LEAST_OVERLAP_US


def passage(
    simulator: Simulator, board: Board, cable: Cable, case: Case, kmh: float, length_mm: int
) -> Passage:
    """Enough wheels to meet the hum in several phases. Each time is allowed a sample's error."""
    count = max(3, math.ceil(0.015 / field.seconds(field.AXLES_MM, kmh)))
    point, waves = train(simulator, board, cable, case, kmh, [length_mm] * count)
    first, second, ok = (point.highs(waves, f"A:{line}") for line in LINES)
    if len(first) != count or len(second) != count or ok != [(0, waves.time[-1])]:
        return Passage([0], [0], whole=False)
    overlaps, ratios = [], []
    for (on1, off1), (on2, off2) in zip(first, second, strict=True):
        overlap, entry, leaving = (1e6 * s for s in (off1 - on2, on2 - on1, off2 - off1))
        overlaps.append(overlap - SAMPLE_US)
        if min(entry, leaving) <= 2 * SAMPLE_US:
            return Passage(overlaps, [0], whole=False)
        slack = SLACK_US - SAMPLE_US
        for between in (entry, leaving):
            least = (overlap - slack) / (between + slack)
            most = (overlap + slack) / max(between - slack, SAMPLE_US)
            ratios.append(min(max(least, 1), most))  # of those it may be, the nearest to 1
    return Passage(overlaps, ratios, whole=True)


def top_speed(simulator: Simulator, board: Board, cable: Cable, worst: list[Case]) -> int:
    """Of a 300 mm wheel; 0 if it is below the line speed."""

    def too_fast(kmh: int) -> bool:
        small = field.SMALL_WHEEL_MM
        return not all(passage(simulator, board, cable, c, kmh, small).countable for c in worst)

    at = bisect.bisect_left(SPEEDS_KMH, True, key=too_fast)
    return SPEEDS_KMH[at - 1] if at else 0


def speed_figures(
    simulator: Simulator, board: Board, cable: Cable, worst: list[Case]
) -> list[Figure]:
    runs = [(case, mm) for case in worst for mm in (field.SMALL_WHEEL_MM, field.LARGE_WHEEL_MM)]
    passages = simulator.each(
        lambda run: passage(simulator, board, cable, run[0], LINE_SPEED_KMH, run[1]), runs
    )
    overlap = min(us for each in passages for us in each.overlaps_us)
    ratios = [ratio for each in passages for ratio in each.ratios]
    where = f"At {LINE_SPEED_KMH} km/h"
    return [
        figure(f"{where}: least overlap", overlap, "µs", least=LEAST_OVERLAP_US, digits=0),
        figure(
            f"{where}: overlap over the time between edges", ratios, "", LEAST_RATIO, MOST_RATIO, 2
        ),
    ]


def surge(deck: Deck, a: str, b: str, sign: int) -> None:
    shape = [
        (0, 0),
        (1e-5, 0),
        (1.12e-5, 1),
        (6e-5, 0.5),
        (1.1e-4, 0.25),
        (2.1e-4, 0.06),
        (3e-4, 0),
    ]
    volts = pwl((time, sign * SURGE_VOLTS * share) for time, share in shape)
    deck.add(f"Vsurge surge {b} {volts}", f"Rsurge surge surge_out {SURGE_OHMS}")
    deck.switch("coupling", "surge_out", a, steps(0, [(1e-5, 1), (3e-4, 0)]))


def _surge_figures(simulator: Simulator, board: Board) -> list[Figure]:
    comparator = board.part("P1.A.detector", "s1 window").nets
    cable = board.part("P1.loops", "s1 cable").nets
    rails, inputs = [], []
    for sign in (1, -1):
        point = Point(f"surge {sign:+}", board, {}, "AB")
        point.connect(field.SHORT, [[(0, 5)]] * 2)
        surge(point, cable["out"], cable["back"], sign)
        waves = point.play(simulator, 6e-4, 1e-6, comparator["vcc"], comparator["minus1"])
        rails += waves.v(comparator["vcc"]).tolist()
        inputs += waves.v(comparator["minus1"]).tolist()
    return [
        figure("Surge on a loop: comparators' supply", rails, "V", -0.3, 36),
        figure("Surge on a loop: comparators' input", inputs, "V", -0.3, 36),
    ]


def _shared_figures(simulator: Simulator, board: Board, neighbour: Board) -> list[Figure]:
    """A wheel, and then a test pulse from the neighbour alone; and again with the neighbour off."""
    bridges = [p for p in field.parts_of(board, "AB") if p.name.endswith("onward")]
    cold = {"celsius": -20, f"{board.part('P1.loops', 'converter').reference}.volts": 23.5}
    isolator = board.part("P1.A.inputs", "ok isolator").reference
    seen = []
    for volts in (3.3, 0):
        point = Point(f"shared with {volts} V", board, cold, "AB", without=bridges)
        for letter in "AB":
            point.place(neighbour.blocks(f"P1.{letter}.inputs"), prefix="n")
            point.pico(neighbour, letter, "n", volts)
            for line in LINES:
                cathode = board.part(f"P1.{letter}.detector", f"{line} onward").nets["a"]
                far = neighbour.part(f"P1.{letter}.guest", line).nets
                point.add(f"R{cathode} {cathode} n{far['a']} 1", f"Rn{cathode} n{far['b']} 0 1")
        sensors = [field.NOMINAL] * 2
        point.connect(field.TELECOM, field.wheels(sensors, [field.SMALL_WHEEL_MM], 250, 0.001))
        if volts:
            point.raise_test("nA", 0.009, 0.009 + SAMPLE_US / 1e6)
        meter = f"v.x{isolator}.vd"
        waves = point.play(simulator, 0.01, 2e-5, amps=meter)
        seen.append(
            " ".join(str(len(point.highs(waves, f"{c}:s1"))) for c in ("A", "B", "nA", "nB"))
        )
    milliamperes = 1000 * waves.i(meter)[0]
    return [
        fact("Shared point: pulses at the four channels, the third testing", seen[0], "1 1 2 1"),
        fact("Shared point: the same with the neighbour off", seen[1], "1 1 0 0"),
        figure("Shared point: current in the isolators", milliamperes, "mA", least=2),
    ]


def figures(
    simulator: Simulator, board: Board, neighbour: Board, found: Mapping[str, corners.Span]
) -> list[Figure]:
    faint, brief = field.FAINT, field.BRIEF
    return [
        figure("Damped below", found["damped"], "mA", least=faint.damped_ma, digits=2),
        figure("Idle again above", found["idle"], "mA", most=faint.idle_ma, digits=2),
        figure("Broken below", found["broken"], "mA", most=field.LINGERING.damped_ma, digits=2),
        figure("Shorted above", found["shorted"], "mA", least=brief.idle_ma, digits=2),
        *_surge_figures(simulator, board),
        *_shared_figures(simulator, board, neighbour),
    ]
