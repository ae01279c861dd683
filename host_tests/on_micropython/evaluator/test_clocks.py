"""The limits of the clock checks, to the microsecond and the cycle."""

from firmware.base import link
from firmware.base.clocks import Clocks
from firmware.base.memory import Memory
from firmware.tables import codes

from rig import Notes


def noted(first_us=10_000, samples=200, lead=0):
    """The faults of 700 cycles, of which the 21st is as given and the others are sound."""
    notes = Notes()
    peer = Memory(12).record(12)
    peer[link.STATE] = link.UP
    clocks, now_us = Clocks(notes, Memory(8)), 0
    for cycle in range(700):
        now_us += first_us if cycle == 20 else 10_000
        clocks.step(now_us, samples if cycle == 20 else 200)
        peer[link.LEAD] = 50 + lead * (cycle >= 20)
        clocks.compare_with_peer(peer)
    return list(notes)


def test_a_cycle_may_take_twice_its_time():
    assert noted(20_000, 400) == []
    assert noted(20_001, 400) == [codes.CYCLE_LATE]


def test_half_a_cycle_off_the_sampler_is_a_fault_for_a_whole_window():
    """R15"""
    assert noted(15_000) == noted(5000) == []
    assert noted(15_001) == noted(4999) == [codes.CLOCK] * 310


def test_seven_cycles_off_the_peer_are_a_fault_for_a_whole_window():
    """R15"""
    assert noted(lead=6) == noted(lead=-6) == []
    assert noted(lead=7) == noted(lead=-7) == [codes.CLOCK] * 310
