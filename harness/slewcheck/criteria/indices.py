"""The pointing indices of ECSS-E-ST-60-10C that take a window. docs/indices.md has their equations."""

from typing import NamedTuple

import numpy as np

from slewcheck.criteria.forms import Index
from slewcheck.criteria.sliding import SLACK, Sliding, extremes_between
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

PAIRS = 200_000  # of a time and a window around it: at least this many stand for all of them
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill the unit interval more evenly than random numbers do


class Indexed(NamedTuple):
    time: Array  # at which the index exists
    rows: Array
    weights: Array | None = None  # the time that each value stands for, where it counts by itself


def apply_index(index: Index, time: Array, rows: Array) -> Indexed:
    """Of samples without a break, which span at least the time that the index needs."""
    window, apart = index.window.si, index.separation.si if index.separation else 0.0
    if window < np.diff(time).max() - SLACK:
        raise RunError(f"the {index.name}'s window is shorter than the interval between samples")
    sliding = Sliding(time, rows, window)
    starts = sliding.starts(apart)
    if index.name == "MPE":
        return Indexed(starts + window / 2, sliding.means(starts))
    if index.name == "PDE":
        return Indexed(starts + window / 2, sliding.means(starts + apart) - sliding.means(starts))
    if index.place == "random":
        return _at_random_times(sliding)
    means = sliding.means(starts)
    if index.place == "end":
        return Indexed(starts + window, sliding.values(starts + window) - means, _weights(starts))
    if index.place == "worst":
        least, most = extremes_between(time, rows, starts, starts + window)
        return Indexed(starts + window / 2, _farther(most - means, least - means), _weights(starts))
    least, most = extremes_between(starts, means, time - window, time)
    return Indexed(time, _farther(rows - least, rows - most))


def _farther(above: Array, below: Array) -> Array:
    return np.where(above >= -below, above, below)


def _weights(time: Array) -> Array:
    """Half the interval on either side. A lone value still counts."""
    steps = np.diff(time, prepend=time[0], append=time[-1])
    return (steps[1:] + steps[:-1]) / 2 + SLACK


def _at_random_times(sliding: Sliding) -> Indexed:
    """Each window, with times spread evenly over it. Each time is moved to the nearest sample."""
    time, starts = sliding.time, sliding.starts()
    each = min(-(-PAIRS // len(starts)), 1000)
    places = (np.arange(each) + (np.arange(len(starts))[:, None] * _GOLDEN + 0.5) % 1) / each
    wanted = (starts[:, None] + places * sliding.length).ravel()
    nearest = np.searchsorted((time[1:] + time[:-1]) / 2, wanted)
    rows = sliding.rows[:, nearest] - np.repeat(sliding.means(starts), each, axis=1)
    return Indexed(time[nearest], rows, np.repeat(_weights(starts), each) / each)
