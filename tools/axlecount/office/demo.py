"""An office on benches in place of boards, with controls that a real office does not have."""

import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from flask import Blueprint

from axlecount.bench.live import LiveBench
from axlecount.firmware.registers import KEY_BYTES
from axlecount.model.signals import Row, start_values
from axlecount.model.site import Site
from axlecount.office import layout
from axlecount.office.config import Config, Evaluator
from axlecount.office.guard import field
from axlecount.office.refusal import RefusedError
from axlecount.track.lead_in import after_reset
from axlecount.track.motion import through
from axlecount.track.route import route_via
from axlecount.track.stock import TRAINS

OPERATOR = "demo"
_TRAIN = TRAINS["type-9"]
_SPEED_KMH = 120
_KEY_US = 1_000_000


class _Controls:
    def __init__(self, bench: LiveBench, site: Site) -> None:
        row = layout.rows(site)[0]
        self._bench, self._site = bench, site
        self._points = [*row[0].left[:1], *(point for piece in row for point in piece.right[:1])]
        self._free_us = 0
        breakable = (f"{self._points[-1]}.ok", "supply", "link", "B:running")
        self.broken = dict.fromkeys((*breakable, f"A:{site.outputs()[0]}.welded"), False)

    def act(self, action: str) -> None:
        now_us = self._bench.now_us
        if action in self.broken:
            self.broken[action] ^= True
            healthy = start_values(self._site)[action.rpartition(":")[2]]
            self._bench.schedule([Row(now_us, action, healthy ^ self.broken[action])])
        elif action == "key":
            self._bench.schedule(
                [Row(now_us, "reset_key", 1), Row(now_us + _KEY_US, "reset_key", 0)]
            )
        elif action not in ("train_forward", "train_backward"):
            raise RefusedError("bad_request")
        elif now_us < self._free_us:
            raise RefusedError("train_under_way", 409)
        else:
            route = route_via(self._site, self._points[:: 1 if action == "train_forward" else -1])
            train = through(_TRAIN, route, now_us / 1e6 + 0.1, _SPEED_KMH)
            self._free_us = train.end_us
            self._bench.schedule(train.rows())


def _blueprint(controls: dict[str, _Controls]) -> Blueprint:
    blueprint = Blueprint("bench", __name__)

    @blueprint.get("/api/bench")
    def broken() -> dict[str, Any]:
        return {name: each.broken for name, each in controls.items()}

    @blueprint.post("/api/bench")
    def act() -> dict[str, Any]:
        if field("evaluator", str) not in controls:
            raise RefusedError("bad_request")
        controls[field("evaluator", str)].act(field("action", str))
        return broken()

    return blueprint


@contextmanager
def on_benches(sites: Sequence[Site]) -> Iterator[tuple[Config, Blueprint]]:
    """Each bench is reset by key in its first seconds. The journal ends with the demonstration."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="axlecount-")))
        evaluators, controls = [], {}
        for number, site in enumerate(sites):
            port, key = folder / f"bus-{number}", secrets.token_bytes(KEY_BYTES)
            bench = stack.enter_context(LiveBench(site, port, key))
            bench.schedule(after_reset((), 0))
            evaluators.append(Evaluator(site, str(port), key))
            controls[site.name] = _Controls(bench, site)
        config = Config("Demonstration", folder / "journal.sqlite", tuple(evaluators))
        yield config, _blueprint(controls)
