"""From an odd damping at a point, and the wheels around it, to the causes that fit.

The firmware has already decided that the damping was no plain axle. This only reads it as a
maintainer would, and its thresholds are rules of thumb.

    the damping                                          suggests
    in order, with the overlap of a body 0.3 m or longer a brake magnet
    both systems at once                                 interference, or wires that touch
    one system, and just after it the other              wheels too small to overlap
    one system, as long as a wheel's pulse               the other system failed, or is weak
    one system far longer than a wheel's pulse           metal, or that system stuck
    a pulse cut short or broken                          that system failed
    to and fro, slowly                                   a wheel turned back
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from axlecount.track.sensor import Sensor
from axlecount.why_occupied import causes
from axlecount.why_occupied.causes import Diagnosis, partner
from axlecount.why_occupied.dampings import Damping
from axlecount.words import counted

_TURN_US = 200_000  # no wheel comes onto a system, stops and leaves again in less
_SURGE_US = 5000  # no hand or wheel near a standstill is so quick
_GAP_IN_PULSES = (2.5, 170)  # from one axle to the next: 0.7 to 20 m, in wheels' pulses
_TAP_US = 50_000  # the least that a tool in a hand rests on the sensor
_BOGIE = 4  # dampings from one magnet to the next
_LONGER = 1.5  # than the pulses around it, to be no wheel's
_SHORTER = 0.4
_SMALL_SHARE = 0.5  # of the way from the shortest damping to the longest, for a small wheel


def is_magnet(damping: Damping, sensor: Sensor) -> bool:
    return (damping.way_m(sensor.spacing_m) or 0) > _LONGER * sensor.longest_m


def is_wheel(damping: Damping, sensor: Sensor) -> bool:
    return damping.way_m(sensor.spacing_m) is not None and not is_magnet(damping, sensor)


class Scene:
    """The dampings at one point around the odd one, and those at the section's other points."""

    def __init__(
        self,
        own: Sequence[Damping],
        odd: int,
        elsewhere: Sequence[Sequence[Damping]],
        sensor: Sensor,
    ) -> None:
        self._own, self._at, self._sensor = own, odd, sensor
        self._elsewhere = [each for each in elsewhere if each]
        self.odd = own[odd]

    def diagnosis(self) -> Diagnosis:
        odd = self.odd
        if not odd.over:
            return self._still_damped()
        if magnets := self._magnets():
            return magnets
        if odd.sudden:
            return self._sudden()
        if odd.lone:
            return self._too_small() or self._lone(odd.lone)
        return self._both()

    def _magnets(self) -> Diagnosis | None:
        """A magnet that is lowered or lifted over the sensor leaves only a part of its pattern."""
        found = [each for each in self._own if is_magnet(each, self._sensor)]
        near = self._own[max(self._at - _BOGIE, 0) : self._at + _BOGIE + 1]
        if not any(is_magnet(each, self._sensor) for each in near):
            return None
        way_m = found[0].way_m(self._sensor.spacing_m)
        pattern = (
            f"{found[0]}: a body {way_m:.1f} m long, where a wheel gives at most "
            f"{self._sensor.longest_m:.2f} m; {counted(len(found), 'such pulse')}"
        )
        if is_magnet(self.odd, self._sensor):
            return self._says(causes.MAGNET, pattern=pattern)
        fainter = min(self.odd.damped_us, key=self.odd.damped_us.__getitem__)
        pattern = f"{self.odd}; near it {pattern}"
        return self._says(causes.MAGNET, causes.FAILED, system=fainter, pattern=pattern)

    def _says(self, *found: str, system: str = "s1", pattern: str = "") -> Diagnosis:
        odd = self.odd
        return Diagnosis(odd.point, odd.start_us, pattern or str(odd), found, system)

    def _in_a_wheel(self, usual_us: float | None) -> bool:
        """Another damping lies so close that both may be pieces of one wheel."""
        around = self._own[max(self._at - 1, 0) : self._at + 2]
        return any(b.start_us - a.end_us < (usual_us or 0) for a, b in pairwise(around))

    def _is_wheel(self, damping: Damping) -> bool:
        return is_wheel(damping, self._sensor)

    def _usual_us(self) -> float | None:
        """The pulse of the nearest sound wheel of the same train. None if no train is about."""

        def apart_us(wheel: Damping) -> int:
            return max(wheel.start_us - self.odd.end_us, self.odd.start_us - wheel.end_us)

        wheels = [each for each in self._own if each is not self.odd and self._is_wheel(each)]
        wheel = min(wheels, key=apart_us, default=None)
        if wheel is None:
            return None
        pulse_us = sum(wheel.damped_us.values()) / 2
        return pulse_us if apart_us(wheel) < _GAP_IN_PULSES[1] * pulse_us else None

    def _still_damped(self) -> Diagnosis:
        odd = self.odd
        held = max(odd.damped_us, key=odd.damped_us.__getitem__)
        meanwhile, usual_us = odd.pulses[partner(held)], self._usual_us()
        if meanwhile > 1 or (meanwhile and odd.damped_now == {held} and odd.nested):
            pattern = f"{odd}; {partner(held)} pulsed {counted(meanwhile, 'time')} meanwhile"
            return self._says(causes.METAL, causes.STUCK, system=held, pattern=pattern)
        if len(odd.damped_now) == 2:
            found = (causes.STANDING, causes.METAL)
            return self._says(*(found[::-1] if odd.sudden else found))
        (held,) = odd.damped_now
        if usual_us and usual_us < _TURN_US / 4 and odd.length_us > _TURN_US:  # too fast to stop
            return self._says(causes.METAL, causes.STUCK, system=held)
        if usual_us or meanwhile:
            return self._says(causes.STANDING, causes.METAL, causes.STUCK, system=held)
        return self._says(causes.METAL, causes.STUCK, causes.STANDING, system=held)

    def _sudden(self) -> Diagnosis:
        alike = [each for each in self._own[self._at :] if each.sudden]
        pattern = f"both systems at once: {self.odd}"
        if _in_step([each for each in alike[:2] if each.length_us > 500]):
            return self._says(causes.SHORTED, causes.INTERFERENCE, pattern=pattern)
        usual_us = self._usual_us()
        if usual_us and self.odd.length_us > usual_us:  # as when it is lowered over the sensor
            return self._says(causes.MAGNET, causes.INTERFERENCE, pattern=pattern)
        if self._in_a_wheel(usual_us):
            return self._says(causes.INTERFERENCE, causes.FAILED, pattern=pattern)
        if self.odd.length_us < _SURGE_US:
            return self._says(causes.INTERFERENCE, pattern=pattern)
        found = (causes.INTERFERENCE, causes.METAL)
        return self._says(
            *(found[::-1] if self.odd.length_us > _TURN_US else found), pattern=pattern
        )

    def _too_small(self) -> Diagnosis | None:
        pairs = _split_wheels(self._own[self._at :])
        if not pairs or pairs[0][0] is not self.odd:
            return None
        pattern = f"{pairs[0][0]}; then {pairs[0][1]}: no overlap, {counted(len(pairs), 'time')}"
        if any(_split_wheels(each) for each in self._elsewhere):
            return self._says(causes.SMALL_WHEELS, pattern=pattern + ", and at another point too")
        if self._elsewhere and not any(map(self._is_wheel, self._own)):
            return self._says(causes.SENSOR_LOW, causes.SMALL_WHEELS, pattern=pattern)
        return self._says(causes.SMALL_WHEELS, causes.SENSOR_LOW, pattern=pattern)

    def _lone(self, seen: str) -> Diagnosis:
        silent, odd, usual_us = partner(seen), self.odd, self._usual_us()
        totals = {system: sum(each.pulses[system] for each in self._own) for system in odd.pulses}
        pattern = (
            f"{seen} without {silent}: {odd}; {counted(totals[seen], 'pulse')} on {seen} in all, "
            f"{totals[silent]} on {silent}"
        )
        later = self._own[self._at :]
        train = _in_step([each for each in later[:2] if each.lone == seen])
        if train or (usual_us and _SHORTER < odd.length_us / usual_us < 2 * _LONGER):
            found = self._missed(seen, among_wheels=usual_us is not None)
            dead = not any(each.pulses[silent] for each in later)
            return replace(self._says(*found, system=silent, pattern=pattern), dead=dead)
        if self._in_a_wheel(usual_us) and odd.length_us < (usual_us or 0):
            found = (causes.FAILED, causes.INTERFERENCE)
        elif odd.length_us < _SURGE_US:
            found = (causes.INTERFERENCE,)
        elif usual_us and odd.length_us > usual_us:
            found = (causes.METAL, causes.STUCK)
        elif odd.length_us < _TURN_US:
            found = (causes.METAL, causes.INTERFERENCE)
        else:
            found = (causes.METAL, causes.TURNED)
        return self._says(*found, system=seen, pattern=pattern)

    def _missed(self, seen: str, among_wheels: bool) -> tuple[str, ...]:
        """Wheels passed that one system did not see. Another point may have measured them."""
        sensor, own = self._sensor, self._own
        small_m = sensor.shortest_m + _SMALL_SHARE * (sensor.longest_m - sensor.shortest_m)
        for wheels in self._elsewhere:
            ways_m = [each.way_m(sensor.spacing_m) for each in wheels]
            if len(wheels) == len(own) and None not in ways_m:
                small = [way_m is not None and way_m < small_m for way_m in ways_m]
                if small != [each.lone == seen for each in own]:
                    return (causes.FAILED,)
                return (causes.WEAK, causes.FAILED)
        if self.odd.length_us > _TAP_US and self._no_train():
            return (causes.FAILED, causes.METAL)
        usual_us = self._usual_us() if among_wheels else None
        if usual_us and self.odd.length_us < usual_us * small_m / sensor.longest_m:
            return (causes.WEAK, causes.FAILED)
        return (causes.FAILED, causes.WEAK)

    def _no_train(self) -> bool:
        return not self._elsewhere and not any(map(self._is_wheel, self._own))

    def _both(self) -> Diagnosis:
        """Both systems were damped, but not as by one wheel that passed."""
        odd, usual_us = self.odd, self._usual_us()
        brief, long = sorted(odd.damped_us, key=odd.damped_us.__getitem__)
        slow = odd.shortest_step_us > _TURN_US / 4
        if odd.length_us < _SURGE_US and not usual_us:
            return self._says(causes.INTERFERENCE)
        if odd.pulses[brief] > 1 and odd.damped_us[brief] < _SHORTER * odd.damped_us[long]:
            pattern = f"{odd}; {brief} pulsed {counted(odd.pulses[brief], 'time')} meanwhile"
            turned = [causes.TURNED] * (slow and odd.pulses[brief] == 2 and not odd.nested)
            return self._says(*turned, causes.METAL, causes.STUCK, system=long, pattern=pattern)
        rocked = odd.nested or max(odd.pulses.values()) > 1
        if rocked and slow:
            metal = [causes.METAL] * self._no_train()
            return self._says(causes.TURNED, *metal, causes.FAILED, system=brief)
        if usual_us and odd.damped_us[long] > _LONGER * usual_us:
            return self._says(causes.METAL, causes.STUCK, system=long)
        broken = max(odd.pulses, key=odd.pulses.__getitem__)
        if odd.pulses[broken] > 1 and odd.shortest_step_us < _SURGE_US:
            return self._says(causes.FAILED, causes.INTERFERENCE, system=broken)
        if odd.pulses[broken] > 1:
            return self._says(causes.FAILED, system=broken)
        if odd.length_us > _TAP_US and self._no_train():
            return self._says(causes.METAL, causes.FAILED, system=brief)
        if usual_us and odd.damped_us[brief] < 0.8 * usual_us:
            later = self._own[self._at + 1 :]
            dead = bool(later) and not any(each.pulses[brief] for each in later)
            return replace(self._says(causes.FAILED, system=brief), dead=dead)
        found = self._says(causes.FAILED, causes.STUCK, system=brief)
        return replace(found, stuck_system=long)


def _in_step(pair: Sequence[Damping]) -> bool:
    """Whether two dampings follow one another as two axles of a vehicle do."""
    if len(pair) < 2:
        return False
    first, second = pair
    gap = 2 * (second.start_us - first.start_us) / (first.length_us + second.length_us)
    alike = 1 / 3 < first.length_us / second.length_us < 3
    return alike and _GAP_IN_PULSES[0] < gap < _GAP_IN_PULSES[1]


def _split_wheels(dampings: Sequence[Damping]) -> list[tuple[Damping, Damping]]:
    """Each pulse of one system that a like pulse of the other follows closely."""
    return [
        (first, second)
        for first, second in pairwise(dampings)
        if first.lone
        and second.lone == partner(first.lone)
        and 1 / 2 < first.length_us / second.length_us < 2
        and second.start_us - first.end_us < 3 * first.length_us
    ]
