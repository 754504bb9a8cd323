"""Which time a criterion is about. Each scope narrows the windows that those before it have left."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from slewcheck.criteria.formula.forms import Condition, Edge, Equal, Measure, Scope, State, tests_of
from slewcheck.criteria.formula.phrases import in_turn
from slewcheck.criteria.formula.subjects import is_command, is_of_wheels
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.clipping import clips_inside_band
from slewcheck.criteria.series.pieces import Series, require_values
from slewcheck.criteria.series.settling import settling
from slewcheck.criteria.series.spans import SLACK, End, Indices, Spans, common, span, spans_of, union
from slewcheck.criteria.series.stretches import Stretch, Stretches
from slewcheck.criteria.windows.states import holds, never
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.definitions import SATURATION
from slewcheck.signals.trace import Trace


class NeverSettled(Exception):
    """The scope is "once settled", and the signal did not settle. That is a failure, not an error."""


class _Lack(IntEnum):
    """What leaves an event's window open."""

    TIME = 1
    SAMPLE = 2
    END = 3


@dataclass(frozen=True)
class Windows:
    each: list[Spans]  # one for each event, and they may overlap. A scope without events is one window.
    are_of_events: bool = False
    undecided: str = ""  # why the run does not cover all that is asked for, so that it cannot show a pass

    @property
    def together(self) -> Spans:
        return union(self.each)

    def periods(self) -> list[Spans]:
        """Gives each event's window, or without events each unbroken span."""
        return self.each if self.are_of_events else list(self.each[0].each())

    def within(self, allowed: Spans) -> "Windows":
        return replace(self, each=[common(own, allowed) for own in self.each])


def in_scope(trace: Trace, measure: Measure) -> Stretches:
    return windows_in_scope(trace, measure).together.stretches(trace.time)


def windows_in_scope(trace: Trace, measure: Measure) -> Windows:
    time = trace.time
    windows = Windows([span(time[0], time[-1])])
    for scope in in_turn(measure.scopes):
        windows = _NARROWINGS[scope.kind](trace, scope, windows)
        each = [own.of_held_signal() for own in windows.each] if _is_held(measure) else windows.each
        windows = replace(windows, each=[own for spans in each if (own := spans.sampled(time)).size])
        if not windows.each or sum(stop - start for start, stop in windows.together.stretches(time)[:2]) < 2:
            raise RunError(windows.undecided or "the criterion's scope holds fewer than two samples")
    return windows


def _is_held(measure: Measure) -> bool:
    """Tells whether the claim is about commands or modes alone, whose value at a sample acts only after it."""
    tests = [test for state in measure.states for test in tests_of(state)]
    is_of_modes = measure.kind == "time against" and all(
        isinstance(one, Equal) or is_command(one.subject) for one in tests
    )
    return is_of_modes or (not tests and is_command(measure.subject))


def _timed(trace: Trace, scope: Scope, so_far: Windows) -> Windows:
    time, amount = trace.time, _length(scope)
    edge = time[-1] - amount if scope.kind == "last" else amount
    if not time[0] - SLACK <= edge <= time[-1] + SLACK:
        words = {"last": "during the last", "first": "for the first"}.get(scope.kind, scope.kind)
        raise RunError(f'"{words} {scope.amount}" is outside the run, which spans {time[0]:g} to {time[-1]:g} s')
    if scope.kind == "at":
        after = min(max(int(time.searchsorted(edge)), 1), len(time) - 1)
        return so_far.within(span(time[max(after - 1, 0)], time[after]))
    if scope.kind in ("before", "first"):
        return so_far.within(span(time[0], edge, End.PERIOD if scope.kind == "first" else End.CLOSED))
    return so_far.within(span(edge, time[-1]))


def _while(trace: Trace, scope: Scope, so_far: Windows) -> Windows:
    state = _condition(scope)
    found = so_far.within(spans_of(trace.time, holds(trace, state, so_far.together.stretches(trace.time))))
    if not any(own.sampled(trace.time).size for own in found.each):
        raise never(state)
    return found


def _until(trace: Trace, scope: Scope, so_far: Windows) -> Windows:
    event = _condition(scope)
    if not len(ends := np.flatnonzero(holds(trace, event, [Stretch(0, _reach(trace, so_far).stop)]))):
        return replace(so_far, undecided=str(never(event)))
    return so_far.within(span(trace.time[0], trace.time[ends[0]], End.OPEN))


