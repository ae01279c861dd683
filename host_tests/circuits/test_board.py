"""The reference board's netlists against the firmware's pins, and what is made from them."""

import csv
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

if not find_spec("skidl"):  # importing it here would leave its logs behind
    pytest.skip("needs SKiDL, which `make circuits` installs", allow_module_level=True)

from axlecount.boards.pico import pins
from axlecount.boards.pico.controller import pins as controller_pins
from axlecount.boards.pico.evaluator import pins as evaluator_pins
from axlecount.boards.reference import designs, parts
from axlecount.boards.reference.sheet import Block, Sheet
from axlecount.firmware.controller import wiring
from circuits import manual
from circuits.__main__ import main
from circuits.pictures import layouts
from circuits.pictures.wiring import Router
from circuits.simulation import burst
from circuits.simulation.report import Table

ROOT = Path(__file__).parents[2]
each_channel = pytest.mark.parametrize("c", "AB")
each_board = pytest.mark.parametrize("design", [designs.evaluator, designs.controller])


def net(board, block, name, pin):
    return board.part(block, name).nets[pin]


@each_board
def test_the_rule_check_passes(design):
    assert design().complaints == ()


def test_the_rule_check_finds_an_open_input_and_two_outputs_on_one_net():
    sheet = Sheet("bad")
    b = Block(sheet, "bad")
    rails = {"vcc": b.net("plus", power=True), "gnd": b.net("gnd", power=True)}
    for name in "12":
        b.add(name, parts.OR, a=b.net("plus"), y=b.net("y"), **rails)
    said = " ".join(sheet.finish().complaints)
    assert "Unconnected pin" in said
    assert "Pin conflict" in said


@each_board
@each_channel
def test_the_common_pins_are_the_firmwares(design, c):
    board, side = design(), "12"["AB".index(c)]
    wanted = {
        pins.LINK_TX: net(board, "link", "isolator", f"in{side}"),
        pins.LINK_RX: net(board, "link", "isolator", f"out{side}"),
        pins.OFFICE_TX: net(board, f"{c}.office", "isolator", "in1"),
        pins.OFFICE_RX: net(board, f"{c}.office", "isolator", "out1"),
        pins.SUPPLY: net(board, f"{c}.supply", "divider foot", "a"),
        pins.KEY: net(board, f"{c}.pico", "reset key", "back"),
        pins.DISPLAY: net(board, f"{c}.pico", "display", "data"),
    }
    assert {gpio: board.gpio(c, gpio) for gpio in wanted} == wanted
    top, foot = (
        parts.amount(board.part(f"{c}.supply", f"divider {end}").kind.value)
        for end in ("top", "foot")
    )
    assert 24_000 * foot / (top + foot) == pins.SUPPLY_NOMINAL_MV


@each_channel
def test_the_evaluators_pins_are_the_firmwares(c):
    board = designs.evaluator()
    gates = [
        board.part(f"P{n}.{c}.inputs", f"{line} gate")
        for n in "1234"
        for line in ("s1", "s2", "ok")
    ]
    sampled = range(pins.FIRST_SENSOR, pins.TEST)
    assert [gate.nets["y"] for gate in gates] == [board.gpio(c, gpio) for gpio in sampled]
    assert {gate.nets["b"] for gate in gates} == {board.gpio(c, pins.TEST)}
    pairs = zip(evaluator_pins.OUTPUTS, evaluator_pins.READ_BACKS, strict=True)
    for n, (drive, read_back) in enumerate(pairs, 1):
        assert net(board, f"K{n}.{c}.relay", "driver", "in") == board.gpio(c, drive)
        assert net(board, f"K{n}.{c}.relay", "relay", "break2a") == board.gpio(c, read_back)


@each_channel
def test_the_controllers_pins_are_the_firmwares(c):
    board = designs.controller()
    for bit, name in enumerate(wiring.LINE_NAMES):
        gate = board.part(f"{c}.{name}", "gate")
        assert gate.nets["y"] == board.gpio(c, pins.FIRST_SENSOR + bit)
        assert gate.nets["b"] == board.gpio(c, pins.TEST)
        assert gate.kind is (parts.OR if wiring.LINES_UNDER_TEST >> bit & 1 else parts.NOR)
    for name, gpio in zip(wiring.RELAY_NAMES, controller_pins.OUTPUTS, strict=True):
        assert net(board, f"{name}.{c}.relay", "driver", "in") == board.gpio(c, gpio)

    registers = [p.nets for p in board.blocks(f"{c}.expander") if p.kind is parts.SHIFT_REGISTER]
    octets, line = [], board.gpio(c, controller_pins.EXPANDER_DATA)
    while line != f"{c}_GND":
        (register,) = (nets for nets in registers if nets["q"] == line)
        assert register["load"] == board.gpio(c, controller_pins.EXPANDER_LOAD)
        assert register["clock"] == board.gpio(c, controller_pins.EXPANDER_CLOCK)
        octets.append([register[f"d{bit}"] for bit in range(8)])
        line = register["serial"]

    def lamps(colour):
        return [net(board, f"{colour}.{n}", f"{c} coupler", "e") for n in range(designs.SIGNALS)]

    def ends(end):
        return [net(board, f"{c}.{end}.{n}", "coupler", "e") for n in range(designs.BARRIERS)]

    wanted = {
        wiring.READ_BACKS: [
            net(board, f"{name}.{c}.relay", "relay", "break2a") for name in wiring.RELAY_NAMES
        ],
        wiring.RED1_CURRENT: lamps("red1"),
        wiring.RED2_CURRENT: lamps("red2"),
        wiring.WHITE_CURRENT: lamps("white"),
        wiring.UP_CONTACTS: ends("up"),
        wiring.DOWN_CONTACTS: ends("down"),
        wiring.PROOF: [f"{c}_3V3" if wiring.PATTERN >> n & 1 else f"{c}_GND" for n in range(8)],
    }
    assert octets == [(wanted[n] + [f"{c}_GND"] * 8)[:8] for n in range(wiring.EXPANDER_BYTES)]


