"""One emulated Pico: its flash, its time, and nothing that is wired to it."""

import operator
import struct
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from littlefs import LittleFS, UserContext
from rp2040py.clock.simulation_clock import SimulationClock
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import UF2_BLOCK_SIZE, decode_block
from rp2040py.execute_batch import execute_batch
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals.clocks import CLK_REF_CTRL, CLK_SYS_CTRL, CLK_SYS_DIV
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from axlecount.boards.pico import package
from axlecount.emulator.clocks import Pll, RealTime, system_hz
from axlecount.emulator.peripherals import PacedPio, PacedUart, RingOscillator
from axlecount.errors import InputError

_FILES_START = 0xA0000
_FILES_BLOCKS = 352
_BLOCK_BYTES = 4096
_FILES = slice(_FILES_START, _FILES_START + _FILES_BLOCKS * _BLOCK_BYTES)

# Keys of `RP2040.peripherals`
_PIOS = (0x50200, 0x50300)
_PLLS = (0x40028, 0x4002C)
_UARTS = (0x40034, 0x40038)
_RING_OSCILLATOR = 0x40060


def load_image(uf2: Path) -> bytes:
    """The start of flash, as the UF2 file fills it."""
    advice = "download RPI_PICO v{}.{} from micropython.org".format(*package.MICROPYTHON)
    image = bytearray(b"\xff" * _FILES_START)
    with uf2.open("rb") as file:
        while data := file.read(UF2_BLOCK_SIZE):
            try:
                block = decode_block(data)
            except (ValueError, struct.error):
                raise InputError(f"not a whole UF2 image; {advice}", uf2) from None
            start = block.flash_address - FLASH_START_ADDRESS
            if not 0 <= start <= len(image) - len(block.payload):
                raise InputError(f"an image for another board; {advice}", uf2)
            image[start : start + len(block.payload)] = block.payload
    version = "MicroPython v{}.{}.".format(*package.MICROPYTHON)
    if version.encode() not in image or package.MACHINE.encode() not in image:
        raise InputError(f"not the MicroPython that the board needs; {advice}", uf2)
    return bytes(image)


class _Mcu(RP2040):  # type: ignore[misc]
    """Gives its peripherals real time for a clock.

    It shows `execute_batch` no PIO blocks to step, since `PacedPio` does that.
    """

    batch_starts = False

    def __init__(self) -> None:
        self._time = RealTime(SimulationClock())
        super().__init__(self._time.cycles)
        for channel in self.dma.channels:
            channel.transfer_alarm = self._time.cycles.create_alarm(channel.transfer)

    @property
    def clock(self) -> RealTime:
        return self._time

    @property
    def pio(self) -> list[Any]:
        hidden, self.batch_starts = self.batch_starts, False
        return [] if hidden else self._blocks

    @pio.setter
    def pio(self, blocks: list[Any]) -> None:
        self._blocks = blocks


class _Run:
    """What `execute_batch` needs of a simulator."""

    __slots__ = ("clock", "rp2040", "stopped")

    def __init__(self, mcu: _Mcu) -> None:
        self.rp2040 = mcu
        self.clock = mcu.clock.cycles
        self.stopped = False

    def stop(self) -> None:
        self.stopped = True


