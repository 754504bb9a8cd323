"""Reduces a signal, over its scope, to the numbers that a limit applies to."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.formula.kinds import Clipping, Over, kind_of
from slewcheck.criteria.measures.doubts import (
    warn_of_jumps,
    warn_of_nothing_to_settle,
    warn_of_sign_in_conditions,
    warn_of_signals,
    warn_of_windows,
)
from slewcheck.criteria.measures.misses import unsettled
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.measures.reductions import REDUCTIONS
from slewcheck.criteria.measures.series_in_scope import sampled_lengths, series_of, usable
from slewcheck.criteria.measures.sliding_windows import in_every_window
from slewcheck.criteria.measures.temporal import read_states
from slewcheck.criteria.series.channels import Channels, channels
from slewcheck.criteria.series.clipping import (
    can_clip,
    clipping_level,
    clips_inside_band,
    is_flattened,
    only_starts_clipped,
)
from slewcheck.criteria.series.pieces import Series, require_values
from slewcheck.criteria.series.spans import SLACK, Spans
from slewcheck.criteria.series.stretches import Stretch
from slewcheck.criteria.windows.scopes import NeverSettled, Windows, windows_in_scope
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace


def read(trace: Trace, measure: Measure) -> Reading:
    """Raises RunError where the trace cannot answer."""
    warn_of_signals(trace, measure.subjects())
    warn_of_sign_in_conditions(trace, measure)
    warn_of_jumps(trace, measure)
    try:
        if kind_of(measure).of_states:
            return read_states(trace, measure)
        signal = channels(trace, measure.subject, kind_of(measure).of_changes)
        windows = windows_in_scope(trace, measure)
    except NeverSettled as reason:
        return Reading(Point(np.nan), Point(np.nan), str(reason))
    whole = windows.together.stretches(trace.time)
    require_values(trace.time, signal, whole)
    if kind_of(measure).clipping is Clipping.SHARE and can_clip(measure.subject, signal):
        _require_room_to_fail(measure, signal)
    reading = _worst_of(trace, measure, signal, _apart(measure, windows))
    if is_flattened(trace, measure.subject, whole):
        reading = replace(reading, clipped_at=0.0)
    warn_of_nothing_to_settle(trace, measure, reading)
    if measure.against and len(windows.each) > 1:
        with suppress(RunError):  # where no window can be judged by itself, there is no other reading
            warn_of_windows(measure, reading, _worst_of(trace, measure, signal, windows.each))
    return replace(reading, undecided=windows.undecided) if windows.undecided else reading


def _apart(measure: Measure, windows: Windows) -> list[Spans]:
    """Gives the parts of the scope that are judged one by one."""
    over, index = kind_of(measure).over, measure.subject.index
    if index and index.name == "PRE":  # whose observations are the spans of one series
        return [Spans(*map(np.concatenate, zip(*windows.each, strict=True)))]
    if over is Over.STRETCH:
        return [one for spans in windows.each for one in spans.each()]
    if measure.windows:
        return windows.periods() if measure.windows == "each" else [windows.together]
    is_sliding = measure.per or (over is Over.SAMPLES and measure.subject.is_filtered)
    return windows.each if over is Over.EVENT or is_sliding else [windows.together]


def _worst_of(trace: Trace, measure: Measure, signal: Channels, parts: list[Spans]) -> Reading:
    if (reduce := in_every_window if measure.per else REDUCTIONS.get(measure.kind)) is None:
        raise RunError("this criterion is not about the signals of one run")
    parts = usable(trace.time, measure, parts)
    if measure.horizon and (
        reason := _too_short(measure, max(float(sampled_lengths(trace.time, one)[0]) for one in parts))
    ):
        raise RunError(reason)
    points, levels, note, cut_short = [], [], "", []
    for spans in parts:
        series = series_of(trace, measure, signal, spans)
        found = reduce(series, measure)
        if found[0].value == np.inf:
            length = float(sampled_lengths(trace.time, spans)[0])
            if _too_short(measure, length):  # it ended before it had to settle
                cut_short.append(length)
                continue
            note = note or unsettled(series, measure)
        elif can_clip(measure.subject, signal):
            levels.append(_clipped_at(trace, measure, series, found[0]))
        points += found
    if measure.absolute:
        points = [point._replace(value=abs(point.value)) for point in points]
    low, high = min(points, key=lambda point: point.value), max(points, key=lambda point: point.value)
    level = min((level for level in levels if level is not None), default=None)
    return Reading(low, high, note, level, _too_short(measure, cut_short[0]) if cut_short else "")


def _too_short(measure: Measure, length: float) -> str:
    """Says so if a span of that length is shorter than the settling time that is allowed."""
    is_short = measure.horizon and length < measure.horizon.si - SLACK
    return f"the criterion needs {measure.horizon} of the run, and has {length:g} s" if is_short else ""


def _require_room_to_fail(measure: Measure, signal: Channels) -> None:
    band = measure.band.si if measure.band else 0.0
    if signal.ceiling is not None and (signal.ceiling <= band).any():
        raise RunError(f"the hardware clips the {signal.name} at or below this limit, so it could not fail")


def _clipped_at(trace: Trace, measure: Measure, series: Series, found: Point) -> float | None:
    """The least limit, in the measure's own unit, that the clipping keeps it from meeting."""
    signal, stretches, stop = series.signal, series.stretches, series.stretches[-1].stop
    rule, index = kind_of(measure).clipping, measure.subject.index
    if rule in (Clipping.NONE, Clipping.SHARE):
        return None
    if rule is Clipping.BAND:
        settled = Stretch(int(np.searchsorted(trace.time, (found.time or 0.0) - SLACK)), stop)
        band = measure.band.si if measure.band else 0.0
        return 0.0 if clips_inside_band(trace, measure.subject, signal, settled, band) else None
    held_at = [Stretch(stop - 1, stop)] if rule is Clipping.LAST_LEVEL else None
    level = clipping_level(trace, signal, stretches, held_at)
    if level is None:
        return None
    if rule is Clipping.CHANGE:
        return None if only_starts_clipped(trace, signal, stretches[0]) else 0.0
    if (
        rule is Clipping.ALL or measure.subject.band or (index and index.name != "MPE")
    ):  # clipping flattens every change
        return 0.0
    if rule is Clipping.AREA:
        return level * (measure.per.si if measure.per else series.duration())
    return level / float(np.abs(next(series.pieces()).values[:, 0]).max()) if rule is Clipping.OF_START else level
