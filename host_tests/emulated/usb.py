"""Plugs an emulated Pico into a command."""

import os
import subprocess
import sys
import tty
from contextlib import suppress
from pathlib import Path

from rp2040py.usb.cdc import USBCDC

from axlecount.emulator.pair import EvaluatorCabinet

# The emulated chip is far slower than a real one, so the command's time limits must be too.
_SLOW_CLOCK = "import sys, time; real = time.monotonic; time.monotonic = lambda *_: real() / 50; "
_PATHS = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
_ENVIRONMENT = os.environ | {"PYTHONPATH": os.pathsep.join(_PATHS)}


def program(module):
    """The command that runs a module's `main`."""
    return sys.executable, "-c", f"{_SLOW_CLOCK}from {module} import main; sys.exit(main())"


def on_usb(chip, command, folder, status=0):
    """Runs the command, with PORT as the chip's serial port. The board has no supply but USB."""
    EvaluatorCabinet(chip, 2).set_supply_mv(0)
    master, slave = os.openpty()
    tty.setraw(slave)
    os.set_blocking(master, False)
    usb, connected = USBCDC(chip.mcu.usb_ctrl), []
    usb.on_device_connected = lambda: connected.append(True)
    usb.on_serial_data = lambda data: os.write(master, bytes(data))
    while not connected:
        assert chip.now_ns < 3e9, "USB never came up"
        chip.run_until(chip.now_ns + 1e7)
    words = [os.ttyname(slave) if word == "PORT" else str(word) for word in command]
    with (
        (folder / "said").open("w+") as said,
        subprocess.Popen(words, stdout=said, stderr=said, cwd=folder, env=_ENVIRONMENT) as child,
    ):
        while child.poll() is None:
            with suppress(BlockingIOError):
                for byte in os.read(master, 256) if usb.tx_fifo.item_count < 200 else b"":
                    usb.send_serial_byte(byte)
            chip.run_until(chip.now_ns + 1e6)
    os.close(master)
    os.close(slave)
    assert child.returncode == status, (folder / "said").read_text()
    return (folder / "said").read_text()
