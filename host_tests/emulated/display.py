"""Reads a pin's levels, and the display's serial line off its pin."""

from bisect import bisect_right

from rp2040py.gpio_pin import GPIOPinState

from axlecount.boards.pico import pins

BIT_NS = 1e9 / pins.DISPLAY_BAUD


def levels_of(chip, pin):
    levels = []
    chip.mcu.gpio[pin].add_listener(lambda level, _: levels.append((chip.now_ns, level)))
    return levels


class Display:
    def __init__(self, chip):
        self._edges = [(0, True)]
        chip.mcu.gpio[pins.DISPLAY].add_listener(
            lambda state, _: self._edges.append((chip.now_ns, state != GPIOPinState.LOW))
        )

    def text(self):
        """With | in place of each command."""
        data, free_ns = bytearray(), 0
        for start_ns, high in self._edges:
            if not high and start_ns >= free_ns:
                data.append(sum(self._level(start_ns + (1.5 + n) * BIT_NS) << n for n in range(8)))
                free_ns = start_ns + 9.5 * BIT_NS
        return data.replace(b"\xfe\x80", b"|").replace(b"\xfe\xc0", b"|").decode("ascii", "replace")

    def _level(self, time_ns):
        return self._edges[bisect_right(self._edges, (time_ns, True)) - 1][1]
