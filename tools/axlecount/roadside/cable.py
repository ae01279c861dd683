"""The cable from an evaluator's contacts to its controller.

Nothing flows back to the evaluator, so the controller can follow it through time.
"""

from collections.abc import Iterable, Iterator
from typing import Protocol

from axlecount.firmware.evaluator.settings import CROSSING
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.controller import Controller
from axlecount.model.records import Output, Record
from axlecount.model.signals import Row
from axlecount.roadside import loops


class Follower(Protocol):
    """A controller's two channels, on the bench or on emulated chips."""

    controller: Controller

    def run(self, rows: Iterable[Row], until_us: int) -> Iterator[Record]: ...

    def apply(self, signal: str, value: int) -> None: ...


class Cable:
    def __init__(self, follower: Follower) -> None:
        self._follower = follower
        self._its_signals = follower.controller.start_values()
        self._holders: dict[str, set[str]] = {channel: set() for channel in CHANNELS}

    def takes(self, signal: str, value: int) -> bool:
        """Gives the controller what is its of a trace. True if the evaluator gets none of it."""
        channel, _, name = signal.rpartition(":")
        if name == "hold":
            self._hold(channel, "", value)
        elif name in self._its_signals or name == "reset_key":
            self._follower.apply(signal, value)
        return name in self._its_signals

    def following(self, records: Iterable[Record], until_us: int) -> Iterator[Record]:
        """The evaluator's records up to that time, with the controller's among them."""
        follower, holding = self._follower, self._follower.controller.holding_sections
        for record in records:
            yield from follower.run((), record.time_us)
            if isinstance(record, Output) and record.section == CROSSING:
                follower.apply(loops.CLEAR, record.clear)
                follower.apply(loops.OCCUPIED, record.occupied)
            elif isinstance(record, Output) and record.section in holding:
                self._hold("", record.section, 1 - record.clear)
            yield record
        yield from follower.run((), until_us)

    def _hold(self, channel: str, holder: str, holds: int) -> None:
        """The holders' contacts are in series."""
        for each in channel or CHANNELS:
            holders = self._holders[each]
            (holders.add if holds else holders.discard)(holder)
            self._follower.apply(f"{each}:hold", int(bool(holders)))
