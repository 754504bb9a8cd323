"""The least and the greatest value in a window that moves along a signal."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from slewcheck.criteria.series.spans import SLACK
from slewcheck_models.vectors import Array


class RunningExtremes:
    """Holds only the blocks at the two ends of the windows, however long those are."""

    def __init__(self, edges: Array, block: Callable[[int], tuple[Array, Array]]) -> None:
        """`block` gives times and rows by number. Those times lie between that edge and the next."""
        self._edges, self._block = np.append(edges, np.inf), lru_cache(maxsize=4)(block)
        self._summaries: dict[int, tuple[Array, Array]] = {}

    def between(self, begins: Array, ends: Array) -> tuple[Array, Array]:
        """The least and the greatest of each row, from each begin to its end. Each range must hold a sample."""
        first, stop = self._edges.searchsorted([begins[0] - 2 * SLACK, ends[-1] + 2 * SLACK]).tolist()
        parts = [
            self._summary(n) if begins[-1] < self._edges[n] and self._edges[n + 1] < ends[0] else self._block(n)
            for n in range(max(first - 1, 0), stop)
        ]
        time, rows = (np.concatenate(column, axis=-1) for column in zip(*parts, strict=True))
        return _extremes_between(time, rows, begins, ends)

    def _summary(self, number: int) -> tuple[Array, Array]:
        """Two samples that stand for a block which is inside every window."""
        if number not in self._summaries:
            time, rows = self._block(number)
            self._summaries[number] = time[[0, -1]], np.stack([rows.min(axis=1), rows.max(axis=1)], axis=1)
        return self._summaries[number]


def _extremes_between(time: Array, rows: Array, begins: Array, ends: Array) -> tuple[Array, Array]:
    first = np.searchsorted(time, begins - SLACK)
    stop = np.searchsorted(time, ends + SLACK, side="right")
    rows, first, stop = rows[:, first[0] : stop[-1]], first - first[0], stop - first[0]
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
