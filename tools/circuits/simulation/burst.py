"""The pulses that the firmware gives a relay, read from its PIO program."""

import ast
from pathlib import Path

from axlecount.boards import pico

PROGRAMS = Path(pico.__file__).with_name("programs.py")  # it imports rp2, so it cannot be run here


def edges(source: str | None = None) -> list[tuple[float, int]]:
    """One burst, as seconds from its first edge and the new level."""
    module = ast.parse(source or PROGRAMS.read_text(encoding="utf-8"))
    constants = {
        ast.unparse(line.targets[0]): line.value
        for line in module.body
        if isinstance(line, ast.Assign)
    }
    hertz = ast.literal_eval(constants["DRIVE_HZ"])
    drive = next(f for f in module.body if isinstance(f, ast.FunctionDef) and f.name == "drive")
    program = [
        ast.unparse(line)
        for line in drive.body
        if isinstance(line, ast.Expr) and not isinstance(line.value, ast.Constant)
    ]
    changes: list[tuple[int, int]] = []
    clock = y = at = 0
    while at < len(program):
        word, _, delay = program[at].rstrip("]").partition("[")
        at += 1
        if word.startswith("label("):
            continue
        if word.startswith("set(y, "):
            y = int(word[7:-1])
        elif word in ("mov(pins, osr)", "mov(pins, null)"):
            changes.append((clock, int("osr" in word)))
        elif word.startswith("jmp(y_dec, "):
            at, y = (program.index(f"label({word[11:]}"), y - 1) if y else (at, y)
        elif word != "pull(block)":
            raise ValueError(f"{PROGRAMS}: the simulation does not know `{word}`")
        clock += 1 + int(delay or 0)
    return [((clock - changes[0][0]) / hertz, level) for clock, level in changes]
