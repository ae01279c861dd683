"""`axlecount crossing`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from axlecount.cli import options as shared
from axlecount.errors import CommandError, InputError

if TYPE_CHECKING:
    from axlecount.crossing.plan import Plan
    from axlecount.crossing.verify import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(dest="step", required=True)
    plan = steps.add_parser("plan", help="work out the times and distances, and place the points")
    verify = steps.add_parser("verify", help="run trains through the firmware; exit 1 on a miss")
    for step, picture in ((plan, "the layout"), (verify, "time and distance")):
        step.add_argument("file", type=Path, metavar="FILE", help="the crossing file (TOML)")
        shared.add_json(step, "one JSON object")
        shared.add_plot(step, picture)
        shared.add_encoding(step)
        step.add_argument(
            "--report",
            type=Path,
            metavar="FILE",
            help="write a technical description (HTML), with the result of the verification",
        )
        step.add_argument("--language", choices=("en", "hu"), help="of the report (default: en)")
    plan.add_argument("--write-site", type=Path, metavar="SITE", help="write the site file")
    plan.add_argument("--force", action="store_true", help="replace a site file that differs")
    verify.add_argument(
        "--site", type=Path, help="prove this site file in place of the planned one"
    )


def run(options: argparse.Namespace) -> int:
    from axlecount.crossing.design import load_design
    from axlecount.crossing.plan import PlanError, as_built, make_plan
    from axlecount.files.station import load_crossing_site

    if options.language and not options.report:
        raise InputError("--language is the report's; add --report FILE.html")
    design = load_design(options.file, options.encoding)
    site = options.step == "verify" and options.site
    try:
        built = site and load_crossing_site(site, options.encoding)
        plan = as_built(design, built) if built else make_plan(design)
    except PlanError as error:
        raise InputError(str(error), site or options.file) from None
    return _verify(plan, options) if options.step == "verify" else _plan(plan, options)


def _plan(plan: "Plan", options: argparse.Namespace) -> int:
    from axlecount.crossing import plan_text, protection

    shared.check_outputs([options.plot, options.write_site, options.report], [options.file])
    if options.write_site:
        _write_site(plan, options.write_site, options.force)
    if options.json:
        shared.print_json(plan_text.document(plan))
    else:
        path = options.write_site
        ending = f"Wrote {path}." if path else "--write-site FILE writes the site file."
        print("\n".join([*plan_text.sheet(plan), "", ending]))
    if options.plot:
        from axlecount.crossing.drawings import draw_layout

        draw_layout(options.plot, plan)
    missed = bool(options.report) and not _verified_report(plan, options)
    return int(missed or protection.is_refused(plan.design))


def _write_site(plan: "Plan", path: Path, force: bool) -> None:
    from axlecount.crossing.site_file import completed, site_file

    content: bytes | None = site_file(plan).encode()
    if path.exists() and not force:
        content = completed(plan, path.read_bytes())
    if content is None:
        raise InputError("this file exists and differs; add --force to replace it", path)
    path.write_bytes(content)


def _verified_report(plan: "Plan", options: argparse.Namespace) -> bool:
    """False if a rule was missed. A computer with no bench still gets its report."""
    from axlecount.crossing.verify import verify
    from axlecount.crossing.verify_text import misses
    from axlecount.files.text import notice

    try:
        runs = verify(plan)
    except CommandError as error:
        notice(f"the report says that the plan is not verified: {error}")
        _write_report(plan, None, options)
        return True
    _write_report(plan, runs, options)
    for text in (missed := misses(plan, runs)):
        notice(f"missed: {text}")
    return not missed


def _write_report(plan: "Plan", runs: "list[Run] | None", options: argparse.Namespace) -> None:
    from axlecount.crossing.report import report

    options.report.write_text(report(plan, runs, options.language or "en"), encoding="utf-8")


def _verify(plan: "Plan", options: argparse.Namespace) -> int:
    from axlecount.crossing import protection, verify_text
    from axlecount.crossing.verify import verify

    shared.check_outputs(
        [options.plot, options.report], [options.file, options.site or options.file]
    )
    runs = verify(plan)
    if options.json:
        shared.print_json(verify_text.document(plan, runs))
    else:
        print("\n".join(verify_text.table(plan, runs)))
    if options.plot:
        from axlecount.crossing.run_drawing import draw_runs

        draw_runs(options.plot, plan, runs)
    if options.report:
        _write_report(plan, runs, options)
    return int(bool(verify_text.misses(plan, runs)) or protection.is_refused(plan.design))
