"""The files of `build` on two emulated RP2040s, from boot to faults."""

import json
import random

import pytest

from axlecount.boards.pico import pins
from axlecount.emulator.heap import Heap
from axlecount.firmware.tables import registers
from axlecount.model import messages
from axlecount.model.records import Output
from axlecount.model.signals import Row
from axlecount.track.lead_in import KEY_UP_US
from axlecount.track.motion import through
from axlecount.track.route import Place
from axlecount.track.train import Train
from host_tests.emulated.display import Display
from host_tests.sites import CROSSING, KEY, contacts, logged

pytestmark = pytest.mark.xdist_group("booted")
SAMPLER_FIFO = 0x5020_0020


def run(pair, seconds, rows=()):
    return list(pair.run(rows, pair.now_us + round(seconds * 1e6)))


def drops(pair, within_us=150_000):
    """All three outputs, from now on. Returns the records."""
    since_us, records = pair.now_us, run(pair, within_us / 1e6)
    fallen = {r.section for r in records if isinstance(r, Output) and r.occupied > r.clear}
    assert (fallen, pair.relays.up) == ({"T1", "T3", "crossing"}, [0, 0]), since_us
    return records


def faults(records, channel="A"):
    return [each["fault"] for each in logged(records, "fault", channel)]


def test_it_boots_occupied_within_four_seconds_and_the_key_clears_it(booted):
    pair, records = booted
    assert [clear for _, clear in contacts(records, "crossing")] == [0, 1]
    assert contacts(records)[1][0] > KEY_UP_US
    assert pair.start_up_us < 4e6
    assert [cabinet.chip.hz for cabinet in pair.cabinets] == [200e6, 200e6]
    assert faults(records) == faults(records, "B") == ["starting"]
    usb = pair.cabinets[0].chip.mcu.usb_ctrl
    assert not usb.read_uint32(0x40) & 1, "USB is off in service"


def test_four_points_at_once_at_500_kmh_across_the_dma_restart(pair):
    """The sampler's count runs out every 1.64 s, so once under this train."""
    route = tuple(Place(point, 0.001 * n) for n, point in enumerate(CROSSING.points[::-1]))
    start_us, display = pair.now_us, Display(pair.cabinets[0].chip)
    train = through(Train("dense", (0.7,) * 339, 300), route, start_us / 1e6, 500)
    pair.cabinets[0].on_cycle = (cycles_us := []).append
    late = {point: 7000 * n for n, point in enumerate(CROSSING.points)}  # so no count goes below 0
    rows = sorted(Row(t + late[signal[:2]], signal, value) for t, signal, value in train.rows())
    records = run(pair, 2.5, rows)
    assert contacts(records)[0][0] - rows[0].time_us <= 60_000
    assert (faults(records), pair.relays.up) == ([], [7, 7])
    assert max(cycles_us) < 10_000, "no cycle overruns; `make benchmark-pico` judges the speed"
    for status in pair.summary().channels.values():
        assert [point.forward for point in status.points.values()] == [340] * 4
    assert "|occupied  " in display.text()


def test_a_dma_count_that_runs_out_for_good_is_found(pair):
    dma = pair.cabinets[0].chip.mcu.dma
    (mover,) = (n for n in range(12) if dma.read_uint32(0x40 * n) == SAMPLER_FIFO)
    dma.write_uint32(0x40 * (mover + 1) + 0x10, 0)  # switches off the channel that restarts it
    while dma.read_uint32(0x40 * mover + 8) > 200:  # samples left
        assert run(pair, 0.01) == []
    assert "sampler" in faults(drops(pair))


def test_a_cut_link_drops_the_relays_and_shows_on_the_display(pair):
    display = Display(pair.cabinets[1].chip)
    pair.apply("link", 0)
    assert faults(drops(pair)) == ["link_silent"]
    run(pair, 1.5)
    assert "0|disturbed  F13  " in display.text()


