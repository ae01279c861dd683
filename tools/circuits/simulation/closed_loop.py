"""From wheel to contacts: the simulated front end's pins, replayed through the firmware."""

from collections.abc import Sequence

from axlecount.boards.reference.blocks.front_end import LINES
from axlecount.boards.reference.netlist import Board
from circuits.simulation import field, front_end
from circuits.simulation.field import Cable, Point
from circuits.simulation.figures import Figure, fact, figure
from circuits.simulation.replay import Row, replay
from circuits.simulation.spice import Simulator, Waves, steps

REACTION_S = 0.06  # from a wheel to the contacts
FAULT_LIMIT_MS = 150
_AXLES = [field.SMALL_WHEEL_MM, field.SMALL_WHEEL_MM, field.LARGE_WHEEL_MM] * 2
_STRIKES_S = 0.002


def _rows(point: Point, waves: Waves, name: str, start_s: float) -> list[Row]:
    """Channel A's pins, for both channels."""
    rows: list[Row] = []
    for line in LINES:
        for rise, fall in point.highs(waves, f"A:{line}"):
            rows.append((start_s + rise, f"{name}.{line}", 1))
            if fall < waves.time[-1]:
                rows.append((start_s + fall, f"{name}.{line}", 0))
    return rows


def counts(
    simulator: Simulator,
    board: Board,
    cable: Cable,
    cases: Sequence[front_end.Case],
    kmh: int,
    lengths: list[int],
) -> Figure:
    """A train for each case, through the section and out again."""
    runs = simulator.each(
        lambda c: front_end.train(simulator, board, cable, c, kmh, lengths), cases
    )
    rows: list[Row] = []
    for n, (point, waves) in enumerate(runs):
        rows += _rows(point, waves, "P1", 1 + 3 * n) + _rows(point, waves, "P2", 2 + 3 * n)
    outcome = replay(simulator.folder, f"trains over {cable.name} at {kmh} kmh", rows)
    inside = [(1 + 3 * n + REACTION_S, 2.05 + 3 * n) for n in range(len(runs))]
    held = not any(outcome.clear_between(*times) for times in inside)
    axles = len(cases) * len(lengths)
    (entered, back1), (left, back2) = outcome.counted.values()
    words = [f"{entered} in, {left} out, {outcome.state}", *(name for _, name in outcome.faults)]
    words += ["some backward"] * bool(back1 or back2) + ["clear too soon"] * (not held)
    wanted = f"{axles} in, {axles} out, clear"
    return fact(f"Replayed: axles at {kmh} km/h", ", ".join(words), wanted)


def loop_fault(simulator: Simulator, board: Board, cable: Cable, shorted: bool) -> list[Figure]:
    what = "short" if shorted else "break"
    point = Point(f"{cable.name} {what}", board, {})
    cut = [(0.0, 5.0), (_STRIKES_S, 5.0), (_STRIKES_S + 1e-6, 5.0 if shorted else 0.0)]
    point.connect(cable, [cut, [(0, 5)]], (0, 0))
    if shorted:
        point.switch("short", "s1_far_out", "s1_far_back", steps(0, [(_STRIKES_S, 1)]))
    waves = point.play(simulator, 0.03, 5e-5)
    outcome = replay(simulator.folder, point.title, _rows(point, waves, "P1", 1))
    names = ", ".join(sorted({name for _, name in outcome.faults}))
    fell_s = next((time for time, clear in outcome.clear if not clear), float("inf"))
    name = f"Replayed: a {what} at the sensor"
    return [
        fact(name, f"{names}, {outcome.state}", "point_loop, disturbed"),
        figure(
            f"{name}, to the contacts", 1000 * (fell_s - 1 - _STRIKES_S), "ms", 0, FAULT_LIMIT_MS, 0
        ),
    ]


def _top_speed(
    simulator: Simulator, board: Board, cable: Cable, cases: list[front_end.Case]
) -> int:
    """The pulses' shape gives a bound. From there down, the firmware has the last word."""
    bound = front_end.top_speed(simulator, board, cable, cases)
    for kmh in reversed(front_end.SPEEDS_KMH):
        small = [field.SMALL_WHEEL_MM] * 4
        if kmh <= bound and counts(simulator, board, cable, cases, kmh, small).met:
            return kmh
    return 0


def figures(
    simulator: Simulator, board: Board, cable: Cable, worst: list[front_end.Case]
) -> list[Figure]:
    rows = front_end.speed_figures(simulator, board, cable, worst)
    line_speed = front_end.LINE_SPEED_KMH
    rows.append(counts(simulator, board, cable, worst, line_speed, _AXLES))
    for which, cases in (("worst case", worst), ("nominal", [front_end.NOMINAL])):
        name = f"Replayed: highest speed of a 300 mm wheel, {which}"
        top = _top_speed(simulator, board, cable, cases)
        rows.append(figure(name, top, "km/h", least=line_speed, digits=0))
    for shorted in (False, True):
        rows += loop_fault(simulator, board, cable, shorted)
    return rows
