"""The evaluator on the bench: counting points in, relays out."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from axlecount.bench.cabinet import Cabinet
from axlecount.bench.inputs import LINES, Inputs, at_rest
from axlecount.bench.lockstep import Lockstep
from axlecount.firmware.board import LINES_PER_POINT
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.compile import Changed, channel_files
from axlecount.model.channel import Event
from axlecount.model.records import Record, Summary
from axlecount.model.signals import Row
from axlecount.model.site import BENCH_PAIRS, Site
from axlecount.model.status import Status, decode_event, decode_status
from axlecount.roadside.relays import Relays
from axlecount.track.lead_in import CLEAR_ALL

# As if both channels had just granted a direct reset. While the grant lasts, a channel does not
# hold the other's older reports against the section. The monitor believes no reset that the site
# forbids, so its books are set to zero directly.
_RESET_EVERY_SECTION = """
from firmware.tables import codes
from firmware.evaluator.sections import request
for index, each in enumerate(channel.application.requests):
    channel.application.reset_section(index, codes.DIRECT)
    channel.application.monitor.ledgers[index].start_afresh()
    each.words[request.OFFER] = codes.DIRECT
    each.words[request.GRANTED] = 10
channel.base.state.seal()
"""


def play(site: Site, rows: Iterable[Row], seed: int = 0) -> Iterator[Record]:
    """A whole run, from power-up to the summary."""
    with Bench(site, seed=seed, one_process=True) as bench:
        yield from bench.run(rows)
        yield bench.summary()


class Bench(Lockstep[Status]):
    def __init__(
        self,
        site: Site,
        *,
        seed: int = 0,
        key: bytes | None = None,
        changed: Changed = None,
        one_process: bool = False,
    ) -> None:
        self.site = site
        files = [channel_files(site, name, "unix", key, changed) for name in CHANNELS]
        super().__init__(files, site.office_byte_s, seed, one_process)

    def summary(self) -> Summary:
        return Summary(self.now_us, self.site, {name: self.status(name) for name in CHANNELS})

    def _new_plant(self) -> Relays:
        self.relays = Relays(self.site.outputs())
        return self.relays

    def _new_inputs(self) -> Inputs:
        return Inputs(at_rest(len(self.site.points)))

    def _line(self, signal: str) -> int:
        point, _, part = signal.rpartition(".")
        if part not in LINES:
            return 0
        return LINES[part] << LINES_PER_POINT * self.site.points.index(point)

    def _decode_event(self, entry: Sequence[int]) -> Event:
        return decode_event(entry, self.site, BENCH_PAIRS)

    def _decode_status(self, block: Sequence[int]) -> Status:
        return decode_status(block, self.site)

    def _setter(self, cabinet: Cabinet, signal: str) -> Callable[[int], None]:
        if signal == CLEAR_ALL:
            channel = CHANNELS[cabinet.index]
            return lambda pressed: None if pressed else self.run_in(channel, _RESET_EVERY_SECTION)
        output, _, part = signal.rpartition(".")
        if part == "welded":
            return lambda value: self.relays.weld(cabinet.index, output, bool(value), self.now_us)
        return super()._setter(cabinet, signal)
