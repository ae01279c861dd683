"""The theorems about the section layer, by induction over the cycles.

The invariant of world.py holds at power-up. Whatever the words are, if it holds before a cycle, a
fault or a reset, it holds afterwards. Part of it is that a clear section is empty.

So that the assumptions cannot prove too much, z3 must also find that a section can turn clear, that
each lemma can act, and that the key can be granted.
"""

from collections.abc import Iterator
from typing import NamedTuple

import z3

from axlecount.firmware.evaluator.settings import TURN_CYCLES
from axlecount.firmware.tables import codes
from axlecount.image.compile import Changed
from axlecount.model.site import Site
from host_tests.evidence.proof.values import Formula, number, truth
from host_tests.evidence.proof.world import HARDEST_M_S2, World, too_fast_to_stop

_PATIENCE_MS = 600_000


class Claim(NamedTuple):
    when: str
    given: list[Formula]
    holds: dict[str, Formula]
    # What must be able to happen, or else the assumptions would prove too much
    possible: dict[str, Formula]


class Result(NamedTuple):
    proved: int
    failure: str | None


def prove(site: Site, changed: Changed = None) -> Result:
    """It stops at the first claim that fails."""
    proved = 0
    for claim in _claims(World(site, changed)):
        solver = z3.Solver()
        solver.set(timeout=_PATIENCE_MS)
        solver.add(claim.given)
        for name, holds in claim.holds.items():
            if (answer := solver.check(z3.Not(holds))) != z3.unsat:
                how = "fails" if answer == z3.sat else "is undecided"
                return Result(proved, f"{claim.when}, this {how}: {name}")
            solver.add(holds)
            proved += 1
        for name, happens in claim.possible.items():
            if solver.check(happens) != z3.sat:
                return Result(proved, f"{claim.when}, this cannot happen: {name}")
    return Result(proved, None)


def _claims(world: World) -> Iterator[Claim]:
    yield _braking(world.site.setting("counting", "longest_gap_m"))
    yield Claim("at power-up", [], world.invariant(), {})
    supervisors = len(world.track.supervisors)
    for turn in range(min(len(world.sections) + 1, TURN_CYCLES)):  # the idle turns are alike
        for supervisors_turn in range(supervisors or 1):
            yield _cycle(world, turn, supervisors_turn)
    for index in range(len(world.sections)):
        yield _intervals(world, index)
        yield _fault(world, index)
        yield _key(world, index)
        for kind in range(codes.CONDITIONAL, len(codes.RESET_NAMES)):
            yield _reset(world, index, kind)


def _any_state(world: World, turn: int = 0, supervisors_turn: int = 0) -> list[Formula]:
    world.forget_all(turn, supervisors_turn)
    return [*world.invariant().values(), world.physics()]


def _braking(gap_m: int) -> Claim:
    """What world.py assumes of a fast wheel follows from the hardest braking."""
    kmh, cycles = too_fast_to_stop(gap_m)
    speed, seconds = z3.Reals("speed seconds")
    has_stopped = HARDEST_M_S2 * seconds >= speed
    run_m = z3.If(
        has_stopped,
        speed * speed / (2 * HARDEST_M_S2),
        speed * seconds - HARDEST_M_S2 * seconds * seconds / 2,
    )
    given = [36 * speed >= 10 * kmh, 100 * seconds >= cycles]
    return Claim("after a fast wheel", given, {"its train runs a whole gap": run_m >= gap_m}, {})


def _cycle(world: World, turn: int, supervisors_turn: int) -> Claim:
    given = _any_state(world, (turn - 1) % TURN_CYCLES, supervisors_turn)
    first = world.sections[0].words
    was_occupied = number(first[world.section.STATE]) == codes.OCCUPIED
    given += [world.pass_a_cycle(), world.physics()]
    world.run(world.track.step)
    is_clear, told = number(first[world.section.STATE]) == codes.CLEAR, number(world.told[0])
    possible = {"a section turns clear": z3.And(was_occupied, is_clear)}
    if turn < len(world.sections):
        possible["a fast train removes doubt"] = told == codes.BY_FAST_TRAIN
        possible["a sweep ends"] = told == codes.BY_SWEEP
    if world.track.supervisors:
        possible["a supervisor removes doubt"] = told == codes.BY_SUPERVISOR
    when = f"in a cycle with turn {turn}, and turn {supervisors_turn} of the supervisors"
    return Claim(when, given, world.invariant(), possible)


def _intervals(world: World, index: int) -> Claim:
    given, real, books = _any_state(world), world.real[index], world.sections[index].books
    given += [world.all_read(books), z3.Not(world.wheel_on(books))]
    least, most = number(world.run(books.least)), number(world.run(books.most))
    holds = z3.And(least <= real, z3.Or(real <= most, most == world.stretch.ANY_NUMBER))
    name = "the real axles lie in its interval"
    return Claim(_of(world, index), given, {name: holds}, {"it holds a train": least > 1})


def _fault(world: World, index: int) -> Claim:
    given = _any_state(world)
    world.run(world.sections[index].disturb, codes.POINT_LOOP, 1)
    return Claim(f"after a fault {_of(world, index)}", given, world.invariant(), {})


def _is_granted(world: World, index: int, kind: int) -> Formula:
    rules = world.rules[index]
    refusals = world.run(rules.standing_refusal, kind), world.run(rules.refusal, kind, 0)
    return z3.Not(z3.Or([truth(each) for each in refusals]))


def _key(world: World, index: int) -> Claim:
    """A reset removes doubt, never knowledge. Nobody need have looked at the track."""
    given, own, at = _any_state(world), world.sections[index], world.stretch
    given += [_is_granted(world, index, codes.CONDITIONAL)]
    given += [z3.Not(truth(own.words[world.section.LIFTED]))]
    s, real = own.books.words, world.real[index]
    holds = {
        "with no blind point, only one axle of doubt can be inside": z3.Or(
            truth(s[at.BLIND]), z3.And(real <= 1, real <= number(s[at.DOUBT]))
        ),
        "no axle that was counted in is still inside": z3.Or(number(s[at.AXLES]) == 0, real == 0),
    }
    for other in (each for each in world.sections if each is not own):
        may_have_come = truth((s[at.BLIND] | s[at.IN_DOUBT]) & other.fixed[world.section.POINTS])
        name = f"section {world.sections.index(other)} counts no axle that may have come across"
        counts_none = number(other.books.words[at.AXLES]) == 0
        holds[name] = z3.Or(z3.Not(may_have_come), counts_none, real == 0)
    conditional = world.site.setting("reset", "conditional")
    possible = {"it is granted": z3.BoolVal(True)} if conditional else {}
    return Claim(f"when the key clears {_of(world, index)}", given, holds, possible)


def _reset(world: World, index: int, kind: int) -> Claim:
    """Whoever asks for a reset answers for the section being empty. A wish needs nobody."""
    given = [*_any_state(world), _is_granted(world, index, kind)]
    if kind in (codes.CONDITIONAL, codes.PREPARATORY, codes.DIRECT):
        given.append(world.real[index] == 0)
    world.run(world.track.reset, index, kind)
    when = f"after a reset ({codes.RESET_NAMES[kind]}) {_of(world, index)}"
    return Claim(when, given, world.invariant(), {})


def _of(world: World, index: int) -> str:
    return f"in {world.site.section_names[index]}"
