"""What makes a benchmark fail. Nothing here is timed."""

from host_tests.benchmarks.figures import Figure, Recorded, record, recorded, regressions

CYCLE = Figure("cycle", 4.0, "ms", 5)
SPEED = Figure("speed", 60, "times", 80, more_is_better=True, timed=True)
LEAK = Figure("leak", 0, "bytes", 0)
OLD = Recorded(0.1, [CYCLE, SPEED, LEAK])


def test_a_missed_target_is_told_and_is_no_regression():
    assert [each.distance() for each in OLD.figures] == [
        *("5 ms: 20% to spare", "80 times: MISSED by 25.0%", "0 bytes: met")
    ]
    assert regressions(OLD.figures, OLD, 0.1) == []


def test_a_worse_figure_is_a_regression_even_within_its_target():
    worse = [CYCLE._replace(value=4.2), SPEED._replace(value=30), LEAK._replace(value=16)]
    assert len(regressions([*worse, Figure("new", 1)], OLD, 0.1)) == 4


def test_a_slower_computer_excuses_only_what_is_timed_on_it():
    worse = [CYCLE._replace(value=8), SPEED._replace(value=30)]
    assert regressions(worse, OLD, 0.2) == ["cycle is 8 ms, and was 4 ms"]


def test_a_record_reads_back_and_leaves_the_others(tmp_path):
    (path := tmp_path / "recorded.toml").touch()
    for name in ("first", "second"):
        record(name, OLD, path)
    assert recorded(path) == {"first": OLD, "second": OLD}
