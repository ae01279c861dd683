"""Plays simulated pin levels through the real firmware, with `axlecount replay`."""

import contextlib
import io
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from axlecount.cli.main import main

SITE = Path(__file__).with_name("site.toml")
Row = tuple[float, str, int]  # seconds, signal, value


@dataclass(frozen=True)
class Outcome:
    clear: list[tuple[float, bool]]  # each change of the output
    faults: list[tuple[float, str]]
    state: str
    counted: dict[str, tuple[int, int]]  # forward and backward, by point

    def clear_between(self, start_s: float, end_s: float) -> bool:
        before = [clear for time, clear in self.clear if time <= start_s]
        return before[-1] or any(clear for time, clear in self.clear if start_s < time < end_s)


def replay(folder: Path, title: str, rows: Iterable[Row]) -> Outcome:
    """The section starts clear. It takes over standard output, so call it from one thread."""
    trace = folder / (re.sub(r"[^\w.+]+", "-", title) + ".csv")
    ordered = sorted(rows, key=lambda row: row[0])
    lines = [f"{round(time * 1e6)},{signal},{value}\n" for time, signal, value in ordered]
    trace.write_text("time_us,signal,value\n" + "".join(lines), encoding="utf-8")
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(["replay", str(trace), "--site", str(SITE), "--start-clear", "--json"])
    if status:
        raise RuntimeError(f"{trace}: {err.getvalue()}")
    *records, summary = map(json.loads, out.getvalue().splitlines())
    return Outcome(
        [(r["time_us"] / 1e6, bool(r["clear"])) for r in records if r["type"] == "output"],
        [(r["time_us"] / 1e6, r["fault"]) for r in records if r.get("event") == "fault"],
        summary["sections"]["T1"]["state"],
        {name: (p["forward"], p["backward"]) for name, p in summary["points"].items()},
    )
