"""A bench that takes a whole train's signals as arrays. It samples them as any bench does."""

from bisect import bisect_left

import numpy as np

from axlecount.bench.bench import Bench
from axlecount.bench.inputs import Inputs, at_rest
from host_tests.evidence.edges import Edges, Numbers

_SAMPLE_SHIFT = 16  # an edge is the index of a sample, and above it that sample
_WORD = 2**32 - 1


class _Tape(Inputs):
    """For a sampler that never stops or changes its pace."""

    def __init__(self, lines: int) -> None:
        super().__init__(lines)
        self.load(np.zeros(0, np.int64), np.zeros(0, np.int64))

    def load(self, times_us: Numbers, samples: Numbers) -> None:
        """From each time on, the lines are as in its sample. The last tape must have run out."""
        self._times_us, self._samples, self.taken = times_us, samples, 0
        self._origin_us: float | None = None

    def take(self, end_us: float, samples: int, sample_us: float) -> tuple[bytes, int]:
        if self._origin_us is None:
            self._origin_us = end_us
            indices = np.ceil((self._times_us - end_us) / sample_us).astype(np.int64)
            self._indices = indices.tolist()
            self._edges = (indices + (self._samples << _SAMPLE_SHIFT) & _WORD).astype("<u4")
        end = round((end_us - self._origin_us) / sample_us)
        first, self.taken = self.taken, bisect_left(self._indices, end, self.taken)
        edges = (self.lines << _SAMPLE_SHIFT).to_bytes(4, "little")
        if self.taken > first:
            edges += (self._edges[first : self.taken] - np.uint32(end - samples & _WORD)).tobytes()
            self.lines = int(self._samples[self.taken - 1])
        return edges, self.under_test


class SoakBench(Bench):
    def load(self, flips: Edges) -> None:
        """`run` then plays them. They lie in the future, and all earlier ones in the past."""
        for cabinet in self.cabinets:
            assert isinstance(cabinet.inputs, _Tape)
            samples = np.bitwise_xor.accumulate(flips.lines) ^ cabinet.inputs.lines
            cabinet.inputs.load(flips.times_us, samples)

    def _new_inputs(self) -> Inputs:
        return _Tape(at_rest(len(self.site.points)))
