"""What a plot of a measure shows: the whole signal, or an index where it exists."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.measures.series_in_scope import series_of, usable
from slewcheck.criteria.series.bands import BandSeries
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.indices import IndexSeries
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.stretches import Stretch
from slewcheck.criteria.windows.scopes import NeverSettled, windows_in_scope
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


def shown_series(trace: Trace, measure: Measure) -> Series:
    subject, signal = measure.subject, channels(trace, measure.subject)
    if subject.index and subject.index.place == "random":  # which is no function of time, but is bounded by this one
        measure = replace(measure, subject=replace(subject, index=replace(subject.index, place=None)))
    with suppress(NeverSettled):
        if subject.is_filtered:
            (spans,) = usable(trace.time, measure, [windows_in_scope(trace, measure).together])
            return series_of(trace, measure, signal, spans)
    return Series(trace.time, signal, [Stretch(0, len(trace.time))])


def outline(trace: Trace, measure: Measure, points: int) -> Array:
    """Three rows: when each of that many equal parts starts, and its least and greatest value on any channel."""
    series = shown_series(trace, measure)
    is_index = isinstance(series, IndexSeries | BandSeries)
    count = sum(len(piece.time) - piece.repeats for piece in series.pieces()) if is_index else len(trace.time)
    starts = np.linspace(0, count, points, endpoint=False).astype(int)
    distinct, places = np.unique(starts, return_inverse=True)
    found, done = np.tile([[0.0], [np.inf], [-np.inf]], len(distinct)), 0
    for piece in series.pieces():
        done -= piece.repeats
        first, stop = distinct.searchsorted([done, done + len(piece.time) - 1], "right")
        own, edges = slice(first - 1, stop), distinct[first - 1 : stop] - done
        begun, edges = edges < 0, np.maximum(edges, 0)
        found[0, own] = np.where(begun, found[0, own], piece.time[edges])
        for row, pick in ((1, np.minimum), (2, np.maximum)):
            found[row, own] = pick(found[row, own], pick.reduce(pick.reduceat(piece.values, edges, axis=1)))
        done += len(piece.time)
    return found[:, places]