def _after_events(trace: Trace, scope: Scope, so_far: Windows) -> Windows:
    """An event counts if its window reaches into the other scopes, also from before them."""
    time, length, event, reach = trace.time, _length(scope), _condition(scope), _reach(trace, so_far)
    first = int(time.searchsorted(time[reach.start] - length - SLACK)) if scope.kind == "following" else 0
    if not len(starts := _events(trace, event, matters := Stretch(first, reach.stop))):
        raise never(event)
    _warn_of_one_wheel(trace, event, starts, matters)
    starts = starts[:1] if scope.kind == "once" else starts
    if scope.kind == "following":
        whole = opened = Spans(time[starts], time[starts] + length, np.full(len(starts), End.PERIOD, np.int8))
        lacking = np.zeros(len(starts), np.int8)
    else:
        whole, lacking = _up_to_the_next(trace, scope, starts)
        opened = whole._replace(begins=whole.begins + length)
        opened = opened.only(opened.lengths > -SLACK)
    lacking[time[starts] + length > time[-1] + SLACK] = _Lack.TIME
    doubt, left = so_far.undecided, so_far.together
    for number in np.flatnonzero(lacking):
        if not doubt and common(whole.only(slice(number, number + 1)), left).sampled(time).size:
            doubt = _doubt(scope, _Lack(lacking[number]), whole.begins[number], whole.ends[number])
    each = [common(one, own) for own in so_far.each for one in _touching(opened, own).each()]
    return Windows(each, so_far.are_of_events or scope.kind != "once", doubt)


def _up_to_the_next(trace: Trace, scope: Scope, starts: Indices) -> tuple[Spans, NDArray[np.int8]]:
    """Gives the window from each event to the next or to the one that closes it, and what each of them lacks."""
    time, stops, lacking = trace.time, np.append(starts[1:], len(trace.time)), np.zeros(len(starts), np.int8)
    lacking[time.searchsorted(time[starts] + _length(scope) - SLACK) >= stops] = _Lack.SAMPLE
    if scope.end:
        ends = np.append(_events(trace, scope.end, Stretch(int(starts[0]), len(time))), len(time))
        closing = ends[ends.searchsorted(starts, "right")]
        lacking[closing == len(time)] = _Lack.END
        stops = np.minimum(stops, closing)
    kinds = np.where(stops < len(time), np.int8(End.OPEN), np.int8(End.CLOSED))
    return Spans(time[starts], time[np.minimum(stops, len(time) - 1)], kinds), lacking


def _doubt(scope: Scope, lack: _Lack, begin: float, end: float) -> str:
    if lack is _Lack.TIME:
        return f"the run ends less than {_length(scope):g} s after the event at {begin:.6g} s"
    if lack is _Lack.END and scope.end:
        return f"after {begin:.6g} s, {never(scope.end)}"
    return f"the event at {end:.6g} s comes before any sample from {_length(scope):g} s after the last is judged"


def _touching(opened: Spans, own: Spans) -> Spans:
    first, stop = opened.ends.searchsorted(own.begins[0] - SLACK), opened.begins.searchsorted(own.ends[-1] + SLACK)
    return opened.only(slice(first, stop))


def _settled(trace: Trace, scope: Scope, so_far: Windows) -> Windows:
    def from_settling(spans: Spans) -> Spans:
        firsts = [_settled_from(trace, scope, one) for one in spans.stretches(trace.time)]
        return spans._replace(begins=trace.time[firsts])

    return replace(so_far, each=list(map(from_settling, so_far.each)))


def _settled_from(trace: Trace, scope: Scope, stretch: Stretch) -> int:
    assert scope.subject
    signal, band = channels(trace, scope.subject), scope.amount
    require_values(trace.time, signal, [stretch])
    found = settling(Series(trace.time, signal, [stretch]), _length(scope))
    if found is None:
        raise NeverSettled(f"the {signal.name} does not settle within {band}")
    settled = Stretch(stretch.start + found.sample, stretch.stop)
    if clips_inside_band(trace, scope.subject, signal, settled, _length(scope)):
        raise NeverSettled(f"the hardware clipped the {signal.name} inside {band}, which hides whether it settles")
    return settled.start


_NARROWINGS: dict[str, Callable[[Trace, Scope, Windows], Windows]] = {
    **dict.fromkeys(("after", "before", "first", "last", "at"), _timed),
    "until": _until,
    **dict.fromkeys(("once", "since", "following"), _after_events),
    "while": _while,
    "settled": _settled,
}


def _length(scope: Scope) -> float:
    return scope.amount.si if scope.amount else 0.0


def _condition(scope: Scope) -> State:
    assert scope.condition
    return scope.condition


def _reach(trace: Trace, windows: Windows) -> Stretch:
    stretches = windows.together.stretches(trace.time)
    return Stretch(stretches[0].start, stretches[-1].stop)


def _events(trace: Trace, event: State, matters: Stretch) -> Indices:
    return np.flatnonzero(holds(trace, event, [matters])[matters.samples]) + matters.start


def _warn_of_one_wheel(trace: Trace, event: State, starts: Indices, matters: Stretch) -> None:
    if not (isinstance(event, Edge) and not event.at_start and isinstance(test := event.state, Condition)):
        return
    if is_of_wheels(subject := test.subject) and not (subject.any_one or subject.all_is_said):
        alone = _events(trace, Edge(replace(test, subject=replace(subject, any_one=True))), matters)
        if alone[0] < starts[0]:
            when, name = trace.time[alone[0]], subject.name.removeprefix(SATURATION)
            warn(
                "which-wheel",
                f"the scope waits for all wheels; one is there at {when:.6g} s. Write 'any {name}' or 'every {name}'",
            )
