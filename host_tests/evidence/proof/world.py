"""One channel's section layer in any state, and the track that it speaks of.

The firmware's words are unknowns. Beside them stand facts that it cannot read: how many axles each
section really holds, and at which ends a wheel has come since its books began.

It assumes that each account keeps its promise, and grows by less than 2³⁰ between two readings;
that a section's axles change only by what passes its points; that a single axle in a section
belongs to a vehicle astride a point; and that a section is empty when it is reset. What the key
cannot wipe is proved without the last.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from types import SimpleNamespace
from typing import Any

import z3

from axlecount.firmware.tables import codes
from axlecount.image.compile import Changed
from axlecount.model.site import BENCH_PAIRS, Site
from host_tests.evidence.proof.execution import Execution, Firmware, Memory, Record
from host_tests.evidence.proof.values import (
    MASK_BITS,
    WRAP,
    Formula,
    Total,
    Value,
    number,
    truth,
    unwrapped,
)

HARDEST_M_S2 = 3

_LAYER = "firmware.evaluator.sections"
_STRETCH_MASKS = ("BLIND", "IN_DOUBT", "CROSSED", "ROUGH", "SILENT", "CAME_IN", "WENT_OUT")


def too_fast_to_stop(gap_m: int) -> tuple[int, int]:
    """After a wheel of so many km/h, and so many cycles, its train has run the whole gap."""
    kmh = next(n for n in count(1) if Fraction(10 * n, 36) ** 2 >= 2 * HARDEST_M_S2 * gap_m)
    return kmh, math.ceil(100 * 2 * gap_m / Fraction(10 * kmh, 36))


class World:
    def __init__(self, site: Site, changed: Changed = None) -> None:
        """It is in the state of power-up."""
        firmware, self.memory = Firmware(changed), Memory()
        self.account = firmware.module("firmware.evaluator.account")
        self.stretch = firmware.module(f"{_LAYER}.stretch")
        self.section = firmware.module(f"{_LAYER}.section")
        document = site.board_document(BENCH_PAIRS)
        layout = firmware.module("firmware.evaluator.layout").Layout(document, BENCH_PAIRS)

        memory, unheeded = self.memory, SimpleNamespace(note=lambda fault, subjects: None)
        self.site, self.accounts = site, [memory.record(self.account.WORDS) for _ in site.points]
        self.told = memory.record(1)  # the lemma that was used last
        self.track = firmware.module(f"{_LAYER}.sections").Sections(
            layout, self.accounts, self._tell, unheeded, memory, memory
        )
        self.sections = self.track.sections
        rules = firmware.module(f"{_LAYER}.reset_rules").ResetRules
        self.rules = [rules(layout, n, self.sections, memory) for n in range(len(self.sections))]
        self.real = [z3.Int(f"axles in {name}") for name in site.section_names]
        self._had_a_wheel = {each.books: memory.record(1) for each in self.sections}

        self._names = count()
        self._watch_restarts()
        self._execution = Execution(memory)
        for owner, name in firmware.methods(_LAYER):
            setattr(owner, name, self._execution.joining(getattr(owner, name)))

    def run(self, function: Callable[..., Any], *arguments: object) -> Any:
        return self._execution.run(lambda: function(*arguments))

    def unknown(self, mask_of: int | None = None) -> Value:
        """A number, or else a part of this mask."""
        name = f"word {next(self._names)}"
        if mask_of is None:
            return Value(z3.Int(name))
        held = [mask_of >> n & 1 == 1 and z3.Bool(f"{name}.{n}") for n in range(MASK_BITS)]
        return Value.of_bits(held)

    def forget_all(self, turn: int = 0, supervisors_turn: int = 0) -> None:
        """Makes every word an unknown, except whose turn it was and the count of steps."""
        self.memory.words = [self.unknown() for _ in self.memory.words]
        for record, word, mask in self._masks():
            record[word] = self.unknown(mask)
        marks = [end.words for books, _, _ in self._stretches() for end in books.ends]
        for record in (*self.accounts, *marks):
            for total in range(self.account.TOTALS):
                record[total] = Total(self.unknown().number)
        for point, own in enumerate(self.accounts):
            self.track._blind[point] = own[self.account.BLIND]
        for record in (self.told, self.track.words, *(each.words for each in self.sections)):
            record[0] = 0
        self.track.words[1], self.track.words[2] = turn, supervisors_turn

    def pass_a_cycle(self) -> Formula:
        """Anything happens at each point. Returns what the accounts promise of it."""
        a, promises, net = self.account, [], []
        for point, own in enumerate(self.accounts):
            grown = [self.unknown().number for _ in range(a.TOTALS)]
            promises += [z3.And(each >= 0, each < WRAP) for each in grown]
            for books, _, counts in self._stretches():
                for end in (end for end in books.ends if end.account is own):
                    in_time = [self._unread(end, n) + by < WRAP for n, by in enumerate(grown)]
                    promises.append(z3.Implies(counts, z3.And(in_time)))
            for total, by in enumerate(grown):
                own[total] = Total(unwrapped(own[total]) + by)
            own[a.WAY] = self.unknown(codes.EITHER_WAY)
            own[a.ON_POINT], own[a.SPEED], own[a.AGE] = (self.unknown() for _ in range(3))
            net.append(self.unknown().number)  # the axles that really passed
            miscount = z3.Abs(net[-1] - grown[a.FORWARD] + grown[a.BACKWARD])
            had_a_wheel = grown[a.FORWARD] + grown[a.BACKWARD] + grown[a.DOUBT] > 0
            promises += [
                z3.Or(grown[a.BLIND] > 0, miscount <= grown[a.DOUBT]),
                z3.Implies(had_a_wheel, number(own[a.AGE]) == 0),
                *(
                    z3.And(number(own[n]) >= 0, number(own[n]) < WRAP)
                    for n in range(a.TOTALS, a.WORDS)
                ),
            ]
            for books, mask in self._had_a_wheel.items():
                here = Value.of_bits([n == point and had_a_wheel for n in range(MASK_BITS)])
                mask[0] |= here & self._points_of(books)
        for index, each in enumerate(self.site.sections):
            came = [net[self.site.points.index(point)] for point in each.enter_forward]
            came += [-net[self.site.points.index(point)] for point in each.enter_backward]
            self.real[index] += z3.Sum(came)
        return z3.And(promises)

    def physics(self) -> Formula:
        """What is assumed of the track at this moment."""
        a = self.account
        kmh, cycles = too_fast_to_stop(self.site.setting("counting", "longest_gap_m"))
        facts = [z3.Implies(truth(n[a.ON_POINT]), number(n[a.AGE]) == 0) for n in self.accounts]
        for real, each in zip(self.real, self.sections, strict=True):
            astride = []
            for end in each.books.ends:
                wheel, point = end.account, end.fixed[self.stretch.POINT]
                has_run_on = z3.And(number(wheel[a.SPEED]) >= kmh, number(wheel[a.AGE]) >= cycles)
                came = truth(self._had_a_wheel[each.books][0] & point)
                astride.append(z3.And(came, z3.Not(has_run_on)))
            at_rest = z3.Not(self.wheel_on(each.books))
            facts.append(z3.Implies(at_rest, real >= 0))
            seen = z3.And(at_rest, z3.Not(self._was_blind(each.books)))
            facts.append(z3.Implies(z3.And(seen, real == 1), z3.Or(astride)))
        return z3.And(facts)

    def invariant(self) -> dict[str, Formula]:
        """What holds after every cycle, by name."""
        words = [number(word) for word in self.memory.words if not isinstance(word, Total)]
        seen = zip(self.accounts, self.track._blind, strict=True)
        found = {
            "each word fits": z3.And([z3.And(word >= 0, word < WRAP) for word in words]),
            "each mask fits": z3.And([z3.Not(truth(r[n] & ~mask)) for r, n, mask in self._masks()]),
            "news is read": z3.And(
                [unwrapped(own[self.account.BLIND]) == unwrapped(n) for own, n in seen]
            ),
            "the books bound the real axles": z3.And([self._bound(*n) for n in self._stretches()]),
        }
        for real, each, name in zip(self.real, self.sections, self.site.section_names, strict=True):
            found |= {f"{name}: {rule}": holds for rule, holds in self._section(each, real)}
        return found

    def _section(self, each: Any, real: Formula) -> Iterator[tuple[str, Formula]]:
        s, books, at = each.words, each.books, self.section
        state, is_read = number(s[at.STATE]), z3.Not(truth(s[at.UNREAD]))
        run_is_read = z3.Implies(state == codes.AWAITING_SWEEP, self.all_read(each.sweep.run))
        yield "it knows of news", z3.Implies(is_read, z3.And(self.all_read(books), run_is_read))
        timer = each.running_time.words
        yield "its timer stops", z3.Implies(truth(timer[0]), number(timer[-1]) < WRAP // 2)
        yield "its state is one of the four", state <= codes.CLEAR
        is_empty = z3.And(real == 0, z3.Not(self.wheel_on(books)), is_read)
        yield "if it is clear, it is empty", z3.Implies(state == codes.CLEAR, is_empty)
        yield "if it wishes for a reset, it is empty", z3.Implies(truth(s[at.WISH]), is_empty)
        told = books.words[self.stretch.CROSSED] | books.words[self.stretch.IN_DOUBT]
        for end in books.ends:
            point = end.fixed[self.stretch.POINT]
            unread = z3.Sum([self._unread(end, n) for n in range(self.account.BLIND)]) > 0
            came, is_known = truth(self._had_a_wheel[books][0] & point), truth(told & point)
            yield f"it knows of wheels at {point}", z3.Implies(came, z3.Or(is_known, unread))

    def _bound(self, books: Any, real: Formula, counts: Formula) -> Formula:
        """With what the accounts have gained since the books last took from them."""
        at = self.stretch
        axles, surplus, doubt = (number(books.words[n]) for n in (at.AXLES, at.SURPLUS, at.DOUBT))
        net, unread_doubt = axles - surplus, 0
        for end in books.ends:
            net += self._unread(end, end.fixed[at.WAY_IN]) - self._unread(
                end, end.fixed[at.WAY_OUT]
            )
            unread_doubt += self._unread(end, self.account.DOUBT)
        is_lost = z3.Or(self._was_blind(books), doubt == at.ANY_NUMBER)
        fits = z3.And(axles < at.ANY_NUMBER, surplus <= at.ANY_NUMBER, doubt <= at.ANY_NUMBER)
        bounds = z3.Or(is_lost, z3.Abs(real - net) <= doubt + unread_doubt)
        unread = [self._unread(end, n) for end in books.ends for n in range(self.account.TOTALS)]
        in_time = [z3.And(each >= 0, each < WRAP) for each in unread]
        return z3.And(fits, z3.Implies(counts, z3.And(bounds, *in_time)))

    def _stretches(self) -> Iterator[tuple[Any, Formula, Formula]]:
        """All books, the axles that each really holds, and when it counts."""
        for real, each in zip(self.real, self.sections, strict=True):
            yield each.books, real, z3.BoolVal(True)
            yield (
                each.sweep.run,
                real,
                number(each.words[self.section.STATE]) == codes.AWAITING_SWEEP,
            )
        for each in self.track.supervisors:
            real = z3.Sum([self.real[self.sections.index(own)] for own in each._sections])
            yield each.books, real, z3.BoolVal(True)

    def wheel_on(self, books: Any) -> Formula:
        return z3.Or([truth(end.account[self.account.ON_POINT]) for end in books.ends])

    def all_read(self, books: Any) -> Formula:
        totals = range(self.account.TOTALS)
        return z3.And([self._unread(end, total) == 0 for end in books.ends for total in totals])

    def _was_blind(self, books: Any) -> Formula:
        unread = [self._unread(end, self.account.BLIND) > 0 for end in books.ends]
        return z3.Or(truth(books.words[self.stretch.BLIND]), *unread)

    def _unread(self, end: Any, total: int) -> Formula:
        return unwrapped(end.account[total]) - unwrapped(end.words[total])

    def _points_of(self, books: Any) -> int:
        return sum(end.fixed[self.stretch.POINT] for end in books.ends)

    def _masks(self) -> Iterator[tuple[Record, int, int]]:
        """Each word that is a mask, with the bits that it may have."""
        for books, _, _ in self._stretches():
            words = (getattr(self.stretch, name) for name in _STRETCH_MASKS)
            yield from ((books.words, word, self._points_of(books)) for word in words)
        for each in self.sections:
            records = (each.sweep.words, each.running_time.words, self._had_a_wheel[each.books])
            yield from ((record, 0, self._points_of(each.books)) for record in records)
            yield each.words, self.section.WAS_BLIND, self._points_of(each.books)
        yield from ((own, self.account.WAY, codes.EITHER_WAY) for own in self.accounts)

    def _tell(self, proof: Value, _: int) -> None:
        self.told[0] = proof

    def _watch_restarts(self) -> None:
        restart = self.stretch.Stretch.restart

        def watched(books: Any) -> None:
            restart(books)
            if books in self._had_a_wheel:
                self._had_a_wheel[books][0] = 0

        self.stretch.Stretch.restart = watched
