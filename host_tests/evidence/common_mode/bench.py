"""Puts one mutant after another into both channels, and has the judge look at each run."""

import json
import math
import os
import resource
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from axlecount.bench.process import start_micropython
from axlecount.errors import CommandError
from axlecount.firmware import board
from axlecount.firmware.tables import codes
from axlecount.image import constants, unix_port
from axlecount.image.bytecode import without_viper
from axlecount.image.compile import EVALUATOR, compile_module, firmware_sources
from axlecount.model.site import BENCH_PAIRS
from host_tests.evidence import judge, player
from host_tests.evidence.common_mode.runs import trials
from host_tests.evidence.mutants import Mutant

NO_BUILD = "does not compile"
KNOWN_ANSWER = "is stopped at start-up by the known-answer test"
STOPS = "stops at start-up for another reason"
BREAKS_OFF = "hangs or crashes in a run, which ends its runs"
RUNS = "runs"

_PATIENCE_S = 600  # of processor time, with no mutant
_SLOWER = 2  # a mutant that takes this many times as long as all runs did with none has hung


class Outcome(NamedTuple):
    fate: str
    # The names of the runs that had a false clear
    unmonitored: tuple[str, ...] = ()
    monitored: tuple[str, ...] = ()
    vetoed: tuple[str, ...] = ()  # and of those that ended with the fault VETO


class Bench:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        player.install(player.firmware_for(trials()[0].truth.site), folder)
        self._sources = firmware_sources(EVALUATOR)
        jobs: dict[str, dict[str, object]] = {}
        for number, trial in enumerate(trials()):
            site = trial.truth.site
            (folder / f"{number}.run").write_bytes(player.changes(site, trial.rows))
            if site.name not in jobs:
                lead_in = player.changes(site, player.FIRST_KEY)
                (folder / f"start{number}.run").write_bytes(lead_in)
                jobs[site.name] = {
                    "site": site.board_document(BENCH_PAIRS),
                    "lead_in": (f"start{number}", player.START_US - board.CYCLE_US),
                    "ends_us": {
                        n: t.end_us for n, t in enumerate(trials()) if t.truth.site == site
                    },
                }
        (folder / "jobs.json").write_text(json.dumps(list(jobs.values())), encoding="utf-8")
        before_s = os.times().children_user
        self.as_built = self._play(range(len(trials())), _PATIENCE_S)
        self._patience_s = math.ceil(_SLOWER * (os.times().children_user - before_s))

    def try_mutant(self, mutant: Mutant, numbers: Sequence[int]) -> Outcome:
        file = (self._folder / mutant.path).with_suffix(".mpy")
        as_built = file.read_bytes()
        try:
            text = constants.folded(self._sources | mutant.changed)[mutant.path]
            if unix_port.has_viper():
                file.write_bytes(compile_module(mutant.path, text, "unix"))
            else:
                file.write_bytes(compile_module(mutant.path, without_viper(text), "bytecode"))
            return self._play(numbers, self._patience_s)
        except CommandError:
            return Outcome(NO_BUILD)
        finally:
            file.write_bytes(as_built)

    def _play(self, numbers: Sequence[int], limit: int) -> Outcome:
        with start_micropython(
            self._folder,
            *("-X", "heapsize=4M", "-c", "import common_mode; common_mode.serve()"),
            *map(str, numbers),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
        ) as child:
            lines = child.communicate()[0].split(b"\n")[:-1]
        halts, unmonitored, monitored, vetoed = [], [], [], []
        for line in (each for each in lines if each.startswith(b"[")):
            number, with_monitor, withheld, veto, halted, drives = json.loads(line)
            name = trials()[number].name
            halts.append(halted)
            vetoed += [name] * bool(veto)
            if _is_false_clear(number, tuple(map(tuple, drives))):
                monitored += [name] * with_monitor
                unmonitored += [name] * (not withheld)
        if all(halts):
            fate = KNOWN_ANSWER if codes.KNOWN_ANSWER in halts else STOPS
        else:
            fate = BREAKS_OFF if child.returncode else RUNS
        return Outcome(fate, tuple(unmonitored), tuple(monitored), tuple(vetoed))


@cache
def _is_false_clear(number: int, drives: tuple[tuple[int, ...], ...]) -> bool:
    trial = trials()[number]
    outputs = player.contacts(trial.truth.site, [list(each) for each in drives])
    return bool(judge.false_clears(trial.truth, outputs, trial.end_us))
