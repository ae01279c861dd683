"""The controller's firmware in real time, judged by what the road and the driver see."""

import pytest

from axlecount.bench.controller import ControllerBench
from axlecount.bench.errands import exchange
from axlecount.firmware.tables import registers
from axlecount.model import messages
from axlecount.model.controller import Controller
from axlecount.model.controller_status import decode_event, decode_status, is_controller
from axlecount.model.road import Indicator, Road
from axlecount.roadside import loops


class Crossing:
    """It is open when it is made."""

    def __init__(self, signals=2, barriers=2, holding=False, **chosen):
        lights = tuple(f"S{n + 1}" for n in range(signals))
        booms = tuple(f"B{n + 1}" for n in range(barriers))
        self.site = Controller("Test", lights, booms, chosen, holding)
        self.bench = ControllerBench(self.site, one_process=True)
        self.train(False).wait(0.5)

    def set(self, signal, value=1):
        self.bench.apply(signal, value)
        return self

    def train(self, coming=True):
        return self.set(loops.CLEAR, int(not coming)).set(loops.OCCUPIED, int(coming))

    def key(self):
        return self.set("reset_key").wait(0.6).set("reset_key", 0).wait(0.5)

    def wait(self, seconds):
        self.passed = []
        for record in self.bench.run((), self.bench.now_us + round(seconds * 1e6)):
            if isinstance(record, Road):
                self.road = record
                self.passed.append(self.seen)
            elif isinstance(record, Indicator):
                self.indicator = record.aspect
        return self

    @property
    def seen(self):
        return " ".join(dict.fromkeys([*self.road.lights.values(), *self.road.barriers.values()]))

    @property
    def both(self):
        return self.seen, self.indicator

    def faults(self, channel="A"):
        return {fault.name: fault.subjects for fault in self.bench.status(channel).faults}


@pytest.fixture
def crossing():
    made = []

    def make(*counts, **chosen):
        made.append(Crossing(*counts, **chosen))
        return made[-1]

    yield make
    for each in made:
        each.bench.close()


@pytest.mark.req("C01", "C02", "C03", "C10")
def test_as_17_from_white_to_white(crossing):
    road = crossing(4, 2)
    assert road.both == ("white up", "not_protected")
    assert road.train().wait(0.15).both == ("red up", "protected")
    assert road.wait(11.85).passed == []
    assert road.wait(0.15).seen == "red closing"
    assert road.wait(13).both == ("red down", "protected")
    assert road.train(False).wait(0.1).both == ("red down", "not_protected")
    assert road.wait(10.2).passed == ["red opening", "red up", "white up"]
    assert road.faults() == {}


@pytest.mark.req("C04", "C08", "C10")
@pytest.mark.parametrize("demand", ["route", "desk_close"])
def test_sr_2_waits_for_the_signal_delay(crossing, demand):
    road = crossing(6, 4, worked_by="route", signal_delay_s=33)
    assert road.set(demand).wait(33).both == ("red down", "not_protected")
    assert road.wait(0.2).indicator == "protected"
    assert road.set("B4.motor", 0).wait(0.1).indicator == "not_protected"


@pytest.mark.req("C08")
def test_the_road_opens_only_when_both_key_cabinets_let_it(crossing):
    road = crossing(2, 0)
    assert road.set("local_close").set("local_close_b").wait(0.1).seen == "red"
    assert road.bench.status("B").demands == ("cabinet_a", "cabinet_b")
    assert road.set("local_close", 0).wait(1).seen == "red"
    assert road.set("local_close_b", 0).wait(0.3).seen == "white"


@pytest.mark.req("C05")
def test_after_a_release_of_0_7_s_the_barriers_reach_the_top_and_wait(crossing):
    road = crossing(top_wait_s=3)
    assert road.train().wait(26).train(False).wait(0.7).seen == "red opening"
    assert road.train().wait(12.4).passed == ["red up"]
    assert road.wait(0.3).both == ("red closing", "protected")


@pytest.mark.req("C05")
def test_or_they_reverse(crossing):
    road = crossing(second_train="reverse").train().wait(26).train(False).wait(0.7)
    assert road.train().wait(1).passed == ["red closing", "red down"]


@pytest.mark.req("C05")
def test_a_hold_keeps_the_barriers_down_up_to_its_limit_and_closes_nothing(crossing):
    road = crossing(holding=True, hold_limit_s=10)
    assert road.set("hold").wait(1).seen == "white up"
    assert road.train().wait(26).train(False).wait(10).both == ("red down", "not_protected")
    assert (road.wait(0.5).seen, road.faults()) == ("red opening", {"held_too_long": ()})


