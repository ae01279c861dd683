"""Shows one run with a timed sensor fault, and can save it for `axlecount replay`."""

import argparse
from pathlib import Path

import tomli_w

from axlecount.model.signals import END, Row
from axlecount.model.site import Site
from axlecount.track.motion import Movement
from host_tests.evidence.player import FIRST_KEY, Player
from host_tests.evidence.timed import runs
from host_tests.evidence.timed.twin import twin


def _told(movement: Movement, time_us: int) -> str:
    gaps = ", ".join(f"{gap:.2f}" for gap in movement.train.gaps_m)
    at_m, speed = movement.state_at(time_us / 1e6)
    first = movement.route[0].point
    return f"  axles {gaps} m apart, the first {at_m:.2f} m past {first} at {3.6 * speed:.1f} km/h"


def _site_file(site: Site) -> str:
    sections = {
        each.name: {"enter_forward": each.enter_forward, "enter_backward": each.enter_backward}
        for each in site.sections
    }
    crossing = {"crossing": vars(site.crossing)} if site.crossing else {}
    head = {"name": site.name, "points": site.points, "sections": sections}
    return tomli_w.dumps(head | crossing | site.chosen)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.evidence.timed", description=__doc__
    )
    parser.add_argument("number", type=int)
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="for site.toml and trace.csv")
    options = parser.parse_args()
    run = runs.draw(options.number)
    site = run.episode.site
    with Player(site) as player:
        played = player.play(run.rows, run.end_us)
    verdict, wrong = runs.verdict(run, played)
    print(f"{run}\n{verdict}")
    if wrong:
        print(f"{wrong}. In truth:")
        print(*(_told(each, wrong.start_us) for each in run.episode.movements), sep="\n")
        if sound := twin(site, run.episode.ways, run.rows, played.outputs, wrong):
            print("In the twin:", *(_told(each, wrong.start_us) for each in sound), sep="\n")
    if options.save:
        rows = [*FIRST_KEY, *(r for r in run.rows if r[0] < run.end_us), Row(run.end_us, END, 1)]
        lines = ["time_us,signal,value", *(",".join(map(str, row)) for row in rows), ""]
        options.save.mkdir(parents=True, exist_ok=True)
        (options.save / "trace.csv").write_text("\n".join(lines), encoding="utf-8")
        (options.save / "site.toml").write_text(_site_file(site), encoding="utf-8")


if __name__ == "__main__":
    main()
