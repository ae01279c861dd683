"""One numbered run: traffic, a fault, turns of the key, and the judge's verdict.

`outcomes(range(200), changed={path: text})` puts changed sources into both channels.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from axlecount.image.compile import Changed
from axlecount.model.signals import Row
from axlecount.model.site import Site
from axlecount.track.motion import Movement, presence
from host_tests.evidence import judge
from host_tests.evidence.judge import FalseClear, Truth, point_of
from host_tests.evidence.player import START_US, Played, Player, firmware_for
from host_tests.evidence.timed import episodes, faults, remaining
from host_tests.evidence.timed.episodes import Episode
from host_tests.evidence.timed.faults import Fault
from host_tests.evidence.timed.twin import turns_on_a_point, twin

# What a run can end in, beside the classes that remain
SAFE = "safe"
TWIN = "a sound twin gives the same signals"
AVOIDABLE = "its twin has a wheel that turns on a point, which must leave doubt"
NO_TWIN = "no sound twin"
HALTED = "a channel halted"
PASSING = (SAFE, TWIN, *remaining.CLASSES)  # from the best to the worst

# The kinds with far more to choose from get more turns. Their number is prime to that of the sites.
_KINDS = (*faults.KINDS, *[faults.TWO_EPISODES] * 2, faults.HUM, faults.SOUND)
_CREEPING_M_S = 10 / 3.6
_TAIL_US = 7_000_000  # after the last signal; longer than a section waits before it clears
_SWEEP_TAIL_US = 25_000_000  # a sweep waits for as long as a slow train takes for 20 m
_KEYS = (0, 0, 0, 0, 1, 1, 2, 3)  # in a run
_KEY_US = 600_000
_QUIET_US = 2_100_000  # after which a key can be accepted
_LATEST_KEY_US = 5_000_000  # after the last signal


@dataclass(frozen=True)
class Run:
    number: int
    episode: Episode
    kind: str
    fault: Fault
    keys_us: tuple[int, ...]  # when the key is released
    end_us: int

    def __str__(self) -> str:
        key = "".join(f"; key at {time_us / 1e6:.1f} s" for time_us in self.keys_us)
        place = f"{self.episode.site.name}, a train {self.episode.plot}"
        return f"run {self.number} ({place}; {self.fault.words}{key})"

    @property
    def truth(self) -> Truth:
        return Truth(self.episode.site, self.episode.movements, self.fault.failed, self.fault.rows)

    @property
    def rows(self) -> list[Row]:
        key = [
            Row(up_us - down * _KEY_US, "reset_key", down)
            for up_us in self.keys_us
            for down in (1, 0)
        ]
        return sorted(self.fault.rows + key, key=lambda row: row.time_us)


class Outcome(NamedTuple):
    number: int
    site: str
    kind: str
    keyed: bool  # with a wheel inside
    verdict: str
    words: str = ""


def draw(number: int) -> Run:
    """It is drawn again until its fault changes a signal before the run ends."""
    kind = _KINDS[number % len(_KINDS)]
    for attempt in count():
        chance = random.Random(f"{number}/{attempt}")
        episode = episodes.episode(number, chance)
        if not (fault := faults.fault(kind, episode, chance)):
            continue
        truth, sound = Truth(episode.site, episode.movements), faults.sound_rows(episode.movements)
        times_us = sorted(row.time_us for row in fault.rows + sound)
        needs_key = kind == faults.SOUND and not _awaits_sweep(episode.site)
        keys_us = _keys_us(times_us, chance.choice(_KEYS) + needs_key, chance)
        end_us = _end_us(truth, max((times_us[-1], *keys_us)))
        wrong_us = [row.time_us for row in set(fault.rows) ^ set(sound)]
        if min(wrong_us or keys_us or times_us) < end_us:
            return Run(number, episode, kind, fault, keys_us, end_us)
    raise AssertionError


def _awaits_sweep(site: Site) -> bool:
    """At the start of each run, since the first key was a preparatory one."""
    return bool(site.setting("reset", "key") == "preparatory")


def _keys_us(signals_us: Sequence[int], keys: int, chance: random.Random) -> tuple[int, ...]:
    """Half at any moment, and half in a lull, where the key has most hope."""
    first_us, last_us = START_US + _KEY_US, signals_us[-1] + _LATEST_KEY_US
    lulls = [(a + _QUIET_US + _KEY_US, b) for a, b in pairwise([*signals_us, last_us])]
    lulls = [(a, b) for a, b in lulls if a < b]
    found: list[int] = []
    for _ in range(keys):
        time_us = chance.randrange(*chance.choice(((first_us, last_us), chance.choice(lulls))))
        if all(abs(time_us - other_us) > 2 * _KEY_US for other_us in found):
            found.append(time_us)
    return tuple(sorted(found))


def _end_us(truth: Truth, last_us: int) -> int:
    """Once no wheel is inside, no clear can be false."""
    crossing = truth.site.crossing
    tail_us = crossing.reclose_s * 1_100_000 if crossing else _TAIL_US
    if _awaits_sweep(truth.site):
        tail_us = _SWEEP_TAIL_US
    spans = [span for each in truth.site.sections for span in presence(truth.movements, each)]
    return min(max(span.end_us for span in spans), last_us + tail_us)


def verdict(run: Run, played: Played) -> tuple[str, FalseClear | None]:
    """The worst of the run's false clears."""
    found = judge.false_clears(run.truth, played.outputs, run.end_us)
    if not found:
        return HALTED if played.halted else SAFE, None
    verdicts = [(_excuse(run, played, wrong), wrong) for wrong in found]
    order = (*PASSING, AVOIDABLE, NO_TWIN)
    return max(verdicts, key=lambda each: order.index(each[0]))


