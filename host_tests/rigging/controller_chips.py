"""SR 2's controller on two emulated Picos, with a passage that is short enough to emulate.

The build differs from a real one in two lines: the pre-flash and the signal delay run 15 times
faster. The barriers of the model move 20 times faster. All else is in real time.
"""

from axlecount import EXAMPLES
from axlecount.emulator.controller import ControllerPair
from axlecount.files.site import load_site
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.build import pico_files
from axlecount.image.compile import CONTROLLER, source
from axlecount.model.signals import Row
from axlecount.roadside import loops

FASTER = 15
TRAVEL = 1 / 20
TRAIN_US, GONE_US, END_US = 600_000, 3_000_000, 3_900_000
PASSAGE = [
    Row(time_us, signal, value)
    for time_us, train in ((0, 0), (TRAIN_US, 1), (GONE_US, 0))
    for signal, value in ((loops.CLEAR, 1 - train), (loops.OCCUPIED, train), ("route", train))
]

_TIMES = "firmware/controller/times.py"
_SHORTENED = ('site["pre_flash_s"]', 'site["signal_delay_s"] or 0')


def quick_pair(image: bytes) -> ControllerPair:
    controller, times = load_site(EXAMPLES / "sites" / "sr2.toml").controller, source(_TIMES)
    assert controller
    for seconds in _SHORTENED:
        assert f"cycles({seconds})" in times
        times = times.replace(f"cycles({seconds})", f"cycles(({seconds}) / {FASTER})")
    files = [pico_files(controller, name, None, {_TIMES: times}, CONTROLLER) for name in CHANNELS]
    return ControllerPair(controller, image, files, TRAVEL)
