"""The crossing controller on the bench: demands in, the model of lamps and barriers out."""

from collections.abc import Sequence
from dataclasses import replace

from axlecount.bench.inputs import Inputs
from axlecount.bench.lockstep import Lockstep
from axlecount.firmware.board import TEST_LINE
from axlecount.firmware.controller import wiring
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.compile import Changed, channel_files
from axlecount.model.channel import Event
from axlecount.model.controller import OWN, Controller
from axlecount.model.controller_status import ControllerStatus, decode_event, decode_status
from axlecount.model.records import Logged, Note, Record
from axlecount.model.road import ControllerLogged
from axlecount.roadside import loops
from axlecount.roadside.plant import Roadside

SWITCHES = {f"{OWN}.{name}": name for name in ("running", "link", "supply")} | {
    "reset_key": "reset_key"
}


class ControllerBench(Lockstep[ControllerStatus]):
    """It takes the controller's trace signals, `reset_key`, `loops.CLEAR` and `loops.OCCUPIED`."""

    def __init__(
        self,
        controller: Controller,
        *,
        seed: int = 0,
        changed: Changed = None,
        one_process: bool = False,
    ) -> None:
        self.controller = controller
        files = [channel_files(controller, name, "unix", None, changed, OWN) for name in CHANNELS]
        super().__init__(files, controller.office_byte_s, seed, one_process)

    def _new_plant(self) -> Roadside:
        self.roadside = Roadside(self.controller)
        self._loops = loops.Loops()
        return self.roadside

    def _new_inputs(self) -> Inputs:
        return Inputs(loops.AT_POWER_UP, TEST_LINE | wiring.LINES_UNDER_TEST)

    def _line(self, signal: str) -> int:
        return 0

    def _decode_event(self, entry: Sequence[int]) -> Event:
        return decode_event(entry, self.controller)

    def _decode_status(self, block: Sequence[int]) -> ControllerStatus:
        return decode_status(block, self.controller)

    def _set(self, signal: str, value: int, time_us: int) -> None:
        cabinets, name, _ = self._wired(signal)
        channels = [cabinet.index for cabinet in cabinets]
        if name in SWITCHES:
            super()._set(signal.removesuffix(name) + SWITCHES[name], value, time_us)
        elif name in loops.SIGNALS:
            self._loops.apply(channels, name, value)
            for cabinet in cabinets:
                closed = self._loops.closed(cabinet.index)
                cabinet.inputs.change(time_us, closed, 1)
                cabinet.inputs.change(time_us, wiring.ALL_LINES & ~closed, 0)
        else:
            self.roadside.apply(channels, name, value, time_us)

    def _take_records(self) -> list[Record]:
        return [as_the_controllers(record) for record in super()._take_records()]


def as_the_controllers(record: Record) -> Record:
    if isinstance(record, Logged):
        return ControllerLogged(record.time_us, record.channel, record.event)
    if isinstance(record, Note):
        return replace(record, channel=f"{OWN} {record.channel}")
    return record
