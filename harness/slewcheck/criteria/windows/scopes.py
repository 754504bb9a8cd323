"""Which samples a criterion is about. A scope that the run does not cover is an error, never a pass."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from slewcheck.criteria.formula.forms import Amount, Condition, Edge, Measure, Scope, State, Subject, is_event
from slewcheck.criteria.series.channels import channels, is_of_wheels
from slewcheck.criteria.series.clipping import clips_inside_band
from slewcheck.criteria.series.pieces import Series, require_values
from slewcheck.criteria.series.settling import settling
from slewcheck.criteria.series.stretches import Stretch, Stretches, mask_of, merged, stretches_of
from slewcheck.criteria.windows.states import SLACK, holds, never
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.definitions import SATURATION
from slewcheck.signals.trace import Trace

_START, _STOP = attrgetter("start"), attrgetter("stop")


class NeverSettled(Exception):
    """The scope is "once settled", and the signal did not settle. That is a failure, not an error."""


Windows = list[Stretches]
"""The stretches in scope, for each event's window. These may overlap. A scope without events is one window."""


def in_scope(trace: Trace, measure: Measure) -> Stretches:
    return union(windows_in_scope(trace, measure))


def windows_in_scope(trace: Trace, measure: Measure) -> Windows:
    time = trace.time
    if not measure.scopes:
        return [[Stretch(0, len(time))]]
    inside: Stretches = [Stretch(0, len(time))]
    following, is_after_events = [], any(scope.kind in ("since", "once") for scope in measure.scopes)
    # Times first, since a condition needs values only where it applies.
    scopes = sorted(measure.scopes, key=lambda scope: (scope.condition is not None, repr(scope)))
    for scope in (scope for scope in scopes if scope.subject is None):
        if scope.condition is None:
            inside = _inside(inside, _timed(trace, scope))
        elif scope.kind == "while":
            inside = _holding(trace, scope.condition, inside)
        elif scope.kind == "until" and is_after_events:
            continue
        elif scope.kind == "until":
            inside = _inside(inside, Stretch(0, int(_events(trace, scope.condition, Stretch(0, inside[-1].stop))[0])))
        else:
            following.append(_after_events(trace, scope, scope.condition, inside))
            inside = [part for limits in merged(following[-1]) for part in _inside(inside, limits)]
        _require_samples(inside)
    windows = [inside]
    for after_events in following:
        windows = [
            cut
            for stretches in windows
            for limits in _touching(after_events, Stretch(stretches[0].start, stretches[-1].stop))
            if (cut := _inside(stretches, limits))
        ]
    for scope in scopes:
        if scope.kind == "until" and scope.condition and is_after_events:
            windows = _until_the_next(trace, scope.condition, windows)
    for scope in scopes:
        if scope.subject and scope.amount:
            windows = [[_once_settled(trace, scope.subject, scope.amount, one) for one in own] for own in windows]
            _require_samples(union(windows))
    return windows


def union(windows: Windows) -> Stretches:
    return windows[0] if len(windows) == 1 else merged(one for stretches in windows for one in stretches)


def _require_samples(stretches: Stretches) -> None:
    if sum(stop - start for start, stop in stretches[:2]) < 2:
        raise RunError("the criterion's scope holds fewer than two samples")


def _touching(stretches: Stretches, limits: Stretch) -> Stretches:
    """Of stretches whose starts and stops are both in order."""
    return stretches[bisect_right(stretches, limits.start, key=_STOP) : bisect_left(stretches, limits.stop, key=_START)]


def _inside(stretches: Stretches, limits: Stretch) -> Stretches:
    found = list(_touching(stretches, limits))
    if found:
        found[0] = Stretch(max(found[0].start, limits.start), found[0].stop)
        found[-1] = Stretch(found[-1].start, min(found[-1].stop, limits.stop))
    return found


def _once_settled(trace: Trace, subject: Subject, band: Amount, stretch: Stretch) -> Stretch:
    signal = channels(trace, subject)
    require_values(trace.time, signal, [stretch])
    found = settling(Series(trace.time, signal, [stretch]), band.si)
    if found is None:
        raise NeverSettled(f"the {signal.name} does not settle within {band}")
    settled = Stretch(stretch.start + found.sample, stretch.stop)
    if clips_inside_band(trace, subject, signal, settled, band.si):
        raise NeverSettled(f"the hardware clipped the {signal.name} inside {band}, which hides whether it settles")
    return settled


