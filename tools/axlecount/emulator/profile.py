"""Charges an emulated chip's time to the Python functions that it runs.

It watches the processor's calls from outside, so the program runs no differently. MicroPython
enters a function by an indirect call whose first argument is the function object, and has left it
when the stack is back where it was. A function's time includes the interpreter's work for it.
"""

from collections import Counter
from typing import Self

from rp2040py.memory_map import RAM_START_ADDRESS

from axlecount.emulator.chip import Chip
from axlecount.emulator.clocks import CYCLE_NS
from axlecount.emulator.heap import Heap
from axlecount.image import mpy
from axlecount.image.compile import source
from axlecount.image.source import dotted

_STACK_POINTER = 13
_CODE_WORD = 3  # of a function object
_OUTSIDE = "(main loop and sleep)"


class Profile:
    """A context manager, for a chip that is in service. Times are in µs."""

    def __init__(self, chip: Chip) -> None:
        self.own_us = Counter[str]()
        self.total_us = Counter[str]()  # with the functions that it calls
        self.calls = Counter[str]()
        self._core = chip.mcu.core
        self._registers = self._core.registers
        self._names = _function_objects(chip)
        self._frames: list[tuple[int, str, int]] = [(1 << 32, _OUTSIDE, 0)]
        self._own = Counter[str]()
        self._total = Counter[str]()
        self._clock = chip.mcu.clock.cycles
        self._ticks_per_us = CYCLE_NS * chip.hz / 1e6
        self._charged = int(self._clock.nanos)

    def __enter__(self) -> Self:
        self._hook, self._core.bl_taken = self._core.bl_taken, self._called
        return self

    def __exit__(self, *_: object) -> None:
        self._core.bl_taken = self._hook
        for charged, times in ((self._own, self.own_us), (self._total, self.total_us)):
            times.update({name: int(ticks / self._ticks_per_us) for name, ticks in charged.items()})

    def _called(self, _core: object, indirect: bool) -> None:
        stack, frames = self._registers[_STACK_POINTER], self._frames
        name = self._names.get(self._registers[0]) if indirect else None
        if name or stack >= frames[-1][0]:
            now = int(self._clock.nanos)
            self._own[frames[-1][1]] += now - self._charged
            self._charged = now
            while stack >= frames[-1][0]:
                _, left, entered = frames.pop()
                self._total[left] += now - entered
            if name and name != frames[-1][1]:
                frames.append((stack, name, now))
                self.calls[name] += 1


def _function_objects(chip: Chip) -> dict[int, str]:
    """The name of each loaded function, by the address of its object."""
    ram, heap = bytes(chip.mcu.sram), Heap(chip)
    codes = {}
    for path, compiled in chip.files().items():
        if path.endswith(".mpy"):
            path = path.removeprefix("lib/").removesuffix(".mpy") + ".py"
            for name, code in mpy.functions(source(path), compiled).items():
                at = -1
                while (at := ram.find(code, at + 1)) >= 0:
                    codes[RAM_START_ADDRESS + at] = f"{dotted(path).partition('.')[2]}:{name}"
    return {
        address: codes[words[_CODE_WORD]]
        for address, words in heap.objects().items()
        if words[_CODE_WORD] in codes
    }
