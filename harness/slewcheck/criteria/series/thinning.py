"""Fewer points that draw the same lines, from samples that come a part at a time."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slewcheck_models.vectors import Array

BUCKETS = 900  # about one for each pixel across a plot


class Line(NamedTuple):
    time: Array
    values: Array


def thinned_lines(parts: Iterable[tuple[Array, Array]], count: int, exact_at: float | None = None) -> list[Line]:
    """A line for each row, with the least, the greatest and any gap of each bucket, and the samples by `exact_at`.

    A part is times and rows, and all of them have about `count` samples.
    """
    size, found = count // BUCKETS, []
    for time, rows in parts:
        always = [0, len(time) - 1]
        if exact_at is not None and time[0] < exact_at <= time[-1]:
            after = int(time.searchsorted(exact_at))
            always += [after - 1, after]
        kept = (np.arange(len(row)) if size < 3 else np.union1d(always, extremes_of(row, size)) for row in rows)
        found.append([(time[own], row[own]) for own, row in zip(kept, rows, strict=True)])
    return [Line(*map(np.concatenate, zip(*own, strict=True))) for own in zip(*found, strict=True)]


def extremes_of(row: Array, size: int) -> NDArray[np.intp]:
    whole, found = len(row) // size * size, []
    for first, grid in ((0, row[:whole].reshape(-1, size)), (whole, row[None, whole:])):
        if grid.size:
            starts, gaps = first + size * np.arange(len(grid)), np.isnan(grid)
            found += [starts + grid.argmin(axis=1), starts + grid.argmax(axis=1)]
            if gaps.any():  # which both of those have picked
                found += [starts + np.where(gaps, np.inf, grid).argmin(axis=1)]
                found += [starts + np.where(gaps, -np.inf, grid).argmax(axis=1)]
    return np.concatenate(found)
