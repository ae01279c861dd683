"""Where a cycle's time goes on an emulated Pico: each function's mean cost in channel A."""

import argparse
from pathlib import Path

from axlecount.emulator.chip import load_image
from axlecount.emulator.profile import Profile
from axlecount.firmware.board import CYCLE_US
from host_tests.benchmarks.pico import FOUR_SECTIONS, PHASE_US, Meter, flood


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("uf2", type=Path, help="MicroPython's image for the Pico")
    meter, columns = Meter(FOUR_SECTIONS, load_image(parser.parse_args().uf2)), []
    meter.start()
    for kmh, office in ((0, []), (500, []), (500, flood())):
        with Profile(meter.pair.cabinets[0].chip) as costs:
            meter.phase(kmh, PHASE_US // 2, office[: len(office) // 2])
        columns.append(costs)
    cycles = PHASE_US // 2 / CYCLE_US
    print("Idle, at 500 km/h, and with the bus flooded too: own µs, µs with callees, calls")
    for name, _ in columns[-1].own_us.most_common():
        cells = (
            f"{c.own_us[name] / cycles:6.0f}{c.total_us[name] / cycles:6.0f}"
            f"{c.calls[name] / cycles:6.1f}"
            for c in columns
        )
        print(*cells, name, sep=" | ")


if __name__ == "__main__":
    main()
