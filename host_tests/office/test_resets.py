"""Lifting the restriction, a blind point and the neighbours' reset, as people meet them."""

from dataclasses import replace

import pytest

from axlecount.files.key import load_key, make_key
from axlecount.files.site import load_site
from axlecount.model.site import Section, Site
from axlecount.office.resets import desk
from axlecount.office.wording import BLIND
from axlecount.track.motion import through
from axlecount.track.route import route_via
from axlecount.track.stock import TRAINS
from axlecount.words import REMEDIES
from host_tests.office import stepped as rig
from host_tests.office.stepped import stepped
from host_tests.sites import PLAIN

SIDING = """
name = "Siding"
points = ["P1", "P2"]
positions_m = { P1 = 0, P2 = 40 }
[sections]
T1 = { enter_forward = ["P1"], enter_backward = ["P2"] }
END = { enter_forward = ["P2"] }
"""


@pytest.fixture
def siding(monkeypatch, tmp_path):
    """A trolley has gone into the dead end, and has been lifted off the track."""
    (tmp_path / "site.toml").write_text(SIDING)
    make_key(tmp_path / "site.key")
    monkeypatch.setattr(rig, "KEY", load_key(tmp_path / "site.key"))
    site = load_site(tmp_path / "site.toml")
    with stepped([site], monkeypatch, tmp_path) as own:
        route = route_via(site, site.points)
        own.railway.schedule(through(TRAINS["trolley"], route, own.railway.now_us / 1e6, 80).rows())
        own.run(5)
        yield own


def test_a_dead_end_is_freed_from_the_command_line(siding, axlecount, tmp_path):
    bus = ("--site", tmp_path / "site.toml", "--port", "bus")

    def reset(section, kind):
        key = ("--key", tmp_path / "site.key", "--track-checked")
        return axlecount("reset", section, *bus, *key, "--kind", kind)

    assert REMEDIES["last_axle_in"] in reset("END", "conditional").out
    assert "lifting the restriction would be accepted" in axlecount("status", *bus).out
    assert reset("END", "lift").status == 0
    assert "is lifted for one conditional reset" in axlecount("status", *bus).out
    assert reset("END", "conditional").status == 0
    assert "lifting of the restriction accepted" in axlecount("log", *bus).out
    siding.railway.set("P1.ok", 0, for_s=0.1)
    siding.run(5)
    assert axlecount("status", *bus).out.count(BLIND) == 1
    refused = reset("T1", "lift")
    assert refused.status == 1 and REMEDIES["no_dead_end"] in refused.out and BLIND in refused.err
    attempts = siding.office.journal.page("attempts", {"kind": "lift"})
    assert [each["result"] for each in attempts] == ["accepted"]


def test_a_dead_end_is_freed_at_the_desk(siding):
    office = siding.office

    def ask(kind):
        result = office.desk.confirm(
            "first", office.desk.begin("first", "Siding", "END"), kind, "why"
        )
        siding.run(1.5)
        return result[1], office.indications()[0]["sections"]["END"]["lifted"]

    assert [ask(kind) for kind in ("conditional", "lift", "conditional")] == [
        ("last_axle_in", False),
        ("accepted", True),
        ("accepted", False),
    ]
    assert siding.states()["END"] == "clear"
    assert [e["reset"] for e in siding.events(operator="first")][2:4] == ["lift", "lift"]


def test_the_desk_offers_a_lift_only_where_the_site_allows_one():
    everywhere = replace(PLAIN, chosen={"reset": {"lift": "all"}})
    assert ("lift" in desk.kinds(PLAIN), "lift" in desk.kinds(everywhere)) == (False, True)


def test_a_reset_from_the_neighbours_is_journalled(monkeypatch, tmp_path):
    site = Site(
        "Line",
        ("P1", "P2", "P3"),
        (Section("T1", ("P1",), ("P2",)), Section("T2", ("P2",), ("P3",))),
        chosen={"reset": {"from_neighbours": True}},
        positions_m={"P1": 0, "P2": 40, "P3": 80},
    )
    with stepped([site], monkeypatch, tmp_path) as own:
        train = through(TRAINS["wagon"], route_via(site, site.points), own.railway.now_us / 1e6, 80)
        missed = [row for row in train.rows() if row.signal.startswith("P2")][:4]
        own.railway.schedule(row for row in train.rows() if row not in missed)
        own.run(14)
        resets = {
            (e["reset"], e["source"], e["result"]) for e in own.events(section="T1", kind="reset")
        }
        assert ("neighbours", "evaluator", "accepted") in resets
        assert own.states() == {"T1": "clear", "T2": "clear"}
