"""The processor's clock: how the board code raises it, and how the emulator follows it."""

from itertools import pairwise

import pytest
from rp2040py.peripherals import clocks, ssi, vreg_and_chip_reset

from axlecount.boards.pico import pins
from axlecount.emulator.chip import Chip
from axlecount.image.compile import compile_module, source
from host_tests.emulated.display import levels_of

CLOCK = "boards/pico/clock.py"
# Each change of the LED ends a step: a fixed piece of work, a sleep, and the watchdog's time.
STEPS = """
import machine, time
led = machine.Pin("LED", machine.Pin.OUT, value=1)
for _ in range(2000):
    pass
led.toggle()
time.sleep_ms(20)
led.toggle()
machine.WDT(timeout=30)
time.sleep(1)
"""


def chip_with(image, program):
    module = compile_module(CLOCK, source(CLOCK), "pico")
    return Chip(image, {"boot.py": program.encode(), "clock.mpy": module})


def test_the_voltage_rises_and_settles_before_the_clock_and_the_flash_keeps_its_pace(image):
    chip = chip_with(image, "import clock; clock.speed_up(); open('x', 'w').close()")
    mcu, voltages, speeds = chip.mcu, [], []

    def note_speed(_):
        speeds.append((chip.now_ns, chip.hz, mcu.ssi.read_uint32(ssi.SSI_BAUDR)))

    chip.watch(
        mcu.vreg_and_chip_reset,
        vreg_and_chip_reset.VREG,
        lambda value: voltages.append((chip.now_ns, value)),
    )
    chip.watch(mcu.clocks, clocks.CLK_SYS_CTRL, note_speed)
    chip.run_until(0.2e9)
    ((raised_ns, regulator),) = voltages
    assert regulator == 0xC1, "1.15 V, and still switched on"
    fast_ns, hz, flash_divider = next(each for each in speeds if each[1] > 125e6)
    assert (hz, flash_divider) == (200e6, 4)
    assert fast_ns - raised_ns >= 1e6
    assert "x" in chip.files()
    assert (chip.hz, mcu.ssi.read_uint32(ssi.SSI_BAUDR)) == (200e6, 4), "after a write to flash"


def steps_ms(image, first):
    chip = chip_with(image, first + STEPS)
    led, fired_ns = levels_of(chip, pins.LED), []
    chip.on_watchdog = lambda: fired_ns.append(chip.now_ns)
    while not fired_ns:
        assert chip.now_ns < 0.5e9
        chip.run_until(chip.now_ns + 1e6)
    moments = [at for at, _ in led if at < fired_ns[0]][-3:] + fired_ns
    return [(end - start) / 1e6 for start, end in pairwise(moments)]


def test_work_takes_the_time_of_the_clock_that_was_set_and_timers_keep_theirs(image):
    slow, fast = steps_ms(image, ""), steps_ms(image, "import clock; clock.speed_up()")
    assert slow[0] / fast[0] == pytest.approx(200 / 125, rel=0.03)
    assert slow[1:] == pytest.approx([20, 30], abs=0.3)
    assert fast[1:] == pytest.approx([20, 30], abs=0.3)


def test_an_alarm_keeps_its_moment_when_the_clock_changes(image):
    chip, rung_ns = chip_with(image, "import clock; clock.speed_up()"), []
    chip.mcu.clock.create_alarm(lambda: rung_ns.append(chip.now_ns)).schedule(0.15e9)
    chip.run_until(0.2e9)
    assert (chip.hz, rung_ns) == (200e6, [pytest.approx(0.15e9, abs=10)])