def test_a_supply_dip_of_two_milliseconds_is_seen(pair):
    pair.apply("A:supply", 0)
    assert run(pair, 0.002) == []
    pair.apply("A:supply", 1)
    assert faults(drops(pair)) == ["supply"]


def test_a_sound_supply_at_its_limits_does_not_trip_a_poor_converter(pair):
    """Its reference is 4 % out the worse way. Readings are noisy, and some are quite wrong."""
    chance, reference_mv = random.Random(1), pins.ADC_REFERENCE_MV
    limits = ((pins.SUPPLY_LOW_MV, 1.04 * reference_mv), (pins.SUPPLY_HIGH_MV, 0.96 * reference_mv))
    for step in range(600):
        for cabinet, (supply_mv, reference_mv) in zip(pair.cabinets, limits, strict=True):
            noise_mv = chance.choice((-900, 700)) if step % 50 == 0 else chance.gauss(0, 10)
            cabinet.set_supply_mv(supply_mv + noise_mv, reference_mv)
        assert run(pair, 0.0005) == []
    read = [status.supply_permille for status in pair.summary().channels.values()]
    assert read == pytest.approx([800 / 1.04, 1250 / 0.96], rel=0.015)


def test_too_high_a_supply_is_seen(pair):
    pair.cabinets[0].set_supply_mv(1.4 * pins.SUPPLY_NOMINAL_MV, 1.04 * pins.ADC_REFERENCE_MV)
    assert faults(drops(pair)) == ["supply"]


def test_an_exception_drops_the_relays_and_its_record_outlasts_the_power(pair):
    chip = pair.cabinets[0].chip
    figures = 3 * len(chip.files()["lib/code.txt"].splitlines())
    (victim,) = (
        o for o in Heap(chip).objects().values() if o[1] & 255 == ord("H") and o[2] == figures
    )
    victim[2] = 0  # the code check's table is now empty, so its next look-up raises
    drops(pair)
    run(pair, 0.5)
    assert pair.summary().channels["A"].halted
    record = json.loads(chip.files()["crash.json"])
    assert "IndexError" in record["traceback"] and "code_check" in record["traceback"]
    chip.cycle_power()
    assert logged(run(pair, 4.1), "start") == [{"cause": "crash", "detail": 30}]


def test_a_hang_drops_the_relays_and_the_watchdog_restarts_it_disturbed(pair):
    pair.apply("A:running", 0)
    drops(pair)
    run(pair, 0.2)
    pair.apply("A:running", 1)
    records = run(pair, 4.4)
    assert logged(records, "start") == [{"cause": "watchdog", "detail": 0}]
    assert (pair.relays.up, pair.summary().state("T1")) == ([0, 0], "disturbed")


def test_a_flood_on_the_office_bus_drops_no_relay(pair):
    noise = random.Random(1).randbytes(900) + messages.status_request(1) * 100
    pair.office_write(noise)
    assert run(pair, 1.1) == []
    assert pair.summary().state("T2") == "clear"


def ask(pair, frame):
    pair.from_office_bus.clear()
    list(pair.run((), pair.office_write(frame) + 50_000))
    return bytes(pair.from_office_bus)


def test_a_signed_reset_is_accepted_and_a_forged_one_is_not(pair):
    run(pair, 0.5, [Row(pair.now_us, "P4.ok", 0), Row(pair.now_us + 20_000, "P4.ok", 1)])
    for key, state in ((bytes(32), "disturbed"), (KEY, "awaiting_sweep")):
        for unit, channel in enumerate("AB", 1):
            ask(pair, messages.frame(unit, messages.WRITE_ONE, registers.DRAW, 1))
            challenge = messages.values_in(
                ask(pair, messages.frame(unit, 3, registers.CHALLENGE, 8))
            )
            request = messages.signed_request(
                key, CROSSING, channel, "T3", "preparatory", challenge
            )
            ask(pair, messages.write_frame(unit, registers.REQUEST, request))
        assert pair.summary().state("T3") == state
