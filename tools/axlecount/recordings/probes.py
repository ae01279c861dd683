"""Which of an instrument's probes is on which of a site's signals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from axlecount.errors import InputError
from axlecount.files.text import notice
from axlecount.files.trace import SignalNames
from axlecount.model.signals import signals
from axlecount.model.station import Layout
from axlecount.recordings.labels import parts, plain, short
from axlecount.recordings.recording import Recording
from axlecount.words import folded, listed, normal, quoted, suggestion


@dataclass(frozen=True)
class Wiring:
    """As the user typed it."""

    mapped: Sequence[str] = ()  # PROBE=SIGNAL
    inverted: Sequence[str] = ()  # probes or signals


class Connection(NamedTuple):
    probe_of: dict[str, int]  # by signal
    inverted: set[int]


def connect(recording: Recording, wiring: Wiring, site: Layout, pairs: int) -> Connection:
    probe_of = _connect(recording, wiring.mapped, site, pairs)
    _check_coverage(recording, probe_of, site)
    return Connection(probe_of, {_inverted(recording, name, probe_of) for name in wiring.inverted})


def _connect(
    recording: Recording, mapped: Sequence[str], site: Layout, pairs: int
) -> dict[str, int]:
    """The probe of each signal: as mapped, or else the one that bears its name."""
    names = SignalNames(site, pairs)
    probe_of: dict[str, int] = {}
    for entry in mapped:
        probe, equals, name = entry.rpartition("=")
        try:
            if not equals:
                raise ValueError("write it as PROBE=SIGNAL")
            signal = names.find(name)
            if signal in probe_of:
                raise ValueError(f"{signal} has a probe already")
            probe_of[signal] = _probe(recording, probe)
        except ValueError as error:
            raise InputError(f"--map {quoted(entry)}: {error}", recording.path) from None
    for signal, index in _by_name(recording, signals(site, pairs), set(probe_of.values())):
        probe_of.setdefault(signal, index)
    return probe_of


def _by_name(recording: Recording, known: list[str], taken: set[int]) -> Iterator[tuple[str, int]]:
    """A probe's name may be spelt loosely, as long as that fits one signal and no other probe."""
    bare = [plain(parts(probe)[0]) for probe in recording.probes]
    named, meant = Counter(bare), Counter(map(plain, known))
    loose = {name: at for at, name in enumerate(bare) if named[name] == meant[name] == 1}
    exact = {normal(probe): at for at, probe in reversed(list(enumerate(recording.probes)))}
    for signal in known:
        probe = exact.get(signal, loose.get(plain(signal)))
        if probe is not None and probe not in taken:
            yield signal, probe


def _probe(recording: Recording, name: str) -> int:
    found = [at for at, probe in enumerate(recording.probes) if folded(probe) == folded(name)]
    if not found and short(name):
        spellings = (short(name), plain(name))
        found = [at for at, probe in enumerate(recording.probes) if short(probe) in spellings]
    if len(found) > 1:
        raise ValueError(f"{len(found)} probes are named {quoted(name)}")
    if not found:
        raise ValueError(f"there is no probe {quoted(name)}; {_listed(recording)}")
    return found[0]


def _listed(recording: Recording) -> str:
    return "the recording has " + (", ".join(map(quoted, recording.probes[:24])) or "none")


def _inverted(recording: Recording, name: str, probe_of: dict[str, int]) -> int:
    """The mapped probe that has this name, or is on the signal of this name."""
    known = probe_of | {recording.probes[probe]: probe for probe in probe_of.values()}
    for spelling in (folded, short):
        found = {probe for each, probe in known.items() if spelling(each) == spelling(name)}
        if len(found) == 1:
            return found.pop()
    cause = f"--invert {quoted(name)}: no such probe is mapped; {suggestion(name, known)}"
    raise InputError(cause, recording.path)


def _check_coverage(recording: Recording, probe_of: dict[str, int], site: Layout) -> None:
    """A missing line would look like a dead sensor, and lead the maintainer astray."""
    if not probe_of:
        example = f"--map PROBE={site.points[0]}.s1"
        cause = f"no probe is named after a signal; map them like {example}: {_listed(recording)}"
        raise InputError(cause, recording.path)
    wired = {signal.rpartition(":")[2] for signal in probe_of}
    for point in site.points:
        missing = [line for line in (f"{point}.s1", f"{point}.s2") if line not in wired]
        if len(missing) == 1:
            cause = f"{missing[0]} has no probe, and a point needs both systems; add a --map"
            raise InputError(cause, recording.path)
    if blind := [point for point in site.points if f"{point}.s1" not in wired]:
        notice(f"{recording.path}: no probes, so no wheel will be seen, at {listed(blind)}")
