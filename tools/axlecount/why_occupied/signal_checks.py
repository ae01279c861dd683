"""Holds what a channel reports of a section against the signals at its points."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from axlecount.firmware.tables import codes
from axlecount.model.records import Summary
from axlecount.model.signals import Row
from axlecount.model.status import Status
from axlecount.track.sensor import sensor_of
from axlecount.why_occupied import causes
from axlecount.why_occupied import dampings as patterns
from axlecount.why_occupied.answer import Finding
from axlecount.why_occupied.causes import LOOK, Diagnosis
from axlecount.why_occupied.dampings import Damping, dampings
from axlecount.why_occupied.diagnosis import Scene, is_magnet, is_wheel
from axlecount.why_occupied.section_history import Dossier
from axlecount.words import counted, duration, listed

_ADJUST = "check the height and adjustment of the sensor at {}."
_WALK = "Walk the section."
_MOVING_US = 1_000_000
_SAME_TRAIN_US = 30_000_000  # a surplus axle may come after the section has turned clear
_LOGGED_WITHIN_US = 60_000  # of a damping's end
_REVIEWED_WITHIN_US = 100_000  # by a section, which waits for its turn


class Survey:
    def __init__(
        self, dossier: Dossier, status: Status, rows: Iterable[Row], summary: Summary
    ) -> None:
        self.status = status
        self.last: Damping | None = None
        self._dossier, self._section = dossier, dossier.section
        self._rows, self._end_us, self._sensor = rows, summary.time_us, sensor_of(summary.site)
        self._wheels: dict[str, list[Damping]] = {point: [] for point in self._section.points}
        self._pulses: dict[str, Counter[str]] = {point: Counter() for point in self._wheels}
        self._latest: dict[str, Damping] = {}
        for damping in self._dampings():
            self.last = self._latest[damping.point] = damping
            self._pulses[damping.point].update(damping.pulses)
            if len(self._wheels[damping.point]) <= patterns.MAX_COMPARED:
                self._wheels[damping.point].append(damping)

    def damped(self) -> Iterator[Finding]:
        for point, damping in self._latest.items():
            if not damping.over and self.status.points[point].damped:
                finding = Finding("point_damped", point, damping.start_us, "", "", "")
                yield self.diagnosed(finding, self._end_us + _LOGGED_WITHIN_US)

    def doubts(self) -> Iterator[Finding]:
        """One for each point whose patterns may hide axles."""
        for point, logged in self._dossier.doubts.items():
            lone = logged.event.details["pattern"] == "lone_pulse"
            finding = Finding(
                "lone_pulse" if lone else "point_unproved",
                point,
                logged.time_us,
                f"channel {logged.channel} logged a pattern that may hide axles",
                "a wheel may have passed uncounted",
                f"{LOOK} Damp each system at {point} with a test plate.",
            )
            yield self.diagnosed(finding, logged.time_us)
        for point in self.status.sections[self._section.name].unproved:
            if point not in self._dossier.doubts:
                yield self._alone(point)

    def _alone(self, point: str) -> Finding:
        """This doubt comes of the count, so the point has logged no pattern for it."""
        wheels = self._wheels[point]
        odd = next((w for w in reversed(wheels) if not is_wheel(w, self._sensor)), None)
        pattern = (
            f"{odd or 'a rough wheel'}; then one axle ran through, and no vehicle has just one"
        )
        time_us = odd.start_us if odd else self._dossier.since_us
        fainter = min(odd.damped_us, key=odd.damped_us.__getitem__) if odd else "s1"
        found = Diagnosis(point, time_us, pattern, (causes.FAILED, causes.STUCK), fainter)
        found = replace(found, stuck_system=causes.partner(fainter))
        return found.told(Finding("point_unproved", point, time_us, "", "", ""))

    def diagnosed(self, finding: Finding, logged_us: int) -> Finding:
        """With the causes that fit the damping that ended at its point just before then."""
        scene = self._scene(finding.point or "", logged_us)
        return scene.diagnosis().told(finding) if scene else finding

    def _scene(self, point: str, logged_us: int) -> Scene | None:
        half = patterns.MAX_COMPARED // 2
        before: deque[Damping] = deque(maxlen=half)
        after: list[Damping] = []
        for damping in self._dampings():
            if damping.point == point and len(after) < half:
                ended = damping.end_us <= logged_us and (damping.over or logged_us > self._end_us)
                (before if ended else after).append(damping)
        if not before:
            return None
        # At speed, sound wheels may have followed before the log was read.
        recent = (
            at
            for at, each in enumerate(before)
            if each.end_us >= logged_us - _LOGGED_WITHIN_US and not is_wheel(each, self._sensor)
        )
        elsewhere = [each for name, each in self._wheels.items() if name != point]
        return Scene([*before, *after], next(recent, len(before) - 1), elsewhere, self._sensor)

    def _counted_magnets(self, finding: Finding, since_us: int, *first: str) -> Finding | None:
        """At a creep a magnet could be a wheel that paused, so the firmware counts it."""
        magnets = (
            each
            for each in dampings(self._rows, self._section.points, self.status.channel)
            if each.end_us > since_us and is_magnet(each, self._sensor)
        )
        if self._dossier.doubts or not (own := list(islice(magnets, patterns.MAX_COMPARED))):
            return None
        found = Scene(own, 0, [], self._sensor).diagnosis()
        pattern = f"{finding.pattern}; {found.pattern}"
        return replace(found, pattern=pattern, causes=(*first, causes.MAGNET)).told(finding)

    def axles_inside(self) -> Finding:
        axles = self.status.sections[self._section.name].axles
        entered, left = self._flows()
        point, time_us = (self.last.point, self.last.end_us) if self.last else (None, self._end_us)
        cause = f"a vehicle with {counted(axles, 'axle')} stands in the section"
        finding = Finding("axles_inside", point, time_us, self._balance(), cause, LOOK)
        finding = replace(finding, causes=(causes.VEHICLE,))
        if not any(left.values()):
            return finding
        magnets = self._counted_magnets(finding, self._dossier.since_us, causes.VEHICLE)
        if other := magnets or self._missed(finding, entered, left):
            return other
        if self._dossier.doubts:
            return finding  # what was not counted has its own finding
        if self._end_us - time_us < _MOVING_US:
            return replace(finding, likely_cause="the run ends while the train is passing")
        exit_point = max(left, key=left.__getitem__)
        return replace(
            finding,
            point=exit_point,
            likely_cause=f"{cause}, or {exit_point} missed {counted(axles, 'axle')}",
            remedy=f"{LOOK} If not, {_ADJUST.format(exit_point)}",
            causes=(causes.VEHICLE, causes.SENSOR_LOW),
            test=_WALK,
        )

    def below_zero(self, finding: Finding) -> Finding:
        entered, left = self._flows()
        finding = self.with_pattern(finding)
        exits = [point for point, axles in left.items() if axles]
        if len(exits) > 1 and not any(entered.values()):
            cause = (
                f"s1 and s2 are swapped at {finding.point}: a train came in, and was counted out"
            )
            remedy = f"Check the wiring of {finding.point}, the probes, and the site file."
            finding = replace(finding, pattern=self._balance(), causes=(causes.SWAPPED,))
            return replace(finding, likely_cause=cause, remedy=remedy)
        finding = replace(finding, pattern=self._balance())
        magnets = self._counted_magnets(finding, self._dossier.since_us - _SAME_TRAIN_US)
        return magnets or self._missed(finding, left, entered) or finding

    def with_pattern(self, finding: Finding) -> Finding:
        """Adds the damping that brought the finding about, at its point if it has one.

        That is the last before its moment, unless wheels came too fast for the log to keep up.
        """
        found = None
        for damping in self._dampings():
            if damping.start_us <= finding.time_us and finding.point in (None, damping.point):
                found = damping
                if damping.end_us >= finding.time_us - _REVIEWED_WITHIN_US:
                    break
        if not found:
            return finding
        time_us = (
            found.start_us if finding.time_us - found.start_us < _MOVING_US else finding.time_us
        )
        return replace(finding, point=found.point, time_us=time_us, pattern=str(found))

    def _dampings(self) -> Iterator[Damping]:
        for damping in dampings(self._rows, self._section.points, self.status.channel):
            if damping.end_us > self._dossier.since_us and damping.length_us > patterns.SPIKE_US:
                yield damping

    def _flows(self) -> tuple[dict[str, int], dict[str, int]]:
        """Axles in and axles out at each point, as the firmware counted them."""
        entered, left = {}, {}
        for point, (forward, backward) in (self._dossier.totals or {}).items():
            now = self.status.points[point]
            moved = (now.forward - forward, now.backward - backward)
            if point in self._section.points:
                inward = point in self._section.enter_forward
                entered[point], left[point] = moved if inward else moved[::-1]
        return entered, left

    def _balance(self) -> str:
        entered, left = self._flows()
        if not entered:
            wheels = (
                f"{max(p.values(), default=0)} at {point}" for point, p in self._pulses.items()
            )
            return "wheel signals: " + listed(wheels)
        halves = (
            listed(f"{counted(n, 'axle')} {way} at {point}" for point, n in flow.items() if n)
            if any(flow.values())
            else f"none {way}"
            for way, flow in (("in", entered), ("out", left))
        )
        return ", ".join(halves)

    def _missed(
        self, finding: Finding, more: dict[str, int], fewer: dict[str, int]
    ) -> Finding | None:
        """Finds the one axle by which a train's two passages differ."""
        ends = [[point for point, axles in flow.items() if axles] for flow in (more, fewer)]
        if [len(points) for points in ends] != [1, 1] or ends[0] == ends[1]:
            return None
        (whole,), (short,) = ends
        weak = next((w for w in self._wheels[short] if w.length_us < patterns.SURE_US), None)
        sound = [wheel for wheel in self._wheels[short] if wheel.length_us >= patterns.SURE_US]
        if not (missing := patterns.missing_axle(self._wheels[whole], sound)):
            return None
        index, time_us = missing
        if index == len(sound) and not weak:
            return None  # nothing tells a missed last axle from one that stayed behind
        trace = f"only a pulse of {duration(weak.length_us)}" if weak else "no signal"
        return replace(
            finding,
            reason="missed_axle",
            point=short,
            time_us=time_us,
            pattern=f"{finding.pattern}; by the spacing, axle {index + 1} gave {trace} at {short}",
            likely_cause=f"{short} missed a wheel, or {whole} counted something that was none",
            remedy=f"{LOOK} If not, {_ADJUST.format(short)}",
            causes=(causes.SENSOR_LOW, causes.METAL),
            test=f"Compare both counts with the train's list of axles: {len(sound)} or one more.",
        )


def with_first_difference(finding: Finding, rows: Iterable[Row], since_us: int) -> Finding:
    """Adds the first wheel that the two channels' inputs show differently."""
    views = (
        (
            damping
            for damping in dampings(rows, [finding.point or ""], channel)
            if damping.end_us > since_us and damping.length_us > patterns.SPIKE_US
        )
        for channel in codes.CHANNELS
    )
    for pair in zip_longest(*views):
        first = min(filter(None, pair), key=lambda damping: damping.start_us)
        shown = [each if each and each.start_us <= first.end_us else None for each in pair]
        shapes = [each and [systems for _, systems in each.steps] for each in shown]
        if shapes[0] != shapes[1]:
            sides = zip(codes.CHANNELS, shown, strict=True)
            pattern = "; ".join(f"channel {name} saw {each or 'nothing'}" for name, each in sides)
            return replace(finding, time_us=first.start_us, pattern=pattern)
    return finding
