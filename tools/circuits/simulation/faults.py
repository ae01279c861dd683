"""The ways in which a part is made to fail, and what a failure is called."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from axlecount.boards.reference import parts
from axlecount.boards.reference.netlist import Component

SAFE = "safe"  # it holds the output on the safe side, though nothing names it
FOUND = "found"  # a self-test names it
LATENT = "latent"  # everything still works, and nothing shows
DANGEROUS = "dangerous"
CLASSES = (SAFE, FOUND, LATENT, DANGEROUS)


@dataclass(frozen=True, eq=False)
class Fault:
    part: Component
    how: str
    opened: str = ""
    drifts_to: str = ""  # the pin whose level an open input takes
    shorted: tuple[str, ...] = ()
    values: dict[str, float] = field(default_factory=dict)
    at_s: float = 0

    def __str__(self) -> str:
        return f"{self.part.reference} {self.part.name}: {self.how}"


@dataclass(frozen=True)
class Verdict:
    fault: Fault
    rank: str  # one of CLASSES
    detail: str = ""  # the self-test, or what was seen


def of(components: Iterable[Component]) -> list[Fault]:
    return [fault for each in components if each.kind.model for fault in _of(each)]


def _of(part: Component) -> Iterator[Fault]:
    """Each pin open, and each pair of neighbouring pins shorted. Insulation is taken as sound."""
    kind = part.kind
    pins = [pin for _, pin, _ in kind.pins if pin in part.nets]
    if len(pins) == 2 or kind is parts.RELAY:  # its contacts are proof/contacts.py's
        yield Fault(part, "open", opened=pins[0])
        yield Fault(part, "short", shorted=(pins[0], pins[1]))
        return
    if kind.model == "converter":
        volts = sum(kind.spread["volts"]) / 2
        yield Fault(part, "open", opened="in")
        yield Fault(part, "short", shorted=("out", "out0"))
        for share in (0.6, 0.85, 1.25):
            yield Fault(part, f"{share:.0%} of its voltage", values={"volts": share * volts})
        return
    for pin in pins:
        if kind in (parts.OR, parts.NOR, parts.DRIVER) and pin in ("a", "b", "in"):
            yield Fault(part, f"{pin} open and low", opened=pin, drifts_to="gnd")
            yield Fault(part, f"{pin} open and high", opened=pin, drifts_to="vcc")
        else:
            yield Fault(part, f"{pin} open", opened=pin)
    for a, b in _neighbours(kind, pins):
        yield Fault(part, f"{a}-{b} short", shorted=(a, b))


def _neighbours(kind: parts.Kind, pins: list[str]) -> list[tuple[str, str]]:
    if len(pins) == 3:
        return list(itertools.combinations(pins, 2))
    pairs = [pair for pair in itertools.pairwise(pins) if pair != ("k", "out")]
    # An output transistor can break down to either rail, wherever the pins are.
    outputs = [p for _, p, function in kind.pins if function in ("output", "opencoll")]
    rails = [(pin, rail) for pin in outputs if pin in pins for rail in ("gnd", "vcc")]
    return pairs + [pair for pair in rails if pair not in pairs and pair[::-1] not in pairs]
