"""A point with one thing wrong. SPICE gives its pins, and the real firmware says what follows."""

from collections.abc import Sequence
from dataclasses import dataclass

from axlecount.boards.reference.blocks.front_end import LINES, SYSTEMS
from axlecount.boards.reference.netlist import Board
from axlecount.firmware.tables import codes
from circuits.simulation import faults, field
from circuits.simulation.closed_loop import REACTION_S
from circuits.simulation.faults import Fault, Verdict
from circuits.simulation.field import Point, Sensor
from circuits.simulation.replay import Outcome, Row, replay
from circuits.simulation.spice import Simulator, steps

# Each state in turn, with what the two sensor systems do, and s1, s2 and ok of a sound point.
_STATES = {
    "idle": ("idle", "idle", (0, 0, 1)),
    "test": ("idle", "idle", (1, 1, 0)),
    "s1": ("damped", "idle", (1, 0, 1)),
    "both": ("damped", "damped", (1, 1, 1)),
    "s2": ("idle", "damped", (0, 1, 1)),
    "idle again": ("idle", "idle", (0, 0, 1)),
    "s1 broken": ("broken", "idle", (1, 0, 0)),
    "s2 broken": ("idle", "broken", (0, 1, 0)),
    "s1 shorted": ("shorted", "idle", (0, 0, 0)),
    "s2 shorted": ("idle", "shorted", (0, 0, 0)),
}
_WHEEL = ("s1", "both", "s2", "idle again")
_STATE_S = 0.003
_FAILS_S, _ENTERS_S, _LEAVES_S = 0.5, 1.5, 2.5
_AXLES = 4
_RUNS_VOLTS = 2.7
Levels = tuple[int, ...]
Pins = dict[str, dict[str, Levels]]  # by channel and state; a channel with no supply is left out


@dataclass(frozen=True)
class Damage:
    """Something wrong outside the cabinet."""

    name: str
    sensors: tuple[Sensor, Sensor] = (field.NOMINAL, field.NOMINAL)
    wiring: str = ""  # a SPICE line


_FROZEN = Sensor(5, 5)
_LEAKS = ((16, field.NOMINAL), (10, field.FAINT), (16, field.FAINT), (30, field.FAINT))
DAMAGE = (
    Damage("A core breaks, or a system draws nothing", (Sensor(0, 0), field.NOMINAL)),
    Damage("A loop's cores touch", wiring="Rx s1_far_out s1_far_back 1"),
    Damage("One loop's feed touches the other's return", wiring="Rx s1_far_out s2_far_back 1"),
    *(
        Damage(
            f"Both loops leak through {kilohms} kΩ; a wheel leaves {sensor.damped_ma:g} mA",
            (sensor, sensor),
            f"Rx s1_far_out s1_far_back {kilohms}k\nRy s2_far_out s2_far_back {kilohms}k",
        )
        for kilohms, sensor in _LEAKS
    ),
    Damage("The two feeds touch", wiring="Rx s1_far_out s2_far_out 1"),
    Damage("The two returns touch", wiring="Rx s1_far_back s2_far_back 1"),
    Damage("One system stays at its damped current", (Sensor(2.5, 2.5), field.NOMINAL)),
    Damage("One system stays at its idle current", (_FROZEN, field.NOMINAL)),
    Damage("Both stay at their idle current, on the rail or off it", (_FROZEN, _FROZEN)),
)


