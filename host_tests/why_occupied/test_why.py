"""Why is this section still occupied?"""

import pytest

from axlecount.files.trace import write_trace
from axlecount.model.signals import Row
from host_tests.sites import PLAIN_FILE, wagon

ROWS = wagon(start_s=1).rows()
ENTRY, EXIT = ROWS[:16], ROWS[16:]
SWAPPED = [Row(t, s[:-1] + "21"[s[-1] == "2"], v) for t, s, v in ENTRY]
CASES = {
    "axles_inside": (ENTRY, "P1", ENTRY[-1].time_us, "4 axles stands"),
    "missed_axle": (ENTRY + EXIT[:4] + EXIT[8:], "P2", EXIT[4].time_us, "P2 missed a wheel"),
    "lone_pulse": (
        [row for row in ROWS if row.signal != "P1.s2"],
        "P1",
        ENTRY[0].time_us,
        "s2 is dead",
    ),
    "point_damped": ([Row(500_000, "P2.s1", 1)], "P2", 500_000, "s1 is stuck"),
    "point_loop": (
        [Row(700_000, "P2.ok", 0), Row(705_000, "P2.ok", 1)],
        "P2",
        700_000,
        "wire break",
    ),
    "point_pattern": (
        [Row(10**6 + 900 * (1 - v), f"P1.{s}", v) for v in (1, 0) for s in ("s1", "s2")],
        "P1",
        10**6,
        "interference",
    ),
    "below_zero": (SWAPPED + EXIT, "P1", ENTRY[0].time_us, "swapped at P1"),
    "counts_differ": (
        [Row(t, f"A:{s}", v) for t, s, v in ENTRY[:4]],
        "P1",
        ENTRY[0].time_us,
        "differently",
    ),
    "link_silent": ([Row(10**6, "link", 0)], None, 10**6, "other channel"),
    "channel_stopped": ([Row(10**6, "B:running", 0)], None, 10**6, "B has stopped"),
}


@pytest.fixture
def replay(axlecount, tmp_path):
    def run(rows, *flags):
        with (tmp_path / "t.csv").open("w") as stream:
            write_trace(stream, rows)
        return axlecount("replay", tmp_path / "t.csv", "--site", PLAIN_FILE, *flags)

    return run


@pytest.mark.req("R16")
@pytest.mark.parametrize("reason", CASES)
def test_it_names_the_point_the_moment_and_the_cause(replay, reason):
    rows, point, time_us, cause = CASES[reason]
    done = replay(rows, "--start-clear", "--json")
    (why,) = done.json("why")
    assert (why["reason"], why["point"]) == (reason, point) and cause in why["likely_cause"]
    assert why["time_us"] == pytest.approx(time_us, abs=3000)
    assert done.json()[-1]["type"] == "summary"


def test_a_section_that_was_never_reset_points_to_the_option(replay):
    assert "--start-clear" in replay(ROWS).out
    assert "Why" not in replay(ROWS, "--start-clear").out
