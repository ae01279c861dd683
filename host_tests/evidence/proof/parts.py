"""The two halves of the proof, as parts of the evidence. `make prove` runs both."""

from collections.abc import Mapping, Sequence

from axlecount.model.site import Site
from host_tests.evidence import sites
from host_tests.evidence.planted import Planted
from host_tests.evidence.proof import planted, sections, wheels
from host_tests.evidence.report import Report, table
from host_tests.evidence.work import spread

SITES = (  # the slowest first
    sites.FOUR_SECTIONS,
    sites.CROSSING,
    sites.NEIGHBOURS,
    sites.DIAMOND,
    sites.TURNOUT,
    sites.CORRECTING,
    sites.PLAIN,
    sites.DEAD_END,
)


def _proved(job: tuple[Site, Planted | None]) -> sections.Result:
    site, bug = job
    return sections.prove(site, bug.changed if bug else None)


def _searched(job: tuple[int, Planted | None]) -> wheels.Result:
    kmh, bug = job
    return wheels.search(kmh, bug.changed if bug else None)


def of_sections(
    chosen: Sequence[Site] = SITES,
    bugs: Mapping[Planted, Site] = planted.IN_SECTIONS,
    workers: int | None = None,
) -> Report:
    report = Report("Proof of the section layer (z3, on the shipped source)")
    jobs = [*((site, None) for site in chosen), *((site, bug) for bug, site in bugs.items())]
    results = spread(_proved, jobs, "sections", workers)
    sound = list(zip(chosen, results, strict=False))
    report.lines += table(("Site", "Claims proved"), ((s.name, r.proved) for s, r in sound))
    report.failures += [f"{site.name}: {r.failure}" for site, r in sound if r.failure]
    _add_planted(report, bugs, [each.failure for each in results[len(chosen) :]])
    return report


def of_wheels(
    speeds_kmh: Sequence[int] = wheels.SPEEDS_KMH,
    bugs: Mapping[Planted, int] = planted.IN_WHEELS,
    workers: int | None = None,
) -> Report:
    report = Report("Search of the wheel layer, until no new state appears (simulated)")
    jobs = [*((kmh, None) for kmh in speeds_kmh), *((kmh, bug) for bug, kmh in bugs.items())]
    results = spread(_searched, jobs, "wheels", workers)
    sound = [
        (f"{n} km/h" if n else "creeping", r) for n, r in zip(speeds_kmh, results, strict=False)
    ]
    heads = ("Wheels", "States", "Steps", "Escapes with a sound twin", "With none")
    rows = ((name, r.states, r.steps, len(r.with_twin), len(r.without)) for name, r in sound)
    report.lines += table(heads, rows)
    report.failures += [f"{name}: {each}" for name, r in sound for each in r.without]
    if shortest := wheels.shortest_of_each_outcome([n for _, r in sound for n in r.with_twin]):
        report.lines += ["", "The shortest escape of each outcome:", ""]
        report.lines += [f"- {each}" for each in shortest]
    _add_planted(report, bugs, [next(iter(r.without), None) for r in results[len(speeds_kmh) :]])
    return report


def _add_planted(report: Report, bugs: Mapping[Planted, object], found: Sequence[object]) -> None:
    rows = [(bug.name, how or "") for bug, how in zip(bugs, found, strict=True)]
    report.lines += ["", *table(("Planted", "What breaks"), rows)]
    report.failures += [f"this bug does not break it: {name}" for name, how in rows if not how]
