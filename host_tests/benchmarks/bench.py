"""The bench's speed and memory through the real command, on a run and on one ten times as long."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from axlecount import EXAMPLES
from axlecount.files.site import load_site
from axlecount.files.trace import write_trace
from axlecount.model.signals import END, Row
from axlecount.track.motion import Movement, sensor_rows, through
from axlecount.track.route import route_via
from axlecount.track.stock import TRAINS
from host_tests.benchmarks.figures import VARIES, Figure

SITE_FILE = EXAMPLES / "sites/three-sections.toml"
SITE = load_site(SITE_FILE)
COMMAND = str(Path(sys.executable).with_name("axlecount"))
LEAST_SPEED = 80
TRAIN_EVERY_S = 60
SAMPLE_RATE = 20_000
# A child's most memory is never less than its parent's was, so a small process stands between.
_MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def traffic(seconds: int) -> Iterator[Row]:
    """Ordinary traffic, and much of it: a real train every minute, at 80 to 200 km/h."""
    chance = random.Random(1)

    def train(start_s: int) -> Movement:
        route = route_via(SITE, SITE.points[:: chance.choice((1, -1))])
        return through(
            chance.choice(list(TRAINS.values())), route, start_s, chance.uniform(80, 200)
        )

    yield from sensor_rows(map(train, range(1, seconds, TRAIN_EVERY_S)))
    yield Row(seconds * 10**6, END, 1)


def as_trace(path: Path, seconds: int) -> None:
    with path.open("w") as stream:
        write_trace(stream, traffic(seconds))


def as_samples(path: Path, seconds: int) -> None:
    """In the form of sigrok's CSV: a row for every sample."""
    levels = {f"{point}.{system}": "0" for point in SITE.points for system in ("s1", "s2")}
    written = 0
    with path.open("w") as stream:
        stream.write(f"; Samplerate: {SAMPLE_RATE} Hz\n{','.join(levels)}\n")
        for time_us, signal, value in traffic(seconds):
            due, row = time_us * SAMPLE_RATE // 10**6, ",".join(levels.values()) + "\n"
            stream.writelines(row for _ in range(due - written))
            written, levels[signal] = due, str(value)


def timed(*words: str | Path, folder: str = ".") -> tuple[float, float, str]:
    """The command's seconds of processor time, its most memory in MB, and what it printed."""
    command = [sys.executable, "-c", _MEASURED, COMMAND, *words]
    said = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout
    *_, seconds, kilobytes = said.split()
    return float(seconds), int(kilobytes) / 1000, said


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.csv")
        for name, write, short_s, target in (
            ("Trace", as_trace, 600, LEAST_SPEED),
            ("sigrok CSV", as_samples, 60, None),
        ):
            for seconds in (short_s, 10 * short_s):
                write(path, seconds)
                used_s, megabytes, _ = timed("replay", path, "--site", SITE_FILE, "--start-clear")
                what, speed = f"{name} of {seconds // 60} min", seconds / used_s
                yield Figure(what, speed, "× real time", target, more_is_better=True, timed=True)
                yield Figure(f"{what}: memory", megabytes, "MB", margin=VARIES)
    yield Figure("`--help`", sorted(timed("--help")[0] for _ in range(5))[2], "s", 0.3, timed=True)
