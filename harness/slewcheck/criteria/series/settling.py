"""When a signal has settled, as opposed to happening to be inside its band when the run ends."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slewcheck.criteria.series.growth import is_growing
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.stretches import around, slices, step_range
from slewcheck_models.vectors import Array

DWELL = 0.1  # of the scope, which must remain after settling
CLEAR_OF_NOISE = 10  # times the scatter about a drift's line. Noise alone lines up now and then, but by less.
MOST_SAMPLES = 200_000  # of an even grid that stands in for an uneven one


class Settling(NamedTuple):
    sample: int  # counted from the start of the series
    time: float
    delay: float  # since the start of the series


class _Grid(NamedTuple):
    """Even times, with what every component's test for a ramp needs of them."""

    start: float
    span: float
    edges: list[int]  # of its quarters
    middles: list[float]  # the mean time of each quarter
    own: Array | None  # the samples' times, if they are even enough

    def times(self, part: slice) -> Array:
        if self.own is not None:
            return self.own[part]
        return self.start + np.arange(part.start, part.stop) * (self.span / (self.edges[-1] - 1))


def settling(series: Series, band: float) -> Settling | None:
    """From when every channel stays within ±band, or None if the signal has not settled. The series has no break."""
    first, time = _inside_from(series, band), series.whole_time()
    if len(time) == 1:  # of a condition that held for an instant
        return None if first else Settling(0, float(time[0]), 0.0)
    if first >= len(time) - 1 or time[-1] - time[first] < DWELL * (time[-1] - time[0]):
        return None
    grid = _even_grid(time[first:])
    for number in range(len(series.signal.rows)):
        if _is_leaving(grid, _resampled(grid, time[first:], series.whole_component(number)[first:]), band):
            return None
    return Settling(first, float(time[first]), float(time[first] - time[0]))


def _inside_from(series: Series, band: float) -> int:
    first = seen = 0
    for piece in series.pieces():
        seen += len(piece.time) - piece.repeats
        backwards = np.logical_or.reduce(np.abs(piece.values) > band)[::-1]
        if backwards[from_the_end := int(backwards.argmax())]:
            first = seen - from_the_end
    return first


def _even_grid(time: Array) -> _Grid:
    """So that a burst of samples weighs no more than the time that it takes."""
    start, span, count = float(time[0]), float(time[-1] - time[0]), len(time)
    shortest, longest = step_range(time)
    is_even = longest < 1.001 * shortest
    if not is_even and count < MOST_SAMPLES:
        count = max(count, min(round(span / np.median(np.diff(time))) + 1, MOST_SAMPLES))
    parts = min(4, count)
    edges = [number * count // parts for number in range(parts + 1)]
    if is_even:
        return _Grid(start, span, edges, _means(time, edges), time)
    return _Grid(start, span, edges, [start + (a + b - 1) / 2 * span / (count - 1) for a, b in pairwise(edges)], None)


def _resampled(grid: _Grid, time: Array, row: Array) -> Array:
    if grid.own is not None:
        return row
    even = np.empty(grid.edges[-1])
    for part in slices(len(even)):
        near = around(time, when := grid.times(part))
        even[part] = np.interp(when, time[near], row[near])
    return even


def _means(row: Array, edges: list[int]) -> list[float]:
    sums = np.add.reduceat(row, edges[:-1]).tolist()
    return [total / (stop - start) for total, (start, stop) in zip(sums, pairwise(edges), strict=True)]


def _is_leaving(grid: _Grid, row: Array, band: float) -> bool:
    return _is_ramp(grid, row, band) or is_growing(row, band)


def _is_ramp(grid: _Grid, row: Array, band: float) -> bool:
    """Whether it moves one way without slowing, and has covered half the band's size or is drifting out of it."""
    quarters = zip(grid.middles, _means(row, grid.edges), strict=True)
    slopes = [(after - before) / (end - start) for (start, before), (end, after) in pairwise(quarters)]
    steady = all(slope * slopes[0] > 0 and abs(slope) >= 0.9 * abs(slopes[0]) for slope in slopes)
    if not steady or abs(slopes[-1]) < max(map(abs, slopes)) / 2:  # as on the way back from an overshoot
        return False
    slope = sum(slopes) / len(slopes)
    travel, leaving = abs(slope) * grid.span, abs(row[-1] + 2 * slopes[-1] * grid.span) > band
    return bool(travel > band / 2 or (leaving and travel > CLEAR_OF_NOISE * _scatter(grid, row, slope)))


def _scatter(grid: _Grid, row: Array, slope: float) -> float:
    """The standard deviation about a line of that slope."""
    middle = sum((row[part] - slope * grid.times(part)).sum() for part in slices(len(row))) / len(row)
    squares = sum(((row[part] - slope * grid.times(part) - middle) ** 2).sum() for part in slices(len(row)))
    return math.sqrt(squares / len(row))
