"""An evaluator and its crossing controller on one bench, joined by the evaluator's contacts."""

from collections.abc import Iterator
from dataclasses import replace

from axlecount.bench.bench import Bench
from axlecount.bench.controller import ControllerBench
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.model.records import Record, Summary
from axlecount.model.site import Site
from axlecount.roadside.cable import Cable


def open_bench(
    site: Site, *, seed: int = 0, key: bytes | None = None, one_process: bool = False
) -> Bench:
    """With the site's controller, if it has one."""
    kind = CrossingBench if site.controller else Bench
    return kind(site, seed=seed, key=key, one_process=one_process)


class CrossingBench(Bench):
    def __init__(
        self, site: Site, *, seed: int = 0, key: bytes | None = None, one_process: bool = False
    ) -> None:
        assert site.controller
        self.controller = ControllerBench(site.controller, seed=seed + 1, one_process=one_process)
        self._cable = Cable(self.controller)
        try:
            super().__init__(site, seed=seed, key=key, one_process=one_process)
        except BaseException:
            self.controller.close()
            raise

    def close(self) -> None:
        super().close()
        self.controller.close()

    def summary(self) -> Summary:
        statuses = {channel: self.controller.status(channel) for channel in CHANNELS}
        return replace(super().summary(), controller=statuses)

    def office_write(self, data: bytes) -> None:
        super().office_write(data)
        self.controller.office_write(data)

    def office_read(self) -> bytes:
        return super().office_read() + self.controller.office_read()

    def _set(self, signal: str, value: int, time_us: int) -> None:
        if not self._cable.takes(signal, value):
            super()._set(signal, value, time_us)

    def _advance(self, until_us: int) -> Iterator[Record]:
        return self._cable.following(super()._advance(until_us), until_us)
