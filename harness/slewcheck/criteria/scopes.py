"""Which samples a criterion is about. A scope that the run does not cover is an error, never a pass."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slewcheck.criteria.channels import channels, require_numbers
from slewcheck.criteria.clipping import clips_inside_band
from slewcheck.criteria.forms import UPPER, Amount, Condition, Measure, Scope, Subject
from slewcheck.criteria.settling import settling_index
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace

Mask = NDArray[np.bool_]
SLACK = 1e-7  # s, for rounding in the time base


class NeverSettled(Exception):
    """The scope is "once settled", and the signal did not settle. That is a failure, not an error."""


class Stretch(NamedTuple):
    """Samples that follow each other without a break."""

    start: int
    stop: int  # one past the last

    @property
    def samples(self) -> slice:
        return slice(self.start, self.stop)


Windows = list[list[Stretch]]
"""The stretches in scope, for each event's window. These may overlap. A scope without events is one window."""


def in_scope(trace: Trace, measure: Measure) -> Mask:
    return _covered(len(trace.time), windows_in_scope(trace, measure))


def windows_in_scope(trace: Trace, measure: Measure) -> Windows:
    time = trace.time
    if not measure.scopes:
        return [[Stretch(0, len(time))]]
    mask, following = np.ones(len(time), bool), []
    # Times first, since a condition needs values only where it applies.
    scopes = sorted(measure.scopes, key=lambda scope: (scope.condition is not None, repr(scope)))
    for scope in (scope for scope in scopes if scope.subject is None):
        if scope.condition is None:
            mask &= _timed(trace, scope)
        elif scope.kind == "while":
            mask &= _holding(trace, scope.condition, mask)
        else:
            after_events = _after_events(trace, scope.condition, scope.amount, mask)
            following.append(after_events)
            mask &= _covered(len(time), [after_events])
        _require_samples(int(mask.sum()))
    windows = [_stretches(mask)]
    for after_events in following:
        cut = (_inside(stretches, limits) for stretches, limits in product(windows, after_events))
        windows = [stretches for stretches in cut if stretches]
    for scope in scopes:
        if scope.subject and scope.amount:
            windows = [[_once_settled(trace, scope.subject, scope.amount, one) for one in own] for own in windows]
            _require_samples(int(_covered(len(time), windows).sum()))
    return windows


def union(windows: Windows) -> list[Stretch]:
    if len(windows) == 1:
        return windows[0]
    return _stretches(_covered(max(stretches[-1].stop for stretches in windows), windows))


def _require_samples(count: int) -> None:
    if count < 2:
        raise RunError("the criterion's scope holds fewer than two samples")


def _covered(length: int, windows: Windows) -> Mask:
    mask = np.zeros(length, bool)
    for stretches in windows:
        for stretch in stretches:
            mask[stretch.samples] = True
    return mask


def _stretches(mask: Mask) -> list[Stretch]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(map(Stretch, edges[::2], edges[1::2]))


def _inside(stretches: list[Stretch], limits: Stretch) -> list[Stretch]:
    touching = (one for one in stretches if one.start < limits.stop and limits.start < one.stop)
    return [Stretch(max(one.start, limits.start), min(one.stop, limits.stop)) for one in touching]


def _once_settled(trace: Trace, subject: Subject, band: Amount, stretch: Stretch) -> Stretch:
    signal, time = channels(trace, subject), trace.time[stretch.samples]
    values = signal.values[:, stretch.samples]
    require_numbers(signal.name, time, values)
    first = settling_index(time, values, signal.components[:, stretch.samples], band.si)
    if first is None:
        raise NeverSettled(f"the {signal.name} does not settle within {band}")
    settled = Stretch(stretch.start + first, stretch.stop)
    if clips_inside_band(trace, subject, signal, settled.samples, band.si):
        raise NeverSettled(f"the hardware clipped the {signal.name} inside {band}, which hides whether it settles")
    return settled


def _timed(trace: Trace, scope: Scope) -> Mask:
    time, amount = trace.time, scope.amount.si if scope.amount else 0.0
    edge = time[-1] - amount if scope.kind == "last" else amount
    if not time[0] - SLACK <= edge <= time[-1] + SLACK:
        words = "during the last" if scope.kind == "last" else scope.kind
        raise RunError(f'"{words} {scope.amount}" is outside the run, which spans {time[0]:g} to {time[-1]:g} s')
    if scope.kind == "at":
        after = np.clip(np.searchsorted(time, edge), 1, len(time) - 1)
        return np.isin(np.arange(len(time)), (after - 1, after))
    return time <= edge + SLACK if scope.kind == "before" else time >= edge - SLACK


def _holds(trace: Trace, condition: Condition, matters: Mask) -> Mask:
    """On every channel. It must have values where it matters."""
    signal, level = channels(trace, condition.subject), condition.amount.si
    require_numbers(signal.name, trace.time[matters], signal.values[:, matters])
    values = np.abs(signal.values) if condition.on_magnitude else signal.values
    room = level - values if condition.relation in UPPER else values - level
    return np.all(room >= 0 if condition.relation.startswith("at") else room > 0, axis=0)


def _never(trace: Trace, verb: str, condition: Condition) -> RunError:
    name = channels(trace, condition.subject).name
    return RunError(f"the {name} never {verb} {condition.relation} {condition.amount}")


def _holding(trace: Trace, condition: Condition, so_far: Mask) -> Mask:
    holds = _holds(trace, condition, so_far) & so_far
    if not holds.any():
        raise _never(trace, "is", condition)
    return holds


def _after_events(trace: Trace, event: Condition, length: Amount | None, so_far: Mask) -> list[Stretch]:
    """What follows each event for that long, or without a length, all that follows the first.

    An event counts if what follows it reaches into the other scopes, also from before them.
    """
    time = trace.time
    first, last = time[so_far][[0, -1]]
    matters = (time <= last) & (length is None or time >= first - length.si - SLACK)
    holds = _holds(trace, event, matters)
    starts = np.flatnonzero(holds[1:] & ~holds[:-1] & matters[1:]) + 1
    if not len(starts):
        raise _never(trace, "goes", event)
    if length is None:
        return [Stretch(int(starts[0]), len(time))]
    if time[starts[-1]] + length.si > time[-1] + SLACK:
        raise RunError(f"the run ends less than {length.si:g} s after the event at {time[starts[-1]]:.6g} s")
    stops = np.searchsorted(time, time[starts] + length.si + SLACK, side="right")
    return list(map(Stretch, starts.tolist(), stops.tolist()))
