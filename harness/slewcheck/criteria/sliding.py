"""Means and extremes over windows of a given time, on even or uneven samples."""

import numpy as np

from slewcheck_models.vectors import Array

SLACK = 1e-7  # s


class Sliding:
    """Windows of one length, over a signal that is straight between its samples."""

    def __init__(self, time: Array, rows: Array, length: float) -> None:
        self.time, self.rows, self.length, self._steps = time, rows, length, np.diff(time)
        self._areas = np.zeros_like(rows)
        np.cumsum((rows[:, 1:] + rows[:, :-1]) / 2 * self._steps, axis=1, out=self._areas[:, 1:])

    def starts(self, apart: float = 0.0) -> Array:
        """Of every window that begins or ends at a sample, or whose twin `apart` later does."""
        time, last = self.time, self.time[-1] - self.length - apart
        shifts = {self.length, apart, self.length + apart} - {0.0}
        starts = time[time <= last + SLACK]
        if starts[-1] >= last - SLACK and all(self._samples(starts + shift) is not None for shift in shifts):
            return starts
        starts = np.sort(np.concatenate([time - shift for shift in (0.0, *shifts)]))
        starts = starts[(starts >= time[0] - SLACK) & (starts <= last + SLACK)]
        return starts[np.diff(starts, prepend=-np.inf) > SLACK]

    def means(self, starts: Array) -> Array:
        return (self._area(starts + self.length) - self._area(starts)) / self.length

    def values(self, when: Array) -> Array:
        return np.array([np.interp(when, self.time, row) for row in self.rows])

    def _samples(self, when: Array) -> slice | None:
        """If these are the times of samples in a row, as on an even grid. That spares a search for each."""
        first = int(np.searchsorted(self.time, when[0] - SLACK))
        own = self.time[first : first + len(when)]
        return slice(first, first + len(when)) if len(own) == len(when) and np.abs(own - when).max() <= SLACK else None

    def _area(self, until: Array) -> Array:
        if (samples := self._samples(until)) is not None:
            return self._areas[:, samples]
        before = np.clip(np.searchsorted(self.time, until) - 1, 0, len(self._steps) - 1)
        return self._areas[:, before] + (self.rows[:, before] + self.values(until)) / 2 * (until - self.time[before])


def extremes_between(time: Array, rows: Array, begins: Array, ends: Array) -> tuple[Array, Array]:
    """The least and the greatest sample of each row, from each begin to its end. Each range must hold a sample."""
    first = np.searchsorted(time, begins - SLACK)
    stop = np.searchsorted(time, ends + SLACK, side="right")
    if (filtered := _on_an_even_grid(rows, first, stop)) is not None:
        return filtered
    # Two runs of 2^k samples cover any range that is shorter than twice that.
    levels = np.log2(stop - first).astype(int)
    least, most = np.empty((2, len(rows), len(first)))
    lows = highs = rows
    for level in range(levels.max() + 1):
        size, here = 1 << level, np.flatnonzero(levels == level)
        least[:, here] = np.minimum(lows[:, first[here]], lows[:, stop[here] - size])
        most[:, here] = np.maximum(highs[:, first[here]], highs[:, stop[here] - size])
        lows, highs = np.minimum(lows[:, :-size], lows[:, size:]), np.maximum(highs[:, :-size], highs[:, size:])
    return least, most


def _on_an_even_grid(rows: Array, first: Array, stop: Array) -> tuple[Array, Array] | None:
    """Where the ranges are one of a fixed count that moves a sample at a time, cut only by the two ends."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    count, size = rows.shape[1], int((first == 0).sum()) + int(stop[0]) - 1
    ends = np.arange(len(first)) + stop[0]
    if not (np.array_equal(stop, np.minimum(ends, count)) and np.array_equal(first, np.maximum(ends - size, 0))):
        return None
    padded = np.pad(rows, ((0, 0), (0, max(int(ends[-1]) - count, 0))), mode="edge")
    least, most = (
        extreme(padded, size, axis=1, mode="nearest", origin=(size - 1) // 2)[:, ends[0] - 1 : ends[-1]]
        for extreme in (minimum_filter1d, maximum_filter1d)
    )
    return least, most
