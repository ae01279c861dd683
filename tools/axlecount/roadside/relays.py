"""The relays of both channels, and the contact lines that they make.

The times are the reference board's latest fall and earliest pick, simulated, so the bench shows
clear for as long as any such relay could. `make circuits` and a test hold them against SPICE.
Its contacts are force-guided: the break contact is closed exactly when the make contact is open.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from axlecount.model.records import Output

HOLD_US = 30_000
MOVE_US = 10_000
PICK_US = 21_000


@dataclass(slots=True)
class Relay:
    up: bool = False
    welded: bool = False  # it no longer falls
    dead: bool = False  # it takes no drive
    picks_us: float = math.inf
    falls_us: float = -math.inf

    def next_move_us(self) -> float:
        if not self.up:
            return self.picks_us
        return math.inf if self.welded else self.falls_us


class Relays:
    """Channels are 0 and 1. Call `advance` for a time before anything else at that time."""

    def __init__(self, outputs: Sequence[str]) -> None:
        self.outputs = tuple(outputs)
        self.relays = [[Relay() for _ in outputs] for _ in range(2)]
        self.up = [0, 0]  # each channel's read-back, as a mask of outputs
        self.due_us = math.inf  # no relay moves before this

    def at_power_up(self) -> list[Output]:
        return [self._lines(0, output) for output in range(len(self.outputs))]

    def edge(self, channel: int, outputs: int, time_us: float) -> None:
        """A drive edge for each output in the mask."""
        for relay in self.relays[channel]:
            if outputs & 1 and not relay.dead:
                relay.falls_us = time_us + HOLD_US + MOVE_US
                if not relay.up and relay.picks_us == math.inf:
                    relay.picks_us = time_us + PICK_US
                    self.due_us = min(self.due_us, relay.picks_us)
            outputs >>= 1

    def steady_until_us(self, channel: int, outputs: int, next_cycle_us: float) -> float:
        """None of the channel's relays moves before then, if each cycle drives these outputs."""
        until_us = math.inf
        for relay in self.relays[channel]:
            if not outputs & 1 or relay.dead:
                until_us = min(until_us, relay.next_move_us())
            elif not relay.up or relay.falls_us <= next_cycle_us:
                until_us = min(until_us, relay.next_move_us(), next_cycle_us)
            outputs >>= 1
        return until_us

    def weld(self, channel: int, output: str, welded: bool, time_us: float) -> None:
        relay = self.relays[channel][self.outputs.index(output)]
        if relay.welded and not welded:
            relay.falls_us = max(relay.falls_us, time_us + MOVE_US)
            self.due_us = min(self.due_us, relay.falls_us)
        relay.welded = welded

    def advance(self, time_us: float) -> list[Output]:
        """Moves the relays up to this time, and returns each change of the lines."""
        changes = []
        while self.due_us <= time_us:
            self.due_us, channel, output = min(
                (relay.next_move_us(), channel, output)
                for channel, relays in enumerate(self.relays)
                for output, relay in enumerate(relays)
            )
            if self.due_us <= time_us:
                relay = self.relays[channel][output]
                relay.up, relay.picks_us = not relay.up, math.inf
                self.up[channel] ^= 1 << output
                if self.relays[1 - channel][output].up:
                    changes.append(self._lines(round(self.due_us), output))
        return changes

    def _lines(self, time_us: int, output: int) -> Output:
        a, b = (relays[output] for relays in self.relays)
        makes_in_series, breaks_in_parallel = a.up and b.up, not a.up or not b.up
        return Output(time_us, self.outputs[output], int(makes_in_series), int(breaks_in_parallel))
