"""From a recording's samples to a trace's rows. Refuses one that could only seem clear."""

from collections.abc import Iterator

from axlecount.errors import InputError
from axlecount.files.text import notice
from axlecount.files.trace import MAX_TIME_US
from axlecount.model.signals import END, TAIL_US, Row
from axlecount.recordings.probes import Connection
from axlecount.recordings.recording import Recording, Sample
from axlecount.words import duration, listed, moment, quoted

SHORTEST_WHEEL_US = 500  # no wheel damps a system for less, even at 500 km/h
LEAST_TAIL_US = 1_000_000  # the firmware needs a while to act on the last edge
_RESTING = {"s1": 0, "s2": 0, "ok": 1}


def recording_rows(recording: Recording, connection: Connection) -> Iterator[Row]:
    """Each change of a mapped probe, then `end`."""
    edges = _Edges(recording, connection)
    for sample in recording.samples(set(connection.probe_of.values())):
        yield from edges.take(sample)
    yield Row(edges.finish(), END, 1)


class _Edges:
    def __init__(self, recording: Recording, connection: Connection) -> None:
        self._recording, self._path = recording, recording.path
        self._probe_of, self._inverted = connection
        self._levels: dict[str, int] = {}
        self._changed_us: dict[str, int] = {}
        self._no_data: dict[str, Sample] = {}  # signals that have none now, and since when
        self._start_us: int | None = None
        self._end_us = self._longest_pulse_us = 0
        self._odd_at_start: list[str] = []
        self._in_one_sample: dict[str, int] = {}  # point: when both its systems changed at once

    def take(self, sample: Sample) -> Iterator[Row]:
        if sample.time_us > MAX_TIME_US:
            raise InputError("the recording lasts more than 7 days", self._path)
        if not (self._no_data.keys() & self._levels.keys()):
            self._end_us = sample.time_us  # it ends where the data does
        rows = []
        for signal, probe in self._probe_of.items():
            if probe not in sample.levels:
                continue
            if (level := sample.levels[probe]) is None:
                self._no_data.setdefault(signal, sample)
                continue
            level ^= probe in self._inverted
            if signal in self._no_data:
                late = self._levels and level != _RESTING.get(signal.rpartition(".")[2])
                if late or signal in self._levels:
                    raise self._gap(signal)
                del self._no_data[signal]
            if level != self._levels.get(signal):
                rows.append(Row(sample.time_us, signal, level))
        for row in rows:
            self._note(row)
            yield row

    def _note(self, row: Row) -> None:
        time_us, signal, level = row
        point, _, line = signal.rpartition(".")
        if self._start_us is None:
            self._start_us = time_us
        if signal not in self._levels:
            self._odd_at_start += [signal] * (_RESTING.get(line, level) != level)
        elif self._no_data:
            raise self._gap(next(iter(self._no_data)))
        else:
            if line in ("s1", "s2"):
                if not level:
                    pulse_us = time_us - self._changed_us.get(signal, self._start_us)
                    self._longest_pulse_us = max(self._longest_pulse_us, pulse_us, 1)
                other = f"{point}.{'s2' if line == 's1' else 's1'}"
                if self._changed_us.get(other) == time_us:
                    self._in_one_sample.setdefault(point, time_us)
            self._changed_us[signal] = time_us
        self._levels[signal] = level

    def _gap(self, signal: str) -> InputError:
        sample = self._no_data[signal]
        cause = (
            f"{signal} is neither 0 nor 1 from {moment(sample.time_us)}, and the recording goes "
            "on; a wheel may have passed in the gap, so export a part that has none"
        )
        return InputError(cause, self._path, sample.line)

    def finish(self) -> int:
        """When the run ends."""
        if silent := [signal for signal in self._probe_of if signal not in self._levels]:
            raise InputError(f"there is no sample of {listed(silent)}", self._path)
        length_us = self._end_us - (self._start_us or 0)
        if length_us < SHORTEST_WHEEL_US:
            length = duration(length_us) if length_us else "0 s"
            cause = f"the recording is {length} long, too short for a wheel; check its time unit"
            raise InputError(cause, self._path)
        flat = [
            f"{quoted(self._recording.probes[probe])} {comparator.why_no_edge()}"
            for signal, probe in self._probe_of.items()
            if (comparator := self._recording.comparators.get(probe))
            and signal not in self._changed_us
        ]
        if not self._changed_us:
            hint = flat[0] if flat else "check --map, the probes' wires and the trigger"
            cause = f"no mapped probe has an edge, so this says nothing of the track: {hint}"
            raise InputError(cause, self._path)
        for text in (*flat, *self._doubts()):
            notice(f"{self._path}: {text}")
        last_us = max(self._changed_us.values())
        if self._end_us >= last_us + LEAST_TAIL_US:
            return self._end_us
        held = duration(last_us + TAIL_US - self._end_us)
        notice(f"{self._path}: it ends at {moment(self._end_us)}; its levels are held {held} more")
        return last_us + TAIL_US

    def _doubts(self) -> Iterator[str]:
        if odd := ",".join(self._odd_at_start):
            yield f"{odd} not at rest at the start; if active low, add --invert"
        if 0 < self._longest_pulse_us < SHORTEST_WHEEL_US:
            longest = duration(self._longest_pulse_us)
            yield f"its longest pulse, of {longest}, is no wheel's; check the time unit"
        for point, time_us in self._in_one_sample.items():
            yield (
                f"both systems of {point} change in one sample at {moment(time_us)}; "
                "if that was a wheel, record at a higher rate"
            )