class Chip:
    def __init__(self, image: bytes, files: Mapping[str, bytes], seed: int | None = 0) -> None:
        """With no seed, its random bits are stuck."""
        self.mcu = mcu = _Mcu()
        self.hangs = False  # the processor stands still, and all around it goes on
        self.on_watchdog: Callable[[], None] = lambda: None
        mcu.watchdog.on_watchdog_trigger = self._watchdog_fired
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        mcu.flash[: len(image)] = image
        mcu.flash[_FILES] = _file_system(files)
        mcu.simulator = self._run = _Run(mcu)
        self._end = mcu.clock.create_alarm(self._run.stop)
        mcu.uart = [PacedUart(uart) for uart in mcu.uart]
        mcu.peripherals.update(zip(_UARTS, mcu.uart, strict=True))
        pios = [PacedPio(pio, mcu.clock.cycles) for pio in mcu.pio]
        mcu.peripherals.update(zip(_PIOS, pios, strict=True))
        self._plls = Pll(mcu, "PLL_SYS"), Pll(mcu, "PLL_USB")
        mcu.peripherals.update(zip(_PLLS, self._plls, strict=True))
        for register in (CLK_REF_CTRL, CLK_SYS_CTRL, CLK_SYS_DIV):
            self.watch(mcu.clocks, register, lambda _: self._follow_clocks())
        mcu.peripherals[_RING_OSCILLATOR] = RingOscillator(mcu, seed)
        _speed_up(mcu)
        mcu.leave_reset()

    @property
    def now_ns(self) -> float:
        return self.mcu.clock.nanos

    @property
    def hz(self) -> float:
        """The processor's frequency now."""
        return self.mcu.clock.hz

    def run_until(self, time_ns: float) -> None:
        ahead_ns = time_ns - self.now_ns
        if ahead_ns <= 0:
            return
        self._run.stopped = False
        self._end.schedule(ahead_ns)
        while not self._run.stopped:
            if self.hangs:
                self._run.clock.tick(self._run.clock.nanos_to_next_alarm)
            else:
                self.mcu.batch_starts = True
                execute_batch(self._run, 1)

    def power_up_late(self, late_ns: float) -> None:
        """For a chip that has not yet run."""
        self.hangs = True
        self.run_until(late_ns)
        self.hangs = False

    def watch(self, peripheral: Any, offset: int, watcher: Callable[[int], None]) -> None:  # noqa: ANN401
        """Calls the watcher with each value that the program writes to a register."""
        write = peripheral.write_uint32

        def watched(written_offset: int, value: int) -> None:
            write(written_offset, value)
            if written_offset == offset:
                watcher(value)

        peripheral.write_uint32 = watched

    def cycle_power(self) -> None:
        self.mcu.enter_reset()
        self.mcu.watchdog.write_uint32(0, 0)
        self.mcu.watchdog.reset()
        self._restart()

    def _watchdog_fired(self) -> None:
        self.mcu.enter_reset(from_watchdog=True)
        self.mcu.watchdog.write_uint32(0, 0)  # it stays off until the program arms it again
        self._restart()
        self.on_watchdog()

    def _restart(self) -> None:
        for pll in self._plls:
            pll.reset()
        self._follow_clocks()
        self.mcu.leave_reset()

    def _follow_clocks(self) -> None:
        """A PLL is set up while it is not selected, so its own registers need no watching."""
        self.mcu.clock.set_hz(system_hz(self.mcu.clocks, *self._plls))

    def files(self) -> dict[str, bytes]:
        """What the board's file system holds now."""
        system = _littlefs(bytearray(self.mcu.flash[_FILES]))
        found = {}
        for folder, _, names in system.walk("/"):
            for name in names:
                path = str(PurePosixPath(folder, name)).lstrip("/")
                with system.open(path, "rb") as file:
                    found[path] = file.read()
        return found


def _speed_up(mcu: _Mcu) -> None:
    """Halves the time of a run, and changes nothing in it.

    rp2040py's compiled core looks up a bound method for every memory access, to see whether it is
    overridden. One that is stored on the object need not be made each time.
    """
    for access in ("read", "write"):
        for bits in (8, 16, 32):
            name = f"{access}_uint{bits}"
            setattr(mcu, name, getattr(mcu, name))
    mcu.core.bl_taken = operator.is_  # a debugger's hook: any compiled function of two arguments


def _file_system(files: Mapping[str, bytes]) -> bytearray:
    blocks = bytearray(b"\xff" * _FILES_BLOCKS * _BLOCK_BYTES)
    system = _littlefs(blocks)
    for path, data in files.items():
        system.makedirs(str(PurePosixPath("/", path).parent), exist_ok=True)
        with system.open(path, "wb") as file:
            file.write(data)
    return blocks


def _littlefs(blocks: bytearray) -> LittleFS:
    """Mounts the blocks, which it formats if they are blank."""
    return LittleFS(
        UserContext(buffer=blocks),
        block_size=_BLOCK_BYTES,
        block_count=_FILES_BLOCKS,
        prog_size=256,
    )
