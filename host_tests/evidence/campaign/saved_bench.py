"""A bench that can go back to an earlier moment, so that many trials share one power-up."""

import copy
from typing import Any

from axlecount.bench.bench import Bench
from axlecount.firmware.tables.codes import CHANNELS
from host_tests.evidence.player import PROGRAMS

_SAVING = (PROGRAMS / "saving.py").read_text(encoding="utf-8")
# The copy is kept among the built-in names, which outlast a restart of the channel.
_SAVE = f"""
import builtins
builtins.saved = None
saving = dict()
exec({_SAVING!r}, saving)
builtins.saved = saving["Saved"](seat)
"""
_RESTORE = "saved.restore()"


class SavedBench(Bench):
    heap_kb = 2 * Bench.heap_kb  # a restarted channel lies beside the saved one
    _saved: dict[str, Any] | None = None

    def save(self) -> None:
        self._in_each_process(_SAVE)
        if not self._alive():
            raise RuntimeError("a process died while it was saved", *self._records)
        self._saved = self._copy({k: v for k, v in vars(self).items() if k != "_saved"})

    def restore(self) -> bool:
        """False if nothing is saved, or a process has died or been replaced since."""
        if not (self._alive() and self._saved and self._saved["processes"] == self.processes):
            return False
        vars(self).update(self._copy(self._saved))
        self._in_each_process(_RESTORE)
        return self._alive()

    def _alive(self) -> bool:
        return all(cabinet.alive for cabinet in self.cabinets)

    def _in_each_process(self, source: str) -> None:
        for channel in CHANNELS[: len(set(self.processes))]:
            self.run_in(channel, source)

    def _copy(self, attributes: dict[str, Any]) -> dict[str, Any]:
        shared = (*self.processes, self._files, self.site)
        return copy.deepcopy(attributes, {id(each): each for each in shared})
