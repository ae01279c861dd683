"""Measures, prints each figure's distance from its target, and exits 1 on a regression."""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from axlecount.emulator.chip import load_image
from host_tests.benchmarks import bench, drift, journal, office, pico, pico_controller, station
from host_tests.benchmarks.figures import (
    Figure,
    Recorded,
    record,
    recorded,
    regressions,
    yardstick_s,
)

ON_THE_HOST: dict[str, Callable[[], Iterator[Figure]]] = {
    "bench": bench.figures,
    "station": station.figures,
    "office": office.figures,
    "journal": journal.figures,
    "drift": drift.figures,
}
ON_PICOS: dict[str, Callable[[bytes], Iterator[Figure]]] = {
    "four-sections": pico.of_four_sections,
    "crossing": pico.of_a_crossing,
    "controller": pico_controller.figures,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=" ".join(ON_THE_HOST | ON_PICOS))
    parser.add_argument("--uf2", type=Path, help="MicroPython's Pico image: measure on Picos")
    parser.add_argument("--record", action="store_true", help="make these figures the record")
    options = parser.parse_args()
    known, worse = ON_PICOS if options.uf2 else ON_THE_HOST, []
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"{unknown[0]} is none of {', '.join(known)}")
    for name in options.names or known:
        print(f"{name} ({'emulated' if options.uf2 else 'simulated'})", flush=True)
        new = Recorded(yardstick_s(), [])
        for each in ON_PICOS[name](load_image(options.uf2)) if options.uf2 else ON_THE_HOST[name]():
            new.figures.append(each)
            print(f"  {each.name:<60}{each.amount(each.value):>22}  {each.distance()}", flush=True)
        if options.record:
            record(name, new)
        worse += regressions(new.figures, recorded().get(name, Recorded(1, [])), new.yardstick_s)
    print(*(f"REGRESSION: {each}" for each in worse), sep="\n", end="\n" * bool(worse))
    print("If that is meant, run it again with RECORD=1." if worse else "No regression.")
    return int(bool(worse))


if __name__ == "__main__":
    sys.exit(main())
