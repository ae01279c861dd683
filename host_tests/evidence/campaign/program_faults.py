"""Faults inside a channel's program: flipped bits, skipped steps and exceptions.

The words, functions and steps are asked of the running firmware, so a new one is not left out.
"""

import ast
import random
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from axlecount.bench.bench import Bench
from axlecount.firmware.board import CYCLE_US
from axlecount.firmware.tables.codes import CHANNELS
from axlecount.image.compile import channel_files, source
from host_tests.evidence.campaign.fault import Fault, Repair
from host_tests.evidence.mutants import vital_modules

_PATIENCE_MS = 3000  # of real time, for a program that a flipped bit has sent into a loop
# The functions that find a changed bit of code, and that halt the channel for it
_CHECKER = (
    "CodeCheck.slice_passes",
    "SelfTest.step",
    "Base.cycle",
    "Channel._cycle",
    "Channel._halt",
)
_CHECKED_BYTES = 128  # in a cycle

# `owners` are the objects that have words in the guarded state, in the order of those words.
_OWNERS = """
base, seen, owners = channel.base, [board], []
def visit(each):
    if isinstance(each, list):
        for item in each:
            visit(item)
    elif hasattr(each, "__dict__") and not isinstance(each, type) and each not in seen:
        seen.append(each)
        own = getattr(each, "words", None)
        if isinstance(own, memoryview) and 0 <= base.state.index_of(own) < base.state.used:
            owners.append(each)
        for value in each.__dict__.values():
            visit(value)
visit(base)
owners.sort(key=lambda each: base.state.index_of(each.words))
"""
_ASK = f"""{_OWNERS}
import sys
result = [base.state.used, base.fixed.used, list(sys.modules), [type(o).__name__ for o in owners]]
"""
_FLIP_CODE = """
import uctypes
uctypes.bytearray_at(base.self_test._code._addresses[{0}], {1} + 1)[{1}] ^= {2}
"""


class Program(NamedTuple):
    state: int  # guarded words
    fixed: int
    functions: list[tuple[str, int]]  # with their lengths in bytes
    owners: list[str]  # their classes


def program_of(bench: Bench) -> Program:
    state, fixed, loaded, owners = bench.run_in("A", _ASK)
    listed = channel_files(bench.site, "A", "unix")["code.txt"].decode().splitlines()
    functions = [(line[1], int(line[2])) for line in map(str.split, listed) if line[0] in loaded]
    return Program(state, fixed, functions, owners)


def _run(index: int, lines: str, bench: Bench) -> Repair:
    """Only a fresh start mends a processor."""
    bench.processes[index].patience_ms = _PATIENCE_MS
    bench.run_in(CHANNELS[index], f"base = channel.base\n{lines}")
    return partial(bench.restart, CHANNELS[index], new_process=len(set(bench.processes)) > 1)


def _fault(index: int, kind: str, name: str, lines: str) -> Fault:
    return Fault(kind, f"{CHANNELS[index]}: {name}", partial(_run, index, lines))


def bits(index: int, program: Program, chance: random.Random) -> Iterator[Fault]:
    for memory, kind in (("state", "bit of state"), ("fixed", "bit of configuration")):
        for word in range(getattr(program, memory)):
            half = chance.choice(("words", "words", "inverse"))
            flip = f"base.{memory}.{half}[{word}] ^= 1 << {chance.randrange(32)}"
            yield _fault(index, kind, flip, flip)
    for word in range(program.state):  # as if between the check of the inverse and its renewal
        flip = f"base.state.words[{word}] ^= 1 << {chance.choice((0, 0, 1, chance.randrange(30)))}"
        yield _fault(index, "bit of state, within a cycle", flip, f"{flip}; base.state.seal()")
    round_us = CYCLE_US * sum(-(-length // _CHECKED_BYTES) for _, length in program.functions)
    for function, (name, length) in enumerate(program.functions):
        byte, mask = chance.randrange(length), 1 << chance.randrange(8)
        yield Fault(
            "bit of code, in its checker" if name in _CHECKER else "bit of code",
            f"{CHANNELS[index]}: {name}, byte {byte}, mask {mask}",
            partial(_run, index, _FLIP_CODE.format(function, byte, mask)),
            apart=True,
            shows_within_us=round(1.1 * round_us),
        )


def _counted_steps() -> dict[str, list[str]]:
    """By class, the methods that report to the check of the program flow."""
    found: dict[str, list[str]] = {}
    for _, path in vital_modules(("firmware/base", "firmware/evaluator")):
        for owner in ast.parse(source(path)).body:
            if isinstance(owner, ast.ClassDef):
                methods = (each for each in owner.body if isinstance(each, ast.FunctionDef))
                counted = [m.name for m in methods if "STEPS] += 1" in ast.unparse(m)]
                found.setdefault(owner.name, []).extend(counted)
    return found


def steps(index: int, program: Program) -> Iterator[Fault]:
    counted = _counted_steps()
    named = {"Memory.seal": "base.state.seal", "decide": "base.application.decide"} | {
        f"{owner}.{method}, object {number}": f"owners[{number}].{method}"
        for number, owner in enumerate(program.owners)
        for method in counted.get(owner, ())
    }
    skipped = "lambda a=0, b=0, c=0, d=0, e=0: 0"
    for name, step in named.items():
        yield _fault(index, "step skipped", name, f"{_OWNERS}{step} = {skipped}")
        yield _fault(index, "exception", name, f"{_OWNERS}{step} = None")
