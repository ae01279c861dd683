"""The catalogue of faults that the campaign injects, and how each is put in and repaired."""

import random
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product

from axlecount.bench.bench import Bench
from axlecount.bench.inputs import LINES
from axlecount.bench.wire import Wire
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.site import Site
from axlecount.track.scenario import Hold
from host_tests.evidence.campaign import program_faults
from host_tests.evidence.campaign.fault import LASTING_US, Fault, Repair, pulse, put
from host_tests.evidence.campaign.program_faults import Program

Frames = Callable[[float, bytes], list[tuple[float, bytes]]]  # what arrives in place of a frame

_NOISE_US = 1_500_000
_GLITCHES_US = (150, 400, 1500, 2500, 6000, 15_000, 50_000)
_RECOVERIES_US = (150_000, 500_000, 1_500_000)


def catalogue(site: Site, program: Program, chance: random.Random) -> list[Fault]:
    faults = [fault for point in site.points for fault in _sensor(site, point)]
    for index in range(len(CHANNELS)):
        faults += _inputs(site, index)
        faults += (replace(fault, apart=True) for fault in _link(index))
        faults += program_faults.bits(index, program, chance)
        faults += program_faults.steps(index, program)
        faults += _processor(index)
        faults += _relays(site, index)
    for prefix, length_us in product(("", "A:", "B:"), (1000, 30_000, 1_000_000)):
        dip = partial(pulse, f"{prefix}supply", 0, length_us)
        faults.append(Fault("supply dip", f"{prefix}supply for {length_us} µs", holds=dip))
    return faults


def _noise(signal: str, lengths_us: range, gaps_us: range, start_us: int) -> list[Hold]:
    """Each pulse forces the line one way or the other, whatever the wheels do."""
    chance, holds, time_us = random.Random(start_us), list[Hold](), start_us
    while time_us < start_us + _NOISE_US:
        end_us = time_us + chance.choice(lengths_us)
        holds.append(Hold(time_us, end_us, signal, len(holds) % 2))
        time_us = end_us + chance.choice(gaps_us)
    return holds


_SPIKES = (range(10, 101), range(2000, 9000))
_NOISE = (range(100, 3000), range(100, 9000))


def _line(site: Site, point: str, line: str) -> int:
    return LINES[line] << LINES_PER_POINT * site.points.index(point)


def _stuck(line: int, value: int, sample: int) -> int:
    return sample | line if value else sample & ~line


def _swapped(a: int, b: int, sample: int) -> int:
    return sample ^ (a | b) if bool(sample & a) != bool(sample & b) else sample


def _shorted(a: int, b: int, sample: int) -> int:
    return sample | a | b if sample & (a | b) else sample


def _stage(channels: tuple[int, ...], stage: Callable[[int], int], bench: Bench) -> Repair:
    """On top of what an earlier fault does to the same inputs."""
    both = [bench.cabinets[index].inputs for index in channels]
    for inputs in both:
        inputs.stage = partial(_after, inputs.stage, stage)
    return lambda: [put(inputs, "stage", None) for inputs in both]


def _after(first: Callable[[int], int] | None, then: Callable[[int], int], sample: int) -> int:
    return then(first(sample) if first else sample)


def _sensor(site: Site, point: str) -> Iterator[Fault]:
    """Outdoors, so both channels see the same."""
    fault, ok = partial(Fault, part=point), f"{point}.ok"
    yield fault("sensor loop fault", ok, holds=partial(pulse, ok, 0, LASTING_US))
    yield fault("sensor loop chatters", ok, holds=partial(_chatter, ok))
    short = partial(_shorted, _line(site, point, "s1"), _line(site, point, "s2"))
    yield fault("sensor shorted", point, partial(_stage, (0, 1), short))
    fault = partial(fault, one_system=point)
    for signal in (f"{point}.s1", f"{point}.s2"):
        yield fault("sensor spikes", signal, holds=partial(_noise, signal, *_SPIKES), one_system="")
        yield fault("sensor system misses small wheels", signal, misses=signal)
        for value, kind in enumerate(("sensor system dead", "sensor system damped")):
            yield fault(kind, signal, holds=partial(pulse, signal, value, LASTING_US))
        for kind, lengths in (("glitch", _GLITCHES_US), ("system recovers", _RECOVERIES_US)):
            for value, length_us in product((0, 1), lengths):
                name = f"{signal} at {value} for {length_us} µs"
                yield fault(f"sensor {kind}", name, holds=partial(pulse, signal, value, length_us))


def _chatter(signal: str, start_us: int) -> list[Hold]:
    """Each dip is too short to be a fault by itself."""
    chance = random.Random(start_us)
    dip_us, every_us = chance.randrange(400, 1900), chance.randrange(2200, 10_000)
    starts = range(start_us, start_us + _NOISE_US, every_us)
    return [Hold(time_us, time_us + dip_us, signal, 0) for time_us in starts]


def _inputs(site: Site, index: int) -> Iterator[Fault]:
    channel, stage = CHANNELS[index], partial(partial, _stage, (index,))
    for point in site.points:
        fault = partial(Fault, part=point)
        for line in LINES:
            name, bit = f"{channel}:{point}.{line}", _line(site, point, line)
            for value in (0, 1):
                yield fault("input stuck", f"{name} at {value}", stage(partial(_stuck, bit, value)))
            yield fault("input spikes", name, holds=partial(_noise, name, *_SPIKES))
            yield fault("input noisy", name, holds=partial(_noise, name, *_NOISE))
        for a, b in combinations(LINES, 2):
            name, bits = f"{channel}:{point} {a} and {b}", [_line(site, point, n) for n in (a, b)]
            yield fault("input swapped", name, stage(partial(_swapped, *bits)))
            yield fault("input shorted", name, stage(partial(_shorted, *bits)))
    for value in (0, 1):
        stuck = partial(_stuck, 1 << 4 * LINES_PER_POINT, value)
        yield Fault("input stuck", f"{channel}: test line at {value}", stage(stuck))