def sides(part):
    """The groups of pins between which a part conducts."""
    pins = list(part.nets)
    if part.kind.model == "converter":
        return [["in", "in0"], ["out", "out0"]]
    if part.kind in (parts.ISOLATOR, parts.COUPLER, parts.DATA_ISOLATOR):
        half = 4 if part.kind is parts.DATA_ISOLATOR else 2
        return [pins[:half], pins[half:]]
    if part.kind is parts.RELAY:
        return [pins[n : n + 2] for n in range(0, len(pins), 2)]
    return [] if part.kind is parts.ARRESTER or part.kind.letter == "J" else [pins]


@each_board
def test_no_wire_joins_two_grounds(design):
    islands = []
    for part in design().components:
        for side in sides(part):
            nets = {part.nets[pin] for pin in side}
            touched = [island for island in islands if island & nets]
            islands = [i for i in islands if i not in touched] + [nets.union(*touched)]
    grounds = [[net for net in island if net.endswith(("GND", "EARTH"))] for island in islands]
    assert max(map(len, grounds)) == 1
    assert {"A_GND", "B_GND", "BUS_GND"} <= {net for nets in grounds for net in nets}


@each_board
def test_netlist_and_bill_have_the_same_parts(design):
    board = design()
    lines = list(csv.DictReader(board.bill_of_materials().splitlines()))
    listed = sorted(reference for line in lines for reference in line["references"].split())
    assert listed == sorted(re.findall(r'\(comp\s+\(ref "(\w+)"', board.kicad))
    assert sum(int(line["quantity"]) for line in lines) == len(listed) > 500
    assert all(line["maker"] and line["order number"] and line["footprint"] for line in lines)


def test_order_numbers_follow_the_makers_schemes():
    assert parts.resistor("4.7k").number == "RC0805FR-074K7L"
    assert parts.resistor("220").number == "RC0805FR-07220RL"
    assert parts.resistor("3.3", "pulse").number == "CRCW25123R30FKEGHP"


def test_skidl_leaves_no_file(tmp_path):
    script = "from axlecount.boards.reference import designs; designs.plain_drive()"
    env = {"HOME": str(tmp_path), "TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=env, capture_output=True, check=True
    )
    assert (list(tmp_path.iterdir()), done.stdout, done.stderr) == ([], b"", b"")


def test_the_manuals_pictures_are_the_netlists():
    folder = ROOT / "docs/pictures"
    stored = {path.name: path.read_text(encoding="utf-8") for path in folder.glob("board-*")}
    assert stored == layouts.pictures(), "run: make circuits DOCS=docs"


def test_wires_of_two_nets_cross_and_never_join():
    ends = {"across": [(1, 3), (5, 3)], "down": [(3, 1), (3, 5)], "beside": [(2, 2), (4, 4)]}
    router = Router((9, 9), set(), {end: name for name, both in ends.items() for end in both})
    steps = [frozenset(step) for name in ends for step in router.connect(name, ends[name])]
    assert len(set(steps)) == len(steps)
    assert router.junctions() == []


def test_a_table_replaces_the_old_one_and_nothing_else():
    page = "before\n\n<!-- T -->\n| old |\n|---|\n\nafter\n"
    table = Table("T", [("a", "b"), (1, 2)])
    wanted = "before\n\n<!-- T -->\n| a | b |\n|---|---|\n| 1 | 2 |\n\nafter\n"
    assert manual.with_table(page, table) == wanted


def test_the_burst_is_read_from_the_program():
    assert burst.edges() == [(n / 16_000, 1 - n % 2) for n in range(32)]
    source = burst.PROGRAMS.read_text(encoding="utf-8")
    assert len(burst.edges(source.replace("set(y, 15)", "set(y, 3)"))) == 8
    with pytest.raises(ValueError, match="nop"):
        burst.edges(source.replace("set(y, 15)", "nop()"))


def test_without_ngspice_it_says_how_to_install_it(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["--out", str(tmp_path / "out")]) == 2
    assert "apt-get install ngspice" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
