"""`crossing plan` and `crossing verify`."""

import pytest

from axlecount import EXAMPLES
from axlecount.crossing import chainage

AS17, SR2 = (EXAMPLES / f"crossings/{name}.toml" for name in ("as17", "sr2"))


@pytest.fixture
def changed(tmp_path):
    def write(*pairs, path=AS17):
        text = path.read_text("utf-8")
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "c.toml").write_text(text, "utf-8")
        return tmp_path / "c.toml"

    return write


def plan(axlecount, path):
    return axlecount("crossing", "plan", path, "--json").json()[0]


def test_as_17(axlecount):
    found = plan(axlecount, AS17)
    assert (found["roads"][0]["danger_zone_m"], found["warning_time_s"]) == (6, 30)
    assert found["strike_in_m"] == {"from_start": 800, "from_end": 900}
    assert found["actual_warning_s"] == {"from_start": 48, "from_end": 54}
    assert list(found["positions_m"].values()) == [943, 1728, 1758, 2643]


def test_sr_2(axlecount):
    found = plan(axlecount, SR2)
    figures = [
        round(road[key], 2)
        for key in ("danger_zone_m", "clearing_time_s")
        for road in found["roads"]
    ]
    assert figures == [18.44, 6, 37.15, 17.81]
    assert (found["warning_time_s"], found["signal_delay_s"]) == (38, 33)
    assert "governed by the clearing time of main road" in axlecount("crossing", "plan", SR2).out


def test_full_width_barriers_can_govern(axlecount, changed):
    found = plan(axlecount, changed(("vehicle_m = 3.5", "vehicle_m = 22")))
    assert (found["pre_flash_s"], found["warning_time_s"]) == (19.0625, 38)


@pytest.mark.parametrize(
    ("change", "warned"),
    [(("= 90", "= 29"), True), (("= 90", "= 151"), True), (("= 90", "= 30"), False)]
    + [(("kmh = 60", f"kmh = {kmh}"), kmh > 120) for kmh in (120, 121)],
)
def test_it_warns_where_the_rules_forbid(axlecount, changed, change, warned):
    assert (
        any("no new crossing" in w for w in plan(axlecount, changed(change))["warnings"]) == warned
    )


def test_chainage():
    assert (chainage.parse("17+43"), chainage.written(905.5)) == (1743, "9+05.5")
    with pytest.raises(ValueError, match='write "17\\+43"'):
        chainage.parse("1+743")


def test_its_site_file_is_taken_as_it_is_and_never_replaced_unasked(axlecount, changed, tmp_path):
    site, path = tmp_path / "site.toml", changed(('"AS 17"', '"Külső \\"17\\""'))
    assert (
        axlecount(
            "crossing", "plan", path, "--write-site", site, "--plot", tmp_path / "p.png"
        ).status
        == 0
    )
    assert axlecount("check", site).out.startswith('Külső "17"')
    assert axlecount("build", "--site", site, "--out", tmp_path / "out").status == 0
    (tmp_path / "s.toml").write_text(
        'site = "site.toml"\n[[resets]]\nat_s = 2\n[[expect]]\ncrossing = "open"'
    )
    assert axlecount("simulate", tmp_path / "s.toml").status == 0
    assert axlecount("crossing", "plan", SR2, "--write-site", site).status == 2


def test_verify_gives_48_s_from_one_side_and_fails_at_400_m_from_the_other(
    axlecount, changed, tmp_path
):
    path = changed(("# strike_in = { from_start_m", "strike_in = { from_end_m"))
    done = axlecount("crossing", "verify", path, "--json", "--plot", tmp_path / "p.svg")
    (found,) = done.json()
    assert [round(train["warning_s"]) for train in found["trains"]] == [48, 48, 96, 24, 24, 48]
    assert done.status == 1 and all("from the end" in text for text in found["missed"])
    assert "simulated trains" in (tmp_path / "p.svg").read_text()


@pytest.mark.long
@pytest.mark.parametrize(("distance_m", "status"), [(1008, 0), (1003, 1)])
def test_verify_counts_the_evaluators_own_reaction(axlecount, changed, distance_m, status):
    """At 120 km/h, 30 s to the road's edge take 1,001.4 m, and the reaction 4.5 m more."""
    moved = f"strike_in = {{ from_start_m = {distance_m} }}\n#"
    done = axlecount(
        "crossing", "verify", changed(("kmh = 60", "kmh = 120"), ("indicator_signals", moved))
    )
    assert (done.status, "Every rule is met" in done.out) == (status, not status)
