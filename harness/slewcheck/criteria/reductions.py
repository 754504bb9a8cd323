"""From the samples of one window to a number for each channel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slewcheck.criteria.forms import Measure
from slewcheck.criteria.readings import Point
from slewcheck.criteria.settling import settling_index
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Window:
    """Samples that are judged together."""

    measure: Measure
    time: Array
    values: Array
    components: Array
    labels: list[str]
    joined: Array  # 1 where two neighbours are neighbours in the trace too
    weights: Array | None = None  # the time that each sample stands for, if it counts by itself

    def integral(self, values: Array) -> Array:
        if not self.joined.any():
            raise RunError("the criterion's scope holds only isolated samples")
        return (values[:, 1:] + values[:, :-1]) @ (np.diff(self.time) * self.joined) / 2

    def mean(self, values: Array) -> Array:
        return self.integral(values) / (np.diff(self.time) @ self.joined)

    def each(self, values: Array, time: float | None = None) -> list[Point]:
        return [Point(float(value), time, label) for value, label in zip(values, self.labels, strict=True)]

    def extremes(self, values: Array, pick: Callable[..., np.intp] = np.argmax) -> list[Point]:
        """One for each channel."""
        found = zip(values, map(pick, values), self.labels, strict=True)
        return [Point(float(row[column]), float(self.time[column]), label) for row, column, label in found]


def value(w: Window) -> list[Point]:
    when = w.measure.instant or 0.0
    return w.each(np.array([np.interp(when, w.time, row) for row in w.values]), when)


def settling_time(w: Window) -> list[Point]:
    band = w.measure.band.si if w.measure.band else 0.0
    first = settling_index(w.time, w.values, w.components, band)
    return [Point(np.inf) if first is None else Point(float(w.time[first] - w.time[0]), float(w.time[first]))]


def clearance(w: Window) -> list[Point]:
    """How far each channel stays on the side of zero that it is first on."""
    if len(w.values) != len(w.components):
        raise RunError('a magnitude cannot cross zero: add "on each axis" or "about x"')
    side = np.sign([row[np.argmax(row != 0)] for row in w.values])
    return w.extremes(side[:, None] * w.values, np.argmin)


def overshoot(w: Window, relative: bool = False) -> list[Point]:
    """How far it goes past zero, along the direction that it starts in."""
    start = np.abs(w.values[:, :1])
    if start.min() <= 1e-9 * np.abs(w.values).max():
        raise RunError("the signal starts at zero, so it has no overshoot")
    along = w.components * w.components[:, :1]
    past = np.maximum(-(along if len(along) == len(start) else along.sum(axis=0, keepdims=True)) / start, 0.0)
    return w.extremes(past / start if relative else past)


def decay_rate(w: Window) -> list[Point]:
    if (w.values == 0).any():
        raise RunError("the signal reaches zero, so it has no decay rate")
    return w.each(-np.polyfit(w.time - w.time[0], np.log(np.abs(w.values)).T, 1)[0])


def largest_step(w: Window) -> list[Point]:
    """Of the steps that are not zero, since a sampled signal is held. A channel that never moves gives zero."""
    steps = np.diff(w.values)
    return w.extremes(np.where((steps == 0) & steps.any(axis=1, keepdims=True), -np.inf, steps))


def _stretches(w: Window) -> tuple[Array, Array]:
    """Each interval's larger magnitude over the channels, and its share of the scope."""
    size, lengths = np.abs(w.values).max(axis=0), np.diff(w.time) * w.joined
    if w.weights is not None:
        return size, w.weights / w.weights.sum()
    if not lengths.any():
        raise RunError("the criterion's scope holds only isolated samples")
    return np.maximum(size[1:], size[:-1]), lengths / lengths.sum()


def percentile(w: Window) -> list[Point]:
    size, shares = _stretches(w)
    return [Point(float(np.quantile(size, w.measure.share or 1.0, weights=shares, method="inverted_cdf")))]


def share(w: Window) -> list[Point]:
    size, shares = _stretches(w)
    return [Point(float(1 - shares[size >= (w.measure.band.si if w.measure.band else 0.0)].sum()))]


def peak_time(w: Window) -> list[Point]:
    return [
        peak._replace(value=peak.time or 0.0)
        for peak in w.extremes(w.values if w.measure.subject.signed else np.abs(w.values))
    ]


def minimum_time(w: Window) -> list[Point]:
    return [least._replace(value=least.time or 0.0) for least in w.extremes(w.values, np.argmin)]
