"""A slice of `make circuits`, and proof that each of its judges can say no."""

import shutil
from importlib.util import find_spec

import pytest

if not find_spec("skidl") or not shutil.which("ngspice"):
    pytest.skip("needs ngspice, and SKiDL from `make circuits`", allow_module_level=True)

from axlecount.boards.reference import designs
from axlecount.roadside import relays as bench
from circuits.__main__ import main
from circuits.simulation import (
    buses,
    closed_loop,
    corners,
    faults,
    field,
    flasher,
    front_end,
    point_failures,
    relay,
    report,
)
from circuits.simulation.faults import Fault, Verdict
from circuits.simulation.figures import figure
from circuits.simulation.spice import Deck, Simulator, SpiceError


@pytest.fixture
def simulator(tmp_path):
    return Simulator(tmp_path)


@pytest.fixture
def board():
    return designs.evaluator()


def fault(board, block, name, how):
    return next(each for each in faults.of([board.part(block, name)]) if each.how == how)


def drive_corner(board, ends):
    """0 puts each parameter of the parts that a word names at its lowest, and 1 at its highest."""
    return {
        f"{part.reference}.{key}": spread[end]
        for part in board.blocks("K1.A.relay")
        for key, spread in part.kind.spread.items()
        for (start, last), end in ends.items()
        if part.name.startswith(start) and f"{part.name} {key}".endswith(last)
    }


@pytest.mark.req("R11")
def test_the_benchs_relay_is_the_slowest_to_fall_and_the_fastest_to_pick(simulator, board):
    ends = {("timer", "value"): 1, ("timer", "threshold"): 0, ("relay", "henries"): 1}
    ends |= {("timer resistor", "value"): 0, ("relay", "ohms"): 0}
    slow = drive_corner(board, ends) | {"celsius": 70}
    ends = {("store", ""): 0, ("pump c", ""): 1, ("driver", ""): 0}
    fast = drive_corner(board, ends | {("relay", "henries"): 0, ("relay", "ohms"): 1})
    spell = relay.Spell([1, 11, 21, 31])
    (late,) = relay.simulate(simulator, board, "slow", [[spell]], slow)
    (soon,) = relay.simulate(simulator, board, "fast", [[spell]], fast | {"celsius": -20})
    assert 0 <= (bench.HOLD_US + bench.MOVE_US) / 1000 - late.fall_ms(spell) < 1.5
    assert 0 <= soon.pick_ms(spell) - bench.PICK_US / 1000 < 1.5
    assert soon.hold_ms(spell) > relay.LONGEST_GAP_MS


@pytest.mark.req("R11", "R21")
@pytest.mark.parametrize(
    ("design", "name", "how", "rank"),
    [
        (designs.evaluator, "pump capacitor", "short", faults.FOUND),
        (designs.evaluator, "driver", "gnd open", faults.FOUND),
        (designs.evaluator, "timer 1 switch", "d-s short", faults.LATENT),
        (designs.plain_drive, "transistor", "s-d short", faults.DANGEROUS),
    ],
)
def test_a_failure_in_the_drive(simulator, design, name, how, rank):
    broken = fault(design(), "K1.A.relay", name, how)
    assert relay.judge(simulator, design(), broken).rank == rank


@pytest.mark.req("R02", "R10")
def test_a_train_and_a_break_reach_the_firmware(simulator, board):
    case = front_end.Case("uneven", (field.LINGERING, field.BRIEF), {}, (0, 180))
    assert front_end.passage(simulator, board, field.TELECOM, case, 250, 120).countable
    assert not front_end.passage(simulator, board, field.TELECOM, case, 900, 120).countable
    rows = [closed_loop.counts(simulator, board, field.TELECOM, [case], 250, [120, 200])]
    rows += closed_loop.loop_fault(simulator, board, field.TELECOM, shorted=False)
    assert [row for row in rows if not row.met] == []


@pytest.mark.req("R21")
def test_a_blind_detector_is_found_and_two_are_dangerous(simulator, board):
    blind = [fault(board, f"P1.{c}.detector", "wheel comparators", "vcc open") for c in "AB"]
    judge, sound = point_failures.Judge(simulator), point_failures.Damage("with")
    one, two = (point_failures.pins_of(simulator, board, sound, blind[:n]) for n in (1, 2))
    assert judge("one", one)[0] == faults.FOUND
    assert judge("two", two)[0] == faults.DANGEROUS


def test_a_starting_board_would_jam_the_bus_without_its_pull_up(simulator, board):
    missing = fault(board, "A.office", "send pull-up", "open")
    assert buses.office(simulator, board, "sound", {})["idle"] > 200
    assert buses.office(simulator, board, "open", {}, [missing])["idle"] < -200


def test_a_stopped_flasher_shows_red_unless_its_second_phase_fails_too(simulator):
    board = designs.controller()
    stopped = fault(board, "flasher", "zener", "short")
    fuse = fault(board, "flasher", "phase 2 fuse", "open")
    assert flasher.judge(simulator, board, [stopped]).rank == faults.FOUND
    assert flasher.judge(simulator, board, [stopped, fuse]).rank == faults.DANGEROUS


def test_corners_turn_each_knob_its_own_way(simulator):
    def measure(_, corner):
        return {"x": corner.get("a", 2) / corner.get("b", 2)}

    span = corners.spans(simulator, measure, {"a": (1, 3), "b": (1, 4)})["x"]
    assert (span.low, span.high, span.high_corner) == (0.25, 3, {"a": 3, "b": 1})


def test_a_deck_that_cannot_run_is_an_error_and_no_result(simulator):
    deck = Deck("bad", {})
    deck.add("V1 a 0 1", "X1 a 0 nothing")
    with pytest.raises(SpiceError, match=r"bad\.cir"):
        simulator.run(deck, ".op", ["a"])


def test_a_miss_gives_status_1(board, monkeypatch, tmp_path, capsys):
    pico = board.part("A.pico", "Pico")
    verdicts = [Verdict(Fault(pico, "melts"), rank) for rank in (faults.DANGEROUS, faults.LATENT)]
    monkeypatch.setattr(designs, "neighbour", designs.evaluator)
    monkeypatch.setattr(report, "tables", lambda _: report.failure_tables({"X": verdicts}, [], 0))
    assert main(["--out", str(tmp_path)]) == 1
    said = capsys.readouterr().out
    for miss in ("A1 Pico: melts is dangerous", "nothing says what A1 melts", "In all: The same"):
        assert f"MISSED {miss}" in said
    assert (tmp_path / "controller.net").read_text(encoding="utf-8").startswith("(export")
    assert not figure("no number", float("nan"), "ms", most=40).met
