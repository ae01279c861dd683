"""Turns parts of a board into a SPICE deck, and runs ngspice on it."""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from axlecount.boards.reference.netlist import Component
from circuits.simulation.faults import Fault

Corner = Mapping[str, float]  # "R3.value", "celsius" and so on; what is left out is nominal
Wave = NDArray[np.float64]
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

MODELS = Path(__file__).with_name("models.lib")
_PATIENCE_S = 120
# Tried in turn when ngspice cannot find its next step.
_SOLVERS = ("method=gear", "method=gear cshunt=2p", "method=trap cshunt=10p gmin=1e-10")


class SpiceError(Exception):
    pass


@dataclass(frozen=True)
class Waves:
    vectors: dict[str, Wave]

    @property
    def time(self) -> Wave:
        return self.vectors["time"]

    def v(self, net: str) -> Wave:
        return self.vectors[f"v({net.lower()})"]

    def i(self, source: str) -> Wave:
        return self.vectors[f"i({source.lower()})"]

    def during(self, wave: Wave, start_s: float, end_s: float) -> Wave:
        return np.interp(np.linspace(start_s, end_s, 200), self.time, wave)

    def stretches(self, true: NDArray[np.bool_]) -> list[tuple[float, float]]:
        """From when to when it was true."""
        times = np.append(self.time, self.time[-1])
        edges = times[np.flatnonzero(np.diff(true.astype(int), prepend=0, append=0))]
        return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def pwl(points: Iterable[tuple[float, float]]) -> str:
    return "PWL(" + "\n+ ".join(f"{time:.9g} {value:.6g}" for time, value in points) + ")"


def steps(first: float, changes: Iterable[tuple[float, float]], edge_s: float = 1e-6) -> str:
    points = [(0.0, first)]
    for time, value in changes:
        points += [(time, points[-1][1]), (time + edge_s, value)]
    return pwl(points)


class Deck:
    """Every net that ends in GND is node 0: isolation is shown by the netlist, not simulated."""

    def __init__(self, title: str, corner: Corner) -> None:
        self.title = title
        self.corner = corner
        celsius = corner.get("celsius", 25)
        self._lines = [
            title,
            f".include {MODELS.name}",
            f".param celsius={celsius}",
            f".options temp={celsius} rshunt=1e12 itl4=100 abstol=1e-9 vntol=1e-5",
            ".model closes SW(vt=0.5 vh=-0.3 ron=0.01 roff=1e11)",
        ]

    def add(self, *lines: str) -> None:
        self._lines += lines

    def switch(self, name: str, a: str, b: str, control: str) -> None:
        self.add(f"S{name} {a} {b} {name}_on 0 closes", f"V{name} {name}_on 0 {control}")

    def place(
        self, components: Iterable[Component], faults: Sequence[Fault] = (), prefix: str = ""
    ) -> None:
        for each in components:
            if not each.kind.model:
                continue
            name = prefix + each.reference
            nodes = {pin: f"{name}_{pin}" for _, pin, _ in each.kind.pins}
            nodes |= {pin: node(net, prefix) for pin, net in each.nets.items()}
            values = {key: sum(ends) / 2 for key, ends in each.kind.spread.items()}
            for key, value in self.corner.items():
                if key.startswith(f"{each.reference}."):
                    values[key.partition(".")[2]] = value
            for n, fault in enumerate(f for f in faults if f.part is each):
                self._break(f"fault{name}_{n}", fault, nodes)
                values |= fault.values
            settings = " ".join(f"{key}={value:.6g}" for key, value in values.items())
            self.add(
                f"* {each.block}: {each.name}",
                f"X{name} {' '.join(nodes.values())} {each.kind.model} {settings}",
            )

    def _break(self, name: str, fault: Fault, nodes: dict[str, str]) -> None:
        def control(after: int) -> str:
            return steps(1 - after, [(fault.at_s, after)], 1e-5) if fault.at_s else str(after)

        if fault.shorted:
            self.switch(name, nodes[fault.shorted[0]], nodes[fault.shorted[1]], control(1))
        if fault.opened:
            self.switch(name, nodes[fault.opened], f"{name}_cut", control(0))
            nodes[fault.opened] = f"{name}_cut"
            self.add(f"C{name} {name}_cut 0 5p")
            if fault.drifts_to:
                self.add(f"R{name} {name}_cut {nodes[fault.drifts_to]} 10Meg")

    def text(self, analysis: str, saved: Iterable[str]) -> str:
        return "\n".join([*self._lines, f".save {' '.join(saved)}", analysis, ".end", ""])


def node(net: str, prefix: str = "") -> str:
    return "0" if net.endswith("GND") else prefix + net


class Simulator:
    """Keeps each deck in `folder`, beside the models, so that any can be run again by hand."""

    def __init__(self, folder: Path, jobs: int = 1) -> None:
        self.folder = folder
        self._jobs = jobs
        folder.mkdir(parents=True, exist_ok=True)
        (folder / MODELS.name).write_bytes(MODELS.read_bytes())

    def each(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        with ThreadPoolExecutor(self._jobs) as pool:
            return list(pool.map(work, items))

    def run(self, deck: Deck, analysis: str, nets: Iterable[str], *currents: str) -> Waves:
        saved = [*(f"v({net})" for net in nets), *(f"i({source})" for source in currents)]
        path = self.folder / (re.sub(r"[^\w.+]+", "-", deck.title) + ".cir")
        for solver in _SOLVERS:
            path.write_text(deck.text(f".options {solver}\n{analysis}", saved), encoding="utf-8")
            raw, said = _ngspice(path)
            if raw:
                return _read(raw)
        raise SpiceError(f"{path}: ngspice failed:\n{said[-600:]}")


def _ngspice(deck: Path) -> tuple[bytes, str]:
    """The results, empty unless the run came to its end, and its messages."""
    with tempfile.TemporaryDirectory() as scratch:
        raw = Path(scratch, "out.raw")
        try:
            done = subprocess.run(
                ["ngspice", "-b", "-n", "-r", str(raw), deck.name],
                cwd=deck.parent,
                env=os.environ | {"OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"},
                capture_output=True,
                text=True,
                timeout=_PATIENCE_S,
            )
        except subprocess.TimeoutExpired:
            raise SpiceError(f"{deck}: ngspice took more than {_PATIENCE_S} s") from None
        ended = not done.returncode and raw.exists() and "aborted" not in done.stderr
        return raw.read_bytes() if ended else b"", done.stderr


def _read(raw: bytes) -> Waves:
    head, _, body = raw.partition(b"Binary:\n")
    names = re.findall(r"^\t\d+\t(\S+)", head.decode(), re.MULTILINE)
    table = np.frombuffer(body, np.float64).reshape(-1, len(names))
    return Waves({name: table[:, n] for n, name in enumerate(names)})
