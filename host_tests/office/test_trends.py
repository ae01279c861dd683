"""A sensor that drifts is warned of before it miscounts, and sound traffic warns of nothing."""

import pytest
from prometheus_client.parser import text_string_to_metric_families

from axlecount.model.signals import Row
from axlecount.office.journal.database import Database
from axlecount.office.trends import curves, drift
from axlecount.office.trends.gathering import DAY_MS, HOUR_MS, MINUTE_MS, Series, Trends
from axlecount.office.web import metrics
from axlecount.track.stock import TRAINS
from host_tests.benchmarks import drift as scenario
from host_tests.office.stepped import EPOCH_MS, stepped
from host_tests.sites import PLAIN

QUICK = {"step_mm": 3, "sound_for": 12, "most": 60, "speeds_kmh": (80, 200)}


@pytest.mark.parametrize(("way", "name"), [("sinks", "drift_overlap"), ("tilts to s1", "drift_")])
def test_a_drifting_sensor_is_warned_of_before_it_fails(way, name):
    found = scenario.run(scenario.DRIFTS[way], scenario.SHORT_TRAINS, **QUICK)
    assert found.warning.startswith(name) and 0 < found.warned_at_mm < found.failed_at_mm


@pytest.mark.long
def test_sound_mixed_traffic_raises_no_warning():
    found = scenario.run(scenario.DRIFTS["none"], scenario.SHORT_TRAINS, **QUICK | {"most": 40})
    assert found == scenario.Outcome(passages=40)


def test_a_warning_is_an_alarm_a_curve_and_a_metric_until_the_fault_takes_its_place(
    monkeypatch, tmp_path
):
    with stepped([scenario.SITE], monkeypatch, tmp_path) as own:
        for _ in range(2):
            start_us = own.railway.now_us + 1000
            own.railway.schedule(
                scenario.train_rows(TRAINS["trolley"], True, start_us, 120, (25, 25))
            )
            own.run(3)
        times = range(own.railway.now_us + 1000, own.railway.now_us + 3_000_000, 1_000_000)
        own.railway.schedule(Row(t + d, "B:P2.s1", v) for t in times for d, v in ((0, 1), (90, 0)))
        own.run(12)
        assert own.alarms("name", "severity", "points") == [("drift_overlap", "warning", ["P1"])]
        points = own.office.trends("Drift")["points"]
        overlap = points["P1"]["overlap"]
        assert (overlap["warning"], overlap["low"], points["P2"]["overlap"]["warning"]) == (
            True,
            45,
            False,
        )
        assert [value for _, value in overlap["values"]][-1] == pytest.approx(35, abs=3)
        assert sum(value for _, value in points["P2"]["spikes"]["values"]) == 3
        families = text_string_to_metric_families(metrics.exposition(own.office).decode())
        found = {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}
        assert found["axlecount_alarms", "false", "warning"] == 1
        assert found["axlecount_point_axles_total", "A", "forward", "Drift", "P1"] == 4
        assert found["axlecount_section_state", "Drift", "T1", "clear"] == 1
        own.railway.set("P1.ok", 0)
        own.run(4)
        assert own.alarms("name") == [("point_loop",)]


@pytest.fixture
def judge(tmp_path):
    """Stores a figure's values, and gives its warning after the last."""
    trends = Trends(database := Database(tmp_path / "journal.sqlite"))

    def warning(figure, values, apart_ms=MINUTE_MS, later_ms=0, judged=None):
        series = Series(PLAIN.name, "A", "" if figure in drift.BOARD_FIGURES else "P1", figure)
        for number, value in enumerate(values):
            trends._add(series, EPOCH_MS + number * apart_ms, value)
        trends.save()
        now_ms = EPOCH_MS + len(values) * apart_ms + later_ms
        series = series._replace(figure=judged or figure)
        return drift.warning(database.connection, series, PLAIN, now_ms)

    warning.connection = database.connection
    return warning


@pytest.mark.parametrize(
    ("figure", "values", "more", "name"),
    [
        ("overlap", [140] * 11 + [20], {}, None),
        ("train_overlap", [140] * 12 + [110] * 12, {"judged": "overlap"}, "drift_overlap"),
        ("train_overlap", [140] * 12 + [70] * 11 + [140], {"judged": "overlap"}, None),
        ("ratio", [100] * 5 + [50], {}, None),
        ("ratio", [100] * 5 + [120] * 4, {}, "drift_ratio"),
        ("spikes", [20] * 5, {}, "spikes"),
        ("spikes", [20] * 5, {"later_ms": HOUR_MS}, None),
        ("touches", [1] * 4, {}, None),
        ("touches", [1] * 5, {}, "touches"),
        ("doubt", [1] * 10, {}, "doubt"),
        ("supply", [100, 83, 100, 100], {}, None),
        ("supply", [100, 84, 83, 83], {}, "supply_low"),
        ("supply", [122] * 3, {}, "supply_high"),
        ("load", [50, 90, 50], {}, None),
        ("load", [90] * 3, {}, "cycle_load"),
        ("overruns", [1], {}, "overruns"),
        ("overruns", [1], {"later_ms": DAY_MS}, None),
    ],
)
def test_the_limits(judge, figure, values, more, name):
    assert judge(figure, values, **more) == name


def test_a_long_curve_is_thinned_and_keeps_its_sum(judge):
    judge("spikes", [2] * 3000, apart_ms=2 * HOUR_MS)
    period_ms = (0, EPOCH_MS + 300 * DAY_MS)
    values = curves.curves(judge.connection, PLAIN.name, PLAIN, period_ms, ())["points"]["P1"][
        "spikes"
    ]["values"]
    assert 100 < len(values) <= curves.MOST_VALUES and sum(value for _, value in values) == 6000
