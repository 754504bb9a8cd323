"""The series of some stretches of a scope, or of an index of them."""

from functools import partial

from slewcheck.criteria.formula.forms import Measure, Subject
from slewcheck.criteria.formula.kinds import Clipping, kind_of
from slewcheck.criteria.measures.reductions import ISOLATED
from slewcheck.criteria.series.bands import BandSeries, time_needed
from slewcheck.criteria.series.channels import Channels
from slewcheck.criteria.series.clipping import can_clip, held_back
from slewcheck.criteria.series.indices import IndexSeries
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.stretches import Stretches
from slewcheck.criteria.windows.scopes import SLACK, Windows
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


def duration(time: Array, stretches: Stretches) -> float:
    return float(time[stretches[-1].stop - 1] - time[stretches[0].start])


def usable(time: Array, measure: Measure, parts: Windows) -> Windows:
    """Without what is too short to have a value: an instant, or a stretch that no window of an index fits into."""
    if measure.subject.is_filtered:
        name, needed = _needs(measure.subject)
        longest = max(duration(time, [one]) for stretches in parts for one in stretches)
        if longest < needed - SLACK:
            raise RunError(f"the {name} needs {needed:g} s of the run without a break, and has {longest:g} s")
        fitting = ([one for one in stretches if duration(time, [one]) >= needed - SLACK] for stretches in parts)
        return [stretches for stretches in fitting if stretches]
    if kind_of(measure).needs_time:
        parts = [stretches for stretches in parts if any(one.stop - one.start > 1 for one in stretches)]
    if not parts:
        raise RunError(ISOLATED)
    return parts


def _needs(subject: Subject) -> tuple[str, float]:
    """What the filter is called, and the time that it takes."""
    if index := subject.index:
        return index.name, index.window.si + (index.separation.si if index.separation else 0.0)
    return "band", time_needed(subject.band) if subject.band else 0.0


def series_of(trace: Trace, measure: Measure, signal: Channels, stretches: Stretches) -> Series:
    if measure.subject.index:
        return IndexSeries(trace.time, signal, stretches, index=measure.subject.index)
    if measure.subject.band:
        return BandSeries(trace.time, signal, stretches, band=measure.subject.band)
    if kind_of(measure).clipping is Clipping.SHARE and can_clip(measure.subject, signal):
        return Series(trace.time, signal, stretches, outside=partial(held_back, trace, signal))
    return Series(trace.time, signal, stretches)
