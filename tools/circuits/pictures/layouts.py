"""Where each part stands in the manual's schematics. A block that repeats is drawn once."""

from axlecount.boards.reference import designs
from circuits.pictures.drawing import Layout, draw

_LOOP = """
    {s} cable, 4, {0}, right
    {s} arrester, 12, {1}, right
    {s} feed, 30, {0}, left
    {s} return, 26, {2}, right
    {s} sense, 32, {3}, down
    {s} suppressor, 38, {3}, up
    {s} tap, 44, {2}, right
    {s} clamp, 56, {3}, up"""
_SYSTEM = """
    {s} filter resistor, 10, {0}, right
    {s} filter capacitor, 14, {1}, down
    {s} hysteresis, 42, {2}, right
    wheel comparators/{n}, 42, {3}, right
    {s} window/1, 42, {4}, right
    {s} window/2, 42, {5}, right"""
_LINE = """
    {s} pull-up, 57, {0}, down
    {s} diode resistor, 63, {1}, right
    {s} onward, 76, {2}, down"""
_INPUT = """
    {s} isolator, 12, {0}, right
    {s} isolator pull-up, 23, {1}, down
    {s} gate, 34, {0}, right
    {s} bypass, 47, {2}, down"""
_TIMER = """
    timer {n} pump, 31, {0}, right
    timer {n} clamp, 35, {1}, down
    timer {n} diode, 41, {0}, left
    timer {n} capacitor, 46, {1}, down
    timer {n} resistor, 52, {2}, down
    timer {n} target diode, 45, {3}, right
    timer {n} target store, 58, {3}, right
    timer {n} switch, 68, {0}, right"""
_PHASE = """
    phase {n} fuse, {0}, 6, right
    phase {n} suppressor, {1}, 10, down
    phase {n} gate pull-up, {2}, 8, down
    phase {n} switch, {3}, 12, right
    phase {n} gate resistor, {2}, 16, down"""
_SENSOR = """
    {s} shunt, {1}, 6, right
    {s} transistor, {0}, 12, right
    {s} base resistor, {2}, 17, right
    {s} diode resistor, {0}, 22, down
    {s} coupler, {3}, 27, right
    {s} pull-down, {4}, 32, down"""
_LOOP_INPUT = """
    loop, 4, {0}, right
    diode resistor, 11, {0}, right
    reverse diode, 15, {1}, up
    coupler, 26, {0}, right"""

EVALUATOR = {
    "loops": Layout(
        "The two loops of a point",
        (68, 42),
        {
            "P1.loops": "converter, 14, 6, right\nrail suppressor, 32, 7, up"
            + _LOOP.format(14, 20, 19, 21, s="s1")
            + _LOOP.format(29, 35, 34, 36, s="s2")
        },
    ),
    "detector": Layout(
        "One channel's detector",
        (84, 58),
        {
            "P1.A.detector": """
            ladder top, 22, 14, down
            ladder upper, 22, 21, down
            ladder lower, 22, 28, down
            ladder foot, 22, 43, down
            bypass, 76, 52, down"""
            + _SYSTEM.format(9, 13, 5, 11, 20, 27, s="s1", n=1)
            + _SYSTEM.format(36, 40, 32, 37, 45, 53, s="s2", n=2)
            + _LINE.format(7, 11, 12, s="s1")
            + _LINE.format(16, 20, 24, s="ok")
            + _LINE.format(33, 37, 38, s="s2")
        },
        notes={(46, 22): "shorted", (46, 29): "broken", (46, 47): "shorted", (46, 55): "broken"},
    ),
    "inputs": Layout(
        "One channel's isolators and test gates",
        (54, 40),
        {
            "P1.A.inputs": "".join(
                _INPUT.format(y, y - 1, y + 2, s=line)
                for line, y in (("s1", 8), ("s2", 20), ("ok", 32))
            )
        },
    ),
    "relay": Layout(
        "One relay drive",
        (96, 52),
        {
            "K1.A.relay": """
            pin pull-down, 3, 44, down
            driver, 15, 38, right
            bypass, 9, 27, down
            pump resistor, 25, 40, right
            pump capacitor, 31, 40, right
            pump clamp, 35, 44, down
            pump diode, 41, 40, left
            store, 46, 44, up
            timer resistor, 21, 32, up
            coil suppressor, 60, 37, down
            relay, 78, 36, right
            read-back pull-up, 62, 46, right"""
            + _TIMER.format(10, 12, 6, 4, n=1)
            + _TIMER.format(27, 29, 23, 21, n=2)
        },
        notes={(50, 42): "−21 V"},
    ),
    "supply": Layout(
        "One channel's supply, key and display",
        (78, 46),
        {
            "A.supply": """
            24 V, 4, 7, right
            fuse, 13, 7, right
            suppressor, 17, 11, down
            reverse diode, 29, 7, right
            reservoir, 34, 11, down
            logic converter, 52, 7, right
            USB diode, 65, 7, right
            relay converter, 52, 16, right
            burst store, 66, 17, down
            divider top, 25, 16, down
            divider foot, 25, 24, down
            divider filter, 31, 24, down
            divider clamp, 37, 24, up""",
            "A.pico": """
            key feed, 8, 34, right
            reset key, 23, 34, left
            key pull-down, 13, 40, down
            display, 56, 32, left
            test mode, 45, 34, left
            mode resistor, 40, 38, down
            test pull-down, 68, 36, down""",
        },
    ),
    "buses": Layout(
        "The link, one channel's tap, and the office bus",
        (96, 44),
        {
            "link": "isolator, 14, 7, right\nA bypass, 28, 9, down\nB bypass, 35, 9, down",
            "A.office": """
            converter, 52, 7, right
            near bypass, 66, 9, down
            far bypass, 74, 9, down
            send pull-up, 3, 22, down
            isolator, 17, 24, right
            idle pull-up, 29, 21, down
            hear pull-up, 29, 33, up
            transceiver, 43, 24, right""",
            "bus": """
            a suppressor, 56, 21, up
            b suppressor, 56, 35, down
            high bias jumper, 65, 22, up
            high bias, 70, 18, right
            A bias diode, 82, 16, left
            B bias diode, 82, 21, left
            low bias jumper, 65, 35, down
            low bias, 70, 40, right
            termination jumper, 74, 27, down
            termination, 74, 32, down
            bus, 91, 25, left""",
        },
    ),
}

