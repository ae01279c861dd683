"""The crossing controller's cycle time, reaction time and heap on two emulated Picos."""

from collections.abc import Iterator, Sequence

from axlecount.emulator.controller import ControllerPair
from axlecount.firmware.tables import registers
from axlecount.model import messages
from axlecount.model.controller import LAMPS
from axlecount.model.records import Record
from axlecount.model.road import Road
from axlecount.model.signals import Row
from axlecount.progress import progress
from host_tests.benchmarks import pico_figures
from host_tests.benchmarks.figures import VARIES, Figure
from host_tests.rigging import controller_chips as quick

_POLL_US = 163_000  # as fast as the bus carries a status, and out of step with the cycle
_FAULTY_US = 1_700_000


def _polled(pair: ControllerPair, what: str, rows: Sequence[Row], until_us: int) -> list[Record]:
    records: list[Record] = []
    with progress(what) as show:
        for turn, time_us in enumerate(range(pair.now_us, until_us, _POLL_US)):
            unit = pair.controller.units[turn % 2]
            pair.office_write(messages.frame(unit, messages.READ_INPUT, 0, registers.STATUS_SIZE))
            next_us = min(time_us + _POLL_US, until_us)
            records += pair.run([row for row in rows if time_us <= row.time_us < next_us], next_us)
            show(next_us, until_us)
    return records


def figures(image: bytes) -> Iterator[Figure]:
    """Of SR 2. The office polls all the time."""
    pair, cycles_us = quick.quick_pair(image), list[float]()
    for cabinet in pair.cabinets:
        cabinet.on_cycle = cycles_us.append
    records = _polled(pair, "starting", quick.PASSAGE, quick.TRAIN_US)
    free_bytes = pico_figures.free_bytes(pair)
    records += _polled(pair, "a passage", quick.PASSAGE, quick.END_US)
    yield from pico_figures.cycles("A passage", pair, cycles_us)
    roads = [each for each in records if isinstance(each, Road) and each.time_us > quick.TRAIN_US]
    reaction_ms = (roads[0].time_us - quick.TRAIN_US) / 1000
    yield Figure("Evaluator's contacts to red lights", reaction_ms, "ms", 50, margin=VARIES)
    not_white = sum(light != "white" for light in roads[-1].lights.values())
    yield Figure("Signals not white after the train", not_white, "", 0)

    controller, now_us = pair.controller, pair.now_us
    faults = [Row(now_us, f"{name}.{lamp}", 0) for name in controller.signals for lamp in LAMPS]
    faults += [Row(now_us, f"{name}.down_contact_shorted", 1) for name in controller.barriers]
    faults += [Row(now_us, "mains", 0), Row(now_us, "controller.clear.open", 1)]
    cycles_us.clear()
    _polled(pair, "faults", faults, now_us + _FAULTY_US)
    yield from pico_figures.cycles("Many faults at once", pair, cycles_us)
    yield from pico_figures.heap(pair, free_bytes)
