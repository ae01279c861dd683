"""Test mode: a made-up train stands in for the wheel sensors, and no relay is ever driven.

Both channels see the reset key at the same moment, so its release starts the train in both. The
train passes every point in both directions, and leaves every section empty.
"""

import json

import micropython
from micropython import const

from firmware import board

from ..package import ROOTED_FOLDER
from .board import Pico
from .route import signals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ..board import Start

_AT_REST = const(0o4444)  # `ok` at all four points


class ExercisedPico(Pico):
    test_mode = True

    def __init__(self, site: "dict[str, Any]", start: "Start") -> None:
        super().__init__(site, start)
        with open(ROOTED_FOLDER + "/positions.json") as file:
            self._signals = signals(site, json.load(file)["metres"])
        self._step = len(self._signals)
        self._cycle = 0

    def drive(self, outputs: int) -> None:
        """The drive pins stay low: in this mode they are not even connected to PIO."""

    def read_contacts(self) -> int:
        contacts = Pico.read_contacts(self)
        if contacts & board.KEY_PRESSED:
            self._step = self._cycle = 0
        return contacts

    def read_samples(self, samples: "array[int]") -> int:
        count = Pico.read_samples(self, samples)
        _overwrite(samples, count, _AT_REST | self._damped(), board.TEST_LINE)
        return count

    def _damped(self) -> int:
        if self._step == len(self._signals):
            return 0
        lines, cycles = self._signals[self._step]
        self._cycle += 1
        if self._cycle == cycles:
            self._step += 1
            self._cycle = 0
        return lines


@micropython.viper
def _overwrite(samples: ptr16, count: int, lines: int, test_line: int) -> object:
    """Samples of the test pulse stay as they are, so the input stages are really tested."""
    for index in range(count):
        if not int(samples[index]) & test_line:
            samples[index] = lines
