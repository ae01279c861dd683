"""Inside MicroPython: plays a list of runs to two channels, with the monitor and without it.

Up to the first time that the monitor withholds an output, a run is the same either way. So a run is
played again without the monitor only if it did. ../common_mode/bench.py is the other end.
"""

import json
import sys

from firmware.base.cycle import Base
from firmware.base.link import Identity
from firmware.evaluator.parts import PARTS
from firmware.tables import codes

from player import Seat, play
from saving import Saved

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NEVER_US = 2**30 - 1


class _AsBuilt:
    """In place of the code check. A design fault is in the checksums too."""

    def all_passes(self) -> bool:
        return True

    def slice_passes(self) -> bool:
        return True


class _Channel:
    """The whole vital cycle, with no office. It stands between the evaluator and its monitor."""

    def __init__(self, seat: Seat, index: int, site: "Any", monitored: bool) -> None:
        self.board, seat.channel = seat.board, self
        needs, identity = PARTS.needs(site, self.board.pairs), Identity(index, 1, 1, index + 1)
        self.base = Base(self.board, needs, identity, _AsBuilt())  # type: ignore[arg-type]
        evaluator: Any = PARTS.application(self.base, site)
        self.monitor, evaluator.monitor = evaluator.monitor, self  # it still hears of each lemma
        self.monitored, self.withheld = monitored, False
        self.base.start(evaluator)
        self.board.crash = self.base.self_test.at_start()

    def end_self_test(self) -> None:
        """Once each known answer has had its turn. It costs a third of the time, and could only
        hide a false clear."""
        words = self.base.self_test.words

        def count_step() -> int:
            words[0] += 1
            return 0

        self.base.self_test.step = count_step  # type: ignore[method-assign]
        self.base.self_test.took_long = lambda: False  # type: ignore[method-assign]
        self.base.state.seal = lambda: None  # type: ignore[method-assign]

    def cycle(self) -> None:
        try:
            self.board.crash = self.board.crash or self.base.cycle()
        except Exception:
            self.board.crash = codes.EXCEPTION

    def hear_of_reset(self, index: int, kind: int) -> None:
        self.monitor.hear_of_reset(index, kind)

    def permit(self, outputs: int) -> int:
        if not self.monitored:
            self.monitor.words[0] += 1  # the steps that the base expects
            self.monitor.quadrature.words[0] += 1
            return outputs
        permitted: int = self.monitor.permit(outputs)
        if permitted != outputs:
            self.withheld = True
        return permitted


def _play_site(job: "Any", numbers: "list[int]", monitored: bool) -> "list[int]":
    """Prints a line for each run. Returns those in which the monitor withheld an output."""
    pair = [Seat(0), Seat(1)]
    a, b = (_Channel(pair[index], index, job["site"], monitored) for index in (0, 1))

    def played(name: "int | str", end_us: int) -> "Any":
        halted = a.board.crash and b.board.crash
        with open(f"{name}.run", "rb") as file:
            return play(pair, file.read(), 0 if halted else end_us, _NEVER_US, 0)

    lead_in = played(*job["lead_in"])
    a.end_self_test()
    b.end_self_test()
    saved, again = Saved(pair), []
    for number in numbers:
        saved.restore()
        drives = lead_in["drives"] + played(number, job["ends_us"][str(number)])["drives"]
        if a.withheld or b.withheld:
            again.append(number)
        vetoed = a.base.faults.shown[codes.VETO]
        print(json.dumps((number, monitored, number in again, vetoed, lead_in["halted"], drives)))
    return again


def serve() -> None:
    numbers = [int(each) for each in sys.argv[1:]]
    with open("jobs.json") as file:
        jobs = json.load(file)
    for job in jobs:
        own = [number for number in numbers if str(number) in job["ends_us"]]
        if own and (again := _play_site(job, own, True)):
            _play_site(job, again, False)
