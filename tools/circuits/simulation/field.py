"""What lies outside the cabinet: sensor, cable, wheels and interference. All of it is assumed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from axlecount.boards.pico import pins
from axlecount.boards.reference.blocks.front_end import LINES, SYSTEMS
from axlecount.boards.reference.netlist import Board, Component
from circuits.simulation.faults import Fault
from circuits.simulation.spice import Corner, Deck, Simulator, Waves, node, pwl

SPACING_MM = 60
SMALL_WHEEL_MM = 120  # over which a wheel of 300 mm damps a system
LARGE_WHEEL_MM = 200  # and one of 920 mm
FLANK_MM = 20  # over which the current changes, half of it inside those lengths
AXLES_MM = 700
HUM_VOLTS = 1.0  # rms between the cores: what 40 dB of balance leave of 100 V along the cable
LOW_VOLTS, HIGH_VOLTS = 0.8, 2.0  # the RP2040's input levels
_SECTIONS = 6


@dataclass(frozen=True)
class Sensor:
    idle_ma: float
    damped_ma: float


NOMINAL = Sensor(5.0, 2.5)
BRIEF = Sensor(5.25, 3.0)  # the last to show a wheel, and the first to end it
LINGERING = Sensor(4.75, 2.0)
FAINT = Sensor(4.75, 3.0)


@dataclass(frozen=True)
class Cable:
    name: str
    km: float
    ohms_per_km: float  # both cores, at 70 °C
    nanofarads_per_km: float
    millihenries_per_km: float = 0.7


SIGNALLING = Cable("2 km of signalling cable", 2, 68, 150)  # 0.9 mm
TELECOM = Cable("6 km of telecom cable", 6, 156, 50)  # 0.6 mm
SHORT = Cable("10 m of cable", 0.01, 68, 150)
CABLES = (SIGNALLING, TELECOM)
Current = list[tuple[float, float]]  # seconds and milliamperes


def wheels(
    sensors: Sequence[Sensor], lengths_mm: Sequence[float], kmh: float, start_s: float
) -> list[Current]:
    """Each system's current under a forward train."""
    currents = []
    for n, sensor in enumerate(sensors):
        points = [(0.0, sensor.idle_ma)]
        for axle, length in enumerate(lengths_mm):
            centre = LARGE_WHEEL_MM / 2 + FLANK_MM + axle * AXLES_MM + n * SPACING_MM
            outer, inner = (length + FLANK_MM) / 2, (length - FLANK_MM) / 2
            for offset in (-outer, -inner, inner, outer):
                level = sensor.idle_ma if abs(offset) == outer else sensor.damped_ma
                points.append((start_s + seconds(centre + offset, kmh), level))
        currents.append(points)
    return currents


def seconds(millimetres: float, kmh: float) -> float:
    return millimetres * 3.6e-3 / kmh


def parts_of(board: Board, channels: str) -> list[Component]:
    own = [f"P1.{letter}.{block}" for letter in channels for block in ("detector", "inputs")]
    return board.blocks("P1.loops", *own)


class Point(Deck):
    """The first point of a board, with its sensor. `s1_far_out` and so on are the cable's ends."""

    def __init__(
        self,
        title: str,
        board: Board,
        corner: Corner,
        channels: str = "A",
        broken: Sequence[Fault] = (),
        without: Iterable[Component] = (),
    ) -> None:
        super().__init__(f"point {title}", corner)
        self.board = board
        self.lines: dict[str, str] = {}  # the net of "A:s1" and so on
        left_out = set(without)
        self.place([each for each in parts_of(board, channels) if each not in left_out], broken)
        self.add(f"Vsupply FIELD_VIN 0 {corner.get('supply', 24) - 1}", "Rearth EARTH 0 100Meg")
        for letter in channels:
            self.pico(board, letter)

    def pico(self, board: Board, letter: str, prefix: str = "", volts: float = 3.3) -> None:
        name = prefix + letter
        test = node(board.gpio(letter, pins.TEST), prefix)
        self.add(
            f"V{name}_rail {name}_rail 0 {volts}",
            f"R{name}_rail {name}_rail {name}_3V3 1",
            f"R{name}_test {name}_test {test} 50",
            f"R{name}_rest {name}_test 0 1",  # `raise_test` lifts it
        )
        for gpio, line in enumerate(LINES, pins.FIRST_SENSOR):
            net = self.lines[f"{name}:{line}"] = node(board.gpio(letter, gpio), prefix)
            self.add(f"R{net} {net} 0 50k")

    def raise_test(self, channel: str, start_s: float, end_s: float) -> None:
        pulse = [(0, 0), (start_s, 0), (start_s + 1e-6, 3.3), (end_s, 3.3), (end_s + 1e-6, 0)]
        self.add(f"I{channel}_test 0 {channel}_test {pwl(pulse)}")

    def connect(
        self, cable: Cable, currents: Sequence[Current], hum_degrees: Sequence[float] = ()
    ) -> None:
        km = cable.km / _SECTIONS
        for n, (system, current) in enumerate(zip(SYSTEMS, currents, strict=True)):
            ends = self.board.part("P1.loops", f"{system} cable").nets
            # At the near end, the hum drives current through all of the cable's capacitance.
            hum = f"SIN(0 {HUM_VOLTS * 2**0.5} 50 0 0 {hum_degrees[n]})" if hum_degrees else "0"
            self.add(f"V{system}_hum {ends['out']} {system}_out0 {hum}")
            out, back = f"{system}_out0", ends["back"]
            for section in range(1, _SECTIONS + 1):
                at = f"{system}_{'far' if section == _SECTIONS else section}"
                self.add(
                    f"R{at}_out {out} {at}_coil {cable.ohms_per_km * km / 2}",
                    f"L{at} {at}_coil {at}_out {cable.millihenries_per_km * km}m",
                    f"R{at}_back {back} {at}_back {cable.ohms_per_km * km / 2}",
                    f"C{at} {at}_out {at}_back {cable.nanofarads_per_km * km}n",
                )
                out, back = f"{at}_out", f"{at}_back"
            self.add(
                f"V{system}_ma {system}_ma 0 {pwl(current)}",
                f"B{system} {out} {back} I=1m * v({system}_ma) * tanh(v({out}, {back}) / 3)",
            )

    def play(
        self, simulator: Simulator, end_s: float, step_s: float, *nets: str, amps: str = ""
    ) -> Waves:
        analysis = f".tran {step_s} {end_s} 0 {step_s}"
        return simulator.run(self, analysis, [*self.lines.values(), *nets], *amps.split())

    def highs(self, waves: Waves, line: str) -> list[tuple[float, float]]:
        return waves.stretches(waves.v(self.lines[line]) > (LOW_VOLTS + HIGH_VOLTS) / 2)
