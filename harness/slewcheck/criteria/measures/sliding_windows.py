"""A mean, an RMS, a spread or an integral in every window of one length."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.measures.readings import Point
from slewcheck.criteria.measures.reductions import extremes
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.sliding import Sliding
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import step_range
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array


def in_every_window(series: Series, measure: Measure) -> list[Point]:
    """Gives the least and the greatest on each channel, at the middle of its window. Each span holds a window."""
    found: list[Point] = []
    for spans in series.spans.each() if series.spans else ():
        parts = list(_values(replace(series, stretches=spans.stretches(series.time), spans=spans), measure))
        parts = [(time, np.abs(rows)) for time, rows in parts] if measure.absolute else parts
        found += [*extremes(parts, series.signal.labels, least=True), *extremes(parts, series.signal.labels)]
    return found


def _values(series: Series, measure: Measure) -> Iterator[tuple[Array, Array]]:
    pieces = list(series.all_the_time())
    time, firsts = np.unique(np.concatenate([piece.time for piece in pieces]), return_index=True)
    rows = np.hstack([piece.values for piece in pieces])[:, firsts]
    length = measure.per.si if measure.per else 0.0
    if length < step_range(time)[1] - SLACK:
        raise RunError(f"a window of {measure.per} is shorter than the interval between samples")
    if measure.kind == "deviation":
        rows = rows - rows.mean(axis=1, keepdims=True)  # so that no digits cancel

    def sliding(values: Array) -> Sliding:
        return Sliding(time, series.signal._replace(rows=values, by_length=False, magnitude=False), length)

    plain, squared = sliding(rows), sliding(rows**2)
    samples = plain.extremes_of_samples()
    for starts in plain.starts():
        if measure.kind == "span":
            least, most = samples.between(starts, starts + length)
            values = most - least
        elif measure.kind in ("mean", "integral"):
            values = plain.means(starts) * (length if measure.kind == "integral" else 1.0)
        else:
            centre = plain.means(starts) if measure.kind == "deviation" else 0.0
            values = np.sqrt(np.maximum(squared.means(starts) - centre**2, 0.0))
        yield starts + length / 2, values