CONTROLLER = {
    "flasher": Layout(
        "The flasher and the reds' feeds",
        (88, 50),
        {
            "flasher": """
            lamp supply, 4, 14, right
            phase 1 pull-down, 38, 27, down
            dropper, 13, 23, down
            zener, 5, 34, up
            bypass, 5, 43, down
            upper, 15, 32, down
            lower, 15, 40, down
            oscillator/1, 32, 40, right
            oscillator/2, 72, 42, right
            feedback 1, 26, 30, right
            feedback 2, 26, 34, right
            pull-up, 44, 35, down
            timing resistor, 38, 46, left
            timing capacitor 1, 19, 46, down
            timing capacitor 2, 26, 46, down
            level shifter, 52, 40, right"""
            + _PHASE.format(10, 18, 27, 38, n=1)
            + _PHASE.format(50, 54, 63, 74, n=2),
            "lamps": "red1 diode, 80, 27, right\nred2 diode, 80, 17, right",
        },
        labelled="flasher_sink",
    ),
    "lamps": Layout(
        "The contacts that choose the aspect",
        (84, 36),
        {
            "white.A.relay": "relay, 18, 7, right",
            "white.B.relay": "relay, 60, 7, right",
            "dark.A.relay": "relay, 18, 23, right",
            "dark.B.relay": "relay, 60, 23, right",
        },
        labelled=".*",
    ),
    "lamp-current": Layout(
        "One lamp's current sensors",
        (68, 38),
        {
            "red1.0": "lamp, 63, 6, left"
            + _SENSOR.format(10, 16, 14, 16, 22, s="A")
            + _SENSOR.format(38, 44, 42, 44, 50, s="B")
        },
    ),
    "controller-inputs": Layout(
        "A tested loop, an end contact, and one byte of the expander",
        (76, 42),
        {
            "A.clear": _LOOP_INPUT.format(9, 12)
            + "\nload, 34, 6, down\ngate, 46, 7, right\nbypass, 60, 9, down",
            "A.up.0": _LOOP_INPUT.format(21, 24) + "\npull-down, 33, 27, down",
            "A.expander": "byte 4, 50, 23, right\nbyte 4 bypass, 68, 34, down",
        },
    ),
}


def pictures() -> dict[str, str]:
    """By file name."""
    sets = ((designs.evaluator(), EVALUATOR), (designs.controller(), CONTROLLER))
    return {
        f"board-{name}.svg": draw(board, layout)
        for board, layouts in sets
        for name, layout in layouts.items()
    }
