"""A run as values over time: what the plot and the VCD file both show."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from axlecount.firmware.tables import codes
from axlecount.firmware.tables.codes import INDICATOR_NAMES
from axlecount.model.records import Logged, Output, Record, Summary
from axlecount.model.road import LIGHTS, POSITIONS, Indicator, Road
from axlecount.model.signals import END, Row

ROAD = "road:"  # begins the name of a curve whose values are indices of its ASPECTS
ASPECTS = {"light": LIGHTS, "barrier": POSITIONS, "aspect": INDICATOR_NAMES}


class Change(NamedTuple):
    time_us: int
    name: str
    value: int


class Subject(NamedTuple):
    """What a picture has lanes for."""

    inputs: dict[str, int]  # each line, and its value at power-up
    section_names: tuple[str, ...]

    @property
    def systems(self) -> list[str]:
        return [name for name in self.inputs if name.endswith((".s1", ".s2"))]


def input_changes(rows: Iterable[Row], site: Subject) -> Iterator[Change]:
    """Each signal as each channel gets it, such as `A:P1.s1`, from its value at power-up on."""
    for name, value in site.inputs.items():
        yield from (Change(0, f"{channel}:{name}", value) for channel in codes.CHANNELS)
    for time_us, signal, value in rows:
        if ":" in signal:
            yield Change(time_us, signal, value)
        elif signal != END:
            yield from (Change(time_us, f"{c}:{signal}", value) for c in codes.CHANNELS)


def result_changes(record: Record) -> Iterator[Change]:
    """`T1.clear` and `T1.occupied` are contacts; `A:T1.state` and `A:T1.axles` a channel's."""
    if isinstance(record, Output):
        yield Change(record.time_us, f"{record.section}.clear", record.clear)
        yield Change(record.time_us, f"{record.section}.occupied", record.occupied)
    elif isinstance(record, Logged) and record.event.kind == "state":
        details = record.event.details
        name = f"{record.channel}:{details['section']}"
        yield Change(record.time_us, f"{name}.state", codes.STATE_NAMES.index(details["state"]))
        yield Change(record.time_us, f"{name}.axles", details["axles"])
    elif isinstance(record, Road):
        for kind, shown in (("light", record.lights), ("barrier", record.barriers)):
            for name, aspect in shown.items():
                yield Change(record.time_us, f"{ROAD}{name}.{kind}", ASPECTS[kind].index(aspect))
    elif isinstance(record, Indicator):
        aspect_code = INDICATOR_NAMES.index(record.aspect)
        yield Change(record.time_us, f"{ROAD}indicator.aspect", aspect_code)
    elif isinstance(record, Summary):
        for channel, status in record.channels.items():
            for name, section in status.sections.items() if status else ():
                yield Change(record.time_us, f"{channel}:{name}.axles", section.axles)
