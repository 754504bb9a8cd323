"""When a signal has settled, as opposed to happening to be inside its band when the run ends."""

import numpy as np

from slewcheck.criteria.growth import is_growing
from slewcheck_models.vectors import Array

DWELL = 0.1  # of the scope, which must remain after settling
CLEAR_OF_NOISE = 10  # times the scatter about a drift's line. Noise alone lines up now and then, but by less.
MOST_SAMPLES = 200_000  # of an even grid that stands in for an uneven one


def settling_index(time: Array, values: Array, components: Array, band: float) -> int | None:
    """The sample from which every channel stays within ±band, or None if the signal has not settled."""
    outside = np.flatnonzero((np.abs(values) > band).any(axis=0))
    first = int(outside[-1]) + 1 if len(outside) else 0
    if len(time) == 1:  # of a condition that held for an instant
        return None if first else 0
    if first >= len(time) - 1 or time[-1] - time[first] < DWELL * (time[-1] - time[0]):
        return None
    time, components = _evenly(time[first:], components[:, first:])
    return None if any(_is_ramp(time, row, band) or is_growing(row, band) for row in components) else first


def _evenly(time: Array, rows: Array) -> tuple[Array, Array]:
    """So that a burst of samples weighs no more than the time that it takes."""
    steps = np.diff(time)
    if steps.max() < 1.001 * steps.min():
        return time, rows
    count = max(len(time), min(round((time[-1] - time[0]) / np.median(steps)) + 1, MOST_SAMPLES))
    even = np.linspace(time[0], time[-1], count)
    return even, np.array([np.interp(even, time, row) for row in rows])


def _is_ramp(time: Array, row: Array, band: float) -> bool:
    """Whether it moves one way without slowing, and has covered half the band's size or is drifting out of it."""
    parts = min(4, len(time))
    edges = np.arange(parts + 1) * len(time) // parts
    means, when = (np.add.reduceat(x, edges[:-1]) / np.diff(edges) for x in (row, time))
    slopes = np.diff(means) / np.diff(when)
    steady = (slopes * slopes[0] > 0).all() and (np.abs(slopes) >= 0.9 * abs(slopes[0])).all()
    if not steady or abs(slopes[-1]) < np.abs(slopes).max() / 2:  # as on the way back from an overshoot
        return False
    span, slope = time[-1] - time[0], slopes.mean()
    travel, leaving = abs(slope) * span, abs(row[-1] + 2 * slopes[-1] * span) > band
    return bool(travel > band / 2 or (leaving and travel > CLEAR_OF_NOISE * np.std(row - slope * time)))
