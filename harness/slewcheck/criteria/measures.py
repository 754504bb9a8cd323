"""Reduces a signal, over its scope, to the numbers that a limit applies to."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slewcheck.criteria.channels import Channels, channels, require_numbers
from slewcheck.criteria.clipping import can_clip, clipping_level, clips_inside_band, held_back, only_starts_clipped
from slewcheck.criteria.doubts import (
    warn_of_nothing_to_settle,
    warn_of_sign_in_conditions,
    warn_of_signals,
    warn_of_windows,
)
from slewcheck.criteria.forms import Measure
from slewcheck.criteria.kinds import KINDS, Clipping, Over
from slewcheck.criteria.readings import Point, Reading
from slewcheck.criteria.reductions import Window
from slewcheck.criteria.scopes import SLACK, NeverSettled, Stretch, Windows, union, windows_in_scope
from slewcheck.criteria.windows import duration, samples_of, usable, window_of
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array

__all__ = ["Point", "Reading", "read", "shown_channels"]


def read(trace: Trace, measure: Measure) -> Reading:
    """Raises RunError where the trace cannot answer."""
    signal = channels(trace, measure.subject)
    warn_of_signals(trace, measure.subjects())
    warn_of_sign_in_conditions(trace, measure)
    try:
        windows = windows_in_scope(trace, measure)
    except NeverSettled as reason:
        return Reading(Point(np.nan), Point(np.nan), str(reason))
    whole = union(windows)
    samples = samples_of(whole)
    require_numbers(signal.name, trace.time[samples], signal.values[:, samples])
    if KINDS[measure.kind].clipping is Clipping.SHARE and can_clip(measure.subject, signal):
        signal = _outside_while_clipped(trace, measure, signal)
    reading = _worst_of(trace, measure, signal, usable(trace.time, measure, _apart(measure, windows) or [whole]))
    warn_of_nothing_to_settle(trace, measure, reading)
    if measure.against and len(windows) > 1:
        with suppress(RunError):  # where no window can be judged by itself, there is no other reading
            warn_of_windows(measure, reading, _worst_of(trace, measure, signal, usable(trace.time, measure, windows)))
    return reading


def shown_channels(trace: Trace, measure: Measure) -> tuple[Array, Channels]:
    """What a plot of the measure shows: the whole signal, or an index where it exists."""
    signal = channels(trace, measure.subject)
    with suppress(NeverSettled):
        if index := measure.subject.index:
            if index.place == "random":  # which is no function of time, but is bounded by this one
                measure = replace(measure, subject=replace(measure.subject, index=replace(index, place=None)))
            (stretches,) = usable(trace.time, measure, [union(windows_in_scope(trace, measure))])
            window = window_of(trace.time, measure, signal, stretches)
            return window.time, replace(signal, name=f"{index.name} of the {signal.name}", values=window.values)
    return trace.time, signal


def _apart(measure: Measure, windows: Windows) -> Windows | None:
    """The parts of the scope that are judged one by one, or None if it is judged as a whole."""
    over, has_events = KINDS[measure.kind].over, any(scope.kind == "following" for scope in measure.scopes)
    if over is Over.STRETCH or (measure.windows == "each" and not has_events):
        return [[stretch] for stretches in windows for stretch in stretches]
    if over is Over.EVENT or measure.windows == "each" or (over is Over.SAMPLES and measure.subject.index):
        return windows
    return None


def _worst_of(trace: Trace, measure: Measure, signal: Channels, parts: Windows) -> Reading:
    reduce = KINDS[measure.kind].reduce
    if reduce is None:
        raise RunError("this criterion is not about the signals of one run")
    _require_horizon(measure, max(duration(trace.time, stretches) for stretches in parts))
    points, levels = [], []
    for stretches in parts:
        window = window_of(trace.time, measure, signal, stretches)
        found = reduce(window)
        if found[0].value == np.inf:  # a short window may have ended before it had to settle
            _require_horizon(measure, duration(trace.time, stretches))
        elif can_clip(measure.subject, signal):
            levels.append(_clipped_at(trace, signal, stretches, window, found[0]))
        points += found
    if measure.absolute:
        points = [point._replace(value=abs(point.value)) for point in points]
    low, high = min(points, key=lambda point: point.value), max(points, key=lambda point: point.value)
    note = f"it does not settle within {measure.band}" if high.value == np.inf else ""
    return Reading(low, high, note, min((level for level in levels if level is not None), default=None))


def _require_horizon(measure: Measure, length: float) -> None:
    if measure.horizon and length < measure.horizon.si - SLACK:
        raise RunError(f"the criterion needs {measure.horizon} of the run, and has {length:g} s")


def _outside_while_clipped(trace: Trace, measure: Measure, signal: Channels) -> Channels:
    band = measure.band.si if measure.band else 0.0
    if signal.ceiling is not None and (signal.ceiling <= band).any():
        raise RunError(f"the hardware clips the {signal.name} at or below this limit, so it could not fail")
    return replace(signal, values=np.where(held_back(trace, signal), band, signal.values))


def _clipped_at(trace: Trace, signal: Channels, stretches: list[Stretch], window: Window, found: Point) -> float | None:
    """The least limit, in the measure's own unit, that the clipping keeps it from meeting."""
    measure, stop = window.measure, stretches[-1].stop
    rule, index = KINDS[measure.kind].clipping, measure.subject.index
    if rule in (Clipping.NONE, Clipping.SHARE):
        return None
    if rule is Clipping.BAND:
        settled = slice(int(np.searchsorted(trace.time, (found.time or 0.0) - SLACK)), stop)
        band = measure.band.si if measure.band else 0.0
        return 0.0 if clips_inside_band(trace, measure.subject, signal, settled, band) else None
    held_at = slice(stop - 1, stop) if rule is Clipping.LAST_LEVEL else None
    level = clipping_level(trace, signal, samples_of(stretches), held_at)
    if level is None:
        return None
    if rule is Clipping.CHANGE:
        return None if only_starts_clipped(trace, signal, samples_of(stretches)) else 0.0
    if rule is Clipping.ALL or (index and index.name != "MPE"):  # clipping flattens every change
        return 0.0
    if rule is Clipping.AREA:
        return level * float(np.diff(window.time) @ window.joined)
    return level / float(np.abs(window.values[:, 0]).max()) if rule is Clipping.OF_START else level