def pins_of(
    simulator: Simulator, board: Board, damage: Damage, broken: Sequence[Fault] = ()
) -> Pins:
    """A level that is not steady and valid through the last third of a state is taken as wrong."""
    point = Point(" ".join([damage.name, *map(str, broken)]), board, {}, "AB", broken)
    starts = {state: n * _STATE_S for n, state in enumerate(_STATES)}
    currents = []
    for n, (system, sensor) in enumerate(zip(SYSTEMS, damage.sensors, strict=True)):
        levels = {"damped": sensor.damped_ma, "broken": 0.0}
        current = []
        for state, doing in _STATES.items():
            drawn = levels.get(str(doing[n]), sensor.idle_ma)
            current += [(starts[state] + 1e-4, drawn), (starts[state] + _STATE_S, drawn)]
        currents.append(current)
        start = starts[f"{system} shorted"]
        control = steps(0, [(start, 1), (start + _STATE_S, 0)], 1e-5)
        point.switch(f"{system}_short", f"{system}_far_out", f"{system}_far_back", control)
    point.connect(field.TELECOM, currents)
    point.add(damage.wiring)
    for letter in "AB":
        point.raise_test(letter, starts["test"], starts["test"] + _STATE_S)
    waves = point.play(simulator, len(_STATES) * _STATE_S, 1e-4, "A_3V3", "B_3V3")

    def level(line: str, state: str, sound: int) -> int:
        end = starts[state] + _STATE_S - 1e-5
        volts = waves.during(waves.v(point.lines[line]), end - _STATE_S / 3, end)
        right = volts.min() > field.HIGH_VOLTS if sound else volts.max() < field.LOW_VOLTS
        return sound if right else 1 - sound

    return {
        letter: {
            state: tuple(
                level(f"{letter}:{line}", state, sound)
                for line, sound in zip(LINES, doing[2], strict=True)
            )
            for state, doing in _STATES.items()
        }
        for letter in "AB"
        if waves.during(waves.v(f"{letter}_3V3"), 0, _STATE_S).min() > _RUNS_VOLTS
    }


class Judge:
    """A clear section gets the fault. A train enters over it, and leaves over a sound point."""

    def __init__(self, simulator: Simulator) -> None:
        self._folder = simulator.folder
        self._outcomes: dict[tuple[Row, ...], Outcome] = {}

    def __call__(self, title: str, pins: Pins) -> tuple[str, str]:
        outcome = self._outcome(title, pins)
        if outcome.clear_between(_ENTERS_S + REACTION_S, _LEAVES_S):
            return faults.DANGEROUS, "the train is not seen"
        named = [(time > _ENTERS_S, name) for time, name in outcome.faults[:1]]
        # A trace cannot carry the test pulse, so its answer is judged here.
        if any(states["test"] != _STATES["test"][2] for states in pins.values()):
            named.insert(0, (False, codes.FAULTS[codes.INPUT_STAGE].name))
        late, name = min(named, key=lambda each: each[0], default=(True, ""))
        held = not outcome.clear_between(_ENTERS_S - REACTION_S, _ENTERS_S)
        if name and not (held and late):
            return faults.FOUND, name + ", at the next train" * late
        if held or outcome.state != "clear":
            return faults.SAFE, "the section is held"
        missed = [
            f"{letter} misses {state}"
            for letter, states in pins.items()
            for state, levels in states.items()
            if levels[2] and not _STATES[state][2][2]
        ]
        return faults.LATENT, ", ".join(missed)

    def _outcome(self, title: str, pins: Pins) -> Outcome:
        rows: list[Row] = [(_FAILS_S, f"{c}:running", 0) for c in "AB" if c not in pins]

        def show(time: float, where: str, levels: Levels) -> None:
            rows.extend((time, f"{where}.{line}", v) for line, v in zip(LINES, levels, strict=True))

        for letter, states in pins.items():
            show(_FAILS_S, f"{letter}:P1", states["idle"])
        for axle in range(_AXLES):
            for n, state in enumerate(_WHEEL):
                after_s = 0.1 * axle + _STATE_S * n
                show(_LEAVES_S + after_s, "P2", _STATES[state][2])
                for letter, states in pins.items():
                    show(_ENTERS_S + after_s, f"{letter}:P1", states[state])
        key = tuple(rows)
        if key not in self._outcomes:
            self._outcomes[key] = replay(self._folder, title, rows)
        return self._outcomes[key]


def part_failures(simulator: Simulator, board: Board, broken: Sequence[Fault]) -> list[Verdict]:
    judge = Judge(simulator)
    found = simulator.each(lambda f: pins_of(simulator, board, Damage("with"), [f]), broken)
    return [Verdict(f, *judge(str(f), pins)) for f, pins in zip(broken, found, strict=True)]


def field_failures(simulator: Simulator, board: Board) -> list[tuple[str, bool, str, str]]:
    """For each damage: whether ok falls at rest, its class, and what the firmware does."""
    judge = Judge(simulator)
    found = simulator.each(lambda damage: pins_of(simulator, board, damage), DAMAGE)
    return [
        (damage.name, not pins["A"]["idle"][2], *judge(damage.name, pins))
        for damage, pins in zip(DAMAGE, found, strict=True)
    ]
