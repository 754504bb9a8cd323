"""Reduces a signal, over its scope, to the numbers that a limit applies to."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.formula.kinds import Clipping, Over, kind_of
from slewcheck.criteria.measures.doubts import (
    warn_of_nothing_to_settle,
    warn_of_sign_in_conditions,
    warn_of_signals,
    warn_of_windows,
)
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.measures.series_in_scope import duration, series_of, usable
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
from slewcheck.criteria.series.stretches import Stretch
from slewcheck.criteria.windows.scopes import SLACK, NeverSettled, Windows, union, windows_in_scope
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace

__all__ = ["Point", "Reading", "read"]


def read(trace: Trace, measure: Measure) -> Reading:
    """Raises RunError where the trace cannot answer."""
    warn_of_signals(trace, measure.subjects())
    warn_of_sign_in_conditions(trace, measure)
    try:
        if kind_of(measure).of_states:
            return read_states(trace, measure)
        signal = channels(trace, measure.subject)
        windows = windows_in_scope(trace, measure)
    except NeverSettled as reason:
        return Reading(Point(np.nan), Point(np.nan), str(reason))
    whole = union(windows)
    require_values(trace.time, signal, whole)
    if kind_of(measure).clipping is Clipping.SHARE and can_clip(measure.subject, signal):
        _require_room_to_fail(measure, signal)
    reading = _worst_of(trace, measure, signal, usable(trace.time, measure, _apart(measure, windows) or [whole]))
    if is_flattened(trace, measure.subject, whole):
        reading = replace(reading, clipped_at=0.0)
    warn_of_nothing_to_settle(trace, measure, reading)
    if measure.against and len(windows) > 1:
        with suppress(RunError):  # where no window can be judged by itself, there is no other reading
            warn_of_windows(measure, reading, _worst_of(trace, measure, signal, usable(trace.time, measure, windows)))
    return reading


def _apart(measure: Measure, windows: Windows) -> Windows | None:
    """The parts of the scope that are judged one by one, or None if it is judged as a whole."""
    over, has_events = kind_of(measure).over, any(scope.kind in ("following", "since") for scope in measure.scopes)
    if over is Over.STRETCH or (measure.windows == "each" and not has_events):
        return [[stretch] for stretches in windows for stretch in stretches]
    if over is Over.EVENT or measure.windows == "each" or (over is Over.SAMPLES and measure.subject.is_filtered):
        return windows
    return None


def _worst_of(trace: Trace, measure: Measure, signal: Channels, parts: Windows) -> Reading:
    reduce = kind_of(measure).reduce
    if reduce is None:
        raise RunError("this criterion is not about the signals of one run")
    _require_horizon(measure, max(duration(trace.time, stretches) for stretches in parts))
    points, levels = [], []
    for stretches in parts:
        series = series_of(trace, measure, signal, stretches)
        found = reduce(series, measure)
        if found[0].value == np.inf:  # a short window may have ended before it had to settle
            _require_horizon(measure, duration(trace.time, stretches))
        elif can_clip(measure.subject, signal):
            levels.append(_clipped_at(trace, measure, series, found[0]))
        points += found
    if measure.absolute:
        points = [point._replace(value=abs(point.value)) for point in points]
    low, high = min(points, key=lambda point: point.value), max(points, key=lambda point: point.value)
    note = f"it does not settle within {measure.band}" if high.value == np.inf else ""
    return Reading(low, high, note, min((level for level in levels if level is not None), default=None))


def _require_horizon(measure: Measure, length: float) -> None:
    if measure.horizon and length < measure.horizon.si - SLACK:
        raise RunError(f"the criterion needs {measure.horizon} of the run, and has {length:g} s")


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
        return level * series.duration()
    return level / float(np.abs(next(series.pieces()).values[:, 0]).max()) if rule is Clipping.OF_START else level
