"""The largest sites that the settings allow fit into the firmware's guarded memory."""

import pytest

from axlecount.bench.bench import Bench
from axlecount.model.site import Crossing, Section, Site
from axlecount.track.lead_in import after_reset, lead_in_us

POINTS = ("P1", "P2", "P3", "P4")
ROW = tuple(Section(f"T{n}", (f"P{n}",), (f"P{n + 1}",)) for n in (1, 2, 3))
AROUND = Section("T4", ("P1",), ("P4",))
EACH_ADJOINS_EACH = tuple(Section(f"T{n}", ("P1",), POINTS[1:n]) for n in (2, 3, 4))
RING = (
    Section("T1", ("P1",), ("P4",)),
    Section("T2", ("P3",), ("P2",)),
    Section("T3", ("P2", "P4")),
    Section("T4", (), ("P1", "P3")),
)
SITES = [
    Site("Four sections", POINTS, (*ROW, AROUND)),
    Site("And a crossing", POINTS, (*ROW, AROUND), crossing=Crossing(("T1", "T3"), "T2")),
    Site("All adjoin", POINTS, (*EACH_ADJOINS_EACH, Section("T1", ("P1",), ("P3", "P4")))),
    Site("Most supervisors", POINTS, RING, positions_m=dict.fromkeys(POINTS, 0)),
]


@pytest.mark.parametrize("site", SITES, ids=lambda site: site.name)
def test_it_starts_and_clears(site):
    with Bench(site, one_process=True) as bench:
        list(bench.run(after_reset((), 0), lead_in_us(site)))
        assert bench.relays.up == [(1 << len(site.outputs())) - 1] * 2
