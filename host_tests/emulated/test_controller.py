"""A train through the crossing controller's built files, on two emulated chips."""

from itertools import groupby

from axlecount.model.records import Output
from axlecount.model.road import Road
from axlecount.model.signals import Row
from host_tests.emulated.display import Display
from host_tests.rigging import controller_chips as quick


def seen(road):
    return {*road.lights.values(), *road.barriers.values()}


def test_a_train_closes_and_opens_the_road_and_a_hang_then_shows_red(image):
    chips = quick.quick_pair(image)
    display = Display(chips.cabinets[0].chip)
    records = list(chips.run(quick.PASSAGE, quick.END_US))
    assert [cabinet.chip.hz for cabinet in chips.cabinets] == [200e6, 200e6]
    roads = [each for each in records if isinstance(each, Road)]
    assert [aspects for aspects, _ in groupby(map(seen, roads))] == [
        {"red", "up"},
        {"white", "up"},
        {"red", "up"},
        {"red", "closing"},
        {"red", "down"},
        {"red", "opening"},
        {"red", "up"},
        {"white", "up"},
    ]
    red_us, closing_us = roads[2].time_us, roads[3].time_us
    assert red_us - quick.TRAIN_US < 100_000
    assert closing_us - red_us >= 12e6 / quick.FASTER
    _, protected, released = (each for each in records if isinstance(each, Output))
    assert protected.clear and protected.time_us - red_us >= 33e6 / quick.FASTER
    assert quick.GONE_US < released.time_us < roads[5].time_us

    assert "|A    pre-flash  |not prot.       " in display.text()
    list(chips.run([], roads[-1].time_us + 1_000_000))  # the status remembers a flash for 0.8 s
    for status in chips.statuses().values():
        assert (status.state, status.closings, status.faults) == ("open", 1, ())
        assert len(status.lights) == 6
        assert {*status.lights.values(), *status.barriers.values()} == {"white", "up"}

    hang = Row(chips.now_us, "B:controller.running", 0)
    (road,) = (r for r in chips.run([hang], chips.now_us + 100_000) if isinstance(r, Road))
    assert seen(road) == {"red", "up"}