def _excuse(run: Run, played: Played, wrong: FalseClear) -> str:
    sound = twin(run.episode.site, run.episode.ways, run.rows, played.outputs, wrong)
    if sound is not None and not _is_avoidable(run, sound, wrong):
        return TWIN
    failure = NO_TWIN if sound is None else AVOIDABLE
    return remaining.class_of(run.truth, run.fault.hum, run.keys_us, wrong) or failure


def _is_avoidable(run: Run, sound: Sequence[Movement], wrong: FalseClear) -> bool:
    """A wheel that turns on a point can imitate any lone pulses. So such a twin counts only where
    the key has since been turned, or the true wheel was as slow when the fault came or went."""
    keyed = any(key_us < wrong.start_us for key_us in run.keys_us)
    crept = any(_creeps(run, *turn) for turn in run.fault.turns)
    return turns_on_a_point(sound) and not keyed and not crept


def _creeps(run: Run, point: str, time_us: int) -> bool:
    """Whether a wheel or a magnet is on the point at this time, and slower than 10 km/h."""
    for movement in run.episode.movements:
        for place in (each for each in movement.route if each.point == point):
            on_it = judge.during(movement.spans_between(place, place), time_us)
            moves_it = any(point_of(row.signal) == point for row in movement.rows())
            slow = abs(movement.state_at(time_us / 1e6)[1]) < _CREEPING_M_S
            if slow and (on_it or (run.kind == faults.MAGNETS and moves_it)):
                return True
    return False


def outcomes(
    numbers: Iterable[int], changed: Changed = None, patience_s: float = 120
) -> Iterator[Outcome]:
    """Raises `PlayerDiedError` if changed sources crash or hang MicroPython."""
    players: dict[str, Player] = {}
    with ExitStack() as stack:
        for run in map(draw, numbers):
            site = run.episode.site
            if site.name not in players:
                player = Player(site, firmware_for(site, changed), patience_s)
                players[site.name] = stack.enter_context(player)
            found, wrong = verdict(run, players[site.name].play(run.rows, run.end_us))
            words = "" if found == SAFE else f"{wrong or found}, in {run}"
            inside = [span for s in site.sections for span in presence(run.episode.movements, s)]
            keyed = any(judge.during(inside, key_us) for key_us in run.keys_us)
            yield Outcome(run.number, site.name, run.kind, keyed, found, words)
