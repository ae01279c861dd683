"""`axlecount crossing`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.errors import InputError

if TYPE_CHECKING:
    from axlecount.crossing.plan import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(dest="step", required=True)
    plan = steps.add_parser("plan", help="work out the times and distances, and place the points")
    verify = steps.add_parser("verify", help="run trains through the firmware; exit 1 on a miss")
    for step, picture in ((plan, "the layout"), (verify, "time and distance")):
        step.add_argument("file", type=Path, metavar="FILE", help="the crossing file (TOML)")
        shared.add_json(step, "one JSON object")
        shared.add_plot(step, picture)
        shared.add_encoding(step)
    plan.add_argument("--write-site", type=Path, metavar="SITE", help="write the site file")
    plan.add_argument("--force", action="store_true", help="replace a site file that differs")
    verify.add_argument(
        "--site", type=Path, help="prove this site file in place of the planned one"
    )


def run(options: argparse.Namespace) -> int:
    from axlecount.crossing.design import load_design
    from axlecount.crossing.plan import PlanError, as_built, make_plan
    from axlecount.files.site import load_site

    design = load_design(options.file, options.encoding)
    site = options.step == "verify" and options.site
    try:
        plan = as_built(design, load_site(site, options.encoding)) if site else make_plan(design)
    except PlanError as error:
        raise InputError(str(error), site or options.file) from None
    return _verify(plan, options) if options.step == "verify" else _plan(plan, options)


def _plan(plan: "Plan", options: argparse.Namespace) -> int:
    from axlecount.crossing import plan_text

    shared.check_outputs([options.plot, options.write_site], [options.file])
    if path := options.write_site:
        content = plan_text.site_file(plan).encode()
        if path.exists() and not options.force and path.read_bytes() != content:
            raise InputError("this file exists and differs; add --force to replace it", path)
        path.write_bytes(content)
    if options.json:
        shared.print_json(plan_text.document(plan))
    else:
        ending = f"Wrote {path}." if path else "--write-site FILE writes the site file."
        print("\n".join([*plan_text.sheet(plan), "", ending]))
    if options.plot:
        from axlecount.crossing.drawings import draw_layout

        draw_layout(options.plot, plan)
    return 0


def _verify(plan: "Plan", options: argparse.Namespace) -> int:
    from axlecount.crossing import verify_text
    from axlecount.crossing.verify import verify

    shared.check_outputs([options.plot], [options.file])
    runs = verify(plan)
    if options.json:
        shared.print_json(verify_text.document(plan, runs))
    else:
        print("\n".join(verify_text.table(plan, runs)))
    if options.plot:
        from axlecount.crossing.drawings import draw_runs

        draw_runs(options.plot, plan, runs)
    return int(bool(verify_text.misses(plan, runs)))
