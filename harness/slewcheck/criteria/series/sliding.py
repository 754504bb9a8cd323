"""Means over windows of a given time, on even or uneven samples."""

from collections.abc import Iterator

import numpy as np

from slewcheck.criteria.series.channels import Channels
from slewcheck.criteria.series.running_extremes import RunningExtremes
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import Stretch, around, block_size, cut, slices
from slewcheck_models.vectors import Array

MARKS = 16  # in each block: the samples up to which the area under a long signal is kept


class Sliding:
    """Windows of one length, over a signal that is straight between its samples. Each may have a twin `apart` later."""

    def __init__(self, time: Array, signal: Channels, length: float, apart: float = 0.0) -> None:
        self.time, self.signal, self.length = time, signal, length
        self._shifts = {length, apart, length + apart} - {0.0}
        self._last = time[-1] - length - apart  # the latest start
        self._starting = max(int(time.searchsorted(self._last + SLACK, "right")), 1)  # samples that can be a start
        self._spacing = 1 if len(time) <= block_size() else max(block_size() // MARKS, 1)
        marks, size = [np.zeros((len(signal.rows), 1))], max(block_size() // self._spacing, 1) * self._spacing
        for first in range(0, len(time) - 1, size):
            areas = self._summed(marks[-1][:, -1], slice(first, first + size + 1))
            marks.append(areas[:, self._spacing :: self._spacing].copy())
        self._marks = np.concatenate(marks, axis=1)

    def starts(self) -> Iterator[Array]:
        """Of every window that begins or ends at a sample, or whose twin does. The blocks overlap by one."""
        return (self._starts(part) for part in cut(Stretch(0, self._starting)))

    def extremes_of_means(self) -> RunningExtremes:
        """Each window's mean counts at its start."""
        parts = list(cut(Stretch(0, self._starting)))

        def block(number: int) -> tuple[Array, Array]:
            starts = self._starts(parts[number])[number > 0 :]
            return starts, self.means(starts)

        return RunningExtremes(self.time[[part.start for part in parts]], block)

    def extremes_of_samples(self) -> RunningExtremes:
        parts = list(slices(len(self.time)))
        return RunningExtremes(
            self.time[[part.start for part in parts]],
            lambda number: (self.time[parts[number]], self.signal.components(parts[number])),
        )

    def means(self, starts: Array) -> Array:
        return (self._area(starts + self.length) - self._area(starts)) / self.length

    def values(self, when: Array) -> Array:
        near = around(self.time, when)
        return np.array([np.interp(when, self.time[near], row) for row in self.signal.components(near)])

    def _starts(self, part: Stretch) -> Array:
        own = self.time[part.samples]
        low, high = own[0] - SLACK, (self._last if part.stop == self._starting else own[-1]) + SLACK
        if own[-1] >= high - 2 * SLACK and all(self._samples(own + shift) is not None for shift in self._shifts):
            return own
        moved = (self.time[around(self.time, np.array([low, high]) + shift)] - shift for shift in self._shifts)
        starts = np.sort(np.concatenate([own, *moved]), kind="stable")
        starts = starts[(starts >= low) & (starts <= high)]
        return starts[np.diff(starts, prepend=-np.inf) > SLACK]

    def _samples(self, when: Array) -> slice | None:
        """If these are the times of samples in a row, as on an even grid. That spares a search for each."""
        first = int(self.time.searchsorted(when[0] - SLACK))
        own = self.time[first : first + len(when)]
        return slice(first, first + len(when)) if len(own) == len(when) and np.abs(own - when).max() <= SLACK else None

    def _area(self, until: Array) -> Array:
        if (samples := self._samples(until)) is not None:
            return self._areas(samples)
        near = around(self.time, until)
        time, rows = self.time[near], self.signal.components(near)
        before = np.clip(time.searchsorted(until) - 1, 0, max(len(time) - 2, 0))
        rest = (rows.take(before, axis=1) + self.values(until)) / 2 * (until - time[before])
        return self._areas(near).take(before, axis=1) + rest

    def _areas(self, samples: slice) -> Array:
        """From the first sample of all to each of these."""
        if self._spacing == 1:
            return self._marks[:, samples]
        mark, past = divmod(samples.start, self._spacing)
        return self._summed(self._marks[:, mark], slice(samples.start - past, samples.stop))[:, past:]

    def _summed(self, so_far: Array, samples: slice) -> Array:
        rows = self.signal.components(samples)
        areas = np.empty(rows.shape)
        areas[:, 0], areas[:, 1:] = so_far, (rows[:, 1:] + rows[:, :-1]) / 2 * np.diff(self.time[samples])
        return np.cumsum(areas, axis=1, out=areas)