@pytest.mark.req("C03", "C06")
def test_one_red_is_a_defect_and_both_are_a_failure_under_which_no_barrier_starts(crossing):
    road = crossing()
    assert road.set("S2.red1", 0).train().wait(1.2).both == ("red up", "defect")
    assert road.bench.status("A").lamps_out == {"S1": (), "S2": ("red1",)}
    assert road.set("S2.red2", 0).wait(0.9).both == ("red dark up", "not_protected")
    assert (road.wait(14).passed, road.faults()["no_red"]) == ([], ("S2",))
    road.set("S2.red1").set("S2.red2").train(False)
    assert road.wait(2).seen == "red up"
    assert (road.key().seen, road.faults()) == ("white up", {})


@pytest.mark.req("C06")
@pytest.mark.parametrize(
    ("signal", "value", "fault", "subjects"),
    [
        ("controller.flasher", 0, "no_red", ("S1", "S2")),
        ("A:S2.white_sensor_stuck", 1, "stray_white", ("S2",)),
        ("A:B2.down_contact_shorted", 1, "barrier_contacts", ("B2",)),
        ("B1.falls", 1, "barrier_not_up", ("B1",)),
        ("controller.clear.shorted", 1, "contacts_equal", ()),
        ("A:controller.desk.open", 1, "demands_differ", ("desk",)),
        ("A:controller.expander", 0, "expander", ()),
        ("A:controller.white.welded", 1, "relay_stuck_up", ("white",)),
    ],
)
def test_each_failure_is_named_and_is_not_protected(crossing, signal, value, fault, subjects):
    road = crossing().wait(0.3).set(signal, value).train().wait(2)
    assert road.faults()[fault] == subjects
    assert (set(road.road.lights.values()), road.indicator) == ({"red"}, "not_protected")


@pytest.mark.req("C07")
def test_a_dead_controller_shows_red_and_its_barriers_rise_slowly(crossing):
    road = crossing().train().wait(26).set("controller.running", 0)
    assert road.wait(0.1).both == ("red opening", "not_protected")
    assert road.wait(59).passed == []
    assert road.wait(2).seen == "red up"


def test_after_a_very_short_white_protected_still_waits_for_the_reds(crossing):
    road = crossing(2, 0).wait(0.1).train()
    while road.seen == "white":
        assert road.indicator == "not_protected"
        road.wait(0.001)
    assert road.indicator == "not_protected"


def test_a_channel_that_hangs_is_blamed_on_no_lamp(crossing):
    road = crossing().wait(1.2).set("B:controller.running", 0).wait(3)
    assert (road.seen, road.faults()) == ("red up", {"link_silent": (), "awaiting_key": ()})


@pytest.mark.req("C09")
def test_it_works_on_without_the_mains_and_says_so(crossing):
    road = crossing(2, 0).set("mains", 0).train().wait(0.2)
    assert (road.both, road.faults()) == (("red", "defect"), {"mains_lost": ()})
    assert road.set("mains").wait(0.1).indicator == "protected"


@pytest.mark.req("C01")
def test_it_goes_dark_after_a_long_failure_and_red_again_for_a_train(crossing):
    road = crossing(2, 0, dark_after_s=60, indicator_distance_m=100)
    road.set("controller.occupied.shorted").wait(0.5).set("controller.occupied.shorted", 0)
    assert road.wait(59.5).seen == "red"
    assert road.wait(0.5).seen == "dark"
    assert road.train().wait(0.1).both == ("red", "not_protected")


@pytest.mark.req("C08")
def test_the_office_reads_its_state_faults_and_log_over_the_bus(crossing):
    road = crossing().set("S1.white", 0).wait(1.5)
    road.bench.site = road.site

    def read(address, count):
        asking = exchange(road.bench, messages.frame(202, messages.READ_INPUT, address, count))
        while True:
            try:
                next(asking)
            except StopIteration as done:
                return messages.values_in(done.value)
            road.wait(0.01)

    block = read(0, registers.STATUS_SIZE)
    status = decode_status(block, road.site)
    assert is_controller(block)
    assert (status.channel, status.site_id, status.health) == ("B", road.site.id, "defect")
    assert status.lights == {"S1": "dark", "S2": "white"}
    assert [(fault.unit, fault.subjects) for fault in status.faults] == [("white lamp", ("S1",))]
    last = registers.LOG + registers.EVENT_SIZE * (status.log_next - 1)
    assert decode_event(read(last, registers.EVENT_SIZE), road.site).details["fault"] == "white_out"