def _timed(trace: Trace, scope: Scope) -> Stretch:
    time, amount = trace.time, scope.amount.si if scope.amount else 0.0
    edge = time[-1] - amount if scope.kind == "last" else amount
    if not time[0] - SLACK <= edge <= time[-1] + SLACK:
        words = "during the last" if scope.kind == "last" else scope.kind
        raise RunError(f'"{words} {scope.amount}" is outside the run, which spans {time[0]:g} to {time[-1]:g} s')
    if scope.kind == "at":
        after = min(max(int(time.searchsorted(edge)), 1), len(time) - 1)
        return Stretch(max(after - 1, 0), after + 1)
    if scope.kind == "before":
        return Stretch(0, int(time.searchsorted(edge + SLACK, "right")))
    return Stretch(int(time.searchsorted(edge - SLACK)), len(time))


def _holding(trace: Trace, state: State, so_far: Stretches) -> Stretches:
    found = stretches_of(holds(trace, state, so_far) & mask_of(len(trace.time), so_far))
    if not found:
        raise never(state)
    return found


def _events(trace: Trace, event: State, matters: Stretch) -> NDArray[np.intp]:
    event = event if is_event(event) else Edge(event)
    if not len(starts := np.flatnonzero(holds(trace, event, [matters])[matters.samples]) + matters.start):
        raise never(event)
    return starts


def _until_the_next(trace: Trace, event: State, windows: Windows) -> Windows:
    """Each window ends at the first event after its start. The last must have one."""
    ends = _events(trace, event, Stretch(windows[0][0].start, len(trace.time)))
    places = ends.searchsorted([own[0].start for own in windows], "right")
    if places[-1] == len(ends):
        raise RunError(f"after {trace.time[windows[-1][0].start]:.6g} s, {never(event)}")
    return [_inside(own, Stretch(0, int(ends[place]))) for own, place in zip(windows, places, strict=True)]


def _warn_of_one_wheel(trace: Trace, event: State, starts: NDArray[np.intp], matters: Stretch) -> None:
    if isinstance(event, Condition) and is_of_wheels(subject := event.subject):
        if subject.any_one or subject.all_is_said:
            return
        alone = _events(trace, replace(event, subject=replace(subject, any_one=True)), matters)
        if alone[0] < starts[0]:
            when, name = trace.time[alone[0]], subject.name.removeprefix(SATURATION)
            warn(f"the scope waits for all wheels; one is there at {when:.6g} s. Write 'any {name}' or 'every {name}'")


def _after_events(trace: Trace, scope: Scope, event: State, so_far: Stretches) -> Stretches:
    """What follows each event for the scope's time, or after it until the next. Or all that follows the first.

    An event counts if what follows it reaches into the other scopes, also from before them.
    """
    time, length = trace.time, scope.amount.si if scope.amount else 0.0
    first = int(time.searchsorted(time[so_far[0].start] - length - SLACK)) if scope.kind == "following" else 0
    starts = _events(trace, event, matters := Stretch(min(first, so_far[-1].stop), so_far[-1].stop))
    _warn_of_one_wheel(trace, event, starts, matters)
    if scope.kind == "once":
        return [Stretch(int(starts[0]), len(time))]
    if time[starts[-1]] + length > time[-1] + SLACK:
        raise RunError(f"the run ends less than {length:g} s after the event at {time[starts[-1]]:.6g} s")
    if scope.kind == "since":
        starts, stops = time.searchsorted(time[starts] + length - SLACK), np.append(starts[1:], len(time))
        if (starts >= stops).any():
            when = time[stops[(starts >= stops).argmax()]]
            raise RunError(
                f"the event at {when:.6g} s comes less than {length:g} s after the last, which is not judged"
            )
    else:
        stops = np.searchsorted(time, time[starts] + length + SLACK, side="right")
    return [Stretch(start, stop) for start, stop in zip(starts.tolist(), stops.tolist(), strict=True) if start < stop]