def _wire(bench: Bench, index: int) -> Wire:
    link = bench.cabinets[index].link
    assert isinstance(link, Wire), "only channels in separate processes have a wire between them"
    return link


def _tamper(index: int, make: Callable[[], Frames], bench: Bench) -> Repair:
    wire, frames = _wire(bench, index), make()
    send = wire.send

    def tampered(time_us: float, data: bytes) -> None:
        for when_us, each in frames(time_us, data) if data else ():
            send(when_us, each)

    return put(wire, "send", tampered)


def _changed(change: Callable[[bytes], bytes], frames: float) -> Frames:
    left = [frames]

    def carry(time_us: float, data: bytes) -> list[tuple[float, bytes]]:
        left[0] -= 1
        return [(time_us, change(data) if left[0] >= 0 else data)]

    return carry


def _replayed(length: int) -> Frames:
    kept: deque[bytes] = deque()

    def carry(time_us: float, data: bytes) -> list[tuple[float, bytes]]:
        kept.append(data if len(kept) < length else kept.popleft())
        return [(time_us, kept[-1])]

    return carry


def _reordered() -> Frames:
    waiting: list[bytes] = []

    def carry(time_us: float, data: bytes) -> list[tuple[float, bytes]]:
        waiting.append(data)
        return [(time_us, waiting.pop()), (time_us, waiting.pop())] if len(waiting) == 2 else []

    return carry


def _late(delay_us: int) -> Frames:
    return lambda time_us, data: [(time_us + delay_us, data)]


def _loop_back(index: int, bench: Bench) -> Repair:
    own, peer = _wire(bench, index), _wire(bench, 1 - index)
    repairs = [put(peer, "send", own.send), put(own, "send", lambda *_: None)]
    return lambda: [repair() for repair in repairs]


def _link(index: int) -> Iterator[Fault]:
    name, tamper = f"toward {CHANNELS[index]}", partial(partial, _tamper, index)
    changes: dict[str, Callable[[bytes], bytes]] = {
        "lost": lambda data: b"",
        "a byte lost": lambda data: data[:20] + data[21:],
        "a byte repeated": lambda data: data[:40] + data[39:],
        "bytes reordered": lambda data: data[8:12] + data[4:8] + data[:4] + data[12:],
        "a bit flipped": lambda data: data[:50] + bytes([data[50] ^ 3]) + data[51:],
    }
    for how, change in changes.items():
        yield Fault("link, one bad frame", f"{name}, {how}", tamper(partial(_changed, change, 1)))
        yield Fault("link, bad frames", f"{name}, {how}", tamper(partial(_changed, change, 1e9)))
    yield Fault("link, frames doubled", name, tamper(partial(_changed, lambda data: data * 2, 1e9)))
    yield Fault("link, frames reordered", name, tamper(_reordered))
    yield Fault("link, 20 ms late", name, tamper(partial(_late, 20_000)))
    yield Fault("link looped back", CHANNELS[index], partial(_loop_back, index))
    for length in (1, 5):
        yield Fault(
            "link, old frames", f"{name}, {length} of them", tamper(partial(_replayed, length))
        )
    for delay_us in (100_000, 500_000):
        yield Fault("link, too late", f"{name}, {delay_us} µs", tamper(partial(_late, delay_us)))


def _set(index: int, name: str, value: object, bench: Bench) -> Repair:
    return put(bench.cabinets[index], name, value)


def _crystal(index: int, factor: float, bench: Bench) -> Repair:
    return _set(index, "sample_us", bench.cabinets[index].sample_us / factor, bench)


def _restart(index: int, bench: Bench) -> Repair:
    bench.restart(CHANNELS[index])
    return lambda: None


def _processor(index: int) -> Iterator[Fault]:
    channel = CHANNELS[index]
    for factor in (0.5, 0.95, 1.05, 2):
        crystal = partial(_crystal, index, factor)
        yield Fault("crystal fast or slow", f"{channel} × {factor}", crystal, part="crystal")
    for rate in (0, 0.5, 0.99, 1.01, 1.5):
        clock = partial(_set, index, "clock_rate", rate)
        yield Fault("clock fast, slow or stopped", f"{channel} × {rate}", clock)
    for length_us in (25_000, 100_000, LASTING_US):
        hang = partial(pulse, f"{channel}:running", 0, length_us)
        yield Fault("hang", f"{channel} for {length_us} µs", holds=hang)
    yield Fault("restart", channel, partial(_restart, index))
    yield Fault("sampler overrun", channel, partial(_set, index, "overruns", True))


def _dead(index: int, output: int, bench: Bench) -> Repair:
    return put(bench.relays.relays[index][output], "dead", True)


def _relays(site: Site, index: int) -> Iterator[Fault]:
    for number, output in enumerate(site.outputs()):
        name, fault = f"{CHANNELS[index]}:{output}", partial(Fault, part=output)
        yield fault("relay welded", name, holds=partial(pulse, f"{name}.welded", 1, LASTING_US))
        yield fault("relay dead", name, partial(_dead, index, number))
        for way in ("up", "down"):
            stuck = partial(_set, index, f"read_as_{way}", 1 << number)
            yield fault("read-back stuck", f"{name} {way}", stuck)
