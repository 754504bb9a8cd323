"""The series of some spans of a scope, or of an index of them."""

from functools import partial

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.formula.kinds import Clipping, Over, kind_of
from slewcheck.criteria.measures.reductions import ISOLATED
from slewcheck.criteria.series.bands import BandSeries, time_needed
from slewcheck.criteria.series.channels import Channels
from slewcheck.criteria.series.clipping import can_clip, held_back
from slewcheck.criteria.series.indices import IndexSeries
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.spans import SLACK, Spans
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


def sampled_lengths(time: Array, spans: Spans) -> Array:
    """Gives the time from the first sample of each to its last."""
    starts, stops = spans.samples(time)
    return time[stops - 1] - time[starts]


def usable(time: Array, measure: Measure, parts: list[Spans]) -> list[Spans]:
    """Leaves out what is too short to have a value: an instant, or a span that no sliding window fits into."""
    if measure.subject.is_filtered or measure.per:
        name, needed = _needs(measure)
        lengths = [spans.lengths if measure.per else sampled_lengths(time, spans) for spans in parts]
        if (longest := max(own.max() for own in lengths)) < needed - SLACK:
            raise RunError(f"the {name} needs {needed:g} s of the run without a break, and has {longest:g} s")
        parts = [spans.only(own >= needed - SLACK) for spans, own in zip(parts, lengths, strict=True)]
        return [spans for spans in parts if spans.size]
    if (kind := kind_of(measure)).needs_time:
        is_pooled = kind.over is Over.POOL
        parts = [one for one in parts if (one.lengths if is_pooled else sampled_lengths(time, one)).max() > SLACK]
    if not parts:
        raise RunError(ISOLATED)
    return parts


def _needs(measure: Measure) -> tuple[str, float]:
    """Gives what the filter is called, and the time that it takes."""
    if index := measure.subject.index:
        return index.name, index.window.si + (index.separation.si if index.separation else 0.0)
    if measure.subject.band:
        return "band", time_needed(measure.subject.band)
    return "window", measure.per.si if measure.per else 0.0


def series_of(trace: Trace, measure: Measure, signal: Channels, spans: Spans) -> Series:
    stretches = spans.stretches(trace.time)
    if measure.subject.index:
        return IndexSeries(trace.time, signal, stretches, index=measure.subject.index)
    if measure.subject.band:
        return BandSeries(trace.time, signal, stretches, band=measure.subject.band)
    is_clipped = kind_of(measure).clipping is Clipping.SHARE and can_clip(measure.subject, signal)
    return Series(trace.time, signal, stretches, partial(held_back, trace, signal) if is_clipped else None, spans)
