"""The processor's frequency as the program sets it, and the real time that follows from it.

rp2040py's own clock moves by CYCLE_NS with each of the processor's cycles, whatever the frequency.
So here it only counts cycles, for the processor, PIO and DMA. All else goes by `RealTime`.
"""

from collections.abc import Callable
from typing import Any

from rp2040py.peripherals.peripheral import BasePeripheral

CYCLE_NS = 8

_CRYSTAL_HZ = 12_000_000
_RING_HZ = 6_500_000  # assumed; it drives only the first instructions after a reset

# A PLL's registers
_STATUS, _POWER, _FEEDBACK, _POST_DIVIDERS = 0x0, 0x4, 0x8, 0xC
_LOCKED = 1 << 31
_FROM_CRYSTAL = 2  # in CLK_REF_CTRL


class RealTime:
    """Stands in for rp2040py's clock in each peripheral that the system clock does not drive."""

    def __init__(self, cycles: Any) -> None:  # noqa: ANN401 - rp2040py's clock
        self.cycles = cycles
        self.hz: float = _RING_HZ
        self.rate = self.hz * CYCLE_NS / 1e9  # of rp2040py's clock, against real time
        self._changed_ns = self._changed_at = 0.0  # in real time, and by rp2040py's clock
        self._alarms: list[_Alarm] = []

    @property
    def nanos(self) -> float:
        at: float = self.cycles.nanos
        return self._changed_ns + (at - self._changed_at) / self.rate

    def create_alarm(self, callback: Callable[[], None]) -> "_Alarm":
        self._alarms.append(alarm := _Alarm(self, callback))
        return alarm

    def set_hz(self, hz: float) -> None:
        """Each waiting alarm keeps its moment in real time."""
        if hz == self.hz:
            return
        at, old_rate = self.cycles.nanos, self.rate
        self._changed_ns, self._changed_at = self.nanos, at
        self.hz, self.rate = hz, hz * CYCLE_NS / 1e9
        for alarm in self._alarms:
            if alarm.due_at > at:
                alarm.schedule((alarm.due_at - at) / old_rate)


class _Alarm:
    __slots__ = ("_alarm", "_time", "due_at")

    def __init__(self, time: RealTime, callback: Callable[[], None]) -> None:
        self.due_at = 0.0  # by rp2040py's clock
        self._time = time
        self._alarm = time.cycles.create_alarm(callback)

    def schedule(self, delta_ns: float) -> None:
        ahead = delta_ns * self._time.rate
        self.due_at = self._time.cycles.nanos + ahead
        self._alarm.schedule(ahead)

    def cancel(self) -> None:
        self.due_at = 0.0
        self._alarm.cancel()


class Pll(BasePeripheral):  # type: ignore[misc]
    """Multiplies the crystal's frequency. It locks at once."""

    def __init__(self, mcu: Any, name: str) -> None:  # noqa: ANN401 - rp2040py's
        super().__init__(mcu, name)
        self.reset()

    @property
    def hz(self) -> float:
        words = self._words
        first, second = words[_POST_DIVIDERS] >> 16 & 7, words[_POST_DIVIDERS] >> 12 & 7
        return _CRYSTAL_HZ * (words[_FEEDBACK] & 0xFFF) / ((words[_STATUS] & 0x3F) * first * second)

    def reset(self) -> None:
        self._words = {_STATUS: 1, _POWER: 0x2D, _FEEDBACK: 0, _POST_DIVIDERS: 0x77000}

    def read_uint32(self, offset: int) -> int:
        return self._words[offset] | (_LOCKED if offset == _STATUS else 0)

    def write_uint32(self, offset: int, value: int) -> None:
        self._words[offset] = value


def system_hz(clocks: Any, system_pll: Pll, usb_pll: Pll) -> float:  # noqa: ANN401 - rp2040py's
    """Follows the selectors and the divider of the chip's CLOCKS block."""
    if clocks.sys_ctrl & 1:
        source_hz = (system_pll.hz, usb_pll.hz, _RING_HZ, _CRYSTAL_HZ)[clocks.sys_ctrl >> 5 & 7]
    else:
        source_hz = _CRYSTAL_HZ if clocks.ref_ctrl & 3 == _FROM_CRYSTAL else _RING_HZ
    return float(source_hz * 256 / clocks.sys_div)
