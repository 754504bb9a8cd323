"""The measures of states and events. A sample's state lasts until the next sample."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slewcheck.criteria.formula.forms import Condition, Edge, Inside, Measure, Reached, State, tests_of
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.clipping import can_clip, clipping_level, is_flattened
from slewcheck.criteria.series.settling import DWELL
from slewcheck.criteria.series.stretches import Mask, Stretch, Stretches, edges_of, mask_of, stretches_of
from slewcheck.criteria.windows.scopes import in_scope
from slewcheck.criteria.windows.states import SLACK, holds, never
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.definitions import SATURATION
from slewcheck.signals.trace import NEAR_CEILING, Trace
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Timeline:
    trace: Trace
    measure: Measure
    scope: Stretches

    @property
    def time(self) -> Array:
        return self.trace.time

    @property
    def state(self) -> State:
        return self.measure.states[0]

    @cached_property
    def inside(self) -> Mask:
        return mask_of(len(self.time), self.scope)

    def where(self, state: State) -> Mask:
        """In scope."""
        return holds(self.trace, state, self.scope) & self.inside

    def lengths(self, stretches: Stretches) -> Array:
        """Each lasts until the sample after it, unless the scope ends first."""
        starts, stops = edges_of(stretches).T
        ends = np.where(np.append(self.inside, False)[stops], stops, stops - 1)
        return self.time[ends] - self.time[starts]

    def point(self, value: float, sample: int | None = None) -> Point:
        """Rounding in the time base must not decide a limit that is a whole number of steps."""
        horizon = self.measure.horizon
        value = horizon.si if horizon and abs(value - horizon.si) < SLACK else round(float(value), 7)
        return Point(value, None if sample is None else float(self.time[sample]))


def read_states(trace: Trace, measure: Measure) -> Reading:
    line = Timeline(trace, measure, scope_of(trace, measure))
    _require_unclipped(line)
    return MEASURES[measure.kind](line)


def scope_of(trace: Trace, measure: Measure) -> Stretches:
    """At an instant it is one sample, since a state cannot be interpolated."""
    if any(scope.kind == "last" and scope.amount and not scope.amount.si for scope in measure.scopes):
        return [Stretch(len(trace.time) - 1, len(trace.time))]
    scope = in_scope(trace, measure)
    if measure.instant is None:
        return scope
    sample = int(trace.time.searchsorted(measure.instant + SLACK)) - 1
    return [Stretch(sample, sample + 1)]


def _require_unclipped(line: Timeline) -> None:
    """A level that the hardware kept a signal from passing says nothing."""
    for test in (test for state in (*line.measure.states, line.measure.trigger) for test in tests_of(state)):
        if isinstance(test, Condition | Inside | Reached) and not test.subject.name.startswith(SATURATION):
            signal = channels(line.trace, test.subject)
            level = clipping_level(line.trace, signal, line.scope) if can_clip(test.subject, signal) else None
            asked = max(-test.range.low.si, test.range.high.si) if isinstance(test, Inside) else abs(test.amount.si)
            if (level is not None and asked >= NEAR_CEILING * level) or is_flattened(
                line.trace, test.subject, line.scope
            ):
                advice = 'Judge what is commanded, or write "saturates"'
                raise RunError(f"the hardware clipped the {signal.name}, which hides if {state_phrase(test)}. {advice}")


def _clocks(line: Timeline) -> tuple[Array, Array, Mask]:
    """The samples at which a clock starts, the one before which each has to stop, and where the goal holds."""
    if line.measure.trigger is None:
        starts, stops = edges_of(line.scope).T
        return starts, stops, holds(line.trace, line.state, line.scope)
    if not len(starts := np.flatnonzero(line.where(line.measure.trigger))):
        raise never(line.measure.trigger)
    goal = holds(line.trace, line.state, [Stretch(int(starts[0]), len(line.time))])
    return starts, np.full(len(starts), len(line.time)), goal


def _answers(goal: Mask, starts: Array) -> Array:
    """The first sample from each start on at which it holds, or one past the end."""
    begins = np.append(edges_of(stretches_of(goal))[:, 0], len(goal))
    return np.where(goal[starts], starts, begins[begins.searchsorted(starts)])


def _delays(line: Timeline, starts: Array, stops: Array, answers: Array) -> Reading:
    time, horizon, answered = line.time, line.measure.horizon, answers < stops
    delays = np.where(answered, time[np.minimum(answers, stops - 1)] - time[starts], np.inf)
    had = time[stops - 1] - time[starts]
    is_open = ~answered & (had < (horizon.si if horizon else 0.0) - SLACK)
    if is_open.any() and not (horizon and (delays[~is_open] > horizon.si + SLACK).any()):
        first = is_open.argmax()
        what = "the event" if line.measure.trigger else "the scope that starts"
        raise RunError(
            f"{what} at {time[starts[first]]:.6g} s is left open: only {had[first]:.6g} s of {horizon} follow"
        )
    delays, starts = delays[~is_open], starts[~is_open]
    low, high = (line.point(delays[n], starts[n]) for n in (delays.argmin(), delays.argmax()))
    note = f"after {high.time:.6g} s, {never(line.state)}" if high.value == np.inf else ""
    if line.measure.trigger:
        late = int((delays > horizon.si + SLACK).sum()) if horizon else 0
        counted = f"{len(delays)} judged" + (f", {late} answered after {horizon} or never" if late else "")
        note = "; ".join(filter(None, [counted, note]))
    return Reading(low, high, note)


def delay(line: Timeline) -> Reading:
    starts, stops, goal = _clocks(line)
    _warn_if_given(line, starts, goal)
    return _delays(line, starts, stops, _answers(goal, starts))


def lasting_delay(line: Timeline) -> Reading:
    """Until it holds for good: up to the next event or the end of the stretch, of which a tenth must remain."""
    starts, stops, goal = _clocks(line)
    if line.measure.trigger:
        stops = np.append(starts[1:], len(goal))
    begins = edges_of(stretches_of(goal))[:, 0]
    last_begin = np.append(0, begins)[begins.searchsorted(stops)]
    answers = np.where(goal[stops - 1], np.maximum(last_begin, starts), stops)
    ends, settled = line.time[stops - 1], line.time[np.minimum(answers, stops - 1)]
    reading = _delays(
        line, starts, stops, np.where(ends - settled < DWELL * (ends - line.time[starts]), stops, answers)
    )
    if line.measure.horizon and (line.time[stops - 1] - line.time[starts]).max() <= line.measure.horizon.si + SLACK:
        raise RunError(f"it needs more than {line.measure.horizon} of the run to show that it stays")
    return reading


def time_to_spare(line: Timeline) -> Reading:
    starts, stops, goal = _clocks(line)
    _warn_if_given(line, starts, goal)
    answers = _answers(goal, starts)
    if (answers >= stops).any():
        point = Point(np.nan, float(line.time[starts[(answers >= stops).argmax()]]))
        return Reading(point, point, f"after {point.time:.6g} s, {never(line.state)}")
    spare = line.time[stops - 1] - line.time[answers]
    return _one(line.point(spare.min(), answers[spare.argmin()]))


def _warn_if_given(line: Timeline, starts: Array, goal: Mask) -> None:
    if not line.measure.doubted:
        return
    words, advice = state_phrase(line.state), "If that is meant, add 'at some time'"
    if line.measure.trigger is None and goal[starts].all():
        warn(f"{words} from the start, so the run does not show that it gets there. Start it elsewhere. {advice}")
    elif line.measure.trigger and goal[np.maximum(starts - 1, 0)].all() and goal[starts].all():
        warn(f"{words} already before each event, so the run shows no response. {advice}")


def time_against(line: Timeline) -> Reading:
    """For how long it does not hold. A lone last sample counts as a step, so that any breach is one."""
    breaches = stretches_of(line.inside & ~holds(line.trace, line.state, line.scope))
    if not breaches:
        return _one(Point(0.0))
    step = float(line.time[-1] - line.time[-2])
    return _one(Point(float(line.lengths(breaches).sum()) or step, float(line.time[breaches[0].start])))


def time_spent(line: Timeline) -> Reading:
    stays = stretches_of(line.where(line.state))
    lengths = line.lengths(stays)
    if line.measure.per is None:
        return _one(line.point(lengths.sum()))
    starts = line.time[edges_of(stays)[:, 0]]
    knots = np.append(line.time[0], np.column_stack([starts, starts + lengths]))
    so_far = np.append(0.0, np.column_stack([np.cumsum(lengths) - lengths, np.cumsum(lengths)]))
    return _in_windows(line, knots, lambda start, end: np.interp(end, knots, so_far) - np.interp(start, knots, so_far))


def share_spent(line: Timeline) -> Reading:
    spent = time_spent(line)
    whole = line.measure.per.si if line.measure.per else float(line.lengths(line.scope).sum())
    if not whole:
        raise RunError("the criterion's scope holds only isolated samples")
    low, high = (point._replace(value=round(point.value / whole, 12)) for point in (spent.low, spent.high))
    return Reading(low, high)


def count(line: Timeline) -> Reading:
    times = line.time[line.where(line.state)]
    if line.measure.per is None:
        return _one(Point(float(len(times)), float(times[-1]) if len(times) else None))
    knots = np.append(times, times + 4 * SLACK)  # a window that starts with an event, and one just after it
    return _in_windows(
        line, knots, lambda start, end: times.searchsorted(end - SLACK) - times.searchsorted(start - SLACK)
    )


def _in_windows(line: Timeline, knots: Array, between: Callable[[Array, Array], Array]) -> Reading:
    """The least and the most in any window. Those that start or end at a knot are enough to find both."""
    length, first, last = line.measure.per.si if line.measure.per else 0.0, line.scope[0].start, line.scope[-1].stop
    earliest, latest = line.time[first], line.time[last - 1] - length
    if latest < earliest - SLACK:
        raise RunError(f"the criterion needs {line.measure.per} of the run, and has {latest + length - earliest:g} s")
    ending = latest + 4 * SLACK  # so that the last sample is in a window too
    starts = np.clip(np.concatenate([[earliest, ending], knots, knots - length]), earliest, ending)
    values = between(starts, starts + length)
    low, high = (Point(round(float(values[n]), 6), float(starts[n])) for n in (values.argmin(), values.argmax()))
    return Reading(low, high)


def _stays(line: Timeline) -> tuple[Array, Array, Mask]:
    """Where each starts, its length, and whether the end of the run cut it short."""
    stays = stretches_of(line.where(line.state))
    starts, stops = edges_of(stays).T
    return starts, line.lengths(stays), stops == len(line.time)


def _require_ended(line: Timeline, start: int, length: float) -> None:
    if line.measure.horizon and length < line.measure.horizon.si - SLACK:
        since = f"it has been so for {length:.6g} s of {line.measure.horizon}, since {line.time[start]:.6g} s"
        raise RunError(f"the run ends while {state_phrase(line.state)}, which is left open: {since}")


def longest_stay(line: Timeline) -> Reading:
    starts, lengths, is_cut = _stays(line)
    if not len(starts):
        return _one(Point(0.0), str(never(line.state)))
    point, horizon = line.point(lengths.max(), starts[lengths.argmax()]), line.measure.horizon
    if horizon and point.value < horizon.si and is_cut[-1]:
        _require_ended(line, starts[-1], lengths[-1])
    if line.measure.doubted and horizon and point.value >= horizon.si > lengths[~is_cut].min(initial=np.inf) + SLACK:
        warn(f"one stay lasts {horizon}, and another does not. Add 'each time' or 'at least once'")
    return _one(point)


def shortest_stay(line: Timeline) -> Reading:
    starts, lengths, is_cut = _stays(line)
    if not len(starts):
        raise never(line.state)
    horizon = line.measure.horizon.si if line.measure.horizon else 0.0
    if is_cut[-1] and (lengths[:-1] < horizon - SLACK).any():
        starts, lengths = starts[:-1], lengths[:-1]
    elif is_cut[-1]:
        _require_ended(line, starts[-1], lengths[-1])
    return _one(line.point(lengths.min(), starts[lengths.argmin()]))


def order(line: Timeline) -> Reading:
    """How many of the steps come in turn, before any of them comes out of turn."""
    steps = line.measure.states
    distinct = list(dict.fromkeys(steps))
    coming = [np.flatnonzero(line.where(step) | _is_there_at_first(line, step)) for step in distinct]
    samples, which = np.concatenate(coming), np.repeat(np.arange(len(distinct)), list(map(len, coming)))
    in_time = np.argsort(samples, kind="stable")
    samples, which = samples[in_time], which[in_time]
    is_new = np.diff(which, prepend=-1) != 0
    visits = list(zip(samples[is_new][: len(steps) + 1].tolist(), which[is_new].tolist(), strict=False))
    for taken, step in enumerate(steps):
        if taken == len(visits):
            return _one(Point(float(taken)), f"after step {taken} of {len(steps)}, {never(step)}")
        sample, _ = visits[taken]
        others = [number for number in which[samples == sample].tolist() if distinct[number] != step]
        if others:
            return _one(line.point(taken, sample), f"out of turn, {state_phrase(distinct[others[0]])}")
    return _one(line.point(len(steps), visits[len(steps) - 1][0]))


def _is_there_at_first(line: Timeline, step: State) -> Mask:
    """A scope that begins in a mode has entered it, as a run has."""
    found, first = np.zeros(len(line.time), bool), line.scope[0].start
    if isinstance(step, Edge) and step.at_start:
        found[first] = holds(line.trace, step.state, line.scope)[first]
    return found


def _one(point: Point, note: str = "") -> Reading:
    return Reading(point, point, note)


MEASURES: dict[str, Callable[[Timeline], Reading]] = {
    "delay": delay,
    "lasting delay": lasting_delay,
    "time to spare": time_to_spare,
    "time against": time_against,
    "time spent": time_spent,
    "share spent": share_spent,
    "longest stay": longest_stay,
    "shortest stay": shortest_stay,
    "count": count,
    "order": order,
}
